import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def pytest_itemcollected(item):
    if {"archive", "reference"} & set(item.fixturenames):
        item.add_marker(pytest.mark.slow)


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


@pytest.fixture(scope="session")
def qgis_app(tmp_path_factory):
    """A real QGIS, without a window. Tests that need it skip where qgis cannot be imported."""
    pytest.importorskip("qgis.core", reason="qgis cannot be imported by this Python")
    from support.qgis_start import start

    return start(tmp_path_factory.mktemp("profile"))


@pytest.fixture(scope="session")
def plugin(qgis_app):
    import reddframe

    plugin = reddframe.classFactory(None)
    plugin.initProcessing()
    yield plugin
    plugin.unload()


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    """The plugin's ZIP, for a QGIS that runs as a program of its own."""
    pytest.importorskip("qgis.core", reason="qgis cannot be imported by this Python")
    from support.desktop import make_zip

    return make_zip(tmp_path_factory.mktemp("dist"))
