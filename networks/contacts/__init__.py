"""Lists of who met whom when."""
