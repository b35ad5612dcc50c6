"""From a table to time series in standard units."""
