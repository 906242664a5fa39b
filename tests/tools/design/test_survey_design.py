"""What estimators get from a frame and a sample, checked through estimate_redds against sums worked here."""

import numpy as np
import pandas as pd
import pytest

from reddframe import InputError, draw_sample, select_reaches, update_sample
from support.draws import STORED_DRAW, grid_frame, noted, redds_in, season, with_status


def by_hand(*strata):
    """The textbook stratified total and SE from (size, reaches) pairs."""
    parts = [(size, np.array([redds_in(reach) for reach in reaches])) for size, reaches in strata]
    variance = sum(size * (size - len(y)) * y.var(ddof=1) / len(y) for size, y in parts if size > len(y))
    return pytest.approx([sum(size * y.mean() for size, y in parts), variance**0.5])


def figures(result):
    return result.totals.loc[0, ["estimate", "se"]].tolist()


def split(reaches):
    return [r for r in reaches if int(r[1:]) % 10 < 3], [r for r in reaches if int(r[1:]) % 10 >= 3]


@pytest.fixture(scope="module")
def sample():
    return draw_sample(grid_frame(), 10, seed=4).sample


def test_strata_come_from_the_sample_or_else_the_frame():
    drawn = draw_sample(grid_frame(strata=True), {"river": 6, "tributary": 4}, seed=1).sample
    base = with_status(drawn)
    expected = by_hand(*zip((12, 28), split(base)))
    assert figures(season(grid_frame(), drawn, base)) == expected
    assert figures(season(grid_frame(strata=True), None, base)) == expected
    for columns in (["reach_id"], ["reach_id", "stratum"], ["reach_id", "weight"]):
        assert figures(season(grid_frame(strata=True), drawn[:10][columns], base)) == expected
    for part in (drawn[:10], drawn[:10][["reach_id", "stratum", "inclusion_prob"]], select_reaches(drawn).reaches):
        result = season(grid_frame(), part, base)
        assert figures(result) == expected
        assert not noted(result, "changed")
    with pytest.raises(InputError, match="strata have no sizes"):
        season(grid_frame(), drawn[:10][["reach_id", "stratum"]], base)


def test_an_unstratified_draw_ignores_the_frames_strata(sample):
    base = with_status(sample)
    assert figures(season(grid_frame(strata=True), sample, base)) == by_hand((40, base))


def test_unequal_weights_give_the_horvitz_thompson_total():
    drawn = draw_sample(grid_frame(), 10, proportional_to="length_m", seed=1).sample
    base, lengths = with_status(drawn), grid_frame().set_index("reach_id")["length_m"]
    expected = sum(redds_in(reach) * lengths.sum() / (10 * lengths[reach]) for reach in base)
    for given in (drawn, drawn[:10][["reach_id", "weight"]]):
        assert figures(season(grid_frame(), given, base))[0] == pytest.approx(expected)


def test_census_and_legacy_reaches_stand_for_themselves():
    drawn = draw_sample(grid_frame(), 8, census="R00, R01, R02", legacy="R03", seed=1).sample
    base = with_status(drawn)
    expected = by_hand((4, base[:4]), (36, base[4:]))
    assert figures(season(grid_frame(), drawn, base)) == expected
    assert figures(season(grid_frame(), drawn[:11][["reach_id", "weight"]], base)) == expected
    assert figures(season(grid_frame().assign(census=[1] * 4 + [0] * 36), None, base)) == expected
    assert figures(season(grid_frame(), drawn, base[1:])) == by_hand((4, base[1:4]), (36, base[4:]))
    assert figures(season(grid_frame(), drawn, base[4:]))[0] == pytest.approx(40 * np.mean([*map(redds_in, base[4:])]))
    with pytest.raises(InputError, match="no sampled reach was surveyed"):
        season(grid_frame(), drawn, base[:4])


def test_a_drawn_reach_never_surveyed_is_no_zero(sample):
    base = with_status(sample)
    result = season(grid_frame(), sample, base[1:])
    assert figures(result) == by_hand((40, base[1:]))
    assert noted(result, base[0], "non-response")


def test_replacements_count_in_order_and_other_reaches_do_not(sample):
    ids = sample["reach_id"].tolist()
    result = season(grid_frame(), sample, [*ids[2:11], ids[12], ids[30]])
    assert figures(result) == by_hand((40, [*ids[2:11], ids[12]]))
    assert noted(result, ids[10], ids[12], "surveyed as replacements")
    assert noted(result, ids[30], "left out")


