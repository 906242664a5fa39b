"""Showing a job's tables before it runs, and asking the questions about them."""
