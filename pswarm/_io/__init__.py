"""`read_graph` and the readers behind it. This package is private.

`read` loads a file and builds the graph. `detection` identifies the file format and calls a
reader in `formats` or, for a plain table, `tables.detection`, which identifies its layout.
Every reader returns a `ParsedGraph` or raises `ValueError`. If an option would resolve the
problem, it raises `AmbiguousFormatError`, and `suggestions` tries each option before
recommending it.

`validation` checks that the resulting graph is plausible, and `preamble` checks it against
any counts stated at the top of the file.

There are two kinds of warning. A *doubt* says that the whole file may have been read in the
wrong layout, so a reading with a doubt is never recommended. A *note* concerns a single line
or name.
"""
