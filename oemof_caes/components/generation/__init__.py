"""Thermal units and wind farms."""
