"""Area under the curve and observer efficiency, against Prairie Creek (Poxon) and cases worked by hand."""

import io
import math

import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from support.live_counts import season
from support.tagged_fish import dates, study

# Table 2's coho: all seen, and those with tags. The tagged fish present are those that give Table 5's ratios.
PRAIRIE = pd.read_csv(
    io.StringIO(
        """reach_id,date,count,tagged_seen,base_present,high_present
1,2007-10-23,0,0,0,0
1,2007-11-23,4,2,20,20
1,2007-12-13,11,2,28,28
1,2008-01-02,27,4,24,35
1,2008-01-16,14,8,12,15
1,2008-02-12,0,0,0,0
2,2007-10-24,0,0,0,0
2,2007-11-24,0,0,1,1
2,2007-12-10,9,4,17,17
2,2008-01-02,25,5,20,22
2,2008-01-14,10,2,7,12
2,2008-02-10,1,0,0,0
3,2007-10-25,0,0,0,0
3,2007-11-25,0,0,0,0
3,2007-12-11,0,0,1,1
3,2008-01-03,8,0,7,13
3,2008-01-15,32,6,6,20
3,2008-02-09,0,0,0,0
4,2007-10-26,0,0,0,0
4,2007-11-27,0,0,0,0
4,2007-12-12,0,0,0,0
4,2007-12-27,12,4,0,0
4,2008-01-17,10,6,0,0
4,2008-02-11,0,0,0,0"""
    )
)


def said(result, text):
    return any(text in note for note in result.notes)


def counts(gap=10, **curves):
    rows = [(reach, gap * visit, count) for reach, curve in curves.items() for visit, count in enumerate(curve)]
    table = pd.DataFrame(rows, columns=["reach_id", "date", "count"])
    return table.assign(date=dates(table["date"]))


def test_prairie_creek_has_3067_fish_days():
    result = reddframe.estimate_auc(PRAIRIE.sample(frac=1, random_state=1), 25, efficiency=0.223)
    total = result.totals.iloc[0]
    assert (total["season"], total["fish_days"]) == ("2007-2008", 3067.5)
    assert total["estimate"] == pytest.approx(3067.5 / 25 / 0.223) == result.reaches["estimate"].sum()
    assert said(result, "reach 2 do not start and end at zero") and said(result, "would add 12.5 fish-days")
    assert reddframe.estimate_auc(PRAIRIE, 25, ends="extend").totals["fish_days"].item() == 3080
    assert result.chart.startswith(b"\x89PNG")


def test_shared_uncertainty_does_not_shrink_with_more_reaches():
    many = counts(**{f"R{number}": [0, 50, 90, 40, 0] for number in range(40)})
    exact = reddframe.estimate_auc(many, 20, efficiency=0.5)
    unsure = reddframe.estimate_auc(many, 20, efficiency=0.5, residence_se_days=3, efficiency_se=0.1)
    assert unsure.totals["cv"].item() == pytest.approx(math.hypot(exact.totals["cv"].item(), 0.15, 0.2))
    assert said(exact, "too narrow") and not unsure.notes


def test_a_gaussian_curve_gives_its_area_from_uneven_surveys_that_miss_an_end():
    days = np.array([0, 6, 15, 21, 33, 40])
    table = pd.DataFrame({"reach_id": "A", "date": dates(days), "count": 80 * np.exp(-((days - 28) ** 2) / 200)})
    result = reddframe.estimate_auc(
        pd.concat([table, counts(B=[0, 3, 0]), counts(C=[1, 2, 4, 8])]), 10, method="gaussian"
    )
    np.testing.assert_allclose(result.reaches["fish_days"], [80 * 10 * math.sqrt(2 * math.pi), 30, 105])
    assert list(result.reaches["basis"]) == ["gaussian", "trapezoid", "trapezoid"]
    assert said(result, "reach B, C has fewer than three counts above zero, or no peak")


def test_a_sample_is_expanded_to_the_frame_with_its_sub_reaches():
    frame = pd.DataFrame({"reach_id": [*"ABCDEFGHIJ", "a"], "subreach_of": [None] * 10 + ["A"]})
    table = counts(A=[0, 6, 0], a=[0, 4, 0], B=[0, 30, 0], C=[0, 0, 0], D=[0, 20, 0])
    total = reddframe.estimate_auc(table, 10, frame=frame).totals.iloc[0]
    between = 10**2 * (1 - 4 / 10) * np.var([10, 30, 0, 20], ddof=1) / 4
    assert (total["estimate"], total["fish_days"]) == (150, 1500)
    assert total["se"] ** 2 == pytest.approx(between + 150 / 6)
    assert total["lower"] > 0 and total["upper"] > 150 + 3.18 * total["se"]  # t on about 3 degrees of freedom


def test_seasons_and_species_are_kept_apart():
    coho = counts(A=[0, 6, 4, 0]).assign(species="coho")
    chinook = coho.iloc[[1]].assign(species="chinook", count=9)
    later = coho.assign(date=coho["date"].str.replace("2021", "2022"), count=[0, 1, 1, 0])
    result = reddframe.estimate_auc(pd.concat([coho, chinook, later]), {"Coho": 10, "chinook": 5})
    estimates = result.totals.set_index(["season", "species"])["estimate"].to_dict()
    assert estimates == {("2021", "chinook"): 18, ("2021", "coho"): 10, ("2022", "chinook"): 0, ("2022", "coho"): 2}
    assert said(result, "Season 2022, chinook: no fish was counted")


def test_one_visit_and_blank_counts_are_not_silent_zeros():
    result = reddframe.estimate_auc(counts(A=[0, 6, None, 2, 0], B=[7]), 10)
    assert list(result.reaches["fish_days"]) == [120, 70]
    assert said(result, "reach B was visited once") and list(result.set_aside["row"]) == [3]


def test_the_error_of_simulated_live_counts_is_honest():
    totals = pd.concat(reddframe.estimate_auc(**season(seed, gap=14)).totals for seed in range(60))
    assert totals["estimate"].mean() == pytest.approx(600, rel=0.03)
    assert totals["se"].mean() == pytest.approx(totals["estimate"].std(), rel=0.25)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"efficiency": 0}, "efficiency is 0"),
        ({"efficiency": 25}, "at most 1"),
        ({"residence_days": "coho=3"}, "name no species"),
        ({"counts": counts(0, A=[1, 2])}, "more than once on one day"),
        ({"counts": counts(A=[0, -2])}, "row 2"),
        ({"frame": pd.DataFrame({"reach_id": ["B", "C"]})}, "A is not in"),
        ({"sample": pd.DataFrame({"reach_id": ["A"]})}, "without frame"),
    ],
)
def test_bad_counts_are_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        reddframe.estimate_auc(**{"counts": counts(A=[0, 5, 0]), "residence_days": 10, **arguments})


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
