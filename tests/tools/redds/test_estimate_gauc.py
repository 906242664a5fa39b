import math

import numpy as np
import pandas as pd
import pytest

from reddframe import InputError, estimate_gauc

BLANK = {"experience": np.nan}


def surveys(new_redds, reach_id="A", stream="Alder", index="Y", start="2024-03-04", **conditions):
    """Weekly surveys of one reach, by default in middling conditions."""
    usual = {"experience": 30, "discharge_cfs": 1000, "thalweg_cv_pct": 37, "length_m": 5000}
    return pd.DataFrame(
        {
            "stream": stream,
            "reach_id": reach_id,
            "index": index,
            "date": pd.date_range(start, periods=len(new_redds), freq="7D").strftime("%Y-%m-%d"),
            "new_redds": new_redds,
            "visible_redds": pd.Series(new_redds).rolling(2, min_periods=1).sum().astype(int),
            **usual | conditions,
        }
    )


@pytest.fixture(scope="module")
def as_reported(reference):
    """The report passed its lengths in feet as metres."""
    return pd.read_csv(reference("wenatchee/surveys_2018.csv")).rename(columns={"length_ft": "length_m"})


def published(reference, name):
    return pd.read_csv(reference(f"wenatchee/published_{name}_2018.csv")).replace("-", 0).astype({"cv": float})


def said(result, words):
    return any(words in text for text in result.notes)


def small_case(folder):
    reaches = [
        surveys([0, 2, 5, 9, 4, 2, 0]),
        surveys([1, 1, 4, 6, 5, 1, 1], "B", thalweg_cv_pct=45.5),
        surveys([3], "C", "Birch", "N", "2024-04-01"),
    ]
    pd.concat(reaches).to_csv(folder / "surveys.csv", index=False)
    return {"surveys": str(folder / "surveys.csv")}


def test_every_cell_of_table_2(as_reported, reference):
    table = published(reference, "reach").assign(index=lambda rows: rows["type"] == "Index")
    table = table.set_index(["river", "reach", "index"]).drop(columns="type")
    ours = estimate_gauc(surveys=as_reported).reaches.set_index(["stream", "reach_id", "index"])
    assert len(ours) == len(table) == 16
    ours = ours.loc[table.index, table.columns].round({"net_error": 3, "net_error_cv": 3, "se": 1, "cv": 3})
    assert ours.to_numpy(dtype=float).tolist() == table.to_numpy(dtype=float).tolist()


def test_every_cell_of_table_3(as_reported, reference):
    table, result = published(reference, "stream"), estimate_gauc(surveys=as_reported)
    ours = pd.concat([result.groups, result.totals.tail(1)]).round({"se": 1, "cv": 3})
    assert list(ours["stream"]) == [*table["river"][:-1], "all"]
    assert list(result.groups["index"]) == list(table["index"][:-1] == "Y")
    columns = ["observed", "estimate", "se", "cv"]
    assert ours[["reaches", *columns]].to_numpy().tolist() == table[["n_reaches", *columns]].to_numpy().tolist()
    assert list(result.totals["estimate"]) == [0, 0, 1, 49, 50]
    assert said(result, "extrapolated") and said(result, "negative correlations")


def test_feet_converted_give_45(reference):
    assert estimate_gauc(surveys=reference("wenatchee/surveys_2018.csv")).totals["estimate"].iloc[-1] == 45


def test_each_survey_matches_the_authors_prediction(as_reported, reference):
    theirs = pd.read_csv(reference("wenatchee/author_predictions_2018.csv"), parse_dates=["SurveyDate"])
    theirs = theirs.sort_values(["Reach", "Index", "SurveyDate"])[["NetError", "NetErrorSE"]]
    ours = estimate_gauc(surveys=as_reported).curves.sort_values(["reach_id", "index", "date"])
    np.testing.assert_allclose(ours[["net_error", "net_error_se"]], theirs, atol=1e-10)


def test_the_trials_give_the_published_model(as_reported, reference):
    theirs = pd.read_csv(reference("wenatchee/net_error_model.csv"))
    own = estimate_gauc(surveys=as_reported, trials=reference("wenatchee/net_error_training.csv"))
    columns = ["estimate", "se", "mean", "sd"]
    np.testing.assert_allclose(own.model[columns], theirs[columns], rtol=1e-8)
    pd.testing.assert_frame_equal(own.model, estimate_gauc(surveys=as_reported).model)
    assert own.totals["se"].iloc[-1] == pytest.approx(13.2, abs=0.05)


def test_trials_without_conditions_give_their_mean():
    trials = pd.DataFrame({"reported_redds": [4, 5, 6], "true_visible_redds": 10})
    counts = surveys([10], index="N")[["stream", "reach_id", "index", "date", "new_redds"]]
    reach = estimate_gauc(surveys=counts, trials=trials).reaches.iloc[0]
    assert (reach["estimate"], reach["se"]) == pytest.approx((20, 10 * 0.1 / math.sqrt(3) / 0.25))


