"""Species by nearest neighbours and by the logistic equations."""

import math
import sys

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from reddframe.estimators.species import neighbours
from support.flagged_redds import tables

LETTERS = {"chinook": "K", "coho": "C", "steelhead": "S"}

# R's class 7.3-21 on `lattice()`, scaled: knn(k = 3) for the unknown redds and knn.cv for the known ones. Each has
# the winner ("?" where it has no majority, since R breaks ties at random) and the winner's share of the vote in
# thousandths.
R_BY_PLACE = (
    ("?KSKSCSCSKCCK?KS?SKS", "333 667 667 667 667 1000 1000 667 667 667 667 1000 1000 333 667 667 333 1000 667 667"),
    (
        "CCKKSSKCKSCCCSSCKKCCCKCS?KSSKKSSCCCC?KKS",
        "667 667 1000 667 1000 1000 1000 667 667 1000 667 750 667 1000 1000 667 1000 667 667 667 "
        "667 1000 667 667 500 1000 667 1000 667 1000 1000 667 667 667 667 667 333 667 667 1000",
    ),
)
# By date alone R is given whole days: on z-scores, rounding makes it drop some of the tied neighbours.
R_BY_DATE = (
    ("?K?KSKSCS?SCK?K?KSKS", "333 667 500 750 667 667 1000 667 750 500 1000 667 1000 333 667 500 750 667 667 1000"),
    (
        "SS?KSSC?KS?CKS??KKSCKKSS?KSSCKSS?CKSC?KS",
        "667 714 333 571 1000 778 556 444 800 667 429 667 857 1000 429 444 714 800 857 571 "
        "571 1000 778 571 444 714 1000 714 667 714 1000 778 444 556 800 667 571 333 857 1000",
    ),
)


def dated(days):
    return pd.Timestamp("2022-12-01") + pd.to_timedelta(list(days), unit="D")


def lattice():
    i = np.arange(1, 61)
    day = i * 11 % 13 * 7
    late = day + i * 7 % 5 * 12
    truth = np.where(late < 50, "chinook", np.where(late < 80, "coho", "steelhead"))
    places = {"easting": 400_000 + i * 37 % 23 * 500, "northing": 4_450_000 + i * i % 17 * 300}
    return pd.DataFrame({"redd_id": i, "date": dated(day), **places, "species": np.where(i % 3, truth, "unknown")})


def by_id(result):
    return result.redds.assign(n=result.redds["redd_id"].astype(int)).sort_values("n").reset_index(drop=True)


def on_days(**days):
    rows = [(day, name) for name, listed in days.items() for day in listed]
    return pd.DataFrame({"date": dated(day for day, _ in rows), "species": [name for _, name in rows]})


def guesses(result):
    return result.redds[result.redds["species_source"] == "predicted"]


def agrees(expected, names, shares):
    letters, thousandths = expected
    np.testing.assert_allclose(shares * 1000, np.array(thousandths.split(), dtype=float), atol=0.5)
    assert "".join(LETTERS[name] if share > 0.5 else "?" for name, share in zip(names, shares)) == letters


def small_case(folder):
    """Sixty redds of two runs, half of them identified."""
    tables()[2].to_file(folder / "redds.gpkg")
    return {"redds": str(folder / "redds.gpkg")}


@pytest.mark.parametrize("library", ["sklearn", "scipy"])
@pytest.mark.parametrize(("dropped", "expected"), [([], R_BY_PLACE), (["easting", "northing"], R_BY_DATE)])
def test_votes_match_r(dropped, expected, library, monkeypatch):
    if library == "scipy":
        monkeypatch.setitem(sys.modules, "sklearn.neighbors", None)
    redds = lattice().drop(columns=dropped)
    made = by_id(reddframe.assign_species(redds=redds))
    known = (redds["species"] != "unknown").to_numpy()
    assert list(made["species"][known]) == list(redds["species"][known])
    assert list(made["species_source"] == "field") == list(known)
    agrees(expected[0], made["species"][~known], made.filter(like="p_")[~known].max(axis=1).to_numpy())

    traits = redds.assign(date=redds["date"].sub(redds["date"].min()).dt.days).drop(columns=["redd_id", "species"])
    names, codes = np.unique(redds["species"][known].to_numpy(dtype=str), return_inverse=True)
    tally = neighbours.votes_left_out(neighbours.z_scores(traits.to_numpy(dtype=float))[known], codes, 3, 3)
    agrees(expected[1], names[tally.argmax(axis=1)], tally.max(axis=1) / tally.sum(axis=1))


