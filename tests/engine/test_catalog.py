"""A new folder is all that a tool needs."""

import os
import subprocess
import sys
import zipfile

from support.desktop import ROOT, make_zip

DECLARATION = """
from ....engine.declaration import Output, Tool
from ....engine.parameters import Number

TOOL = Tool(
    name="double_redds",
    label="Double redds",
    group="redds",
    help="Give two fish for each redd.",
    parameters=(Number("redds", "Redds", "How many were counted.", required=True),),
    outputs=(Output("fish", "Fish", "One row."),),
)
"""
RUN = "import pandas as pd\n\ndef run(redds):\n    return {'fish': pd.DataFrame({'fish': [2 * redds]})}\n"


def test_a_new_folder_gives_a_function_a_command_a_stub_and_a_page(tmp_path):
    with zipfile.ZipFile(make_zip(tmp_path)) as archive:
        archive.extractall(tmp_path / "copy")
    folder = tmp_path / "copy" / "reddframe" / "tools" / "redds" / "double_redds"
    folder.mkdir()
    for name, text in {"__init__": "", "declaration": DECLARATION, "run": RUN}.items():
        (folder / f"{name}.py").write_text(text)

    def python(*words):
        variables = os.environ | {"PYTHONPATH": str(tmp_path / "copy")}
        return subprocess.check_output([sys.executable, *words], cwd=tmp_path, env=variables, text=True)

    assert python("-c", "import reddframe; print(reddframe.double_redds(21).fish.iat[0, 0])") == "42.0\n"
    assert python("-m", "reddframe", "double-redds", "--redds", "4").split()[-1] == "8"
    assert "Give two fish for each redd." in python("-m", "reddframe", "--help")
    python(ROOT / "scripts" / "make_stub.py", "stub.pyi")
    assert "def double_redds(\n    redds: _Float," in (tmp_path / "stub.pyi").read_text("utf-8")
    python(ROOT / "scripts" / "make_reference.py", "pages")
    assert "How many were counted." in (tmp_path / "pages" / "double_redds.md").read_text("utf-8")
