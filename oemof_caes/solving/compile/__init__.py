"""From a solph graph to a programme, without pyomo."""
