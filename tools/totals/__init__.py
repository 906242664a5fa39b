"""Tools that make, expand, compare and report totals, whatever was counted."""
