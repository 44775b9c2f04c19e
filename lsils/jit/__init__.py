"""What every numba kernel shares: options, the cache, vector lanes and random numbers."""