def test_accuracy_and_confusion_by_hand():
    # Left out, the coho of day 31 has only steelhead near it; each steelhead has two of its own among three.
    result = reddframe.assign_species(redds=on_days(coho=[0, 1, 3, 31], steelhead=[30, 33, 37, 42], unknown=[2]))
    assert result.accuracy.values.tolist() == [["coho", 4, 3, 0.75], ["steelhead", 4, 4, 1.0], ["all", 8, 7, 0.875]]
    assert result.confusion.to_dict("list") == {"species": ["coho", "steelhead"], "coho": [3, 0], "steelhead": [1, 4]}


def test_a_tied_vote_goes_to_the_commonest_of_the_tied_species():
    redds = on_days(coho=[9, 12], steelhead=[8, 11, 50], chinook=[70, 71, 72, 73], unknown=[10])
    guess = guesses(reddframe.assign_species(redds=redds))
    assert guess[["species", "p_coho", "p_steelhead"]].values.tolist() == [["steelhead", 0.5, 0.5]]


@pytest.mark.parametrize("method", ["knn", "calibrated"])
def test_neither_row_order_nor_stored_crs_matters(method):
    redds = lattice()
    redds[["easting", "northing"]] += np.random.default_rng(1).uniform(0, 90, (60, 2))
    layer = gpd.GeoDataFrame(redds, geometry=gpd.points_from_xy(redds.pop("easting"), redds.pop("northing"), crs=26910))
    base = by_id(reddframe.assign_species(redds=layer, method=method))
    for crs in (4326, 3857, 2225):
        other = by_id(reddframe.assign_species(redds=layer.to_crs(crs).iloc[::-1], method=method))
        assert list(other["species"]) == list(base["species"])
        np.testing.assert_allclose(other.filter(like="p_"), base.filter(like="p_"), atol=1e-5)


def test_a_redd_without_coordinates_goes_by_date_alone():
    redds = on_days(coho=[0, 1, 2, 3], steelhead=[20, 21, 22, 23], unknown=[10, 10])
    redds = redds.assign(redd_id=range(10), easting=[1000] * 4 + [9000] * 5 + [None], northing=[500] * 9 + [None])
    result = reddframe.assign_species(redds=redds)
    assert list(by_id(result)["species"][8:]) == ["steelhead", "coho"]
    assert any("by date alone" in note for note in result.notes)


def test_training_from_another_year_counts_by_day_of_season():
    training = on_days(coho=[-20, -10, 0], steelhead=[70, 80, 90]).assign(
        date=lambda t: t["date"] - pd.Timedelta("730D")
    )
    result = reddframe.assign_species(redds=on_days(unknown=[5, 60]), training=training)
    assert list(result.redds["species"]) == ["coho", "steelhead"]
    assert result.accuracy["known"].tolist() == [3, 3, 6]


@pytest.mark.parametrize("dropped", [[], ["redd_id"], ["redd_id", "easting", "northing"]])
def test_redds_repeated_in_training_are_used_once(dropped):
    redds = lattice().drop(columns=dropped)
    twice = reddframe.assign_species(redds=redds, training=redds.iloc[10:])
    pd.testing.assert_frame_equal(twice.confusion, reddframe.assign_species(redds=redds).confusion)
    assert any("only once" in note for note in twice.notes)


def test_earlier_predictions_do_not_pass_for_identifications():
    first = reddframe.assign_species(redds=lattice())
    second = reddframe.assign_species(redds=first.redds)
    pd.testing.assert_frame_equal(second.accuracy, first.accuracy)
    assert len(guesses(second)) == 20


def test_unknown_redds_are_not_given_to_lamprey_unless_asked():
    redds = on_days(steelhead=[0, 5, 10], lamprey=[60, 61, 62], unknown=[61])
    result = reddframe.assign_species(redds=redds)
    assert list(guesses(result)["species"]) == ["steelhead"]
    assert result.redds["species"].str.contains("lamprey").sum() == 3
    np.testing.assert_allclose(result.redds.filter(like="p_").sum(axis=1), 1)
    allowed = reddframe.assign_species(redds=redds, candidates="Steelhead, lamprey")
    assert guesses(allowed)["species"].str.contains("lamprey").all()


def test_a_starved_species_is_reported_with_the_alternative():
    result = reddframe.assign_species(redds=on_days(coho=[10, 30], steelhead=range(0, 40, 3), unknown=[5]))
    assert any("coho is poorly recalled" in note and "calibrated" in note for note in result.notes)


