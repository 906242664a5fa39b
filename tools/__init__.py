"""A folder for each tool, under the job that it serves. `declaration.py` states its interface and `run.py` does it.

They are two files so that QGIS can list the tools at start without importing pandas.
"""
