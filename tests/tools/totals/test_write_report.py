import datetime
import hashlib
import html
import io
import re
import sys
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from reddframe.engine import catalog
from reddframe.engine.declaration import Method, Work
from support import cases

TOTALS = pd.DataFrame(
    {
        "season": ["2011-2012", "2012-2013", "2012-2013"],
        "species": ["coho", "coho", "chinook"],
        "quantity": "redds",
        "estimate": [55.0, 39.4, 1373.2],
        "se": [20.0, 25.9, 115.9],
        "lower": [13.5, -14.3, 1122.0],
        "upper": [96.5, 93.1, 1623.0],
        "cv": [0.36, 0.66, 0.08],
        "confidence": 0.95,
        "method": "protocol",
    }
)
# Mondays are 3, 10, 17 and 24 December 2012. Nobody was out in the week of the 17th.
SURVEYS = pd.DataFrame(
    {"reach_id": [10, 10, 10, 2, 2], "date": ["2012-12-04", "2012-12-14", "2012-12-28", "2012-12-09", "2011-12-09"]}
)
REDDS = pd.DataFrame(
    [
        ("a", "2012-12-04", 1, "coho"),
        ("a", "2012-12-14", 2, None),
        ("b", "2012-12-04", 1, None),
        ("c", "2012-12-28", 1, "chinook"),
    ],
    columns=["redd_id", "date", "age", "species"],
).assign(reach_id=10)
FISH = pd.DataFrame(
    [("coho", 2, 0, "F", 60), ("coho", 3, 0, "M", 70), ("coho", 1, 0, "F", 66), (None, 0, 1, None, 80)],
    columns=["species", "live", "carcasses", "sex", "length_cm"],
).assign(date="2012-12-14", reach_id=10)


def small_case(folder):
    (folder / "totals.csv").write_text(
        "season,species,quantity,estimate,se,lower,upper,cv,confidence,method\n"
        "2022-2023,coho,redds,87.2,11.8,59.2,115.1,0.136,0.95,protocol\n"
        "2022-2023,steelhead,redds,90.8,10.8,65.2,116.3,0.119,0.95,protocol\n"
    )
    return {"totals": str(folder / "totals.csv"), "title": "Alder Creek"}


def text_of(result):
    body = re.sub(r"<style>.*?</style>|<[^>]+>", " ", result.report.decode(), flags=re.DOTALL)
    return " ".join(html.unescape(body).split())


def sheets(result):
    book = openpyxl.load_workbook(io.BytesIO(result.estimates))
    return {sheet.title: [list(row) for row in sheet.values] for sheet in book}


def day(number):
    return datetime.datetime(2012, 12, number)


def test_totals_alone_give_headlines_cautions_and_methods_but_no_empty_section():
    result = reddframe.write_report(TOTALS)
    text = text_of(result)
    assert "Chinook: an estimated 1,373 redds (95% confidence interval 1,122 to 1,623)." in text
    assert "Coho: an estimated 39 redds" in text and "an estimated 55" not in text
    assert re.search("lower limit is below zero[^.]*: coho[.]", text) and re.search("Imprecise[^.]*: coho[.]", text)
    assert "Ricker, S., K. Lindke and C. Thompson. 2014." in text and "Bergman" not in text
    headings = re.findall("<h2>(.*?)</h2>", result.report.decode())
    assert headings == ["Estimates", "Cautions", "Seasons compared", "Methods", "How to repeat this"]
    assert not re.search(r'(src|href)="(?!data:|#)', result.report.decode())


def test_another_season_can_be_chosen_and_an_absent_one_is_refused():
    assert "Coho: an estimated 55 redds" in text_of(reddframe.write_report(TOTALS, season="2011"))
    with pytest.raises(InputError, match="totals have 2011-2012, 2012-2013"):
        reddframe.write_report(TOTALS, season="2030")


def test_the_comparison_stands_beside_the_matching_total():
    other = TOTALS[:2].assign(method="calibrated", estimate=[70, 61], lower=[40, 30], upper=[120, 110])
    text = text_of(reddframe.write_report(TOTALS, comparison=other))
    assert "-14 to 93). The calibrated method gives 61 (95% confidence interval 30 to 110)." in text
    assert text.count("The calibrated method gives") == 1


