import math

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from support import small_basin as network
from support.index_samples import population, repeated_totals

SIZES = ["pot_length_cm", "pot_width_cm", "tailspill_length_cm", "tailspill_width1_cm", "tailspill_width2_cm"]
SMALL, MIDDLE, LARGE = (100, 80, 100, 60, 40), (150, 120, 200, 110, 90), (200, 200, 300, 120, 80)  # 1.13, 3.41, 6.14 m2


def tables():
    """Two strata: 10 km of river with 3 of 5 reaches surveyed, and 4 km of creek with 2 of 4."""
    frame = pd.DataFrame(
        {
            "reach_id": ["R1", "R2", "R3", "R4", "R5", "C1", "C2", "C3", "C4"],
            "stratum": ["river"] * 5 + ["creek"] * 4,
            "length_m": [1000, 2000, 2000, 2500, 2500, 1000, 500, 1500, 1000],
        }
    )
    days = ["2023-12-04", "2023-12-14", "2023-12-24", "2024-01-03"]
    surveys = pd.DataFrame(
        [(reach, day) for reach in ("R1", "R2", "R3", "C1", "C2") for day in days], columns=["reach_id", "date"]
    )
    found = {"R1": [SMALL, LARGE], "R2": [LARGE] * 6 + [MIDDLE] * 2, "C1": [MIDDLE], "C2": [SMALL, LARGE]}
    redds = pd.DataFrame(
        [(f"{reach}-{n}", reach, days[0], "coho", 1, *size) for reach in found for n, size in enumerate(found[reach])],
        columns=["redd_id", "reach_id", "date", "species", "age", *SIZES],
    )
    return {"frame": frame, "surveys": surveys, "redds": redds}


# Redds a kilometre are 2, 4, 0 in the river and 1, 4 in the creek; females 1.25, 3.5, 0 and 0.5, 2.5.
REDDS, REDDS_VARIANCE = 10 * 2 + 4 * 2.5, 10**2 * (1 - 3 / 5) * 4 / 3 + 4**2 * (1 - 2 / 4) * 4.5 / 2
FEMALES = 10 * 4.75 / 3 + 4 * 1.5
FRAME, SURVEYS, SEEN = tables().values()


def estimate(**arguments):
    return reddframe.estimate_index(**tables() | arguments)


def row(result, quantity="redds"):
    return result.totals.set_index("quantity").loc[quantity]


def said(result, words):
    return any(words in text for text in result.notes)


def followed(ages):
    """Add later sightings, a list of ages for each redd in turn; None for a visit without a record."""
    days = sorted(set(SURVEYS["date"]))[1:]
    later = [
        (redd.redd_id, redd.reach_id, day, age)
        for redd, history in zip(SEEN.itertuples(), ages)
        for day, age in zip(days, history)
        if age
    ]
    return pd.concat([SEEN, pd.DataFrame(later, columns=["redd_id", "reach_id", "date", "age"])])


def small_case(folder):
    paths = {}
    for name, table in tables().items():
        paths[name] = str(folder / f"{name}.csv")
        table.to_csv(paths[name], index=False)
    return paths


def test_a_season_worked_by_hand():
    result = estimate(efficiency=0.8, efficiency_se=0.04, males_per_female={"Coho": 1.5}, males_per_female_se=0.25)
    assert result.redds["area_m2"].min() == pytest.approx(math.pi * 0.5 * 0.4 + 1 * 0.5)
    assert list(result.totals["estimate"]) == pytest.approx([REDDS / 0.8, FEMALES / 0.8, FEMALES * 2.5 / 0.8])
    assert row(result)["cv"] ** 2 == pytest.approx(REDDS_VARIANCE / REDDS**2 + 0.05**2)
    assert row(result, "fish")["cv"] ** 2 == pytest.approx(row(result, "females")["cv"] ** 2 + 0.1**2)
    assert list(result.strata["redds"]) == pytest.approx([10, 20])
    river = result.performance.query("stratum == 'river'")
    np.testing.assert_allclose(river[["reaches", "redds_per_km", "redds_per_km_se"]], [[2, 3, 1], [3, 2, 2 / 3**0.5]])
    assert row(result)["lower"] >= 13


def test_own_classes_and_one_female_a_redd():
    classes = pd.DataFrame({"species": "coho", "min_area_m2": [2, 0], "females": [1, 0.5]})
    assert row(estimate(classes=classes), "females")["estimate"] == pytest.approx(10 * 5.5 / 3 + 4 * 2)
    assert said(estimate(classes=classes.assign(species="pink")), "those classes are not used")
    assert row(estimate(females_per_redd="one"), "fish")["estimate"] == pytest.approx(2 * REDDS)


