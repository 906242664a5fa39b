"""Each declared tool as a Processing algorithm."""
