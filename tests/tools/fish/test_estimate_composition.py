import numpy as np
import pandas as pd
import pytest

from reddframe import InputError, estimate_composition, estimate_hatchery, estimate_passage
from support.counters import RELEASES, counts_table, sampled_run

SEXES = pd.DataFrame({"sex": ["F", "male", "unknown"], "count": [60, 40, 25]})


def small_case(folder):
    (folder / "fish.csv").write_text(
        "date,sex,fork_length_mm,age,spawned,clipped,count\n"
        "2023-10-17,F,780,3,yes,no,20\n"
        "2023-10-17,M,560,2,,yes,8\n"
        "2023-10-18,F,820,4,no,unknown,4\n"
        "2023-10-25,M,850,3,,no,18\n"
    )
    (folder / "escapement.csv").write_text("estimate,se\n1200,150.5\n")
    return {"fish": str(folder / "fish.csv"), "totals": str(folder / "escapement.csv")}


def groups(fish, **options):
    return estimate_composition(fish, **options).totals.set_index("group")


def test_a_share_and_its_number_by_hand():
    female = groups(SEXES, escapement=1000, escapement_se=100).loc["female"]
    variance = 0.24 * (1 / 100 - 1 / 1000)
    assert female[["share", "estimate", "sampled", "unknown"]].tolist() == pytest.approx([0.6, 600, 60, 25])
    assert female["se"] ** 2 == pytest.approx(1e6 * variance + 0.36 * 1e4 + 1e4 * variance)
    # Wilson's interval for 60 of 100.
    limits = groups(SEXES, escapement=1e12).loc["female", ["share_lower", "share_upper"]]
    assert limits.tolist() == pytest.approx([0.5020, 0.6906], abs=1e-4)


def test_a_census_has_no_error_and_an_unseen_class_has_an_upper_limit():
    assert groups(SEXES[:2], escapement=100).loc["male", ["se", "lower", "upper"]].tolist() == pytest.approx(
        [0, 40, 40]
    )
    male = groups(SEXES[:1], escapement=1000).loc["male"]
    assert male["estimate"] == 0 and 50 < male["upper"] < 60


def test_size_age_and_spawning():
    fish = pd.DataFrame(
        {
            "sex": list("FFFFMM"),
            "fork_length_mm": [609, 610, 800, 900, 500, None],
            "age": [2, 3, 3, 10, None, 3],
            "spawned": ["yes", "yes", "no", None, "no", None],
        }
    )
    estimates = groups(fish, escapement=900, length_breaks_mm=[800, 610])["estimate"]
    assert estimates[["under 610 mm", "610 to under 800 mm", "800 mm and over"]].tolist() == pytest.approx(
        [360, 180, 360]
    )
    assert estimates[["2", "3", "10", "spawned", "unspawned"]].tolist() == pytest.approx([180, 540, 180, 400, 200])


def test_unknown_clips_are_apportioned_within_their_week():
    fish = pd.DataFrame(
        {
            "date": ["2022-10-03", "2022-10-09", "2022-10-10", "2022-10-11", "2022-10-12", "2022-10-20"],
            "clipped": [True, False, True, False, None, None],
            "count": [10, 40, 10, 10, 20, 10],
        }
    )
    assert groups(fish, escapement=100).loc["clipped", "estimate"] == pytest.approx(10 + 10 + 30 / 2)
    assert groups(fish.drop(columns="date"), escapement=100).loc["clipped", "share"] == pytest.approx(20 / 70)


def test_any_tools_totals_carry_their_error():
    totals = estimate_passage(counts_table([100] * 10, operating=0.5), seed=1).totals
    female = groups(SEXES, totals=totals).loc["female"]
    same = groups(SEXES, escapement=2000, escapement_se=totals["se"][0]).loc["female"]
    assert (female["season"], female["se"]) == ("2022", pytest.approx(same["se"]))


def test_rows_of_totals_are_matched_or_selected():
    totals = pd.DataFrame(
        {"season": [2021, 2021, 2022], "quantity": ["redds", "fish", "fish"], "estimate": [5, 500, 900]}
    )
    fish = pd.concat([SEXES.assign(season=year) for year in (2021, 2022, 2023)], ignore_index=True)
    result = estimate_composition(fish, totals=totals, select="quantity=fish")
    assert result.totals["estimate"].tolist() == pytest.approx([300, 200, 540, 360])
    assert len(result.set_aside) == 3 and any("no standard error" in text for text in result.notes)
    with pytest.raises(InputError, match="Choose one with select, such as quantity=fish"):
        estimate_composition(fish, totals=totals)
    with pytest.raises(InputError, match="one escapement"):
        estimate_composition(fish, escapement=500)


@pytest.mark.parametrize(
    ("fish", "options", "words"),
    [
        (SEXES, {"escapement": None}, "Give either totals"),
        (SEXES.assign(sex="X"), {}, "X is not understood"),
        (SEXES[2:], {}, "no fish has a known"),
        (pd.DataFrame({"spawned": ["yes"]}), {}, "needs a sex column"),
        (pd.DataFrame({"length": [70, 85]}), {}, "too small for millimetres"),
        (SEXES, {"escapement": None, "totals": pd.DataFrame({"estimate": [-4]})}, "negative escapement"),
    ],
)
def test_composition_refusals(fish, options, words):
    with pytest.raises(InputError, match=words):
        estimate_composition(fish, **{"escapement": 500, **options})


def test_simulated_runs():
    rng, rows = np.random.default_rng(1), []
    for _ in range(40):
        fish, escapement, truth = sampled_run(rng)
        tags = estimate_hatchery(fish.assign(clipped=fish["true_clip"]), RELEASES, **escapement).totals
        found = pd.concat([groups(fish, **escapement), tags.set_index("origin")]).loc[["female", "clipped", "hatchery"]]
        true = found.index.map(truth).to_numpy()
        rows.append([found["estimate"] / true, (found["lower"] <= true) & (true <= found["upper"])])
    ratios, coverages = np.mean(rows, axis=0)
    assert ratios == pytest.approx(1, abs=0.08) and coverages.min() >= 0.85


@pytest.mark.parametrize("code", ["U", "UN"])
def test_u_for_unclipped_is_asked_about_or_read(code):
    fish = pd.DataFrame({"clipped": ["AD", code], "count": [30, 70]})
    exact = {"escapement": 1000, "escapement_se": 0}
    warning = estimate_composition(fish, **exact).warnings[0]
    assert "100% clipped" in warning and "30% are clipped" in warning and f"clipped.{code}=unclipped" in warning
    assert groups(fish, codes={f"clipped.{code}": "unclipped"}, **exact)["share"]["clipped"] == pytest.approx(0.3)
    with_unknown = pd.DataFrame({"clipped": ["AD", code, "UNK"], "count": [30, 70, 5]})
    assert groups(with_unknown, **exact)["share"]["clipped"] == pytest.approx(0.3)
    with_no = estimate_composition(with_unknown.assign(clipped=["Y", "N", code]), **exact)
    assert with_no.warnings == [] and with_no.totals["unknown"][0] == 5


def test_lengths_that_mix_centimetres_and_millimetres():
    fish = pd.DataFrame({"fork_length_mm": [550, 700, 800, 72, 85], "count": 10})
    exact = {"escapement": 1000, "escapement_se": 0}
    assert "2 were in cm and 3 in mm" in estimate_composition(fish, **exact).warnings[0]
    mended = groups(fish, answers={"fish.mixed_units.forklengthmm": "cm"}, **exact)
    assert mended["share"]["under 610 mm"] == pytest.approx(0.2)