def test_an_unmeasured_redd_takes_the_mean_of_its_species():
    result = estimate(redds=SEEN.assign(pot_length_cm=SEEN["pot_length_cm"].mask(SEEN["redd_id"] == "C1-0")))
    assert result.redds.set_index("redd_id")["females"]["C1-0"] == pytest.approx(9.5 / 12)
    bare = estimate(redds=SEEN.drop(columns=SIZES))
    assert row(bare, "females")["estimate"] == pytest.approx(REDDS) and said(bare, "taken as one female")


def test_pooled_density_is_redds_over_length():
    assert row(estimate(density="pooled"))["estimate"] == pytest.approx(10 * 10 / 5 + 4 * 3 / 1.5)


def test_efficiency_from_flow_and_visibility():
    result = estimate(surveys=SURVEYS.assign(discharge_m3s=10, visibility_m=[1.0, 3.0] * 10))
    assert row(result)[["efficiency", "efficiency_from"]].tolist() == [pytest.approx((0.6632 + 1) / 2), "conditions"]


def test_efficiency_from_flags_whose_misses_are_recorded():
    result = estimate(redds=followed([[2, 5, 3]] * 3 + [[2, 4]] * 3))
    assert row(result)[["efficiency", "efficiency_from"]].tolist() == [pytest.approx(9 / 12), "flags"]


def test_efficiency_from_flags_is_unbiased_when_misses_leave_no_record():
    random, days = np.random.default_rng(1), pd.date_range("2023-11-01", periods=8, freq="7D")
    lives = random.geometric(0.3, 3000)
    seen = (random.random((3000, 8)) < 0.7) & (np.arange(8) < lives[:, None]) | (np.arange(8) == 0)
    redd, visit = np.nonzero(seen)
    sightings = pd.DataFrame({"redd_id": redd, "reach_id": "R1", "date": days[visit], "age": 1 + (visit > 0)})
    surveys = pd.concat(
        [SURVEYS[SURVEYS["reach_id"] != "R1"], pd.DataFrame({"reach_id": "R1", "date": days.astype(str)})]
    )
    total = row(estimate(redds=sightings, surveys=surveys, assume_species="coho"))
    assert total["efficiency"] == pytest.approx(0.7, abs=0.025)


def test_a_stratum_surveyed_in_full_is_its_count():
    result = estimate(frame=FRAME[FRAME["reach_id"].isin(SURVEYS["reach_id"])])
    assert row(result)[["estimate", "se", "lower", "upper"]].tolist() == [13, 0, 13, 13]


def test_a_census_reach_stands_for_itself():
    result = estimate(frame=FRAME.assign(census=FRAME["reach_id"] == "R2"))
    assert row(result)["estimate"] == pytest.approx(8 + 8 * 1 + 10)


def test_a_drawn_reach_never_surveyed_is_not_a_zero_and_one_out_of_target_is_not_habitat():
    status = {"R4": "base", "R5": "replacement", "C3": "replacement", "C4": "replacement"}
    sample = FRAME[["reach_id", "stratum"]].assign(status=lambda rows: rows["reach_id"].map(status).fillna("base"))
    result = estimate(sample=sample)
    assert row(result)["estimate"] == pytest.approx(REDDS) and said(result, "non-response")
    # One of four river reaches drawn is no habitat, so three quarters of R5 is.
    result = estimate(sample=sample.assign(status=sample["status"].mask(sample["reach_id"] == "R4", "out_of_target")))
    assert row(result)["estimate"] == pytest.approx(2 * (5 + 0.75 * 2.5) + 10)


def test_sub_reaches_species_frames_and_lines():
    lines = network.frame().assign(in_coho=[True, True, True, True, False])
    seen = network.redds((3, 400, "coho"), (-1200, 2200, "coho"), (-600, 2010, None))
    result = reddframe.estimate_index(frame=lines, surveys=network.surveys("AC"), redds=seen)
    assert row(result)["estimate"] == pytest.approx(5.5 * (1 / 2 + 2 / 1.5) / 2)
    assert isinstance(result.reaches, gpd.GeoDataFrame) and list(result.reaches.length) == [2000, 1500]


def test_one_reach_in_a_stratum_borrows_its_spread():
    result = estimate(surveys=SURVEYS[SURVEYS["reach_id"] != "C2"], redds=SEEN[SEEN["reach_id"] != "C2"])
    assert result.strata["redds_se"][0] ** 2 == pytest.approx(4**2 * 0.75 * np.var([2, 4, 0, 1], ddof=1))
    assert said(result, "one sampled reach")


