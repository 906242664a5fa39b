"""Draws that an agency already has: its own order, its panels, and spsurvey's files. Figures are worked by hand."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

from reddframe import InputError, build_frame, draw_sample, edit_frame, estimate_total, select_reaches, update_sample
from support.draws import grid_frame, noted, redds_in, season, with_status
from support.rivers import layer

ORDER = [7, 2, 11, 4, 9, 1, 12, 5, 8, 3, 10, 6]


def ordered_frame(**columns):
    return pd.DataFrame({"reach_id": range(1, 13), "draw_order": ORDER, **columns})


def panel_table(names=("annual", "3yr-01", "3yr-02", "3yr-03")):
    starts = np.repeat([2025, 2025, 2026, 2027], 2)
    table = {"reach_id": range(1, 9), "status": "base", "weight": 5, "panel": np.repeat(names, 2), "first_year": starts}
    return pd.DataFrame(table)


def version_4(outcomes=(), redds=(2, 4, 6, 8)):
    """Four base sites of weight 10 and twelve replacements. `outcomes` and `redds` are those of the first sites."""
    return pd.DataFrame(
        {
            "siteID": [f"S-{number:02}" for number in range(1, 17)],
            "mdcaty": "Equal",
            "wgt": 10,
            "stratum": "None",
            "panel": ["PanelOne"] * 4 + ["OverSamp"] * 12,
            "EvalStatus": [*outcomes, *["NotEval"] * (16 - len(outcomes))],
            "redds": [*redds, *[None] * (16 - len(redds))],
        }
    )


def version_5(uses=("Base",) * 4 + ("Over",) * 8):
    sites = [f"Site-{number}" for number in range(1, len(uses) + 1)]
    nexts = ["Next" if use == "Over" else "Site-1" if "Near" in use else "None" for use in uses]
    return pd.DataFrame({"siteID": sites, "siteuse": uses, "replsite": nexts, "wgt": 10, "ip": 0.1, "caty": "None"})


def listed(sample, **options):
    return select_reaches(sample, **options).reaches["reach_id"].tolist()


def total(sample, **options):
    result = estimate_total(sample, "redds", variance="srs", **options)
    return result.totals.iloc[-1][["estimate", "reaches_in_frame"]].tolist()


def test_a_frame_s_own_order_is_kept_whatever_the_seed():
    for seed in (1, 2):
        result = draw_sample(ordered_frame(), 4, method="given", seed=seed)
        assert result.sample["reach_id"].tolist() == [6, 2, 10, 4, 8, 12, 1, 9, 5, 11, 3, 7]
        assert with_status(result.sample) == [6, 2, 10, 4]
        assert (result.sample["weight"] == 3).all() and not result.warnings


def test_a_given_draw_is_listed_updated_and_totalled():
    drawn = draw_sample(ordered_frame(), 4, method="given").sample
    after = update_sample(drawn, refused=[2], reason="Locked").sample
    assert listed(after, replacements=1) == [6, 10, 4, 8, 12]
    counts = after["reach_id"].map({6: 1, 10: 2, 4: 3, 8: 6})
    assert total(after.assign(redds=counts)) == pytest.approx([36, 12])


def test_a_given_draw_with_strata_panels_and_sub_reaches_gives_a_season_s_total():
    frame = grid_frame(41, strata=True).assign(subreach_of=[None] * 40 + ["R39"])
    frame["GRTS order"] = [*(np.arange(40) * 7 % 40 * 10 + 5), None]  # R00, R23, R06, R29, R12, R35, R18, R01, R24 ...
    n = {"river": 2, "tributary": 2}
    drawn = draw_sample(frame, n, method="given", panels={1: 1, 2: 1}, first_year=2025).sample
    years = {2025: ["R00", "R06", "R12", "R23"], 2026: ["R00", "R01", "R23", "R29"]}
    for year, reaches in years.items():
        assert sorted(listed(drawn, year=year)) == reaches
        expected = sum(redds_in(reach) * (12 if int(reach[1:]) % 10 < 3 else 28) / 2 for reach in reaches)
        assert season(frame, drawn, reaches, year).totals["estimate"].iloc[0] == pytest.approx(expected)


def test_a_given_order_is_balanced_only_where_the_user_says_so():
    drawn = draw_sample(grid_frame(12).assign(draw_order=ORDER), 5, method="given").sample
    drawn["redds"] = [1, 5, 2, 8, 3] + [None] * 7
    for codes, method in ((None, "srs"), ({"draw_method.given": "grts"}, "local")):
        assert estimate_total(drawn, "redds", codes=codes).totals["method"][0] == method


def test_a_given_draw_can_take_in_new_habitat():
    drawn = draw_sample(grid_frame(12).assign(draw_order=ORDER), 4, method="given").sample
    after = update_sample(drawn, frame=grid_frame(18), add_reaches=2, first_year=2030, seed=1).sample
    assert listed(after, year=2029) == ["R05", "R01", "R09", "R03"]
    assert select_reaches(after, year=2030).reaches["weight"].tolist() == pytest.approx([3] * 6)


def test_drawing_afresh_from_a_frame_with_an_order_says_so():
    result = draw_sample(ordered_frame(), 4, method="stream_order", seed=1)
    assert any("already has a draw" in text and "method to given" in text for text in result.warnings)
    assert not noted(result, "may be the frame order")
    answered = draw_sample(ordered_frame(), 4, method="stream_order", seed=1, columns={"frame.draw_order": ""})
    assert not noted(answered, "already has a draw")
    assert answered.sample["reach_id"].equals(result.sample["reach_id"])


def test_a_ranked_frame_given_as_a_sample_is_pointed_to_draw_sample():
    assert "method given" in select_reaches(ordered_frame()).warnings[0]


def test_reaches_without_a_rank_come_last_with_a_warning():
    frame = ordered_frame(census=[1] + [0] * 11)
    frame["draw_order"] = frame["draw_order"].where(frame["draw_order"] < 7)
    result = draw_sample(frame, 4, method="given", seed=1)
    assert result.sample["reach_id"].tolist()[:7] == [1, 6, 2, 10, 4, 8, 12]
    assert "5 reaches have no rank" in result.warnings[0]
    with pytest.raises(InputError, match="needs 7 reaches, but only 6"):
        draw_sample(frame, 7, method="given")


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (ordered_frame().rename(columns={"draw_order": "rank"}), {}, "no draw_order column.*draw_order=rank"),
        (ordered_frame(draw_order=[1, *ORDER[1:]]), {}, "rank 1 is given to more than one"),
        (ordered_frame(draw_order=["first", *ORDER[1:]]), {}, "first"),
        (ordered_frame(length_m=[90_000] + [1000] * 11), {"proportional_to": "length_m"}, "could not have been missed"),
    ],
)
def test_an_order_that_cannot_be_kept_is_refused(frame, options, message):
    with pytest.raises(InputError, match=message):
        draw_sample(frame, 4, method="given", **options)


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (ordered_frame(frame_order=ORDER), "order of the frame itself"),
        (ordered_frame(panel="A"), "its own panel"),
        (ordered_frame(siteID=ORDER, wgt=10), "a sample from spsurvey"),
    ],
)
def test_what_a_given_draw_may_have_misread_is_warned_of(frame, words):
    assert any(words in text for text in draw_sample(frame, 4, method="given").warnings)


def test_panels_come_round_as_their_names_say():
    for table in (panel_table(), panel_table(("Annual", "3-year A", "3-year B", "3-year C"))):
        assert [listed(table, year=year) for year in (2026, 2028)] == [[1, 2, 5, 6], [1, 2, 3, 4]]
        result = select_reaches(table, year=2026)
        assert result.reaches["weight"].tolist() == pytest.approx([10] * 4)
        assert noted(result, "read from the panels' names") and not result.warnings


def test_panels_that_start_a_year_apart_are_taken_to_rotate_and_asked_about():
    table = panel_table(("annual", "A", "B", "C"))
    assert listed(table, year=2029) == [1, 2, 5, 6]
    assert "every 3 years" in select_reaches(table, year=2029).warnings[0]
    assert len(listed(table, year=2029, answers={"sample.rotation": "annual"})) == 8


@pytest.mark.parametrize(
    "table",
    [panel_table(("W", "X", "Y", "Z")), *(panel_table().drop(columns=name) for name in ("first_year", "panel"))],
)
def test_panels_with_no_schedule_are_never_listed_in_silence(table):
    result = select_reaches(table, year=2027)
    assert len(result.reaches) == 8 and "every_years" in result.warnings[0]


def test_a_ranked_frame_with_panels_has_the_rest_as_replacements():
    panels = {6: ("annual", 2025), 2: ("2yr-A", 2025), 10: ("2yr-B", 2026)}
    frame = ordered_frame().join(pd.DataFrame(panels, index=["panel", "first_year"]).T, on="reach_id")
    after = update_sample(frame, refused=[10], reason="Locked").sample
    assert [listed(after, year=year) for year in (2025, 2026)] == [[6, 2], [6, 4]]


@pytest.mark.parametrize("options", [{"columns": {"reach_id": "siteID"}}, {}])
def test_the_oversample_of_spsurvey_4_waits_its_turn(tmp_path, options):
    version_4().to_csv(path := tmp_path / "sample.csv", index=False)
    result = select_reaches(path, **options)
    assert result.reaches["reach_id"].tolist() == ["S-01", "S-02", "S-03", "S-04"]
    assert noted(result, "spsurvey 4", "4 base sites", "12 replacements") and not result.warnings
    assert total(path, **options) == pytest.approx([200, 40])
    assert listed(version_4().rename(columns=str.upper), replacements=1)[3:] == ["S-04", "S-05"]
    after = update_sample(path, refused="S-02", reason="Locked", **options).sample
    assert after.set_index("reach_id").loc["S-05", ["replaces", "panel"]].tolist() == ["S-02", "PanelOne"]
    assert listed(update_sample(after, refused="S-05", reason="Locked").sample) == ["S-01", "S-03", "S-04", "S-06"]


@pytest.mark.parametrize("options", [{"columns": {"reach_id": "siteID"}}, {}])
def test_spsurvey_5_keeps_the_order_of_its_site_ids(tmp_path, options):
    sites = version_5().sort_values("siteID", ascending=False)  # Site-9 first, and Site-10 before Site-2 as text
    sites.to_csv(path := tmp_path / "sample.csv", index=False)
    result = update_sample(path, refused="Site-2", reason="Locked", **options)
    assert noted(result, "Site-5 replaces Site-2") and not result.warnings


def test_evaluated_sites_share_the_frame_as_spsurvey_s_adjwgt_has_them():
    outcomes = ("Sampled", "Landowner_Denial", "NonTarget", "Sampled", "Physical_Barrier", "Sampled", "Sampled")
    sites = version_4(outcomes, (2, None, None, 8, None, 1, 3))
    # Seven were tried and one is out of target, which leaves 6/7 of 40 reaches, with a mean of 3.5.
    assert total(sites) == pytest.approx([120, 240 / 7])
    reaches = select_reaches(sites, replacements=1).reaches
    assert reaches["reach_id"].tolist() == ["S-01", "S-04", "S-06", "S-07", "S-08"]
    assert reaches["replaces"].tolist()[2:4] == ["S-05", "S-03"]
    assert total(sites.rename(columns={"EvalStatus": "Status"})) == pytest.approx([120, 240 / 7])
    adjusted = sites.assign(wgt=[40 / 7] * 7 + [0] * 9)
    assert total(adjusted) == pytest.approx([120, 240 / 7])
    assert total(adjusted[:7], answers={"sample.weights": "adjusted"}) == pytest.approx([120, 240 / 7])
    assert "already adjusted" in estimate_total(adjusted[:7], "redds").warnings[0]
    after = update_sample(sites, refused="S-01", reason="Sold").sample
    assert after["weight"][after["status"] == "base"].sum() == pytest.approx(240 / 7, rel=0.03)


def test_weights_in_kilometres_give_way_to_the_frame_after_a_refusal_too():
    frame, used = grid_frame(), ["R00", "R14", "R21", "R28"]
    sites = version_4().assign(reach_id=[f"R{7 * row % 40:02}" for row in range(16)], wgt=12.0).drop(columns="redds")
    evaluated = sites.assign(EvalStatus=["TS", "LD", "TS", "TS", "TS"] + ["NN"] * 11)
    for sample in (evaluated, update_sample(sites, refused="R07", reason="Locked").sample):
        assert season(frame, sample, used).totals["estimate"].iloc[0] == pytest.approx(10 * sum(map(redds_in, used)))


def test_a_site_lost_in_the_evaluation_is_replaced_when_it_is_named():
    sites = version_4(("Sampled", "LD"))
    assert noted(select_reaches(sites), "S-02 has no replacement yet")
    after = select_reaches(update_sample(sites, refused="S-02", reason="Locked").sample).reaches
    assert after["reach_id"].tolist() == ["S-01", "S-03", "S-04", "S-05"]
    assert after["weight"].tolist() == pytest.approx([10] * 4)


def test_a_layer_of_sites_may_bring_the_frame_s_own_ids_and_coordinates():
    x, y = 500_000 + 100 * np.arange(16), np.full(16, 4_450_000)
    sites = version_4().assign(SITE_ID=[f"L{16 - row}" for row in range(16)], ycoord=y, YCOORD=y / 2, xcoord=x)
    layer = gpd.GeoDataFrame(sites, geometry=gpd.points_from_xy(x, y), crs=26910)
    assert listed(layer, replacements=1, columns={"reach_id": "SITE_ID"}) == ["L16", "L15", "L14", "L13", "L12"]


def test_each_stratum_s_evaluation_is_its_own():
    one = version_4(("Sampled", "LD", "Sampled", "Sampled", "Sampled"), (2, None, 6, 8, 4)).assign(stratum="river")
    other = version_4().assign(stratum="tributary", wgt=5, siteID=[f"S-{number}" for number in range(17, 33)])
    assert total(pd.concat([one, other], ignore_index=True)) == pytest.approx([200 + 100, 40 + 20])


def test_a_replacement_ruled_out_before_its_turn_does_not_shrink_the_frame():
    assert total(version_4(("Sampled",) * 4 + ("NotEval", "NonTarget"))) == pytest.approx([200, 40])


def test_an_evaluation_in_a_programme_s_own_words_needs_their_meaning():
    sites = version_4(("Dry",), (None, 4, 6, 8))
    with pytest.raises(InputError, match=r"EvalStatus.*Dry does not say"):
        total(sites)
    assert total(sites, codes={"eval_status.Dry": "out_of_target"}) == pytest.approx([180, 30])
    assert total(sites, columns={"eval_status": ""}) == pytest.approx([240, 40])


@pytest.mark.parametrize(
    ("sites", "words"),
    [
        (version_4().drop(index=1), "lacks 1 site"),
        (version_4(("Sampled", "LD", "Sampled", "Sampled", "NotEval", "Sampled")), "passed over"),
        (version_4().assign(status="base"), "of the oversample"),
    ],
)
def test_a_file_of_spsurvey_s_that_was_not_kept_by_its_rules_is_warned_of(sites, words):
    assert any(words in text for text in select_reaches(sites).warnings)


def test_nearest_neighbours_are_not_random_replacements():
    result = select_reaches(version_5(("Base", "Base", "Over", "Near-1st", "Near-2nd")), replacements=3)
    assert result.reaches["reach_id"].tolist() == ["Site-1", "Site-2", "Site-3"]
    assert result.set_aside["row"].tolist() == [4, 5] and "nearest neighbour" in result.warnings[0]


def test_legacy_sites_keep_their_weights_or_stand_alone():
    sites = version_5(("Legacy", "Base", "Base", "Base", "Over")).assign(redds=[20, 1, 2, 3, None])
    assert total(sites) == pytest.approx([260, 40])
    assert "legacy sites" in estimate_total(sites, "redds").warnings[0]
    assert total(sites, answers={"sample.legacy": "alone"}) == pytest.approx([20 + 39 * 2, 40])


@pytest.mark.parametrize("mark", ["census", "legacy"])
def test_a_mark_on_a_sub_reach_is_not_dropped_in_silence(mark):
    frame = grid_frame(20).assign(subreach_of=[None] * 19 + ["R03"], **{mark: [0] * 19 + [1]})
    assert f"Mark reach R03 as {mark}" in draw_sample(frame, 5, seed=1).warnings[0]
    assert noted(season(frame, None, ["R01", "R02", "R03", "R19"]), "Mark reach R03") == (mark == "census")
    frame.loc[3, mark] = 1
    assert not draw_sample(frame, 5, seed=1).warnings


def test_a_refusal_of_a_sub_reach_is_not_dropped_in_silence():
    frame = grid_frame(20).assign(subreach_of=[None] * 19 + ["R03"])
    sample = pd.DataFrame({"reach_id": ["R01", "R02", "R03", "R19"], "status": ["base"] * 3 + ["refused"]})
    for result in (season(frame, sample, ["R01", "R02", "R03"]), select_reaches(sample, frame=frame)):
        assert any("sub-reach R19 is not used" in text for text in result.warnings)


def test_a_rank_that_a_split_copied_is_explained():
    frame = build_frame(layer([[(0, 8000), (0, 0)]]), outlets=layer([(0, 0)]), reach_length_m=4000).frame
    split = edit_frame(frame.assign(draw_order=[2, 1]), edits=layer([(0, 2000)], action=["split"]))
    assert "Changes: 1 split." in " ".join(split.notes)
    with pytest.raises(InputError, match="before the split"):
        draw_sample(split.frame, n=1, method="given")
