"""Rows and columns of sums under any label. Every expected figure is added up by hand or by the simulation."""

import io

import numpy as np
import pandas as pd
import pytest

from reddframe import count_redds
from reddframe.records.doubts.sums import SURE, find_sums

YEARS = "Stream,2029,2030,2031,2032"
NORTH = ["Mill,31,12,40,18", "Fern,5,44,9,27"]  # 186
SOUTH = ["Bear,17,23,,30", "Elk,8,15,26,11"]  # 130
ALL, UPPER, LOWER = "61,94,75,86", "36,56,49,45", "25,38,26,41"


def table(*rows):
    return pd.read_csv(io.StringIO("\n".join(rows)))


def total(source, **options):
    result = count_redds(source, **options)
    return result.totals["estimate"].sum(), result.warnings


@pytest.mark.parametrize("shape", ["across", "long", "turned"])
@pytest.mark.parametrize(
    "rows",
    [
        [*NORTH, *SOUTH, f"Summary,{ALL}"],
        [f"Basin,{ALL}", *NORTH, *SOUTH],
        [*NORTH, f"Basin,{ALL}", *SOUTH],
        [*NORTH, f"Upper,{UPPER}", *SOUTH, f"Lower,{LOWER}", f"Basin,{ALL}"],
        [f"Upper,{UPPER}", *NORTH, f"Lower,{LOWER}", *SOUTH],
        [*NORTH, f"Upper,{UPPER}", *SOUTH],
    ],
)
def test_sums_are_found_wherever_they_stand(rows, shape):
    counts = table(YEARS, *rows)
    if shape == "long":
        counts = counts.melt("Stream", var_name="Year", value_name="Redds").dropna()
    elif shape == "turned":
        counts = counts.set_index("Stream").T.add_suffix(" Creek").rename_axis("Year").reset_index()
    assert total(counts) == (316, [])


def test_subtotals_that_share_a_label_or_have_none():
    for label in ("Both", ""):
        assert total(table(YEARS, *NORTH, f"{label},{UPPER}", *SOUTH, f"{label},{LOWER}")) == (316, [])


def test_a_row_of_sums_with_a_slip_is_left_out_and_asked_about():
    counts = table(YEARS, *NORTH, *SOUTH, "Summary,61,94,75,88")
    found, (warning,) = total(counts)
    assert found == 316 and '"Summary"' in warning and "634 redds, and without them 316" in warning
    assert total(counts, answers={"redds.near_sum.stream": "count"}) == (634, [])


def test_a_sum_that_may_be_chance_is_asked_about():
    counts = table("Stream,Year,Redds", "Basin,2031,100", "A,2031,31", "B,2031,12", "C,2031,40", "D,2031,17")
    found, (warning,) = total(counts)
    assert found == 200 and "200 redds, and without them 100" in warning
    assert total(counts, answers={"redds.sum.stream": "drop"}) == (100, [])


def test_a_species_or_a_period_that_sums_the_others():
    kinds = table("Species,2030,2031,2032", "coho,31,12,40", "chum,15,44,29", "salmon,46,56,69")
    assert total(kinds)[0] == 171
    years = table("Year,Mill Creek,Fern Creek,Elk Creek", "2030,31,12,40", "2031,15,44,29", "Period,46,56,69")
    assert total(years) == (171, [])


def test_averages_are_no_counts():
    assert total(table(YEARS, *NORTH, *SOUTH, "Mean,15,24,25,22", "Max,31,44,40,30")) == (316, [])


def test_tables_without_sums_lose_no_row_and_seldom_raise_a_doubt():
    random, doubts = np.random.default_rng(1), []
    for _ in range(600):
        streams, years = random.integers(3, 40), random.choice([1, 1, 2, 3, 5, 20])
        means = random.lognormal(random.uniform(0, 4), 1, (streams, 1)) * random.gamma(4, 1 / 4, (streams, years))
        doubts.append(max((own.bits for own in find_sums(random.poisson(means).astype(float))), default=0))
    assert max(doubts) < SURE and np.count_nonzero(doubts) <= 12


def test_small_sums_that_another_column_calls_totals():
    rows = ["N,Mill,3,4,8", "N,Fern,5,6,1", "N subtotal,,8,10,9", "S,Elk,7,2,2", "S subtotal,,7,2,2", "Grand,,15,12,11"]
    assert total(table("Basin,Stream,2030,2031,2032", *rows)) == (38, [])
