import numpy as np
import pandas as pd
import pytest

from reddframe import InputError, estimate_harvest
from support.counters import angler_survey

MONDAY, TUESDAY, WEDNESDAY = "2022-09-05", "2022-09-06", "2022-09-07"
WEEK = {"first_date": MONDAY, "last_date": "2022-09-09", "day_length_h": 10}  # five weekdays
COUNTS = pd.DataFrame({"date": [MONDAY, MONDAY, TUESDAY, TUESDAY], "anglers": [8, 12, 18, 22]})
INTERVIEWS = pd.DataFrame(
    {"date": [MONDAY, MONDAY, TUESDAY, TUESDAY], "hours": [2, 4, 5, 2], "kept": [1, 0, 1, 1], "released": [0, 2, 0, 0]}
)


def small_case(folder):
    rng = np.random.default_rng(1)
    dates = ["2023-09-05", "2023-09-09", "2023-09-20", "2023-09-24"]
    counts = pd.DataFrame({"section": "lower", "date": dates * 2, "anglers": rng.integers(5, 30, 8)})
    counts.to_csv(folder / "counts.csv", index=False)
    interviews = pd.DataFrame({"section": "lower", "date": dates * 5, "hours": rng.integers(2, 12, 20) / 2})
    interviews.assign(kept=rng.poisson(0.5, 20), released=rng.poisson(0.3, 20)).to_csv(
        folder / "interviews.csv", index=False
    )
    return {"counts": str(folder / "counts.csv"), "interviews": str(folder / "interviews.csv"), "day_length_h": 12}


def totals(counts=COUNTS, interviews=INTERVIEWS, **options):
    result = estimate_harvest(counts, interviews, **{**WEEK, **options})
    table = result.totals.set_index("quantity")
    return table["estimate"], table["se"] ** 2, " ".join(result.notes)


def test_roving_survey_by_hand():
    # Effort 100 and 200, each with variance 400. Rates 0.25 (variance 0.0625) and 0.35 (0.0225). Harvests 25 and 70,
    # with variances 625 + 25 - 25 and 900 + 49 - 9.
    estimate, variance, _ = totals()
    assert estimate[["angler_hours", "kept", "released"]].tolist() == pytest.approx([750, 237.5, 62.5])
    assert variance["angler_hours"] == pytest.approx(5 * 3 * 5000 / 2 + 2.5 * 800)
    assert variance["kept"] == pytest.approx(5 * 3 * 1012.5 / 2 + 2.5 * (625 + 940))
    # Monday's two anglers each caught 0.5 an hour, so its catch of 50 varies only with effort.
    assert variance["caught"] == pytest.approx(5 * 3 * 200 / 2 + 2.5 * (100 + 940))


def one_day(interviews):
    return totals(COUNTS[:2].assign(anglers=10), interviews.assign(date=MONDAY), last_date=MONDAY)


def test_access_and_combined_interviews_by_hand():
    # Access: 2 fish in 10 hours; residuals 0.6, -0.6 and 0; variance 0.72 / ((10/3)^2 x 3 x 2) = 0.0108.
    access = pd.DataFrame({"hours": [2, 3, 5], "kept": [1, 0, 1], "interview_type": "access"})
    estimate, variance, _ = one_day(access)
    assert (estimate["kept"], variance["kept"]) == pytest.approx((20, 108))
    roving = pd.DataFrame({"hours": [2, 4], "kept": [1, 0], "interview_type": "Roving"})
    estimate, variance, _ = one_day(pd.concat([access, roving], ignore_index=True))
    assert (estimate["kept"], variance["kept"]) == pytest.approx((22, (9 * 108 + 4 * 625) / 25))


def test_parties_targets_and_repeated_rows():
    rows = pd.DataFrame(
        [
            (1, 3, 2, "salmon", "CS", 3),
            (1, 3, 2, "salmon", "SB", 9),
            (2, 1, 4, "bass", "CS", 1),
            (3, 1, 0.25, "salmon", "CS", 1),
            (4, 1, 1, "Salmon", None, None),
        ],
        columns=["line", "anglers", "hours", "target", "species", "kept"],
    ).assign(date=MONDAY)
    options = {"last_date": MONDAY, "species": "cs", "party": "line"}
    estimate, _, notes = totals(COUNTS[:2], rows, target="salmon", **options)
    assert estimate[["target_hours", "kept"]].tolist() == pytest.approx([80, 80 * 1.5 / 4])
    assert "under half an hour" in notes and "1 fish of parties after other" in notes
    assert totals(COUNTS[:2], rows, **options)[0]["kept"] == pytest.approx(100 * 1.75 / 5)
    with pytest.raises(InputError, match="several species"):
        totals(COUNTS[:2], rows)


def test_one_count_with_an_effort_distribution():
    counts = pd.DataFrame({"date": [MONDAY, TUESDAY], "anglers": [12, 16], "effort_share": [0.12, 0.08]})
    estimate, variance, notes = totals(counts, day_length_h=None)
    assert (estimate["kept"], variance["kept"]) == pytest.approx((237.5, 25 * 1012.5 / 2))
    assert "one count" in notes


