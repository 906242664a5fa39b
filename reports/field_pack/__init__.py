"""The files that crews take into the field."""
