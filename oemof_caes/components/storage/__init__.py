"""Stores of electricity."""
