"""The docs stay true: examples in docstrings run, links lead somewhere, and the reference is current."""

import doctest
import importlib
import re
import runpy
from pathlib import Path

import pytest

from reddframe.engine import catalog
from reddframe.engine.options import WRITING

ROOT = Path(__file__).resolve().parents[1]
SOURCES = [
    *ROOT.glob("*.py"),
    *(
        p
        for part in ("engine", "records", "sampling", "estimators", "reports", "tools")
        for p in (ROOT / part).rglob("*.py")
    ),
]
WITH_EXAMPLES = sorted(
    ".".join(path.relative_to(ROOT).with_suffix("").parts) for path in SOURCES if ">>> " in path.read_text("utf-8")
)


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_docstring_examples(module):
    outcome = doctest.testmod(importlib.import_module(f"reddframe.{module}"), optionflags=doctest.NORMALIZE_WHITESPACE)
    assert outcome.attempted and not outcome.failed


def test_the_reference_matches_the_declarations():
    pages = runpy.run_path(str(ROOT / "scripts" / "make_reference.py"))["pages"]()
    stored = {path.name: path.read_text("utf-8") for path in (ROOT / "docs" / "reference").glob("*.md")}
    assert [name for name in pages.keys() | stored.keys() if pages.get(name) != stored.get(name)] == [], "run make docs"


def test_the_stub_matches_the_declarations():
    stub = runpy.run_path(str(ROOT / "scripts" / "make_stub.py"))["stub"]()
    assert stub == (ROOT / "__init__.pyi").read_text("utf-8"), "run make docs"


def sections(page):
    """Give the text under each heading, by its anchor."""
    parts = re.split(r"^#+ (.*)$", page.read_text("utf-8"), flags=re.MULTILINE)[1:]
    return {
        re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-"): text for title, text in zip(parts[::2], parts[1::2])
    }


@pytest.mark.parametrize("tool", catalog.tools(), ids=lambda tool: tool.name)
def test_a_tool_s_page_describes_or_links_to_all_that_it_declares(tool):
    folder = ROOT / "docs" / "reference"
    page, tables = (folder / f"{tool.name}.md").read_text("utf-8"), sections(folder / "tables.md")

    def describes(text, item):
        return re.search(rf"`{re.escape(item.name)}`.*: {re.escape(' '.join(item.help.split()))}$", text, re.MULTILINE)

    with_shared = page + (folder / "options.md").read_text("utf-8")
    assert [own.name for own in tool.parameters if f"`{own.name}`" not in page] == []
    declared = (*tool.all_parameters, *WRITING, *tool.all_outputs)
    assert [own.name for own in declared if not describes(with_shared, own)] == []
    for table in tool.inputs:
        entry = re.search(rf"^- \**`{table.name}`.*\n(  - .*\n)*", page, re.MULTILINE)[0]
        entry += "".join(tables[anchor] for anchor in re.findall(r"tables\.md#(\w+)", entry))
        assert [own.name for own in table.schema.columns if not describes(entry, own)] == []


@pytest.mark.parametrize("page", sorted((ROOT / "docs" / "methods").glob("[a-z]*.md")), ids=lambda page: page.name)
def test_a_method_page_opens_with_five_lines_for_a_biologist(page):
    starts = [line.partition("** ")[0] for line in page.read_text("utf-8").splitlines()[2:7]]
    assert starts == [f"- **{words}" for words in ("Use it when", "It needs", "It assumes", "It gives", "Take care:")]


def test_links_lead_somewhere():
    broken = []
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)", prose):
            path = page.parent / target if target else page
            if not path.exists() or (anchor and anchor not in sections(path)):
                broken.append((page.name, target, anchor))
    assert broken == []


def test_the_files_that_the_docs_name_exist():
    folders = "|".join(path.name for path in ROOT.iterdir() if path.is_dir())
    named = {
        (page.name, name)
        for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
        for name in re.findall(rf"(?<![\w/])(?:{folders})/[\w/]+\.(?:py|sh)\b", page.read_text("utf-8"))
    }
    assert named and [entry for entry in sorted(named) if not (ROOT / entry[1]).exists()] == []
