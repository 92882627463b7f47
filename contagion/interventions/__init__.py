"""What is done about an outbreak, and to whom."""