@pytest.mark.parametrize("method", ["knn", "calibrated"])
def test_thin_data(method):
    with pytest.raises(InputError, match=r"no redd is identified.*training"):
        reddframe.assign_species(redds=on_days(unknown=[1, 2]), method=method)
    with pytest.raises(InputError, match="no redd has a species"):
        reddframe.assign_species(redds=lattice(), training=on_days(unknown=[1]), method=method)
    one = reddframe.assign_species(redds=on_days(coho=[1], unknown=[2, 90]), method=method)
    assert one.redds["p_coho"].tolist() == [1, 1, 1] and any("Only coho" in note for note in one.notes)
    two = reddframe.assign_species(redds=on_days(coho=[1], steelhead=[80], unknown=[2, 90]), method=method)
    if method == "knn":
        assert guesses(two)["p_coho"].tolist() == [0.5, 0.5] and any("same vote" in note for note in two.notes)
    else:
        assert list(guesses(two)["species"]) == ["coho", "steelhead"]
    assert two.accuracy["correct"].tolist() == [0, 0, 0]
    assert reddframe.assign_species(redds=lattice().iloc[:0], method=method).redds.empty


def sized(days, areas, substrates, species="unknown"):
    """Redds with a pot 1 m across and a tailspill 80 and 120 cm wide that makes up the area."""
    return pd.DataFrame(
        {
            "redd_id": range(len(days)),
            "date": dated(np.asarray(days) - 1),
            "species": species,
            "pot_length_cm": 100,
            "pot_width_cm": 100,
            "pot_substrate_cm": substrates,
            "tailspill_length_cm": 100 * (np.asarray(areas, dtype=float) - math.pi / 4),
            "tailspill_width1_cm": 80,
            "tailspill_width2_cm": 120,
        }
    )


def test_the_published_equations_on_the_papers_average_redds():
    redds = sized([32, 102, 28, -19], [6.03, 1.78, 6.72, 2.0], [3.3, 3.3, 15.2, 3.3])
    made = by_id(reddframe.assign_species(redds=redds, method="logistic"))
    assert list(made["species"]) == ["coho", "steelhead", "chinook", "coho"]
    steelhead = 1 / (1 + np.exp([5.44954, -7.55196, 6.60296, 8.38]))
    np.testing.assert_allclose(made["p_steelhead"], steelhead, rtol=1e-6)
    assert made["p_chinook"][2] == pytest.approx((1 - steelhead[2]) / (1 + math.exp(-2.44136)))
    earlier = by_id(reddframe.assign_species(redds=redds, method="logistic", day_one="11-21"))
    assert earlier["p_steelhead"][0] == pytest.approx(1 / (1 + math.exp(5.44954 - 1.3)))


def test_logistic_says_what_it_lacks():
    redds = sized([32, 102, 60], [6.0, 1.8, np.nan], [15, 3, 3])
    assert any("median" in note for note in reddframe.assign_species(redds=redds, method="logistic").notes)
    with pytest.raises(InputError, match="needs redd sizes"):
        reddframe.assign_species(redds=lattice(), method="logistic")
    bare = redds.drop(columns="pot_substrate_cm")
    with pytest.raises(InputError, match=r"pot_substrate_cm.*candidates"):
        reddframe.assign_species(redds=bare, method="logistic")
    made = by_id(reddframe.assign_species(redds=bare, method="logistic", candidates=["coho", "steelhead"]))
    assert list(made["species"][:2]) == ["coho", "steelhead"]
    with pytest.raises(InputError, match="know only"):
        reddframe.assign_species(redds=redds, method="logistic", candidates=["chum"])
    with pytest.raises(InputError, match="day_one"):
        reddframe.assign_species(redds=redds, method="logistic", day_one="December")


def test_refitting_recovers_the_probabilities_that_made_the_redds():
    rng = np.random.default_rng(2)
    days, areas = rng.integers(1, 120, 3000), rng.uniform(1, 8, 3000)
    truth = 1 / (1 + np.exp(-(0.05 * (days - 60) + 0.6 * (areas - 4))))
    species = np.where(np.arange(3000) % 3, np.where(rng.random(3000) < truth, "chum", "pink"), "unknown")
    made = by_id(reddframe.assign_species(redds=sized(days, areas, 4, species), method="logistic", refit=True))
    assert np.abs(made["p_chum"] - truth)[species == "unknown"].mean() < 0.025


