"""What frames and draws are made from, and stored as."""
