"""The three ways from a graph to a solution."""
