"""Measurements that docs/benchmarks.md reports. Run them with nothing else on the machine."""
