"""Reading contacts from files, data frames and arrays."""