def test_field_tables_match_a_season_worked_by_hand():
    flow = pd.DataFrame({"date": ["2012-12-04", "2012-12-05", "2012-12-14"], "discharge_m3s": [4.0, 90.0, 7.5]})
    book = sheets(reddframe.write_report(TOTALS, surveys=SURVEYS, redds=REDDS, fish=FISH, flow=flow))
    assert book["effort"][1:] == [
        ["2", 1, day(9), day(9), None, None, None, None],
        ["10", 3, day(4), day(28), 12, pytest.approx(8**0.5), 14, 7.5],
    ]
    assert book["new redds by week"] == [
        ["week_beginning", "chinook", "coho", "unidentified", "total"],
        [day(3), 0, 1, 1, 2],
        [day(10), 0, 0, 0, 0],
        [day(24), 1, 0, 0, 1],
        ["Total", 1, 1, 1, 3],
    ]
    assert book["live fish by week"][-1] == ["Total", 6, 0, 6]
    assert book["live fish sexes"][1] == ["coho", 3, 3, 1]
    assert book["live fish lengths"][1][:7] == ["coho", "female", 3, 620, 600, 600, 660]
    assert book["carcasses by reach"][1] == ["10", 0, 1, 1]
    assert [row[book["totals"][0].index("estimate")] for row in book["totals"][1:]] == [55, 39.4, 1373.2]


def test_a_fish_row_without_a_count_is_set_aside():
    result = reddframe.write_report(TOTALS, fish=FISH.assign(live=[2, 3, None, None], carcasses=[None, None, None, 1]))
    assert result.set_aside[["table", "row"]].to_numpy().tolist() == [["fish", 3]]


def test_users_text_stays_text():
    title = '=HYPERLINK("x")<script>alert(1)</script>{{ 7*7 }}'
    result = reddframe.write_report(TOTALS.assign(stream="=1+1 <b>$x^$</b>"), title=title)
    assert b"<script>" not in result.report and b"<b>$" not in result.report
    assert title in text_of(result)
    book = openpyxl.load_workbook(io.BytesIO(result.estimates))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert book["about"]["A1"].value == title
    assert -14.3 in [cell.value for row in book["totals"] for cell in row]


def test_a_saved_run_brings_its_settings_notes_checksums_and_map(tmp_path):
    arguments = {**cases.arguments("estimate_redds", tmp_path), "replicates": 321, "seed": 4242, "k": 5}
    run = reddframe.estimate_redds(**arguments, out=tmp_path / "run")
    files = {
        name: next(tmp_path.glob(f"run/{name}.*")) for name in ("totals", "settings", "reaches", "redds", "accuracy")
    }
    result = reddframe.write_report(**files, out=tmp_path / "report")
    text = text_of(result)
    for expected in (
        "their 5 nearest",
        "of 321 replicates",
        "seed was 4242",
        "Sources of uncertainty",
        "Figure 1. The surveyed",
    ):
        assert expected in text
    with open(arguments["surveys"], "rb") as surveys:
        assert hashlib.sha256(surveys.read()).hexdigest() in text
    assert all(warning[1:] in text for warning in run.warnings) and run.notes[0].removeprefix("Tally. ") in text
    assert "White dots" not in text and "White dots" in text_of(reddframe.write_report(**files, show_sites=True))
    assert (tmp_path / "report" / "report.html").read_bytes() == result.report
    assert "geometry" not in sheets(result)["reaches"][0]

    other = reddframe.estimate_redds(**{**arguments, "seed": 1})
    with pytest.raises(InputError, match="settings of the run that made these totals"):
        reddframe.write_report(other.totals, settings=files["settings"])


@pytest.mark.parametrize(
    ("method", "setting", "said", "unsaid"),
    [
        ("calibrated", ("replicates", "2000"), "modelled probabilities", "2000 replicates"),
        ("protocol", ("species_method", "logistic"), "logistic regression", "nearest identified"),
        ("protocol", ("assume_species", "coho"), "all taken to be coho", "nearest identified"),
    ],
)
def test_the_methods_describe_only_what_was_run(method, setting, said, unsaid):
    settings = pd.DataFrame([("tool", "estimate_redds"), setting], columns=["name", "value"])
    text = text_of(reddframe.write_report(TOTALS.assign(method=method), settings=settings))
    assert said in text and unsaid not in text


def test_a_new_tool_brings_its_own_paragraph_and_citation(monkeypatch):
    work = Work("Alder 2030", "Alder, A. 2030. Redds from the air.")
    method = Method("drone", "Redds were photographed[ from {height_m} m][ by {pilot}] (Alder 2030).", (work,))
    tools = [*catalog.tools(), replace(catalog.find("estimate_total"), name="count_by_drone", methods=(method,))]
    monkeypatch.setattr(catalog, "tools", lambda: tools)
    settings = pd.DataFrame({"name": ["height_m"], "value": ["40.0"]})
    text = text_of(reddframe.write_report(TOTALS[1:].assign(method="drone+aerial"), settings=settings))
    assert "Redds were photographed from 40 m (Alder 2030). The total was expanded" in text
    assert "Alder, A. 2030. Redds from the air. Bergman, J. M." in text and "Ricker" not in text


