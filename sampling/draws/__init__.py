"""From a frame to a sample, its panels and its weights."""