def test_out_of_target_reaches_are_as_good_as_zeros(sample):
    after = update_sample(sample, out_of_target=sample["reach_id"][:2].tolist(), reason="Dry").sample
    counts = np.array([*map(redds_in, with_status(after)), 0, 0])
    estimate, se = figures(season(grid_frame(), after, with_status(after)))
    assert estimate == pytest.approx(40 * counts.mean())
    assert se == pytest.approx(np.sqrt(40 * 28 * counts.var(ddof=1) / 12), rel=0.03)
    listed = select_reaches(after).reaches
    assert figures(season(grid_frame(), listed, with_status(after)))[0] == pytest.approx(estimate)


def test_a_season_before_a_refusal_keeps_its_total(sample):
    after = update_sample(sample, refused=[sample["reach_id"][0]], reason="Sold").sample
    result = season(grid_frame(), after, with_status(sample))
    assert figures(result) == by_hand((40, with_status(sample)))
    assert not noted(result, "non-response")


def test_statuses_and_weights_edited_by_hand_are_honoured(sample):
    edited = sample.copy()
    edited.loc[[0, 10], "status"] = ["refused", "base"]
    assert figures(season(grid_frame(), edited, with_status(edited))) == by_hand((40, with_status(edited)))
    result = season(grid_frame(), sample.assign(weight=3.5), with_status(sample))
    assert figures(result) == by_hand((35, with_status(sample)))
    assert noted(result, "not the draw's own weights")


def test_only_the_panels_due_are_missed():
    due = select_reaches(STORED_DRAW, year=2026).reaches["reach_id"].tolist()
    result = season(grid_frame(strata=True), STORED_DRAW, due, year=2026)
    assert figures(result) == by_hand((1, due[:1]), *zip((11, 28), split(due[1:])))
    assert not noted(result, "non-response")
    assert noted(season(grid_frame(strata=True), STORED_DRAW, due, year=2027), "R39", "non-response")


def test_a_species_has_its_own_n_and_frame_size(sample):
    base = with_status(sample)
    frame = grid_frame().assign(in_coho=np.arange(40) < 25)
    for given in (sample, None, sample[:10][["reach_id", "weight"]]):
        assert figures(season(frame, given, base)) == by_hand((25, [reach for reach in base if reach < "R25"]))


def test_subreaches_do_not_add_to_the_frames_size():
    frame = grid_frame().assign(subreach_of=[None] * 36 + ["R35"] * 4)
    assert figures(season(frame, None, ["R01", "R02", "R03"])) == by_hand((36, ["R01", "R02", "R03"]))


def test_a_stratum_with_one_or_no_reach_has_a_stated_fallback():
    frame, others = grid_frame(strata=True), ["R03", "R04", "R05", "R16"]
    one = season(frame, None, ["R01", *others])
    borrowed = 12 * 11 * np.var([*map(redds_in, ["R01", *others])], ddof=1)
    assert figures(one)[1] ** 2 == pytest.approx(borrowed + 28 * 24 * np.var([*map(redds_in, others)], ddof=1) / 4)
    assert noted(one, "only reach R01", "stratum river")
    none = season(frame, None, others)
    assert figures(none) == by_hand((40, others))
    assert noted(none, "no reach was surveyed in stratum river")
    with pytest.raises(InputError, match="stratum tributary"):
        season(frame, None, ["R00", "R01"])
    with pytest.raises(InputError, match="one reach gives no standard error"):
        season(grid_frame(), None, ["R01"])


def test_a_changed_frame_sets_the_size_and_is_named(sample):
    base, spare = with_status(sample), sample["reach_id"][39]
    frame = grid_frame(43)
    result = season(frame[frame["reach_id"] != spare], sample, base)
    assert figures(result) == by_hand((42, base))
    assert noted(result, "changed since the draw", f"{spare}: no longer", "R40, R41, R42: new")
    with pytest.raises(InputError, match="frame that the sample was drawn from"):
        season(grid_frame(), sample.assign(reach_id="X" + sample["reach_id"]), base)


def test_spsurvey_weights_in_feet_give_way_to_the_frame():
    sites = pd.DataFrame({"reach_id": ["R01", "R09", "R22", "R30"], "siteuse": ["Base"] * 3 + ["Over"], "wgt": 22743.3})
    result = season(grid_frame(), sites.assign(stratum="None"), ["R01", "R09", "R30"])
    assert figures(result) == by_hand((40, ["R01", "R09", "R30"]))
    assert noted(result, "frame's count was used")
    with pytest.raises(InputError, match="not as lengths"):
        season(grid_frame(), sites.assign(wgt=[9000, 8000, 7000, 9000]), ["R01", "R09"])


def test_local_variance_needs_a_balanced_sample(sample):
    base = with_status(sample)
    plain = figures(season(grid_frame(), sample, base))
    assert figures(season(grid_frame(), sample, base, variance="local"))[1] != pytest.approx(plain[1])
    result = season(grid_frame(), None, base, variance="local")
    assert figures(result) == pytest.approx(plain)
    assert noted(result, "spatially balanced")
