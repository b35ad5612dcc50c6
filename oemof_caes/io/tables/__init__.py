"""Tables from files and databases, before their columns have a meaning."""
