"""The sparse engine: a solph graph as matrices, solved by HiGHS without pyomo."""
