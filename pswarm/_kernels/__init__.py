"""Private: the compiled kernels, one file per method. They take and return arrays.

Nothing here imports the rest of pswarm, and nothing outside this folder is cached, so a digest
of the folder identifies the machine code that is up to date.
"""
