"""What the tables of carcass surveys, counters and creels mean together."""
