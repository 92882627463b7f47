"""What is kept of runs. Both engines report through here, so it is measured one way."""
