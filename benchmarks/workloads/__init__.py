"""The workloads. Each yields comparisons that are ready to be timed."""
