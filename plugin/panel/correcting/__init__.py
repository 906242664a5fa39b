"""Correcting a frame with the mouse."""
