"""What the tools that give a plain count share."""
