"""Dispatch of neighbouring regions, and its prices."""
