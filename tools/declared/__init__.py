"""One module per tool, each with a `TOOL`. Nothing here imports a numerical library."""
