"""Models of activity, which make up their contacts."""
