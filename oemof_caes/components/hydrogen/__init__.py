"""Making, keeping and using hydrogen."""
