"""A real QGIS, without a window, with the plugin's provider. These tests skip where qgis cannot be imported."""

import pytest


@pytest.fixture(scope="session")
def qgis_app(tmp_path_factory):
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


@pytest.fixture
def project(plugin):
    from qgis.core import QgsProject

    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture
def run(project):
    """`processing.run` for one of the tools."""
    import processing

    return lambda tool, feedback=None, **parameters: processing.run(f"reddframe:{tool}", parameters, feedback=feedback)


@pytest.fixture
def case(tmp_path):
    """Give the parameters of a tool's small run, as Processing names them."""
    from support.cases import arguments

    return lambda tool: {name.upper(): value for name, value in arguments(tool, tmp_path / tool).items()}


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    """The plugin's ZIP, for a QGIS that runs as a program of its own."""
    pytest.importorskip("qgis.core", reason="qgis cannot be imported by this Python")
    from support.desktop import make_zip

    return make_zip(tmp_path_factory.mktemp("dist"))
