"""What a redd survey's tables mean together."""
