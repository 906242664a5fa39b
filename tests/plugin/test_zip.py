"""What the plugin repository asks of the ZIP, and what Qt 6 asks of its code."""

import ast
import configparser
import enum
import importlib
import subprocess
import sys
import zipfile

import pytest

import reddframe
from support.desktop import make_zip

GONE_IN_QT6 = {"exec_", "print_", "QRegExp", "QDesktopWidget", "QTextCodec", "qApp", "setMargin", "setResizeMode"}


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("zip")
    with zipfile.ZipFile(make_zip(folder)) as archive:
        archive.extractall(folder / "plugins")
    return folder / "plugins"


def test_the_zip_holds_one_plugin_with_its_metadata_and_no_binaries(unpacked):
    assert [path.name for path in unpacked.iterdir()] == ["reddframe"]
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(unpacked / "reddframe" / "metadata.txt", encoding="utf-8")
    general = metadata["general"]
    assert general["version"] == reddframe.__version__
    assert (unpacked.parent / f"reddframe-{reddframe.__version__}.zip").exists()
    assert (general["qgisMinimumVersion"], general["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert all(general[key] for key in ("name", "description", "about", "author", "email", "repository", "tracker"))
    assert all((unpacked / "reddframe" / name).exists() for name in (general["icon"], "LICENSE", "resources/example"))
    assert not {path.suffix for path in unpacked.rglob("*")} & {".pyc", ".so", ".dll", ".exe", ".sh"}


def test_the_zip_passes_bandit(unpacked):
    pytest.importorskip("bandit", reason="bandit is installed only in .venv")
    done = subprocess.run([sys.executable, "-m", "bandit", "-q", "-r", unpacked], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def qt5_only(source):
    """List the names in some code that work only on Qt 5: removed ones, and members of enums without their scope."""
    tree, known, found = ast.parse(source), {}, []
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith(("qgis.core", "qgis.gui", "qgis.PyQt.")):
            module = importlib.import_module(node.module)
            known |= {alias.asname or alias.name: getattr(module, alias.name, None) for alias in node.names}
            found += [alias.name for alias in node.names if alias.name in GONE_IN_QT6]
    for node in (node for node in ast.walk(tree) if isinstance(node, ast.Attribute)):
        member = getattr(known.get(getattr(node.value, "id", None)), node.attr, None)
        is_member = isinstance(member, enum.Enum) or (isinstance(member, int) and type(member) not in (int, bool))
        if node.attr in GONE_IN_QT6 or is_member:
            found.append(ast.unparse(node))
    return found


def test_the_code_uses_nothing_that_qt6_dropped(qgis_app, unpacked):
    old = "from qgis.PyQt.QtCore import Qt, QRegExp\nfrom qgis.core import Qgis\nx.exec_(Qt.AlignLeft, Qgis.Info)"
    assert sorted(qt5_only(old)) == ["QRegExp", "Qgis.Info", "Qt.AlignLeft", "x.exec_"]
    found = {path: qt5_only(path.read_text(encoding="utf-8")) for path in unpacked.rglob("*.py")}
    assert {name: names for name, names in found.items() if names} == {}