def test_an_exact_bell_has_its_known_area():
    reach = estimate_gauc(surveys=surveys([1, 8, 16, 8, 1], **BLANK)).reaches.iloc[0]  # 16 / 2^(t - 3)^2
    assert reach["unrounded"] == pytest.approx(16 * math.sqrt(math.pi / math.log(2)))
    assert reach["se"] == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize("counts", [[1, 2, 4, 8], [3, 3, 3, 3], [6, 1, 1, 6], [1, 3, 6, 11, 18], [20, 11, 6, 3]])
def test_a_curve_that_never_peaks_falls_back_on_the_count(counts):
    result = estimate_gauc(surveys=surveys(counts, **BLANK))
    assert result.reaches[["basis", "estimate"]].iloc[0].tolist() == ["count", sum(counts)]
    assert said(result, "does not peak") and said(result, "Not corrected")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (surveys([1, 4, 1]), "only three surveys"),
        (surveys([0, 1, 0], experience=0, discharge_cfs=100, thalweg_cv_pct=60), "used uncorrected"),
        (surveys([1, 0], discharge_cfs=[900, np.nan]), "left out of the mean"),
        (surveys([0, 0], visible_redds=3), "only new redds are counted"),
        (surveys([0, 0, 0]), ""),
    ],
)
def test_thin_data_gives_numbers_and_says_how(table, words):
    result = estimate_gauc(surveys=table)
    assert np.isfinite(result.totals[["estimate", "se", "lower", "upper", "cv"]]).all().all()
    assert not words or said(result, words)


def test_a_streams_name_typed_two_ways_does_not_split_its_reach_unnoticed():
    assert len(estimate_gauc(surveys=surveys([1, 5, 3], stream=["Alder", "ALDER.", "Alder"])).reaches) == 1
    assert said(estimate_gauc(surveys=surveys([1, 5, 3], stream=["Alder", "Adler", "Alder"])), "more than one stream")


def test_opposite_reaches_do_not_cancel_to_certainty():
    both = pd.concat([surveys([2, 0], "A", visible_redds=2), surveys([0, 2], "B", visible_redds=2)])
    result = estimate_gauc(surveys=both)
    assert result.totals["se"].iloc[-1] == pytest.approx(math.sqrt(2) * result.reaches["se"][0])
    assert said(result, "taken as independent")


def test_non_index_errors_add_and_streams_are_independent():
    reaches = [surveys([5], name, stream, "N") for name, stream in zip("ABC", ("Alder", "Alder", "Birch"))]
    result = estimate_gauc(surveys=pd.concat(reaches))
    assert list(result.totals["se"] / result.reaches["se"][0]) == pytest.approx([2, 1, math.sqrt(5)])


def test_seasons_and_species_stay_apart_in_any_row_order():
    parts = [surveys([1, 5, 3, 1], start=f"{year}-03-04", species=name) for year in (2023, 2024) for name in "xy"]
    totals = estimate_gauc(surveys=pd.concat(parts).sample(frac=1, random_state=1)).totals
    alone = estimate_gauc(surveys=parts[0]).totals.iloc[-1]
    assert list(totals["stream"]) == ["Alder", "all"] * 4
    assert list(totals["se"]) == pytest.approx([alone["se"]] * 8)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (pd.concat([surveys([1]), surveys([2])]), "rows 1, 2.*two surveys on one day"),
        (surveys([3], length_m=0), "length is 0"),
        (surveys([3], thalweg_cv_pct=0.35), "looks like a fraction"),
        (surveys([3], stream="all"), "Rename the stream"),
        (surveys([3]).drop(columns="experience"), "no experience column"),
    ],
)
def test_bad_surveys_are_refused(table, words):
    with pytest.raises(InputError, match=words):
        estimate_gauc(surveys=table)


def test_trials_that_cannot_be_fitted_are_refused():
    trials = pd.DataFrame({"reported_redds": [4, 5, 6, 5, 3, 7], "true_visible_redds": 10, "discharge_cfs": range(6)})
    with pytest.raises(InputError, match="at least 4"):
        estimate_gauc(surveys=surveys([3]), trials=trials.head(3))
    with pytest.raises(InputError, match="cannot be told apart"):
        estimate_gauc(surveys=surveys([3]), trials=trials.assign(thalweg_cv_pct=range(30, 36)))


def test_one_survey_with_fewer_redds_visible_than_new_is_a_warning():
    table = pd.concat([surveys([0, 2, 6, 3, 1]), surveys([2], "B", index="N", visible_redds=0)])
    result = estimate_gauc(surveys=table)
    assert result.totals["observed"].iloc[-1] == 14
    assert any("row 6" in text and "2 new, 0 visible" in text for text in result.warnings)
    assert result.notes[0].endswith("1 stream, 2 reaches, 6 visits, 14 new redds.")
    assert said(estimate_gauc(surveys=table.rename(columns={"discharge_cfs": "discharge"})), "discharge_cfs=cms")


def test_a_late_start_is_a_warning_with_the_count():
    late = estimate_gauc(surveys=surveys([30, 26, 26, 20, 11, 5, 2]))
    assert any("began after spawning did" in text and "(120 and " in text for text in late.warnings)
    assert not said(estimate_gauc(surveys=surveys([2, 8, 20, 26, 26, 20, 11, 5, 2])), "began after")
