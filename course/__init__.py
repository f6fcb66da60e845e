"""The instructor's tools. README.md says how to use them."""
