"""Private: argument checks, text encodings, progress, and inspection of users' code."""
