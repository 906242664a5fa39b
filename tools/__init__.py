"""The jobs. `declared/<name>.py` states a tool's interface and `<name>.py` holds its `run` function.

They are two files so that QGIS can list the tools at start without importing pandas.
"""
