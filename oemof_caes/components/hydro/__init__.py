"""Hydro plants and their cascades."""
