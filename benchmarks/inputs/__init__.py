"""The made-up contacts that the workloads play."""
