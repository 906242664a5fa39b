"""Charts and maps as images."""
