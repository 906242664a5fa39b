"""Imports flow one way, and listing the tools loads nothing heavy."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
OPEN_TO_ALL = {"errors", "feedback", "palette", "version"}
MAY_IMPORT = {
    "records": set(),
    "sampling": {"records"},
    "estimators": {"records"},
    "reports": {"records", "sampling", "estimators"},
    "engine": {"records"},
    "tools": {"engine", "records", "sampling", "estimators", "reports"},
    "plugin": {"engine"},
    "cli": {"engine"},
    **{name: set() for name in OPEN_TO_ALL},
}


def imports(part):
    """Yield each file of a part with what it imports: ('own', part) or ('other', package)."""
    for path in [ROOT / f"{part}.py"] if not (ROOT / part).is_dir() else sorted((ROOT / part).rglob("*.py")):
        package = path.relative_to(ROOT).parts[:-1]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path, "other", alias.name.split(".")[0]) for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield path, "other", node.module.split(".")[0]
            elif isinstance(node, ast.ImportFrom):
                base = [*package[: len(package) - node.level + 1], *filter(None, (node.module or "").split("."))]
                yield from ((path, "own", [*base, alias.name][0]) for alias in node.names)


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_data_flows_one_way(part):
    allowed = MAY_IMPORT[part] | OPEN_TO_ALL | {part}
    assert {(path.name, name) for path, kind, name in imports(part) if kind == "own" and name not in allowed} == set()


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_only_the_plugin_imports_qgis_and_only_through_its_own_qt(part):
    # An absolute import of reddframe would fail where the plugin's folder has another name.
    banned = {"PyQt5", "PyQt6", "PySide6", "reddframe", "pickle", "multiprocessing", "statsmodels", "networkx"}
    banned |= set() if part == "plugin" else {"qgis", "processing"}
    assert {(path.name, name) for path, kind, name in imports(part) if kind == "other" and name in banned} == set()


def test_listing_the_tools_loads_no_numerical_library():
    code = "import sys, reddframe.cli as c; c.catalog.tools(); print(*{'numpy', 'pandas', 'pyproj'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip() == ""
