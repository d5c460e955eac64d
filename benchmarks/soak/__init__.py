"""Campaigns back to back on the production stack, under faults: `python -m benchmarks.soak`."""
