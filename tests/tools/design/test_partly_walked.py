"""A partly walked reach counts for the length walked: cases worked by hand, and a simulated truth."""

import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe.engine import catalog
from reddframe.engine.runner import execute
from reddframe.feedback import Feedback
from support import small_basin
from support.river_miles import DAY, LATER, about, frame, redds, spans

pytestmark = pytest.mark.slow

TOOLS = {
    "protocol": lambda *given, **options: reddframe.estimate_redds(*given, seed=1, **options),
    "calibrated": lambda *given, **options: reddframe.estimate_redds(*given, seed=1, method="calibrated", **options),
    "index": lambda *given, **options: reddframe.estimate_index(*given, females_per_redd="one", **options),
}
FOUND = redds(*[("Mill Creek", 1)] * 4, *[("Mill Creek", 3)] * 2, *[("Mill Creek", 4.5)] * 3)
NAMED = pd.DataFrame({"reach_id": ["M1", "M2", "M3"], "date": DAY})
IN_REACHES = FOUND.assign(reach_id=np.repeat(["M1", "M2", "M3"], [4, 2, 3]))


def total(result, column="estimate"):
    return result.totals[column].iloc[0]


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize(
    ("surveys", "found"),
    [
        (spans(("Mill Creek", 0, 5)), FOUND),
        (NAMED.assign(**{"Miles surveyed": [2, 1.9, 1]}), IN_REACHES),
        (NAMED.assign(**{"Length surveyed": [2, 2, 1]}), IN_REACHES),
        (NAMED.assign(**{"% Surveyed": [100, 95, 50]}), IN_REACHES),
        (NAMED.assign(**{"Reach walked": ["100%", None, "50 %"]}), IN_REACHES),
        (NAMED.assign(Surveyed=[1, 1, 0.5]), IN_REACHES),
        (pd.DataFrame({"date": [DAY], "stream": "Mill Creek", "RM Dn": 0, "RM Up": 5}), FOUND),
        (pd.DataFrame({"date": [DAY], "stream": "Mill Creek", "Start RM": 0, "col7": 5}), FOUND),
        (pd.DataFrame({"date": [DAY], "stream": "Mill Creek", "RM1": 5, "RM2": 0}), FOUND),
        (NAMED.assign(start_rm=[0, np.nan, 5], end_rm=[2, np.nan, 4]), IN_REACHES),
    ],
)
def test_half_a_reach_counts_double(tool, surveys, found):
    """Three of six reaches: (4 + 2 + 3 / 0.5) x 2 = 24, or (4 + 2 + 3) x 2 = 18 if all were whole."""
    result = TOOLS[tool](frame(), surveys, found)
    assert total(result) == pytest.approx(24)
    (warning,) = about(result, "partly walked")
    assert all(part in warning for part in ("M3 (50% in 2023)", "is 24 redds", "it is 18"))
    assert result.reaches["share_walked"].tolist() == pytest.approx([1, 1, 0.5])
    assert result.reaches["redds_per_km"].iloc[2] == pytest.approx(3 / 1.609344)
    whole = TOOLS[tool](frame(), surveys, found, answers={"surveys.partly_walked": "whole"})
    assert total(whole) == pytest.approx(18)
    assert not about(whole, "partly walked")


@pytest.mark.parametrize("tool", TOOLS)
def test_the_unwalked_part_of_a_census_has_its_own_error(tool):
    """3 redds in half a reach: f (f - 1) y = 2 x 1 x 3."""
    result = TOOLS[tool](frame().iloc[:3], spans(("Mill Creek", 0, 5)), FOUND)
    assert (total(result), total(result, "se") ** 2) == pytest.approx((12, 6))


@pytest.mark.parametrize("tool", TOOLS)
def test_a_spot_check_is_not_a_survey(tool):
    """Without M3, (4 + 2) x 3 = 18."""
    result = TOOLS[tool](frame(), spans(("Mill Creek", 0, 4), ("Mill Creek", 4.4, 4.6)), FOUND)
    assert total(result) == pytest.approx(18)
    assert "M3 (10% in 2023) had under 25% walked" in about(result, "partly walked")[0]


def test_what_was_walked_at_least_once_counts_and_a_changing_part_is_told():
    surveys = spans(("Mill Creek", 0, 5), ("Mill Creek", 0, 4, LATER), ("Mill Creek", 5, 6, LATER))
    result = TOOLS["protocol"](frame(), surveys, FOUND)
    assert total(result) == pytest.approx(18)
    assert not about(result, "partly walked")
    assert "M3 (50% in 2023)" in about(result, "differs between visits")[0]


def test_lengths_whose_unit_nothing_shows_are_asked_about():
    surveys = NAMED.assign(**{"Length surveyed": [1, 1, 1]})
    result = TOOLS["protocol"](frame(), surveys, IN_REACHES)
    assert total(result) == pytest.approx(18)
    assert "surveys.surveyed_m=mi" in about(result, '"Length surveyed"')[0]
    assert total(TOOLS["protocol"](frame(), surveys, IN_REACHES, units={"surveys.surveyed_m": "mi"})) == pytest.approx(
        36
    )


HALF_OF_B = pd.DataFrame({"stream": ["Alder"], "from_km": 0, "to_km": 3, "date": "2023-12-04"})


def test_a_redd_beyond_the_walked_part_is_told():
    basin = small_basin.frame()
    within, beyond = (small_basin.redds((0, 500, "coho"), (0, y, "coho")) for y in (2900, 3600))
    assert not about(TOOLS["protocol"](basin, HALF_OF_B, within), "does not cover")
    assert "1 redd in reach B" in about(TOOLS["protocol"](basin, HALF_OF_B, beyond), "does not cover")[0]


