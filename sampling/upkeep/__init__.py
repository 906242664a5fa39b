"""Keeping a frame through edits and rebuilds."""
