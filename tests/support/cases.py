"""A small, quick run of each tool, for the tests that every tool must pass.

The tool's own test, `tests/tools/<job>/test_<tool>.py`, has `small_case(folder)`, which writes the inputs into the
folder and gives the tool's arguments.
"""

import runpy
from functools import cache
from pathlib import Path


@cache
def _small_case(tool):
    (path,) = Path(__file__).parents[1].glob(f"tools/*/test_{tool}.py")
    return runpy.run_path(str(path))["small_case"]


def arguments(tool, folder):
    folder.mkdir(parents=True, exist_ok=True)
    return _small_case(tool)(folder)
