"""Rows entered twice are asked about, and rows that are alike by chance are not."""

import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe.engine import catalog
from support.doubts import Run, table

KEY = "redds.repeated_rows"
TALLIES = "reach,date,count,observer|A,2021-10-01,12,JB|A,2021-10-08,0,JB|B,2021-10-01,5,JB"


def test_a_repeated_tally_gives_both_figures_and_can_be_dropped():
    run = Run(redds=table(TALLIES + "|A,2021-10-01,12,JB"))
    assert "there are 29 redds" in run.questions[KEY].text and "there are 17" in run.questions[KEY].text
    assert len(run.redds) == len(run.answer(KEY, -1).redds) == 29
    dropped = run.answer(KEY)
    assert len(dropped.redds) == 17 and (4, "repeats an earlier row exactly") in dropped.tables["redds"].aside


@pytest.mark.parametrize("row", ["A,2021-10-01,12,KL", "A,2021-10-08,0,JB", "A,2021-10-01 14:00,12,JB"])
def test_a_row_that_differs_in_any_column_or_counts_nothing_is_no_doubt(row):
    assert KEY not in Run(redds=table(f"{TALLIES}|{row}")).questions


def test_a_point_entered_twice():
    rows = "date,easting,northing|2021-10-01,500100,4900000|2021-10-01,500200,4900000|2021-10-01,500100,4900000"
    run = Run(redds=table(rows))
    assert len(run.warnings) == 1 and (len(run.redds), len(run.answer(KEY).redds)) == (3, 2)


def test_a_sighting_with_an_id_entered_twice_is_a_warning_unless_its_place_shows_one_redd():
    redds = table("redd_id,date,age|a1,2021-10-01,1|a2,2021-10-01,1|a1,2021-10-01,1")
    assert "more than once" in Run(redds=redds).warnings[0]
    run = Run(redds=redds.assign(easting=[500_100, 500_200, 500_100], northing=4_900_000))
    assert len(run.redds) == 2 and not run.warnings


def one_each(rng, rows):
    days = pd.date_range("2021-10-01", periods=rng.integers(2, 12), freq="7D")
    return pd.DataFrame(
        {
            "date": rng.choice(days, rows),
            "reach": rng.integers(1, rng.integers(2, 8), rows),
            "species": rng.choice(["coho", "chinook", "unknown"], rows, p=[0.6, 0.3, 0.1]),
        }
    )


@pytest.mark.parametrize("order", [[], ["date"], ["reach", "date"], ["species", "date", "reach"]])
def test_rows_of_one_redd_each_may_repeat(order):
    rng = np.random.default_rng(1)
    for rows in (10, 30, 100, 300, 2000) * 3:
        assert KEY not in Run(redds=one_each(rng, rows).sort_values(order, kind="stable")).questions


@pytest.mark.parametrize("order", [[], ["date"], ["reach", "date"]])
@pytest.mark.parametrize("copies", [1, 2])
def test_a_block_of_such_rows_may_not(order, copies):
    rng = np.random.default_rng(2)
    for rows in (20, 60, 400):
        redds = one_each(rng, rows).sort_values(order, kind="stable")
        run = Run(redds=pd.concat([redds] * (1 + copies)))
        assert len(run.answer(KEY).redds) == rows


def test_a_page_pasted_again_in_the_middle():
    redds = one_each(np.random.default_rng(3), 200).sort_values(["date", "reach"])
    assert len(Run(redds=pd.concat([redds[:120], redds[60:120], redds[120:]])).answer(KEY).redds) == 200


def test_carcasses_pasted_twice():
    schemas = {own.name: own.schema for own in catalog.find("estimate_composition").inputs}
    fish = pd.DataFrame({"sex": list("FMFFMFMM"), "fork_length_mm": [700, 810, 655, 720, 900, 700, 580, 760]})
    assert not Run(schemas, fish=fish).questions
    assert len(Run(schemas, fish=pd.concat([fish, fish])).answer("fish.repeated_rows").tables["fish"].data) == 8


def test_hood_canal_keeps_its_repeats_with_a_warning(reference):
    result = reddframe.count_redds(redds=reference("hood_canal/hood_canal_redd_data.csv"))
    said = [text for text in result.warnings if "309 rows repeat" in text]
    assert len(said) == 1 and "10,349 redds" in said[0] and "10,047" in said[0]
    assert not [text for text in result.warnings if "year were mistyped" in text]
