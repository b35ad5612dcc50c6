"""Limits that span several nodes."""
