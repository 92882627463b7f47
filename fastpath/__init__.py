"""The fast engine: lowers an experiment to arrays, picks a kernel, and runs it."""
