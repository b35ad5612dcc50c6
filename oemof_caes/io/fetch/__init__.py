"""Downloads of public data, kept in the cache."""
