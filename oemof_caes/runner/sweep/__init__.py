"""Many cases of one scenario, on local processes or a Dask cluster, in one table."""
