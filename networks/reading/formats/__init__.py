"""From files, data frames and arrays to a table whose columns have no meaning yet."""
