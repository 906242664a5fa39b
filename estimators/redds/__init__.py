"""From redds seen to redds built, and their density."""
