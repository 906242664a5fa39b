import numpy as np
import pandas as pd
import pytest

from reddframe import InputError, draw_sample, estimate_total, update_sample
from support.draws import grid_frame, noted, redds_in

CASES = ("case1_equal", "case2_unequal", "case3_stratified", "case4_small", "case5_stratum_of_3")
SMALL = pd.DataFrame({"weight": 5, "redds": [2, 4, 6, 12], "basin": ["north", "north", "south", "south"]})


def small_case(folder):
    rows = [
        (f"R{i:02}", 500_000 + 700 * i, 4_450_000 + 130 * i * (i % 4), 4 + i // 6, "ab"[i // 6], i * 7 % 11)
        for i in range(12)
    ]
    sample = pd.DataFrame(rows, columns=["reach_id", "easting", "northing", "weight", "stratum", "redds"])
    sample.to_csv(folder / "sample.csv", index=False)
    return {"sample": str(folder / "sample.csv"), "value": "redds", "by": "stratum", "crs": "EPSG:26910"}


@pytest.mark.parametrize("case", CASES)
def test_spsurvey_reference_cases(reference, case):
    expected = pd.read_csv(reference("spsurvey_reference/expected.csv"), index_col="case").loc[case]
    path = reference(f"spsurvey_reference/{case}.csv")
    local = estimate_total(path, "response").totals.iloc[0]
    srs = estimate_total(path, "response", variance="srs").totals.iloc[0]
    got = [local["estimate"], local["se"], srs["se"], local["mean"]]
    assert got == pytest.approx(expected[["total", "se_local_sum_of_strata", "se_srs", "mean"]].tolist(), abs=1e-9)
    if case in (CASES[0], CASES[1], CASES[3]):
        assert [local["mean_se"], srs["mean_se"]] == pytest.approx(expected[["se_mean_local", "se_mean_srs"]].tolist())


def test_tied_distances_and_separate_clusters_do_not_depend_on_row_order():
    sample = grid_frame(16).assign(weight=4.0, redds=np.arange(16) * 7 % 11)
    sample.loc[8:, "northing"] += 90_000
    sample.loc[3, "easting"] = sample.loc[2, "easting"]
    ses = [estimate_total(sample.sample(frac=1, random_state=k), "redds").totals["se"][0] for k in range(3)]
    assert ses[0] > 0
    assert ses == pytest.approx([ses[0]] * 3, rel=1e-12)


def test_a_small_case_by_hand():
    result = estimate_total(SMALL, "redds")
    row = result.totals.iloc[0]  # mean 6, variance 56/3, t on 3 degrees of freedom 3.1824
    assert row[["estimate", "se", "upper"]].tolist() == pytest.approx([120, 43.205, 257.497], abs=1e-3)
    assert (row["lower"], row["method"]) == (0, "srs")
    assert noted(result, "a place for every reach")
    assert estimate_total(SMALL, "redds", finite_correction=True).totals["se"][0] == pytest.approx(row["se"] * 0.8**0.5)


def test_a_sub_area_allows_for_how_many_reaches_fell_in_it():
    totals = estimate_total(SMALL, "redds", by="basin", variance="srs").totals
    assert totals["area"].tolist() == ["north", "south", "all"]
    assert totals["estimate"].tolist() == pytest.approx([30, 90, 120])
    assert totals["se"][0] == pytest.approx(np.sqrt(4 * np.var([10, 20, 0, 0], ddof=1)))


def test_a_blank_value_is_non_response():
    result = estimate_total(SMALL.assign(redds=[2, 4, 6, None]), "redds")
    assert result.totals["estimate"][0] == pytest.approx(80)
    assert noted(result, "row 4", "non-response")


def test_a_census_reach_adds_to_the_total_but_not_to_its_error():
    more = pd.concat([SMALL, pd.DataFrame({"weight": [1], "redds": [500]})])
    row = estimate_total(more, "redds").totals.iloc[0]
    assert row[["estimate", "se"]].tolist() == pytest.approx([620, 43.205], abs=1e-3)


def test_values_joined_to_a_whole_draw_count_only_for_its_base():
    drawn = draw_sample(grid_frame(), 10, seed=4).sample
    for sample in (drawn, update_sample(drawn, out_of_target=[drawn["reach_id"][0]], reason="Dry").sample):
        joined = sample.assign(redds=sample["reach_id"].map(redds_in))
        base = joined[joined["status"] == "base"]
        assert estimate_total(joined, "redds").totals["estimate"][0] == pytest.approx(base["weight"] @ base["redds"])
    joined = drawn.assign(redds=drawn["reach_id"].map(redds_in).where(drawn.index > 0))
    assert estimate_total(joined, "redds").totals["estimate"][0] == pytest.approx(4 * joined["redds"][1:11].sum())


def test_seasons_and_species_are_totalled_apart():
    one = SMALL.assign(reach_id=list("abcd"), species="coho")
    totals = estimate_total(pd.concat([one, one.assign(species="chinook", redds=1)]), "redds").totals
    assert dict(zip(totals["species"], totals["estimate"])) == pytest.approx({"chinook": 20, "coho": 120})


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        (SMALL.drop(columns="redds"), 'no column "redds"'),
        (SMALL.drop(columns="weight"), "weight"),
        (SMALL.assign(weight=[5, 5, None, 5]), "row 3.*weight above 0"),
        (SMALL.assign(weight=[5, 5, -1, 5]), "row 3"),
        (SMALL.assign(redds=[1, "many", 2, 3]), "row 2.*many"),
        (SMALL.assign(redds=None), "no sampled reach has a value"),
        (SMALL.assign(reach_id=list("abca")), "more than once"),
        (SMALL.assign(status="maybe"), "not a status"),
        (SMALL[:1], "no standard error"),
    ],
)
def test_a_total_that_cannot_be_made_is_refused(sample, message):
    with pytest.raises(InputError, match=message):
        estimate_total(sample, "redds")


@pytest.mark.parametrize("code", [-99, -999, -99.9, 9999])
def test_a_code_for_not_surveyed_is_not_summed(code):
    coded = SMALL.assign(redds=[2, 4, code, 12])
    result = estimate_total(coded, "redds")
    assert result.totals["estimate"].item() == pytest.approx(20 * 6)
    assert f"total is 120. If it is a true value, the total is {5 * (18 + code):,.0f}" in result.warnings[0]
    summed = estimate_total(coded, "redds", answers={"sample.missing_code.redds": "value"})
    assert (summed.totals["estimate"].item(), summed.warnings) == (pytest.approx(5 * (18 + code)), [])


def test_a_lone_negative_is_queried_and_true_negatives_are_not():
    assert "only value below 0" in estimate_total(SMALL.assign(redds=[2, 4, -1, 12]), "redds").warnings[0]
    change = estimate_total(SMALL.assign(redds=[-40, -99, 120, 30]), "redds")
    assert (change.totals["estimate"].item(), change.warnings) == (55, [])
