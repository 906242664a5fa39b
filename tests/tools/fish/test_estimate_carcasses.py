"""Escapement from carcasses, against R's mra, published tables and simulated truths."""

import math

import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from support.carcasses import handlings, matrix, simulate

RIVERS = {"american": "AR_2021", "butte": "demo"}
NINE = {"capture": "constant, sex, length", "survival": "constant, sex, length"}
CODES = simulate(1, 800)[0]


def small_case(folder):
    codes, _ = simulate(1, 500)
    tagged = (codes == 1).any(axis=1)
    histories = matrix(codes[tagged])
    histories.to_csv(folder / "histories.csv", index=False)
    matrix([codes[~tagged].sum(axis=0) // 2]).rename(columns={"DiscTag": "Survey"}).to_csv(
        folder / "chops.csv", index=False
    )
    random = np.random.default_rng(1)
    sexes, lengths = random.choice(["F", "M"], len(histories)), random.integers(60, 100, len(histories)) * 10
    pd.DataFrame({"DiscTag": histories["DiscTag"], "sex": sexes, "length": lengths}).to_csv(
        folder / "covariates.csv", index=False
    )
    files = {name: str(folder / f"{name}.csv") for name in ("histories", "chops", "covariates")}
    return {**files, "capture": "constant, length", "replicates": 20, "seed": 1}


def quick(histories, **options):
    return reddframe.estimate_carcasses(histories, **{"replicates": 0, **options})


def estimate(histories, **options):
    return quick(histories, **options).totals["estimate"].item()


def said(result, text):
    return any(text in note for note in result.notes)


def files(reference, river):
    parts = {"histories": "CH", "chops": "Chops", "covariates": "Covariates"}
    return {name: reference(f"carcass_{river}/{RIVERS[river]}_{part}.csv") for name, part in parts.items()}


def traits(codes=CODES):
    random = np.random.default_rng(2)
    size = len(codes)
    sexes, lengths = random.choice(["F", "M"], size), random.integers(60, 100, size) * 10.0
    return pd.DataFrame({"DiscTag": matrix(codes)["DiscTag"], "sex": sexes, "length": lengths})


@pytest.mark.parametrize("river", RIVERS)
def test_the_nine_models_match_mra_with_length_in_millimetres(reference, river):
    result = quick(**files(reference, river), **NINE)
    wanted = pd.read_csv(reference(f"carcass_{river}/reference_models.csv")).replace({"1": "constant", "len": "length"})
    both = result.models.merge(wanted, on=["capture", "survival"], suffixes=("", "_mra"))
    assert len(both) == 9 and (both["parameters"] == both["k"]).all()
    np.testing.assert_allclose(both["log_likelihood"], both["loglik"], atol=1e-6, rtol=0)
    np.testing.assert_allclose(both["aicc"], both["aicc_mra"], atol=1e-5, rtol=0)
    np.testing.assert_allclose(both["estimate"], both["escapement"], rtol=1e-4)
    best = wanted.loc[wanted["aicc"].idxmin()]
    assert result.models["aicc"].is_monotonic_increasing and list(result.models["chosen"]) == [True] + [False] * 8
    assert result.totals["estimate"].item() == pytest.approx(best["escapement"], rel=1e-4)

    occasions = pd.read_csv(reference(f"carcass_{river}/reference_occasions.csv"))
    theirs = occasions[occasions["model"] == best["model"]]
    for ours, name in (("handled", "n"), ("chopped", "chopped"), ("abundance", "N_hat"), ("survival_prob", "phi_mean")):
        np.testing.assert_allclose(result.occasions[ours], theirs[name], rtol=1e-4)
    np.testing.assert_allclose(result.occasions["adjusted_births"][1:], theirs["B_star"][1:], rtol=1e-3)
    slope = result.coefficients.query("capture == 'length' and survival == 'constant' and term == 'length'")
    per_100_mm = wanted.loc[wanted["model"] == 5, ["cap_b1", "cap_b1_se"]]
    np.testing.assert_allclose(slope[["estimate", "se"]] * 100, per_100_mm, rtol=5e-3)


def test_the_american_bootstrap_agrees_with_mra(reference):
    totals = quick(**files(reference, "american"), replicates=400, confidence=0.9, seed=1).totals.iloc[0]
    assert totals["estimate"] == pytest.approx(11_102.4, abs=0.05)
    assert totals["se"] == pytest.approx(565.8, rel=0.15)  # mra's is from 200 replicates
    assert (totals["lower"], totals["upper"]) == pytest.approx((10_220, 12_160), rel=0.025)
    assert (totals["replicates"], totals["failed_replicates"], totals["handled"]) == (400, 0, 5244)


def test_the_dipper_fits_match(reference):
    dipper, fits = reference("dipper/dipper.csv"), pd.read_csv(reference("dipper/reference_fits.csv"))
    floods = pd.DataFrame({"interval": 1, "flood": [0, 1, 1, 0, 0, 0]})
    result = quick(dipper, intervals=floods, capture="constant, time", survival="constant, time, males, flood")
    models = result.models.set_index(["survival", "capture"])
    for name, pair in {
        "phi(t) p(t)": ("time", "time"),
        "phi(.) p(.)": ("constant", "constant"),
        "phi(t) p(.)": ("time", "constant"),
        "phi(male) p(.)": ("males", "constant"),
        "phi(flood) p(.)": ("flood", "constant"),
    }.items():
        wanted = fits.loc[fits["model"] == name, ["loglik", "k", "aicc"]].iloc[0]
        np.testing.assert_allclose(models.loc[pair, ["log_likelihood", "parameters", "aicc"]].astype(float), wanted)
    flood = result.coefficients.query("term == 'flood' and capture == 'constant'")
    np.testing.assert_allclose(flood[["estimate", "se"]], [[-0.559974, 0.216376]], rtol=1e-3)
    by_time = quick(dipper, capture="time", survival="time").occasions
    np.testing.assert_allclose(by_time["abundance"][1:-1], [86, 84, 88, 98, 105], atol=0.501)  # N3 is 84.5
    assert by_time["survival_prob"][0] == pytest.approx(1 / (1 + math.exp(-0.93546)), abs=1e-4)
    assert math.isnan(by_time["abundance"].iloc[-1]), "the last occasion's capture is confounded with survival"


def test_the_cutthroat_jolly_seber_table_matches(reference):
    result = quick(reference("jolly_seber/CutthroatAL.csv"), method="jolly_seber")
    wanted = pd.read_csv(reference("jolly_seber/reference_cutthroat.csv"))
    np.testing.assert_allclose(result.occasions["abundance"], wanted["pub_N"], atol=0.006)
    np.testing.assert_allclose(result.occasions["survival_prob"], wanted["pub_phi"], atol=6e-5)
    np.testing.assert_allclose(result.occasions["births"][1:], wanted["pub_B"][1:], atol=0.006)
    assert result.totals["estimate"].item() == pytest.approx(wanted["escapement"][0])


def test_a_survey_worked_by_hand():
    # Of 40 tags, 10 are seen on day 2; so are 2 of the 4 seen on day 3. So p = 1/2, phi = 1/2 and N = 40 / p.
    rows = {(1, 1, 1): 2, (1, 1, 0): 8, (1, 0, 1): 2, (1, 0, 0): 28, (0, 2, 0): 30, (0, 0, 2): 3}
    codes = np.repeat(list(rows), list(rows.values()), axis=0)
    assert estimate(matrix(codes), capture="time", survival="time") == pytest.approx(80 * math.log(0.5) / -0.5)


@pytest.mark.parametrize("terms", ["constant", "length", "time"])
def test_the_units_of_time_and_length_do_not_matter(terms):
    days = np.array([7, 7, 14, 7, 3, 7, 7, 10, 7, 7])
    options = {"capture": terms, "survival": terms}
    in_days = estimate(matrix(CODES), covariates=traits(), intervals=pd.DataFrame({"days": days}), **options)
    metres = traits().assign(length=lambda table: table["length"] / 1000)
    assert estimate(matrix(CODES), covariates=metres, intervals=list(days / 7), **options) == pytest.approx(in_days)
    if terms != "time":
        assert estimate(matrix(CODES), covariates=metres, **options) != pytest.approx(in_days, rel=1e-4)


def test_a_skipped_survey_is_a_longer_interval():
    capture = np.full(11, 0.4)
    capture[4] = 0
    codes = np.delete(simulate(4, 60_000, weekly=capture)[0], 4, axis=1)
    distinct, counts = np.unique(codes, axis=0, return_counts=True)
    table = matrix(distinct).drop(columns="DiscTag").assign(count=counts)
    result = quick(table, intervals=[7, 7, 7, 14, 7, 7, 7, 7, 7])
    np.testing.assert_allclose(result.occasions["survival_prob"][2:5], [0.6, 0.36, 0.6], atol=0.015)
    assert result.totals["estimate"].item() == pytest.approx(60_000, rel=0.03)


def test_every_layout_of_intervals_reads_alike():
    days = [7, 7, 14, 7, 3, 7, 7, 10, 7, 7]
    when = pd.Timestamp("2021-10-04") + pd.to_timedelta(np.cumsum([0, *days]), "D")
    wanted = estimate(matrix(CODES), intervals=days)
    for table in (
        pd.DataFrame([days], columns=range(1, 11)),
        pd.DataFrame([["x", *days]], columns=["SurveyMetaID", *range(1, 11)]),
        pd.DataFrame([[1, 0, *days]], columns=["SurveyMetaID", *range(1, 12)]),
        pd.DataFrame({"gap": days}),
        pd.DataFrame({"date": when[::-1]}),
    ):
        assert estimate(matrix(CODES), intervals=table) == pytest.approx(wanted)
    assert estimate(handlings(CODES, np.cumsum([0, *days]))) == pytest.approx(wanted)
    assert estimate(matrix(CODES).set_axis(["DiscTag", *when.strftime("%Y-%m-%d")], axis=1)) == pytest.approx(wanted)


def test_a_plain_table_and_escapemr_files_agree_in_any_order():
    tagged = (CODES == 1).any(axis=1)
    chops = matrix([CODES[~tagged].sum(axis=0) // 2]).rename(columns={"DiscTag": "Week"})
    options = {"replicates": 20, "seed": 5}
    wanted = quick(matrix(CODES[tagged]), chops=chops, **options).totals[["estimate", "se", "lower", "upper"]]
    plain = handlings(CODES).sample(frac=1, random_state=1)
    untagged = plain[plain["tag"].isna()].groupby("date").size().rename("count").reset_index()
    weeks = plain.assign(week=pd.factorize(plain["date"], sort=True)[0] + 40).drop(columns="date")
    alphabetical = matrix(CODES)[["DiscTag", *sorted(map(str, range(1, 12)))]]
    for table in (plain, pd.concat([plain.dropna(), untagged]), weeks, matrix(CODES)[::-1], alphabetical):
        pd.testing.assert_frame_equal(quick(table, **options).totals[wanted.columns], wanted)
    assert quick(plain).totals["season"].item() == "2021"


def test_a_plain_table_carries_covariates_from_any_handling():
    carcass = np.nonzero(CODES)[0]
    plain = handlings(CODES).assign(fork_length=traits()["length"].to_numpy()[carcass])
    plain.loc[pd.Series(carcass).duplicated(), "fork_length"] = np.nan
    wanted = estimate(matrix(CODES), covariates=traits()[::-1], capture="length")
    assert estimate(plain.assign(fresh=1, clipped=0, spawned=1), capture="length") == pytest.approx(wanted)


def test_a_covariate_removes_the_bias_of_unequal_capture():
    large = np.arange(20_000) % 2
    codes, handled = simulate(5, 20_000, np.where(large, 0.55, 0.15))
    result = quick(matrix(codes).assign(size=np.where(large[handled], "large", "small")), capture="constant, size")
    models = result.models.set_index("capture")["estimate"]
    assert result.totals["capture"].item() == "size"
    assert models["size"] == pytest.approx(20_000, rel=0.08) and models["constant"] < 17_000


def test_rates_of_one_give_the_count():
    codes = np.triu(np.ones((5, 5), dtype=int))[np.repeat([0, 1, 2, 3], 10)]
    result = quick(matrix(codes), replicates=20, seed=1)
    assert result.totals["estimate"].item() == pytest.approx(40, rel=1e-5)
    assert result.totals["failed_replicates"].item() == 0 and said(result, "Survival is estimated as 1")


def test_a_model_whose_capture_rate_is_zero_is_passed_over_or_falls_back():
    recaptured = (CODES > 0).sum(axis=1) > 1
    table = matrix(CODES).assign(sex=np.where(~recaptured & (np.arange(len(CODES)) % 3 == 0), "M", "F"))
    result = quick(table, capture="constant, sex")
    assert result.totals["capture"].item() == "constant" and said(result, "gives no estimate")
    alone = quick(table, capture="sex")
    assert alone.totals["method"].item() == "jolly_seber" and said(alone, "Jolly-Seber estimator was used instead")
    assert alone.totals["estimate"].item() == estimate(table, method="jolly_seber")
    assert not alone.models["chosen"].any()


@pytest.mark.parametrize("method", ["cjs", "jolly_seber"])
def test_failed_replicates_are_counted(method):
    rows = {(1, 0, 1, 0): 1, (1, 0, 0, 0): 6, (0, 1, 0, 0): 9, (0, 0, 1, 0): 7, (0, 0, 0, 2): 2}
    codes = np.repeat(list(rows), list(rows.values()), axis=0)
    result = quick(matrix(codes), method=method, replicates=100, seed=1)
    failed = result.totals["failed_replicates"].item()
    assert 22 < failed < 52  # the one recapture is left out of 1 / e of them
    assert said(result, f"{failed} of 100 bootstrap replicates failed") and said(result, "only 1 recapture")


def test_occasions_without_recaptures_share_a_rate():
    result = quick(matrix(simulate(2, 250)[0]), capture="time", survival="time", replicates=20, seed=1)
    assert result.totals["method"].item() == "cjs" and result.models["parameters"].item() < 19
    assert said(result, "shared between neighbours") and said(result, "rests on few recaptures")


def test_doubtful_records_get_notes():
    codes = np.vstack([CODES, [0, 0, 1, 2, 0, 1, 0, 0, 0, 0, 0], [0] * 11])
    covariates = traits(codes)
    covariates.loc[0, "DiscTag"] = 99
    covariates.loc[[1, 2], "length"] = 0, 75
    result = quick(matrix(codes), covariates=covariates, capture="length")
    assert said(result, f"seen again after being chopped (tag {1001 + len(CODES)})")
    assert said(result, "no history has the tag: 99") and said(result, "(1001) with no row")
    assert said(result, 'row 2, column "length": a length of 0') and said(result, 'row 3, column "length": far from')
    assert sorted(result.set_aside["table"]) == ["covariates", "covariates", "histories"]
    assert said(quick(matrix(CODES[:, :5])), "stopped early")
    assert said(quick(matrix(CODES).rename(columns={"1": "first"})), "column first has no number")


def changed(table, column, value):
    return table.assign(**{column: [value, *table[column][1:]]})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"histories": matrix(np.eye(4, dtype=int))}, "no recaptures"),
        ({"histories": matrix([[1, 1], [1, 0], [0, 1]])}, "only 2 occasions"),
        ({"histories": matrix([[1], [1]])}, "too few occasions"),
        ({"histories": matrix([[0, 1, 1], [0, 1, 0], [2, 0, 0], [0, 1, 0]])}, "too few, or too late"),
        ({"histories": changed(matrix(CODES), "4", 3)}, 'row 1, column "4"'),
        ({"histories": changed(matrix(CODES), "DiscTag", 1002)}, "tag 1002 has two histories"),
        ({"histories": changed(handlings(CODES), "chopped", "maybe")}, "maybe is not clear"),
        ({"histories": changed(handlings(CODES), "date", "2022-10-04")}, "one season at a time"),
        ({"histories": changed(handlings(CODES).assign(species="coho"), "species", "chinook")}, "several species"),
        ({"histories": handlings(CODES).assign(chopped="no")}, "without a tag was left"),
        ({"histories": matrix(CODES).rename(columns={"4": "n/a"})}, "stands among the occasions"),
        ({"chops": matrix([[1] * 10])}, "10 occasions"),
        ({"chops": matrix([[1] * 12])}, "occasion 12 is not in the histories"),
        ({"covariates": traits().assign(DiscTag=lambda table: -table["DiscTag"])}, "no tag matches"),
        ({"covariates": traits().assign(sex="F"), "capture": "sex"}, "same value"),
        ({"covariates": changed(traits(), "length", "7o0"), "capture": "length"}, "7o0"),
        ({"capture": "length"}, "not a column"),
        ({"capture": "time+trend"}, "own rate"),
        ({"intervals": [7, 7]}, "need 10 lengths"),
        ({"intervals": [7] * 4 + [0] + [7] * 5}, "interval 5"),
        ({"replicates": 1}, "Give 0"),
    ],
)
def test_bad_input_is_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        quick(**{"histories": matrix(CODES), **arguments})
