"""Slow, obvious versions of the kernels. They build every matrix, and share no code with the package."""