def test_no_method_or_citation_has_two_meanings():
    methods = [method for tool in catalog.tools() for method in tool.methods]
    works = {work for method in methods for work in method.works}
    assert len({method.name for method in methods}) == len(methods)
    assert len({work.short for work in works}) == len(works)
    for method in methods:
        if isinstance(method.paragraph, str):
            assert {work for work in works if work.short in method.paragraph} == set(method.works), method.name


def test_records_of_another_season_are_left_out_with_a_caution():
    result = reddframe.write_report(TOTALS, surveys=SURVEYS[:4], season="2011-2012")
    assert "Survey effort" not in text_of(result)
    assert "has no rows in season 2011-2012" in text_of(result) and len(result.notes[1:]) == 1


def test_without_openpyxl_the_page_is_still_written(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    result = reddframe.write_report(TOTALS, out=tmp_path)
    assert (tmp_path / "report.html").exists() and result.estimates is None
    assert "openpyxl" in result.notes[1]


ESTIMATORS = [tool for tool in catalog.tools() if tool.outputs[0].name == "totals"]


@pytest.mark.parametrize("tool", ESTIMATORS, ids=lambda tool: tool.name)
def test_every_estimator_can_be_reported(tool, tmp_path):
    run = getattr(reddframe, tool.name)(**cases.arguments(tool.name, tmp_path))
    takes = {table.name for table in catalog.find("write_report").inputs}
    outputs = {output.name: getattr(run, output.name) for output in tool.all_outputs if output.name in takes}
    result = reddframe.write_report(**outputs)
    text = text_of(result)
    assert "were made by the method" not in text, "the tool's declaration does not describe this method"
    assert not re.search(r"\b(nan|None|NaT)\b|<NA>", text)
    book = sheets(result)
    column = book["totals"][0].index("estimate")
    assert [row[column] for row in book["totals"][1:]] == pytest.approx(run.totals["estimate"].tolist())


def test_a_count_is_reported_as_one():
    rows = [("Mill", 2030, 8), ("Mill", 2031, 12), ("Fern", 2031, 20), ("Elk", 2031, None)]
    table = pd.DataFrame(rows, columns=["Stream", "Year", "Redds"])
    run = reddframe.count_redds(table)
    text = text_of(reddframe.write_report(run.totals, settings=run.settings, reaches=run.reaches, redds=table))
    cautions = text.rpartition("Cautions")[2].partition("Seasons compared")[0]
    assert "32 redds counted" in text and "not expanded to other reaches" in text
    assert "an estimated" not in text and "confidence limits" not in text and "No interval was given" not in text
    assert "no count in 1 row" in cautions and "1 to 2 streams" in cautions
    assert "rows read" not in cautions and "stands for as many" not in cautions and "4 rows read" in text


def test_settings_that_rank_nothing_give_all_their_notes_as_cautions():
    settings = pd.DataFrame([("tool", "estimate_redds"), ("note", "Reach 7 was missed.")], columns=["name", "value"])
    assert "Reach 7 was missed." in text_of(reddframe.write_report(TOTALS, settings=settings))
    settings.loc[2] = ("note", "Tally. Redds: 9 rows read, 0 set aside.")
    assert "Reach 7 was missed." not in text_of(reddframe.write_report(TOTALS, settings=settings))


def test_a_count_without_lines_has_a_map_of_its_redds_or_says_why_not():
    found = pd.DataFrame(
        {"date": "2024-11-04", "redd_id": ["a", "b"], "longitude": [-123.5, -123.51], "latitude": 45.2}
    )
    totals = reddframe.count_redds(found).totals
    shown = reddframe.write_report(totals, redds=found, show_sites=True)
    assert "The 2 redds with a recorded place" in text_of(shown) and not any("no map" in own for own in shown.notes)
    hidden = reddframe.write_report(totals, redds=found)
    assert "recorded place" not in text_of(hidden) and any("no map" in own for own in hidden.notes)


@pytest.mark.parametrize("seasons", [4, 6])
def test_a_rate_keeps_its_caution_and_zero_has_no_sign(seasons):
    counts = reddframe.count_redds(pd.DataFrame({"stream": "Elk", "year": range(2015, 2015 + seasons), "redds": 3}))
    text = text_of(reddframe.write_report(counts.totals, trends=reddframe.estimate_trend(counts.totals).trends))
    assert "interval 0.0% to 0.0%" in text
    assert (f"With only {seasons} seasons" in text) == (seasons == 4)
