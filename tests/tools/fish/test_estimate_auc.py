"""Area under the curve, against Prairie Creek (Poxon) and cases worked by hand."""

import math

import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from support.live_counts import PRAIRIE, season
from support.tagged_fish import dates


def small_case(folder):
    days = pd.date_range("2021-11-01", periods=6, freq="10D").strftime("%Y-%m-%d")
    curves = {"A": [0, 4, 12, 9, 2, 0], "B": [0, 0, 3, 5, 1, 1], "C": [0, 1, 6, 2, 0, 0]}
    rows = [(reach, date, count) for reach, curve in curves.items() for date, count in zip(days, curve)]
    pd.DataFrame(rows, columns=["reach_id", "date", "count"]).to_csv(folder / "counts.csv", index=False)
    pd.DataFrame({"reach_id": list("ABCDEF")}).to_csv(folder / "frame.csv", index=False)
    return {
        "counts": str(folder / "counts.csv"),
        "frame": str(folder / "frame.csv"),
        "residence_days": 12,
        "residence_se_days": 1.5,
        "efficiency": 0.4,
        "efficiency_se": 0.05,
    }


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
    assert said(exact, "too narrow") and not unsure.notes[1:]  # the first is the tally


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


def test_a_blank_count_is_a_warning_where_it_may_be_the_only_way_that_zero_is_written():
    def warned(curve):
        return any("is blank" in text for text in reddframe.estimate_auc(counts(A=curve), residence_days=10).warnings)

    assert warned([None, 4, 9, None]) and not warned([0, 4, None, 0])
