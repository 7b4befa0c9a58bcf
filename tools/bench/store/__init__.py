"""The benchmark of the store beside Redis and SciPy."""
