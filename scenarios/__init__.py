"""Scenarios: what to simulate, as one validated document."""
