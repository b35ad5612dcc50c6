"""The pyomo engine: any solph graph, any solver."""
