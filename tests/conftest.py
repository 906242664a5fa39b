import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def reference():
    """Give the path of a file or folder of agency data, or skip the test where that is absent."""
    folder = Path(os.environ.get("REDDFRAME_REFERENCE_DATA", ROOT.parent / "shared" / "data"))

    def find(name):
        if not (folder / name).exists():
            pytest.skip(f"reference data {name} is absent; set REDDFRAME_REFERENCE_DATA")
        return folder / name

    return find


@pytest.fixture(scope="session")
def example():
    """The folder of the bundled, synthetic basin."""
    return ROOT / "resources" / "example"
