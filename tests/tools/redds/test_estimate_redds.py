"""Redd totals by the protocol, and what both methods do with bad or thin records."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import reddframe
from reddframe import InputError
from support.flagged_redds import tables

DAYS = ["2022-12-01", "2022-12-15", "2022-12-29", "2023-01-12"]
SIDE_DAYS = ["2022-12-10", "2022-12-24"]
BOTH = pytest.mark.parametrize("method", ["protocol", "calibrated"])

# Reach, species and age at each visit ("." for no row). docs/methods/redd-totals.md works this season by hand.
HISTORIES = [
    ("A", "coho", "1234"),  # 3 at risk, 2 survive
    ("A", "coho", "152."),  # hidden but seen again, then not recorded: 3 and 2
    ("A", "steelhead", ".154"),  # hidden and never seen again: 0 and 0
    ("A", "coho", ".14."),  # 1 and 0
    ("A", "steelhead", "..1."),  # 1 and 0
    ("A", "steelhead", "...1"),
    ("side", "coho", "14"),  # 1 and 0
    ("side", "coho", ".1"),
    ("B", "coho", ".122"),
    ("B", "coho", ".123"),
    ("B", "unknown", "...1"),
    ("C", "steelhead", "..14"),
]


def season(histories=HISTORIES, surveyed="ABCD"):
    frame = pd.DataFrame({"reach_id": [*"ABCDEFGHIJ", "side"], "length_m": [2000] * 10 + [500]})
    frame["subreach_of"] = [None] * 10 + ["A"]
    visits = [(reach, day) for reach in surveyed for day in DAYS] + [("side", day) for day in SIDE_DAYS]
    rows = [
        (f"R{number}", reach, day, int(age), species if age == "1" else None)
        for number, (reach, species, ages) in enumerate(histories)
        for day, age in zip(SIDE_DAYS if reach == "side" else DAYS, ages)
        if age != "."
    ]
    return {
        "frame": frame,
        "surveys": pd.DataFrame(visits, columns=["reach_id", "date"]),
        "redds": pd.DataFrame(rows, columns=["redd_id", "reach_id", "date", "age", "species"]),
        "seed": 1,
    }


def of(table, species):
    return table[table["species"] == species]


def noted(result, *words):
    return any(all(word in note for word in words) for note in result.notes)


def small_case(folder):
    frame, surveys, redds = tables()
    frame.to_file(folder / "frame.gpkg")
    surveys.to_csv(folder / "surveys.csv", index=False)
    redds.to_file(folder / "redds.gpkg")
    names = {"frame": "frame.gpkg", "surveys": "surveys.csv", "redds": "redds.gpkg"}
    return {**{role: str(folder / name) for role, name in names.items()}, "seed": 1}


def test_a_season_worked_by_hand():
    result = reddframe.estimate_redds(**season())
    assert result.redds.query("species_source == 'predicted'")["species"].tolist() == ["steelhead"]
    coho, steelhead = of(result.reaches, "coho"), of(result.reaches, "steelhead")
    assert coho["reach_id"].tolist() == list("ABCD") and coho["visits"].tolist() == [4] * 4
    assert coho["flags_at_risk"].tolist() == [9, 4, 1, 0] and coho["flags_survived"].tolist() == [4, 4, 0, 0]
    np.testing.assert_allclose(coho["survival"], [4 / 9, 1, 0, np.nan])
    assert coho["redds_counted"].tolist() == [5, 2, 0, 0] and steelhead["redds_counted"].tolist() == [3, 1, 1, 0]
    np.testing.assert_allclose(coho["estimate"], [3 + 2 * 1.5, 2, 0, 0])
    np.testing.assert_allclose(steelhead["estimate"], [3 * 1.5, 1, 1, 0])
    np.testing.assert_allclose(coho["redds_per_km"], [2.4, 1, 0, 0])

    # In A, 1 replicate in 200 has no survivor, so the variance is that of the counts while the estimate stands.
    totals = result.totals
    assert totals[["season", "species"]].values.tolist() == [["2022-2023", "coho"], ["2022-2023", "steelhead"]]
    np.testing.assert_allclose(totals["estimate"], [20, 16.25])
    np.testing.assert_allclose(totals["between_variance"], [16.75 / 3, 4.75 / 3])
    np.testing.assert_allclose(totals["se"], [9.15150, 4.87340], atol=1e-5)
    np.testing.assert_allclose(totals["lower"], [-9.1242, 0.7407], atol=1e-4)
    np.testing.assert_allclose(totals["upper"], [49.1242, 31.7593], atol=1e-4)
    counts = ["reaches_surveyed", "reaches_in_frame", "redds_counted", "redds_identified", "between_pct"]
    assert totals[counts].values.tolist() == [[4, 10, 7, 7, 100], [4, 10, 5, 4, 100]]
    assert noted(result, "reach C", "no flagged redd survived") and noted(result, "lower limit for coho")


def test_the_bootstrap_approaches_the_exact_binomial_moments():
    histories = [("A", "coho", "..12")] * 28 + [("A", "coho", "..14")] * 12 + [("B", "coho", "1222")] * 5
    total = reddframe.estimate_redds(**season(histories), replicates=100_000).totals.iloc[0]
    kept = np.arange(1, 41)
    chance, tau = stats.binom.pmf(kept, 40, 0.7), 40 / np.sqrt(kept / 40)
    within, between = chance @ tau**2 - (chance @ tau) ** 2, np.var([chance @ tau, 5, 0, 0], ddof=1)
    assert total["estimate"] == pytest.approx(2.5 * (40 / math.sqrt(0.7) + 5))
    assert total["within_variance"] == pytest.approx(within, rel=0.02)
    assert total["between_variance"] == pytest.approx(between, rel=0.002)
    parts = 100 * 0.6 * total["between_variance"] / 4, 100 * total["within_variance"] / 40
    assert total["se"] == pytest.approx(math.sqrt(sum(parts)))
    assert total["within_pct"] == pytest.approx(100 * within / (within + between), rel=0.02)
    assert total["within_pct_of_total"] == pytest.approx(100 * parts[1] / sum(parts))


def test_records_without_ids_give_the_same_totals():
    frame, surveys, redds = tables()
    named = reddframe.estimate_redds(frame=frame, surveys=surveys, redds=redds, seed=1)
    counts = reddframe.estimate_redds(frame=frame, surveys=surveys, redds=redds.drop(columns="redd_id"), seed=1)
    pd.testing.assert_frame_equal(counts.totals, named.totals)
    assert (named.reaches["estimate"] > named.reaches["redds_counted"]).any()


def test_without_ids_old_redds_of_a_first_visit_count_and_hidden_ones_leave_the_sums():
    inputs = season([("A", "coho", "2222"), ("A", "coho", "15.."), ("A", "coho", ".14."), ("B", "coho", ".1.2")])
    result = reddframe.estimate_redds(**{**inputs, "redds": inputs["redds"].drop(columns="redd_id")})
    columns = ["redds_counted", "flags_at_risk", "flags_survived"]
    assert result.reaches[columns].values.tolist()[:2] == [[3, 4, 3], [1, 2, 1]]
    assert noted(result, "first visit") and noted(result, "reach B", "more old redds")


def test_a_subreach_without_visits_of_its_own_is_walked_with_its_unit():
    inputs = season([("A", "coho", ".122"), ("A", "coho", ".124")])
    inputs["redds"].loc[inputs["redds"]["redd_id"] == "R1", "reach_id"] = "side"
    inputs["surveys"] = inputs["surveys"].query("reach_id != 'side'")
    assert reddframe.estimate_redds(**inputs).reaches["estimate"][0] == pytest.approx(2 / math.sqrt(3 / 4))


def test_a_unit_walked_only_in_its_subreach_is_not_surveyed():
    result = reddframe.estimate_redds(**season(HISTORIES[6:], surveyed="BCD"))
    assert of(result.reaches, "coho")["reach_id"].tolist() == list("BCD") and noted(result, "side", "2 redds")


@BOTH
def test_without_resightings_the_counts_are_used(method):
    inputs = season()
    result = reddframe.estimate_redds(**{**inputs, "redds": inputs["redds"].query("age == 1")}, method=method)
    assert result.totals["estimate"].sum() == pytest.approx(2.5 * 12) and noted(result, "not recorded")
    assert result.reaches["survival"].isna().all()


def test_each_species_expands_to_its_own_frame():
    inputs = season()
    inputs["frame"]["in_coho"] = inputs["frame"]["reach_id"].isin([*"ACDEFG", "side"])
    result = reddframe.estimate_redds(**inputs)
    assert result.totals[["reaches_surveyed", "reaches_in_frame", "estimate"]].values.tolist() == [
        [3, 6, 12],
        [4, 10, 16.25],
    ]
    assert of(result.reaches, "coho")["weight"].tolist() == [2, 0, 2, 2] and noted(result, "coho", "2 redds", "reach B")


def test_calibrated_bars_a_species_outside_its_frame_unless_it_was_seen_there():
    inputs = season([*HISTORIES, ("C", "unknown", "1222")])
    for coho_frame, barred in (("ABDE", True), ("ADE", False)):
        inputs["frame"]["in_coho"] = inputs["frame"]["reach_id"].isin([*coho_frame, "side"])
        redd = reddframe.estimate_redds(**inputs, method="calibrated").redds.query("redd_id == 'R12'").iloc[0]
        assert redd["p_coho"] == 0 if barred else redd["p_coho"] > 0.5


def test_a_drawn_reach_without_visits_is_not_a_zero():
    sample = pd.DataFrame({"reach_id": list("ABCDE"), "status": "base", "weight": 2.0, "inclusion_prob": 0.5})
    np.testing.assert_allclose(reddframe.estimate_redds(**season(), sample=sample).totals["estimate"], [20, 16.25])


@BOTH
def test_a_stratum_with_one_reach_has_a_stated_fallback(method):
    inputs = season()
    inputs["frame"]["stratum"] = np.where(inputs["frame"]["reach_id"].isin([*"BHIJ"]), "upper", "lower")
    sample = pd.DataFrame(
        {"reach_id": list("ABCD"), "stratum": ["lower", "upper", "lower", "lower"], "weight": [2, 4, 2, 2]}
    )
    result = reddframe.estimate_redds(**inputs, sample=sample, method=method)
    coho = of(result.reaches, "coho")
    assert result.totals["estimate"][0] == pytest.approx(coho["estimate"] @ [2, 4, 2, 2])
    assert (result.totals["se"] > 0).all() and noted(result, "upper", "variance")


@BOTH
def test_seasons_are_separate_and_row_order_does_not_matter(method):
    inputs = season()
    for name in ("surveys", "redds"):
        table = inputs[name].assign(date=pd.to_datetime(inputs[name]["date"]))
        inputs[name] = pd.concat([table, table.assign(date=table["date"] - pd.Timedelta("365D"))], ignore_index=True)
    totals = reddframe.estimate_redds(**inputs, method=method).totals
    assert totals["season"].tolist() == ["2021-2022"] * 2 + ["2022-2023"] * 2
    np.testing.assert_allclose(totals["estimate"][:2], totals["estimate"][2:])
    shuffled = {name: inputs[name].sample(frac=1, random_state=1) for name in ("frame", "surveys", "redds")}
    pd.testing.assert_frame_equal(reddframe.estimate_redds(**shuffled, method=method, seed=1).totals, totals)


def test_redds_with_only_coordinates_go_to_the_nearest_reach():
    frame, surveys, redds = tables()
    named = reddframe.estimate_redds(frame=frame, surveys=surveys, redds=redds, seed=1)
    loose = redds.drop(columns="reach_id").to_crs(4326)
    snapped = reddframe.estimate_redds(frame=frame.drop(columns="length_m"), surveys=surveys, redds=loose, seed=1)
    pd.testing.assert_frame_equal(snapped.totals, named.totals)
    np.testing.assert_allclose(snapped.reaches["length_m"], 2000)
    assert snapped.reaches.geometry.iloc[0].equals(frame.geometry[1])


def test_the_protocol_can_assign_species_by_size():
    inputs = season()
    sizes = {"pot_length_cm": 200, "pot_width_cm": 200, "tailspill_length_cm": 200, "tailspill_width1_cm": 150}
    inputs["redds"] = inputs["redds"].assign(**sizes, pot_substrate_cm=3)
    totals = reddframe.estimate_redds(**inputs, species_method="logistic").totals  # 6 square metres on day 43: coho
    assert totals.set_index("species")["redds_counted"].to_dict() == {"chinook": 0, "coho": 8, "steelhead": 4}
    with pytest.raises(InputError, match="species_method"):
        reddframe.estimate_redds(**inputs, species_method="logistic", method="calibrated")


def test_the_protocol_keeps_species_assigned_earlier():
    inputs = season()
    inputs["redds"]["species_source"] = np.where(inputs["redds"]["redd_id"] == "R10", "predicted", "field")
    inputs["redds"].loc[inputs["redds"]["redd_id"] == "R10", "species"] = "coho"
    coho = reddframe.estimate_redds(**inputs).totals.iloc[0]
    assert (coho["redds_counted"], coho["redds_identified"]) == (8, 7)


@BOTH
def test_no_redds_at_all(method):
    result = reddframe.estimate_redds(**season([]), method=method)
    total = result.totals.iloc[0]
    assert (total["species"], total["estimate"], total["lower"]) == ("all", 0, 0) and noted(result, "No redd")
    assert total["upper"] == (0 if method == "protocol" else pytest.approx(-math.log(0.025) * 1.5))


@BOTH
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda given: given["surveys"].pop("date"), "date"),
        (lambda given: given.update(season(surveyed="ABD")), r"reach C.*never surveyed.*unsurveyed"),
        (
            lambda given: given.update(redds=given["redds"].assign(species="unknown")),
            r"no redd is identified.*training",
        ),
        (lambda given: given.update(season(HISTORIES[:8], surveyed="A")), "at least two"),
        (lambda given: given.update(replicates=1), "replicates"),
    ],
)
def test_bad_input_names_the_cause_and_writes_nothing(method, change, message, tmp_path):
    inputs = season()
    change(inputs)
    with pytest.raises(InputError, match=message):
        reddframe.estimate_redds(**inputs, method=method, out=tmp_path / "out")
    assert not list(tmp_path.glob("out/*"))


def test_russian_river_reach_totals(reference):
    visits, rows = (pd.read_csv(reference(f"russian_river/{name}.csv")) for name in ("TripDataFish", "Redds"))
    result = reddframe.estimate_redds(
        frame=pd.DataFrame({"reach_id": visits["ReachName"].unique()}),
        surveys=reference("russian_river/TripDataFish.csv"),
        redds=reference("russian_river/Redds.csv"),
        columns={"surveys.reach_id": "ReachName"},
        seed=1,
    )
    reaches = result.reaches.groupby(["season", "reach_id"])[["redds_counted", "estimate"]].sum()
    assert reaches.groupby("season")["redds_counted"].sum().to_dict() == {
        "2014-2015": 268,
        "2015-2016": 348,
        "2016-2017": 129,
    }
    # Equations 4 and 5 straight from the file, wherever the counts of ages are consistent with each other.
    checked = 0
    for (name, reach), seen in rows[rows["Season"].isin(visits["Season"])].groupby(["Season", "ReachName"]):
        days = sorted({*visits.loc[(visits["Season"] == name) & (visits["ReachName"] == reach), "Date"], *seen["Date"]})
        new, old, hidden = (
            seen["ReddAge"].isin(ages).groupby(seen["Date"]).sum().reindex(days, fill_value=0).to_numpy()
            for ages in ([1], [2, 3], [5])
        )
        if old.any() and not hidden.any() and (old[1:] <= (new + old)[:-1]).all():
            expected = new[0] + new[1:].sum() / math.sqrt(old[1:].sum() / (new + old)[:-1].sum())
            assert reaches["estimate"][name, reach] == pytest.approx(expected)
            checked += 1
    assert checked > 40
