"""Which way a network of lines drains."""
