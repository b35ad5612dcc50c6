"""One store on its markets: what a valuation and a sizing have in common."""
