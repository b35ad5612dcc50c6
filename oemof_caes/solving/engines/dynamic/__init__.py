"""A dynamic programme over level and mode, for one store that takes prices as given."""
