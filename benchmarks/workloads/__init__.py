"""The workloads. Each has `cases(setting)`, which yields cases that are ready to be timed."""
