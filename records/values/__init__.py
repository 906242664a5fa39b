"""One cell: dates, numbers, units, ids, coordinates and codes."""
