"""Seeded stand-ins for weather, load and prices."""
