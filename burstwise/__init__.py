"""Contagion on temporal networks."""