def test_the_map_gives_density_in_the_walked_part_and_leaves_the_rest_blank():
    given = small_basin.frame(), small_basin.redds((0, 2200, "coho"), (0, 2700, "coho"))
    result = reddframe.map_redds(*given, surveys=HALF_OF_B, segment_length_m=500)
    for reaches in (result.reaches, reddframe.map_redds(*given, surveys=HALF_OF_B, by_reach_only=True).reaches):
        assert reaches.set_index("reach_id")["redds_per_km"][["A", "B"]].tolist() == pytest.approx([0, 2])
    segments = result.segments[result.segments["reach_id"] == "B"]
    assert segments["redds_per_km"].tolist() == pytest.approx([2, 2, np.nan, np.nan], nan_ok=True)
    smooth = result.density[result.density["surveyed"]]
    assert smooth.total_bounds[3] - small_basin.NORTH == pytest.approx(3000, abs=130)
    assert (smooth["redds_per_km"] * smooth["length_m"]).sum() == pytest.approx(2000, rel=0.01)


@pytest.mark.parametrize("tool", ["protocol", "index"])
def test_scaling_recovers_a_simulated_truth(tool):
    """In each of 40 seasons, 12 of 30 reaches are drawn, and half of those are walked for 30 to 80%."""
    rng = np.random.default_rng(2)
    basin = pd.DataFrame({"reach_id": range(30), "from_km": np.arange(30) * 2.0, "length_m": 2000.0})
    surveys, found, truth = [], [], []
    for year in range(1980, 2020):
        built = 2 * np.repeat(np.arange(30), rng.poisson(rng.gamma(4, 2.5, 30)))
        built = built + rng.uniform(0, 2, len(built))
        truth.append(len(built))
        for turn, reach in enumerate(rng.choice(30, 12, replace=False)):
            low, high = 2 * reach, 2 * reach + 2 * (rng.uniform(0.3, 0.8) if turn % 2 else 1)
            surveys.append((low, high, f"{year}-11-06"))
            found += [(km, f"{year}-11-06") for km in built[(built > low) & (built < high)]]
    given = (
        basin,
        pd.DataFrame(surveys, columns=["from_km", "to_km", "date"]),
        pd.DataFrame(found, columns=["rkm", "date"]),
    )
    given[2]["species"] = "coho"
    totals = TOOLS[tool](*given).totals.query("quantity == 'redds'")
    errors = totals["estimate"].to_numpy() - truth
    assert abs(errors.mean()) < 3 * errors.std() / 40**0.5 < 0.1 * np.mean(truth)  # unscaled, it is 22% low
    assert ((totals["lower"] <= truth) & (totals["upper"] >= truth)).mean() >= 0.85


def answered(tool, given, **options):
    """Run a tool, and again with the first answer to its question about the part walked."""
    heard = Feedback()
    first = execute(catalog.find(tool), {**given, **options}, heard)
    (asked,) = (own for own in heard.questions if "partial" in own.key or "sharewalked" in own.key)
    return first, execute(catalog.find(tool), {**given, **options, **asked.settings(asked.answers[0])})


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Coverage", ["Full", "Full", "Partial"]),
        ("col7", ["F", "F", "P"]),
        ("col7", [100, 100, 50]),
        ("Surveyed", ["Yes", "Full", "Partial"]),
        ("Comments", ["saw 2 otters", None, "Lower half only, out of light"]),
    ],
)
def test_what_may_be_a_part_walked_is_asked_about(header, cells):
    given = {"frame": frame(), "surveys": NAMED.assign(**{header: cells}), "redds": IN_REACHES}
    first, second = answered("estimate_redds", given)
    assert (total(first), total(second)) == pytest.approx((18, 24))


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Shade", ["Full", "Full", "Partial"]), ("% Cloud", [100, 100, 50]), ("Battery", [80, 55, 100, 20])],
)
def test_a_part_of_something_else_raises_nothing(header, cells):
    surveys = pd.concat([NAMED, NAMED.assign(date=LATER)]).iloc[: len(cells)].assign(**{header: cells})
    result = TOOLS["protocol"](frame(), surveys, IN_REACHES)
    assert not about(result, header) and not about(result, "walked")


def test_a_share_of_nothing_is_no_visit_and_one_above_all_is_refused():
    """Without M3, (4 + 2) x 3 = 18."""
    result = TOOLS["protocol"](frame(), NAMED.assign(**{"% Surveyed": [100, 100, 0]}), IN_REACHES.iloc[:6])
    assert total(result) == pytest.approx(18)
    with pytest.raises(reddframe.InputError, match="150 is not a share"):
        TOOLS["protocol"](frame(), NAMED.assign(share_walked=[100, 100, 150]), IN_REACHES)


def test_a_share_needs_no_lengths_and_invents_none():
    bare, surveys = frame()[["reach_id"]], NAMED.assign(**{"% Surveyed": [100, 100, 50]})
    assert total(TOOLS["protocol"](bare, surveys, IN_REACHES)) == pytest.approx(24)
    assert reddframe.count_redds(IN_REACHES, surveys=surveys, frame=bare).reaches["length_m"].isna().all()


def test_counts_that_are_their_own_visits_may_have_shares():
    counts, reaches = (
        NAMED.assign(species="coho", redds=[4, 2, 3], **{"% Surveyed": [100, 100, 50]}),
        frame().assign(length_m=1000),
    )
    assert total(reddframe.estimate_redds(frame=reaches, redds=counts)) == pytest.approx(24)
    assert total(reddframe.count_redds(counts, frame=reaches), "length_m") == pytest.approx(2500)
