"""Observer efficiency, against Prairie Creek (Poxon) and cases worked by hand."""

import math

import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from support.live_counts import PRAIRIE
from support.tagged_fish import dates, study


def small_case(folder):
    tables = study(1, size=80)
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    return {name: str(folder / f"{name}.csv") for name in tables}


def said(result, text):
    return any(text in note for note in result.notes)


def test_the_solution_method_gives_table_6():
    known = {"escapement": 401, "escapement_se": 173 / 1.96, "residence_days": 25, "residence_se_days": 5 / 1.96}
    row = reddframe.estimate_efficiency(method="solution", fish_days=2239, **known).efficiency.iloc[0]
    assert [round(row[name], 3) for name in ("upper", "estimate", "lower")] == [0.491, 0.223, 0.130]
    counted = reddframe.estimate_efficiency(counts=PRAIRIE, method="solution", **known).efficiency
    assert counted["estimate"].item() == pytest.approx(3067.5 / 401 / 25)


def test_the_comparison_method_gives_tables_5_and_6():
    result = reddframe.estimate_efficiency(counts=PRAIRIE)
    table_5 = [0.1, 0.071, 0.114, 0.533, 0, 0.235, 0.227, 0.167, 0, 0, 0.3]
    assert result.surveys["high_efficiency"].dropna().round(3).tolist() == table_5
    rows = result.efficiency.set_index("basis").loc[["base", "high"]]
    assert rows[["median", "mean", "surveys"]].round(3).to_numpy().tolist() == [[0.167, 0.252, 11], [0.114, 0.159, 11]]
    assert rows["estimate"].tolist() == [33 / 143, 33 / 184] and said(result, "reach 4 on 2007-12-27")


def small_study():
    """Four known lives of 18, 18, 22 and 22 days give 20 +/- 3.18 x 1.155: deaths from day 16 to day 24."""
    tags = pd.DataFrame(
        {
            "tag": [*"abcd", "early", "within", "late"],
            "arrival_date": dates([0] * 7),
            "death_date": [*dates([18, 18, 22, 22]), None, None, None],
            "reach_id": ["B"] * 4 + ["A"] * 3,
        }
    )
    detections = pd.DataFrame(
        {"tag": ["within", "late", "a"], "date": dates([20, 30, 16]), "reach_id": ["A", "A", None]}
    )
    days = [15, 16, 20, 21, 24, 25, 30, 31]
    table = pd.DataFrame({"reach_id": ["A"] * 8 + ["B"] * 8, "date": dates(days * 2), "tagged_seen": 0})
    return {"counts": table, "tags": tags, "detections": detections}


def test_the_three_rules_give_the_base_and_high_counts():
    result = reddframe.estimate_efficiency(**small_study())
    assert result.fish.set_index("tag")["rule"][["a", "early", "within", "late"]].tolist() == [0, 1, 2, 3]
    assert result.surveys["base_present"].tolist() == [3, 2, 2, 1, 1, 1, 1, 0, 4, 3, 2, 2, 0, 0, 0, 0]
    assert result.surveys["high_present"].tolist() == [3, 3, 3, 3, 3, 1, 1, 0, 4, 3, 2, 2, 0, 0, 0, 0]
    assert result.models["aicc"].item() == pytest.approx(4 * (math.log(2 * math.pi * 4) + 1) + 16)
    assert result.efficiency["estimate"].max() == 0 < result.efficiency["upper"].min()
    wider = reddframe.estimate_efficiency(**small_study(), life_interval="prediction")  # days 12 to 28
    assert wider.surveys["base_present"][0] == 2 and wider.surveys["high_present"][5] == 3


def test_moves_on_one_day_are_ordered_by_time_or_left_uncertain():
    moves = pd.DataFrame({"tag": "c", "date": dates([5, 5]), "reach_id": ["A", "B"], "time": ["14:05", "9:30:10"]})
    for table, base, high in ((moves, [4, 3], [4, 3]), (moves.drop(columns="time"), [3, 3], [4, 4])):
        for detections in (table, table[::-1]):
            surveys = reddframe.estimate_efficiency(**{**small_study(), "detections": detections}).surveys.iloc[[0, 8]]
            assert (surveys["base_present"].tolist(), surveys["high_present"].tolist()) == (base, high)


def test_a_simulated_study_finds_its_covariates_and_efficiency():
    result = reddframe.estimate_efficiency(**study(3, size=4000))
    assert result.models["covariates"][0].startswith("arrival_date+sex") and len(result.models) == 8
    assert result.efficiency["estimate"][0] == pytest.approx(0.25, abs=0.015)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda given: {"tags": given["tags"][1:], "detections": None}, "at least 4"),
        (lambda given: {"tags": given["tags"].assign(tag="a")}, "repeated"),
        (lambda given: {"detections": given["detections"].assign(tag="z")}, "no tag matches"),
        (lambda given: {"detections": given["detections"].assign(date="2021-10-01")}, "before it was tagged"),
        (lambda given: {"detections": given["detections"].assign(time="1405")}, "not a time"),
        (
            lambda given: {"counts": given["counts"].assign(reach_id=given["counts"]["reach_id"] + "x")},
            "no tagged fish",
        ),
        (lambda given: {"life_covariates": "weight"}, "weight"),
        (lambda given: {"tags": None}, "comparison method needs"),
        (lambda given: {"method": "solution"}, "needs escapement"),
    ],
)
def test_bad_studies_are_explained(change, message):
    with pytest.raises(InputError, match=message):
        reddframe.estimate_efficiency(**{**small_study(), **change(small_study())})


@pytest.mark.parametrize("within_date", [False, True])
def test_an_afternoon_detection_comes_after_a_morning_one(within_date):
    tags = pd.DataFrame({"tag": ["A"], "arrival_date": "2021-11-01", "death_date": "2021-11-20"})
    moves = pd.DataFrame({"tag": "A", "date": "2021-11-02", "time": ["9:00 AM", "2:00 PM"], "reach_id": ["low", "up"]})
    if within_date:
        moves["date"] += " " + moves.pop("time")
    counts = pd.DataFrame({"reach_id": ["low", "up"], "date": "2021-11-10", "tagged_seen": 0})
    surveys = reddframe.estimate_efficiency(counts=counts, tags=tags, detections=moves).surveys
    assert surveys["base_present"].tolist() == surveys["high_present"].tolist() == [0, 1]
