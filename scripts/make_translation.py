"""List the plugin's texts for Qt Linguist: python3 scripts/make_translation.py reddframe_fr.ts"""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from reddframe.engine import catalog
from reddframe.engine.declaration import GROUPS
from reddframe.plugin.printing.algorithms import PrintAtlas, PrintMap

PLUGIN = Path(__file__).resolve().parents[1] / "plugin"


def texts() -> Iterator[str]:
    """Yield each literal that the plugin passes to `tr`, and the algorithms' labels and help."""
    for path in sorted(PLUGIN.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            is_call = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "tr"
            if is_call and isinstance(node.args[0], ast.Constant):
                yield node.args[0].value
    yield from GROUPS.values()
    for printing in (PrintAtlas, PrintMap):
        yield from (printing.LABEL, *printing.HELP.split("\n\n"))
    for tool in catalog.tools():
        yield from (tool.label, *tool.help.split("\n\n"))
        yield from (text for own in (*tool.all_parameters, *tool.all_outputs) for text in (own.label, own.help))
        yield from (column.help for table in tool.inputs for column in table.schema.all_columns)


def write_template(path: Path) -> None:
    """Write a new file with every text untranslated."""
    root = ElementTree.Element("TS", version="2.1")
    context = ElementTree.SubElement(root, "context")
    ElementTree.SubElement(context, "name").text = "Reddframe"
    for text in dict.fromkeys(texts()):
        message = ElementTree.SubElement(context, "message")
        ElementTree.SubElement(message, "source").text = text
        ElementTree.SubElement(message, "translation", type="unfinished")
    ElementTree.indent(root)
    with path.open("xb") as file:
        ElementTree.ElementTree(root).write(file, encoding="utf-8", xml_declaration=True)


if __name__ == "__main__":
    if len(sys.argv) != 2 or Path(sys.argv[1]).exists():
        sys.exit(f"{__doc__}\nGive the name of a file that does not exist yet.")
    write_template(Path(sys.argv[1]))
