"""The Mesa engine: the readable statement of what every model means."""
