"""The algorithms that need QGIS's print layouts, and so have no command or Python function."""
