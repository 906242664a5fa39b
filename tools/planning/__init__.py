"""The planner's tools: frames, draws, sample sizes and field packs."""
