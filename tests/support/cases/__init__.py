"""A small, quick run of each tool, for the tests that every tool must pass.

`<tool>.py` has `arguments(folder)`, which writes the inputs into the folder and gives the tool's arguments.
"""

import importlib


def arguments(tool, folder):
    folder.mkdir(parents=True, exist_ok=True)
    return importlib.import_module(f"{__name__}.{tool}").arguments(folder)
