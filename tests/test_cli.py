"""What the command prints."""

import re
import shlex

import pandas as pd
import pytest

from reddframe import cli
from reddframe.engine import catalog
from reddframe.engine.declaration import GROUPS
from reddframe.engine.flags import advice
from reddframe.questions import Answer, Question
from support import cases
from support.contract import flags


def printed(capsys, *words):
    assert cli.main(list(map(str, words))) == 0
    return capsys.readouterr().out.splitlines()


def test_help_lists_each_command_once_under_its_job(capsys):
    with pytest.raises(SystemExit):
        cli.main(["--help"])
    text = capsys.readouterr().out
    sections = dict(re.findall(r"^(\S.*):\n((?:  .*\n)+)", text, re.MULTILINE))
    for tool in catalog.tools():
        entry = f"  {tool.name.replace('_', '-')}  "
        assert [title for title, body in sections.items() if entry in body] == [GROUPS[tool.group]]
        assert not tool.summary.split()[0].endswith("s"), 'start with a command: "Estimate", not "Estimates"'
    assert re.findall(r"^  (\w+)", sections["Whole analyses"], re.MULTILINE) == ["run", "example"]
    assert max(map(len, text.splitlines())) <= 100


@pytest.mark.parametrize("tool", catalog.tools(), ids=lambda tool: tool.name)
def test_every_summary_fits_100_columns(tool, tmp_path, capsys):
    lines = printed(capsys, tool.name.replace("_", "-"), *flags(cases.arguments(tool.name, tmp_path)))
    assert bool(lines) == (not tool.outputs[0].file)
    assert [line for line in lines if len(line) > 100] == []


@pytest.mark.parametrize(
    ("tool", "columns"),
    [
        ("assign_species", {"species", "species_source"}),
        ("estimate_passage", {"estimate", "expanded_share", "filled_share"}),
        ("estimate_gauc", {"estimate", "observed"}),
        ("plan_sample", {"n_for_cv", "n_for_power"}),
        ("estimate_trend", {"change_pct", "lower_pct", "upper_pct"}),
    ],
)
def test_a_saved_run_still_shows_its_answer_and_what_qualifies_it(tool, columns, tmp_path, capsys):
    given = flags(cases.arguments(tool, tmp_path / "in"))
    assert columns <= set(" ".join(printed(capsys, tool.replace("_", "-"), *given, "--out", tmp_path / "out")).split())


def test_clean_records_are_said_to_be_so(tmp_path, capsys):
    (tmp_path / "surveys.csv").write_text("reach_id,date\nA,2024-12-01\nA,2024-12-10\n")
    assert printed(capsys, "check-records", "--surveys", tmp_path / "surveys.csv") == ["Problems: none"]


def test_long_labels_and_large_figures_stay_whole(tmp_path, capsys):
    """Each area has four reaches of weight 1,000, so its total is 1,000 times their sum."""
    stem = "North Fork of the Little River above the old hatchery weir and below the falls, "
    rows = [
        (f"{stem}{side} bank", 1000, redds * times)
        for side, times in (("left", 1), ("right", 2))
        for redds in (100, 200, 400, 534)
    ]
    pd.DataFrame(rows, columns=["area", "weight", "redds"]).to_csv(tmp_path / "sample.csv", index=False)
    options = ("--value", "redds", "--by", "area", "--variance", "srs", "--out", tmp_path)
    lines = printed(capsys, "estimate-total", "--sample", tmp_path / "sample.csv", *options)
    assert max(map(len, lines)) <= 100
    assert lines[0] == "Totals: 3 rows, quantity redds, confidence 0.95, method srs"
    assert lines[1].split() == ["estimate", "se", "lower", "upper", "cv", "reaches_surveyed"]
    assert [lines[3], lines[6], lines[9]] == [f"area: {stem}left bank", f"area: {stem}right bank", "area: all"]
    assert [lines[row].split()[0] for row in (4, 7, 10)] == ["1234000", "2468000", "3702000"]
    assert lines[-1] == "The whole table has 3 more columns."
    assert len(pd.read_csv(tmp_path / "totals.csv").columns) == 13


def test_a_long_table_shows_its_ends_and_counts_the_rest(tmp_path, capsys):
    frame = pd.DataFrame({"reach_id": range(100), "easting": range(500_000, 600_000, 1000), "northing": 4_000_000})
    frame.to_csv(tmp_path / "frame.csv", index=False)
    lines = printed(capsys, "draw-sample", "--frame", tmp_path / "frame.csv", "--n", 5, "--seed", 7)
    assert lines[0] == "Sample: 100 rows, seed 7"
    assert lines[22] == "... 60 more rows ..."
    assert [int(line.split()[1]) for line in (*lines[2:22], *lines[23:43])] == [*range(1, 21), *range(81, 101)]


def counted(capsys, folder, *words):
    """Count the redds of a folder, and give the total and what was said."""
    words = ["count-redds", "--redds", folder / "redds.csv", "--out", folder / "out", *words]
    assert cli.main(list(map(str, words))) == 0
    return pd.read_csv(folder / "out" / "totals.csv")["estimate"].sum(), capsys.readouterr().err


def save_redds(folder, header, marks):
    rows = {"date": "2024-11-04", "reach": "A", "redd_id": list("abcde"), header: marks}
    pd.DataFrame(rows).to_csv(folder / "redds.csv", index=False)


@pytest.mark.parametrize(
    ("header", "mark"),
    [("Feature", "Test dig"), ("Comments", "test dig, it's $0"), ("Notes, other", "test dig, eggs=0")],
)
def test_each_printed_answer_can_be_pasted(header, mark, tmp_path, capsys):
    save_redds(tmp_path, header, [mark, mark, None, None, None])
    _, said = counted(capsys, tmp_path)
    answers = [shlex.split(line) for line in said.splitlines() if line.lstrip().startswith("--")]
    runs = [counted(capsys, tmp_path, *words, "--strict") for words in answers]
    assert [total for total, _ in runs] == [3, 5]
    assert not any("To answer" in said for _, said in runs)
    assert cli.main(["count-redds", "--redds", str(tmp_path / "redds.csv"), "--strict"]) == 2
    assert shlex.join(answers[0]) in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "total"),
    [
        (["Kind=x, y"], 4),
        (["Kind=x,z"], 3),
        (["Kind=x", "y"], 3),
        (["Kind=x,Kind=y"], 3),
        (['{"Kind": ["x"]}', "Kind=x, y", "--columns", "reach_id=reach,date=date", "redd_id=redd_id"], 3),
    ],
)
def test_a_comma_parts_values_only_where_no_cell_holds_it(words, total, tmp_path, capsys):
    save_redds(tmp_path, "Kind", ["x, y", "x", "y", "z", "w"])
    assert counted(capsys, tmp_path, "--drop-rows", *words)[0] == total


def test_answers_are_quoted_for_windows():
    drop = Answer("Drop", {"drop_rows": {"Kind": ["a&b", "c d", "e"]}})
    assert (
        advice([Question("k", "Odd.", (drop,))], windows=True)[-1].strip() == '--drop-rows "Kind=a&b" "Kind=c d" Kind=e'
    )
