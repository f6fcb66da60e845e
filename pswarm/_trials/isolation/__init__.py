"""Keeps the trials of a user's solver independent, without harming their variables or files."""
