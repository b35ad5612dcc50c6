"""Mixed-integer programmes: relax-and-fix and rounding."""
