"""What scenarios share, whichever study they describe."""
