"""Reading, checking and writing users' tables and layers."""