def test_russian_river_by_date(reference):
    result = reddframe.assign_species(redds=reference("russian_river/Redds.csv"))
    redds = result.redds[result.redds["species"].isin(list(LETTERS))]
    known = redds[redds["species_source"] == "field"]
    assert len(guesses(result)) == 243  # SALMONID SP, and one new redd entered as OLD REDD
    # A full search, with each identified redd left out in turn. Day 0 is 1 August.
    start = pd.to_datetime((known["date"].dt.year - (known["date"].dt.month < 8)).astype(str) + "-08-01")
    days = (known["date"] - start).dt.days.to_numpy()
    apart = np.abs(days[:, None] - days) + 999 * np.eye(len(days))
    own = pd.get_dummies(known["species"]).to_numpy(dtype=float)
    tally = (apart <= np.sort(apart, axis=1)[:, [2]]) @ own + own.sum(axis=0) / 1e4
    assert result.accuracy["correct"].iloc[-1] == (tally.argmax(axis=1) == own.argmax(axis=1)).sum()


def runs(counts, identified, seed, year=2022, shift=0):
    rng = np.random.default_rng(seed)
    truth = np.repeat(["chinook", "coho", "steelhead"], counts)
    days = np.round(rng.normal(np.repeat([20, 45, 80], counts) + shift, np.repeat([14, 14, 20], counts)))
    dates = pd.Timestamp(year, 11, 1) + pd.to_timedelta(days, unit="D")
    return pd.DataFrame(
        {"date": dates, "species": np.where(rng.random(len(days)) < identified, truth, None), "truth": truth}
    )


def test_probabilities_are_those_of_the_runs_that_made_the_redds():
    made = reddframe.assign_species(redds=runs([3000, 600, 3000], 0.3, 1), method="calibrated").redds
    made = made[made["species_source"] == "predicted"]
    day = (made["date"] - pd.Timestamp(2022, 11, 1)).dt.days.to_numpy()[:, None]
    density = np.array([3000 / 14, 600 / 14, 3000 / 20]) * np.exp(-(((day - [20, 45, 80]) / [14, 14, 20]) ** 2) / 2)
    assert np.abs(made.filter(like="p_").to_numpy() - density / density.sum(axis=1, keepdims=True)).mean() < 0.015


def test_training_years_do_not_impose_their_shares_or_timing():
    training = runs([1500, 1500, 1500], 1, 2, year=2020, shift=-12)
    redds = runs([2000, 300, 2000], 0.25, 3)
    counts = {
        method: reddframe.assign_species(redds=redds, training=training, method=method).redds["p_coho"].sum()
        for method in ("knn", "calibrated")
    }
    assert counts["knn"] > 600 and counts["calibrated"] == pytest.approx(300, abs=80)  # 3 SE of 75 identified


def test_russian_river_shares_with_three_quarters_hidden(benchmark, reference):
    study = benchmark("study_species")
    redds = study.known_redds(reference("russian_river/Redds.csv"))
    knn, calibrated = ([study.hidden_run(redds, method, seed) for seed in range(8)] for method in ("knn", "calibrated"))
    for prefix in ("is", "p"):
        errors = [np.mean([study.share_errors(run, prefix) for run in made], axis=0) for made in (knn, calibrated)]
        assert (errors[1] < errors[0]).all()


def test_an_assumed_species_is_neither_identified_nor_a_teacher():
    redds = pd.DataFrame(
        {
            "reach_id": "A",
            "date": ["2021-01-04"] * 2 + ["2021-02-01"] * 4,
            "species": ["chinook"] * 2 + ["coho"] * 3 + [None],
            "species_source": ["field"] * 2 + ["assumed"] * 3 + [None],
        }
    )
    result = reddframe.assign_species(redds=redds)
    made = result.redds.groupby(["species_source", "species"]).size().to_dict()
    assert made == {("assumed", "coho"): 3, ("field", "chinook"): 2, ("predicted", "chinook"): 1}

    plain = redds[["reach_id", "date"]].assign(species=["coho"] * 2 + [None] * 4)
    for method in ("protocol", "calibrated"):
        visits = plain[["reach_id", "date"]].drop_duplicates()
        result = reddframe.estimate_redds(
            visits.head(1)[["reach_id"]], visits, plain, assume_species="coho", method=method
        )
        assert result.totals[["redds_counted", "redds_identified"]].values.tolist() == [[6, 2]]
        assert result.confusion.select_dtypes("number").to_numpy().sum() == 2
