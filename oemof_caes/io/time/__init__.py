"""Dates, time zones and intervals."""
