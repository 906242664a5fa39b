"""Imports flow one way and in no circle, folders stay small, and listing the tools loads nothing heavy."""

import ast
import os
import re
import subprocess
import sys
from collections import Counter, defaultdict
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
OPEN_TO_ALL = {"errors", "feedback", "palette", "questions", "version"}
MAY_IMPORT = {
    "records": set(),
    "sampling": {"records"},
    "estimators": {"records"},
    "reports": {"records", "sampling", "estimators"},
    "engine": {"records"},
    "tools": {"engine", "records", "sampling", "estimators", "reports"},
    "plugin": {"engine"},
    "cli": {"engine"},
    **{name: set() for name in sorted(OPEN_TO_ALL)},
}
MOST_MODULES = 20


def files(part):
    return sorted((ROOT / part).rglob("*.py")) if (ROOT / part).is_dir() else [ROOT / f"{part}.py"]


def imports(part):
    """Yield each file of a part with what it imports: ('own', part) or ('other', package)."""
    for path in files(part):
        for own, name in imported(path):
            yield path, "own" if own else "other", name[0]


@cache
def imported(path):
    """List whether each import is of our own code, and its dotted name in parts. Those in functions count too."""
    package, found = path.relative_to(ROOT).parts[:-1], []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found += [(False, tuple(alias.name.split("."))) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) - node.level + 1] if node.level else ()
            base = (*start, *filter(None, (node.module or "").split(".")))
            found += [(node.level > 0, (*base, alias.name)) for alias in node.names]
    return found


def own_imports():
    """Yield each module with each of our modules that it imports, as paths in parts."""
    for path in (path for part in MAY_IMPORT for path in files(part)):
        for name in (name for own, name in imported(path) if own):
            is_module = ROOT.joinpath(*name).is_dir() or ROOT.joinpath(*name).with_suffix(".py").exists()
            yield path.relative_to(ROOT).with_suffix("").parts, name if is_module else name[:-1]


def circle(pairs):
    """Find a circle among the modules and folders that share a folder. Any circle of modules shows as one."""
    graph = defaultdict(set)
    for user, used in pairs:
        depth = len(os.path.commonprefix([user, used])) + 1
        graph[".".join(user[:depth])].add(".".join(used[:depth]))
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_no_imports_run_in_a_circle():
    assert circle(own_imports()) == []
    assert circle([(("a", "x", "one"), ("a", "y", "two")), (("a", "y", "three"), ("a", "x", "four"))])


def test_a_package_s_own_file_imports_nothing():
    """Importing any of its modules runs it, so an import there would hide a circle and slow the plugin's start."""
    assert [path for part in MAY_IMPORT for path in files(part) if path.name == "__init__.py" and imported(path)] == []


def test_no_tool_imports_another_s_folder():
    folders = {path.parent.relative_to(ROOT).parts for path in ROOT.glob("tools/*/*/declaration.py")}
    assert len(folders) >= 27
    assert [(user, used) for user, used in own_imports() if used[:3] in folders and user[:3] != used[:3]] == []


def test_no_folder_is_crowded():
    sizes = Counter(path.parent for part in MAY_IMPORT for path in files(part) if path.name != "__init__.py")
    assert {folder: size for folder, size in sizes.items() if size > MOST_MODULES} == {}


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


@pytest.mark.skipif(sys.version_info < (3, 10), reason="needs sys.stdlib_module_names")
def test_only_required_packages_are_imported():
    """The development tools bring others, such as typing_extensions, which a stock QGIS lacks."""
    required = re.findall(r"^[\w-]+", (ROOT / "requirements.txt").read_text().lower(), re.MULTILINE)
    brought = {"sklearn", "dateutil", "fiona", "pyogrio", "qgis", "processing", "osgeo"}  # by those, or by QGIS
    allowed = {*required, *brought, *sys.stdlib_module_names}
    used = {(path.name, name) for part in MAY_IMPORT for path, kind, name in imports(part) if kind == "other"}
    assert {(file, name) for file, name in used if name not in allowed} == set()


def test_listing_the_tools_loads_no_numerical_library():
    code = "import sys, reddframe.cli as c; c.catalog.tools(); print(*{'numpy', 'pandas', 'pyproj'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip() == ""
