"""Private: inspects, copies and isolates the functions that users write."""
