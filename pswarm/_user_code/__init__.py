"""Private: all that looks inside a reader's own functions, or calls them with care."""
