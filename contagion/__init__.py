"""What a meeting does, and what is measured of it."""