def test_no_redds_give_zero_with_an_upper_limit():
    result = estimate(redds=SEEN.head(0))
    assert row(result)[["estimate", "se", "lower"]].tolist() == [0, 0, 0] and said(result, "no redds were found")
    assert (1 - 6.5 / 14) ** row(result)["upper"] == pytest.approx(0.05)


def test_row_order_changes_nothing():
    shuffled = {name: table.sample(frac=1, random_state=2) for name, table in tables().items()}
    for name in ("totals", "performance", "reaches"):
        pd.testing.assert_frame_equal(getattr(estimate(**shuffled), name), getattr(estimate(), name))


RIVER = {"surveys": SURVEYS[SURVEYS["reach_id"] > "R"], "redds": SEEN[SEEN["reach_id"] > "R"]}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (RIVER, "no reach of stratum creek was surveyed"),
        ({"frame": FRAME.drop(columns="stratum"), "surveys": SURVEYS.head(4), "redds": SEEN.head(2)}, "one surveyed"),
        ({"frame": FRAME.drop(columns="length_m")}, "no length"),
        ({"efficiency": 0}, "efficiency is 0"),
        ({"efficiency": "chinook=0.7"}, "no value for coho"),
        ({"efficiency": 0.7, "efficiency_from": "flags"}, "Leave one"),
        ({"efficiency_from": "given"}, "efficiency is blank"),
        ({"efficiency_from": "flags"}, "No flagged redd"),
        ({"efficiency_from": "conditions"}, "discharge_m3s and visibility_m"),
        ({"redds": followed([[5]] * 12)}, "efficiency would be 0"),
        ({"redds": SEEN.assign(**{name: SEEN[name] / 100 for name in SIZES})}, "centimetres"),
        ({"classes": pd.DataFrame({"species": ["coho"], "min_area_m2": 2, "females": 1})}, "first class at 0"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(InputError, match=words):
        estimate(**arguments)


def test_unbiased_over_samples_of_newaukums_redds(reference):
    units = population(reference("newaukum"), segments=True)
    totals = repeated_totals(units, 100, 100, seed=1)
    assert units["redds"].sum() == 767 and len(totals) == 100
    assert abs(totals["estimate"].mean() - 767) < 3 * totals["estimate"].sem() < 0.06 * 767
    assert ((totals["lower"] <= 767) & (totals["upper"] >= 767)).mean() >= 0.88  # three standard errors under 0.95


def test_a_unit_of_which_only_a_sub_reach_was_walked_is_not_surveyed():
    frame = FRAME.assign(length_m=FRAME["length_m"].mask(FRAME["reach_id"] == "R4", 2200))
    frame = pd.concat(
        [frame, pd.DataFrame([{"reach_id": "S", "stratum": "river", "length_m": 300, "subreach_of": "R4"}])]
    )
    walked = pd.concat([SURVEYS, SURVEYS.head(1).assign(reach_id="S")])
    result = estimate(
        frame=frame, surveys=walked, redds=pd.concat([SEEN, SEEN.head(1).assign(reach_id="S", redd_id="S1")])
    )
    assert row(result)["estimate"] == pytest.approx(REDDS)
    assert any("sub-reach S in 2023-2024, which leaves 1 redd out" in text for text in result.warnings)


def test_old_redds_without_ids_count_on_a_first_visit_only():
    first = SEEN.drop(columns="redd_id").assign(age=[1, 2] * 6 + [3])
    result = estimate(redds=pd.concat([first, first.assign(date="2023-12-14", age=2)]), efficiency=1)
    assert row(result)[["estimate", "redds_seen"]].tolist() == pytest.approx([REDDS, 13])


def test_what_holds_for_every_season_is_said_once():
    earlier = [table.assign(date=table["date"].str.replace("202", "201")) for table in (SURVEYS, SEEN)]
    result = estimate(surveys=pd.concat([SURVEYS, earlier[0]]), redds=pd.concat([SEEN, earlier[1]]))
    (text,) = (text for text in result.warnings if "observer efficiency" in text)
    assert text.startswith("2013-2014; 2023-2024: ")


def test_a_frames_column_that_names_no_fish_is_not_a_range():
    result = estimate(frame=FRAME.assign(in_park=[1, 0] * 4 + [1], in_charge="Bob"))
    assert result.notes == estimate().notes


def test_a_stratum_spelt_two_ways_is_not_two_strata():
    with pytest.raises(InputError, match="Spell it one way"):
        estimate(frame=FRAME.assign(stratum=["River."] + ["river"] * 4 + ["creek"] * 4))
