"""Tools that count fish: live counts, carcasses, counters, anglers and the make-up of a run."""
