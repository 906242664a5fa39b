"""Stream networks, reach frames, draws, panels and sample sizes."""
