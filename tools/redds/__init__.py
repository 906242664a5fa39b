"""Tools for redd records: checking, species, maps and totals."""
