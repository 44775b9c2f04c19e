"""A run's folder: one HDF5 trace a rank, and a summary. docs/traces.md has the schema."""
