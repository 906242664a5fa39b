"""Running the tools through Processing, in a real QGIS."""

import pytest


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
