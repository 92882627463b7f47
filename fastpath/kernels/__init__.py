"""The simulation kernels, each with the wrapper that gives it its arrays."""
