"""From live counts, carcasses, counters and creels to numbers of fish."""
