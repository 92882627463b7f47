"""What can be said of a contagion without simulating it."""
