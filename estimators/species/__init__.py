"""Telling which species built a redd."""
