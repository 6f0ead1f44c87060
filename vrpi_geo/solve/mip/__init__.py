"""Linear and integer programs: the best loads for chosen trips, and set partitioning over a route pool."""
