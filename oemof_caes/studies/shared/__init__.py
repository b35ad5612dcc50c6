"""Results and report sections that several kinds of study have."""
