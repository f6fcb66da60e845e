"""Inspects and calls the functions that users write."""
