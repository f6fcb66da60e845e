"""Private: small helpers that the layers above share."""
