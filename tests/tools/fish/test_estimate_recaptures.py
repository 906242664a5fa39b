"""Closed mark-recapture, against cases worked by hand and simulated truths."""

import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from support.carcasses import matrix, simulate

TABLE = pd.DataFrame(
    {
        "occasion": [1, 2, 3],
        "examined": [100, 85, 105],
        "recaptured": [0, 15, 25],
        "marked": [100, 70, 0],
        "from_1": [0, 15, 10],
        "from_2": [0, 0, 15],
    }
)


def small_case(folder):
    counts = {"occasion": [1, 2, 3], "examined": [100, 85, 105], "recaptured": [0, 15, 25], "marked": [100, 70, 0]}
    pd.DataFrame(counts).to_csv(folder / "occasions.csv", index=False)
    return {"occasions": str(folder / "occasions.csv"), "method": "schnabel", "seed": 1}


def total(**arguments):
    return reddframe.estimate_recaptures(seed=1, **arguments).totals.iloc[0]


def closed_survey(seed, size=1000):
    """Every fish is there throughout. A tenth are seen on each occasion, and a third of those are removed."""
    random = np.random.default_rng(seed)
    codes = (random.random((size, 6)) < 0.1) * random.choice([1, 1, 2], (size, 6))
    codes[(codes == 2).cumsum(axis=1) > (codes == 2)] = 0
    return matrix(codes[codes.any(axis=1)])


def test_chapman_from_numbers_and_from_histories():
    row = total(marked=150, examined=60, recaptured=22)
    assert row["estimate"] == pytest.approx(151 * 61 / 23 - 1)
    assert row["se"] ** 2 == pytest.approx(151 * 61 * 128 * 38 / (23**2 * 24))
    assert 188 < row["lower"] < row["estimate"] < row["upper"]
    codes = np.repeat([[1, 1], [1, 0], [0, 1]], [22, 128, 38], axis=0)
    assert total(histories=matrix(codes)).to_dict() == row.to_dict()


def test_schnabel_with_poisson_limits():
    row = total(occasions=TABLE[::-1], method="schnabel")
    chances = 85 * 100 + 105 * 170
    assert row["estimate"] == pytest.approx(chances / 41)
    assert (row["lower"], row["upper"]) == pytest.approx((chances / 54.47, chances / 28.58), rel=1e-3)  # for 40


def test_modified_schaefer():
    whole = 15 * (100 / 25) * (85 / 15) + 10 * (100 / 25) * (105 / 25) + 15 * (85 / 15) * (105 / 25)
    row = total(occasions=TABLE, method="schaefer")
    assert row["estimate"] == pytest.approx(whole - 85)
    rows = {(1, 1, 0): 15, (1, 0, 1): 10, (1, 0, 0): 75, (0, 1, 1): 15, (0, 1, 0): 55, (0, 0, 2): 80}
    histories = matrix(np.repeat(list(rows), list(rows.values()), axis=0))
    assert total(histories=histories, method="schaefer")["estimate"] == pytest.approx(whole - 85)
    two = {"marked": 400, "examined": 300, "recaptured": 100}
    assert total(**two, method="schaefer")["se"] == pytest.approx(total(**two)["se"], rel=0.25)


def test_schnabel_allows_for_removals_and_rarely_calls_a_closed_population_open():
    runs = [reddframe.estimate_recaptures(histories=closed_survey(seed), method="schnabel") for seed in range(40)]
    totals = pd.concat(run.totals for run in runs)
    assert totals["estimate"].mean() == pytest.approx(1000, rel=0.05)
    assert ((totals["lower"] < 1000) & (totals["upper"] > 1000)).sum() >= 35
    assert sum(any("looks open" in note for note in run.notes) for run in runs) <= 5


@pytest.mark.parametrize("method", ["petersen", "schnabel", "schaefer"])
def test_carcasses_are_found_to_be_open(method):
    result = reddframe.estimate_recaptures(histories=matrix(simulate(1, 2000)[0]), method=method)
    assert any("looks open" in note and "estimate_carcasses" in note for note in result.notes)


def test_counts_alone_can_show_an_open_population():
    diluted = pd.DataFrame({"occasion": range(4), "examined": 200, "recaptured": [0, 40, 30, 20], "marked": 150})
    assert any("looks open" in note for note in reddframe.estimate_recaptures(occasions=diluted).notes)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "Give one of these"),
        ({"marked": 5, "examined": 5}, "Give one of these"),
        ({"marked": 5, "examined": 9, "recaptured": 0}, "no recaptures"),
        ({"marked": 5, "examined": 9, "recaptured": 6}, "more than were marked"),
        ({"occasions": TABLE[:1]}, "too few occasions"),
        ({"occasions": TABLE.assign(examined=[100, 80, 105])}, 'row 2, column "examined"'),
        ({"occasions": TABLE.assign(marked=[10, 70, 0])}, "more than the tags released"),
        ({"occasions": TABLE.assign(from_2=[0, 0, 14])}, "do not add up"),
        ({"occasions": TABLE.iloc[:, :4], "method": "schaefer"}, "from_ columns"),
    ],
)
def test_bad_input_is_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        reddframe.estimate_recaptures(**arguments)