def test_a_day_without_interviews_borrows_its_stratums_rate():
    more = pd.DataFrame({"date": [WEDNESDAY, "2022-09-08"], "anglers": [10, 0]})
    result = estimate_harvest(pd.concat([COUNTS, more], ignore_index=True), INTERVIEWS, **WEEK)
    assert result.days["kept"].tolist() == pytest.approx([25, 70, 30, 0])
    assert result.days["rate_source"].tolist() == ["day", "day", "stratum", "no anglers"]
    assert result.totals["se"][0] ** 2 == pytest.approx(25 * np.var([25, 70, 30, 0], ddof=1) / 3)


def test_a_stratum_with_one_day_borrows_the_cv():
    counts = pd.concat([COUNTS, pd.DataFrame({"date": "2022-09-10", "anglers": [30, 30]})], ignore_index=True)
    result = estimate_harvest(counts, INTERVIEWS, **{**WEEK, "last_date": "2022-09-11"})
    weekend = result.strata.query("day_type == 'weekend' and quantity == 'angler_hours'").iloc[0]
    assert (weekend["estimate"], weekend["se"] ** 2) == pytest.approx((600, 2 * 1 * 5000 / 150**2 * 300**2))
    assert any("Only one day" in text for text in result.notes)
    assert totals(COUNTS[:2])[1]["angler_hours"] == pytest.approx(5 * 4 * 100**2 + 5 * 400)


def test_a_slip_of_case_makes_no_second_section():
    estimate, _, _ = totals(COUNTS.assign(section=["Lower", "lower"] * 2), INTERVIEWS.assign(section="lower"))
    assert estimate["kept"] == pytest.approx(237.5)


def test_the_calendar():
    estimate, _, notes = totals(first_date=None, last_date=None)
    assert estimate["angler_hours"] == pytest.approx(30 * 150) and "Only weekdays" in notes
    estimate, _, _ = totals(first_date=None, last_date=None, holidays=MONDAY)
    assert estimate["angler_hours"] == pytest.approx(9 * 100 + 21 * 200)
    assert "section all in 2022-10" in totals(last_date="2022-10-15")[2]


def test_systematic_days_use_successive_differences():
    counts = pd.DataFrame({"date": [WEDNESDAY, MONDAY, TUESDAY] * 2, "anglers": [30, 10, 20] * 2})
    assert totals(counts, systematic_days=True)[1]["angler_hours"] == pytest.approx(5 * 2 * 5000 / 3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"day_length_h": None}, "Set day_length_h"),
        ({"first_date": "5 Sept"}, "year-month-day"),
        ({"first_date": "2022-09-08"}, "no count in the open season"),
        ({"target": "salmon"}, "no target column"),
        ({"interviews": INTERVIEWS.assign(date=WEDNESDAY)}, "no interview matches"),
        ({"interviews": INTERVIEWS.assign(interview_type="phone")}, "not roving or access"),
        ({"interviews": INTERVIEWS.assign(hours=0, interview_type="access")}, "no hours"),
        ({"counts": COUNTS.assign(section=list("aabb"))}, "no section column"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        totals(**options)


def test_simulated_surveys():
    rng, rows = np.random.default_rng(1), []
    for _ in range(25):
        arguments, truth = angler_survey(rng, "both")
        kept = estimate_harvest(**arguments).totals.iloc[0]
        rows.append((kept["estimate"] / truth["kept"], kept["lower"] <= truth["kept"] <= kept["upper"]))
    ratio, coverage = np.mean(rows, axis=0)
    assert ratio == pytest.approx(1, abs=0.1) and coverage >= 0.8
    shuffled = {name: arguments[name].sample(frac=1, random_state=1) for name in ("counts", "interviews")}
    again = estimate_harvest(**{**arguments, **shuffled}).totals.iloc[0]
    assert again[["estimate", "se"]].tolist() == pytest.approx(kept[["estimate", "se"]].tolist())


def test_central_valley_effort_is_near_the_programmes(reference):
    folder = reference("creel_central_valley")
    options = {"species": "CS", "target": "11", "party": "Page, IvLine", "first_date": "2021-07-16"}
    result = estimate_harvest(folder / "count_expansions.csv", folder / "roving.csv", **options)
    theirs = pd.read_csv(folder / "monthly_stats.csv").query("count == 'Multiple'")
    assert result.totals.set_index("quantity")["estimate"]["target_hours"] == pytest.approx(
        theirs["effort"].sum(), rel=0.1
    )
    assert np.isfinite(result.strata[["estimate", "se", "lower", "upper"]]).all(axis=None)


def test_a_species_that_no_column_is_read_for_is_not_ignored():
    interviews = INTERVIEWS.assign(Taxon=["chinook", "coho", "coho", "coho"])
    result = estimate_harvest(COUNTS, interviews, species="chinook", **WEEK)
    (warning,) = result.warnings
    assert "all 3 fish kept" in warning and '"Taxon" is the species caught, they are chinook (1), coho (2)' in warning
    coded = estimate_harvest(COUNTS, INTERVIEWS.assign(col7=["X1", "X2", "X2", "X2"]), species="X1", **WEEK)
    assert 'all 3 fish kept are taken as "X1". If "col7" is the species caught, 1' in coded.warnings[0]
    assert totals(COUNTS, interviews, species="chinook", columns={"species": "Taxon"})[0]["kept"] == 62.5
