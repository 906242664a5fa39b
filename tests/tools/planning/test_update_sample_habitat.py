"""Habitat that opens or is lost. Each stratum's reaches hold equal counts, so every total is known exactly."""

import zipfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

from reddframe import (
    InputError,
    check_records,
    draw_sample,
    edit_frame,
    estimate_total,
    make_field_pack,
    select_reaches,
    update_sample,
)
from support.changing_frames import bare, base_of, every_total, lines_frame, records, redd_totals
from support.draws import STORED_DRAW, STORED_SETTINGS, grid_frame, noted

RELEASED = Path(__file__).parents[2] / "contract" / "releases" / "0.1.0" / "files.zip"


def due(sample, year):
    return select_reaches(sample, year=year).reaches["reach_id"].astype(str).tolist()


def five_above(last_old, reaches):
    return {reach: 5 if int(reach) > last_old else 1 for reach in reaches}


@pytest.fixture(scope="module")
def first():
    return draw_sample(lines_frame(), 4, seed=1).sample


@pytest.fixture(scope="module")
def grown(first):
    return update_sample(first, frame=lines_frame(16), add_reaches=2, first_year=2027, seed=1).sample


@pytest.mark.parametrize("form", [bare, lambda frame: frame])
def test_new_habitat_counts_from_its_first_year_in_every_tool(form, tmp_path):
    drawn = draw_sample(form(lines_frame()), 4, method="stream_order", seed=1).sample
    update_sample(drawn, frame=form(lines_frame(16)), add_reaches=2, first_year=2027, seed=1, out=tmp_path)
    (stored,) = tmp_path.glob("sample.*")
    counts = {year: five_above(12, due(stored, year)) for year in (2026, 2027)}
    assert [len(own) for own in counts.values()] == [4, 6]
    for totals in every_total(form(lines_frame(16)), stored, counts).values():
        assert totals == pytest.approx([12, 32])
    result = redd_totals(form(lines_frame(16)), stored, counts)
    assert result.totals["reaches_in_frame"].tolist() == [12, 16]
    assert not noted(result, "changed") and not noted(result, "non-response")
    surveys, redds = records(counts)
    problems = check_records(redds=redds, surveys=surveys, frame=form(lines_frame(16)), sample=stored).problems
    assert "drawn_reach_not_visited" not in problems["check"].tolist()


def test_values_joined_to_the_draw_need_their_year(grown):
    for year, total in ((2026, 12), (2027, 32)):
        valued = grown.assign(redds=grown["reach_id"].map(five_above(12, due(grown, year))))
        assert estimate_total(valued, "redds", year=year).totals["estimate"][0] == pytest.approx(total)
        assert estimate_total(valued.assign(season=year), "redds").totals["estimate"][0] == pytest.approx(total)
    with pytest.raises(InputError, match="Give year"):
        estimate_total(valued, "redds")


def test_the_earlier_frame_or_a_years_list_gives_the_same_totals(grown):
    counts = {year: five_above(12, due(grown, year)) for year in (2026, 2027)}
    assert redd_totals(lines_frame(), grown, counts).totals["estimate"].tolist() == pytest.approx([12, 32])
    for year, total in ((2026, 12), (2027, 32)):
        listed = select_reaches(grown, year=year).reaches
        assert redd_totals(lines_frame(16), listed, {year: counts[year]}).totals["estimate"][0] == pytest.approx(total)


def test_new_reaches_that_the_draw_never_saw_are_the_first_warning(first):
    result = redd_totals(lines_frame(16), first, {2027: five_above(12, base_of(first))})
    assert all(words in result.warnings[0] for words in ("13, 14, 15, 16: new", "add_reaches"))


def test_a_new_reach_surveyed_before_it_opened_is_named(grown):
    result = redd_totals(lines_frame(16), grown, {2026: five_above(12, base_of(grown))})
    assert result.totals["estimate"][0] == pytest.approx(12)
    assert noted(result, "outside the frame of that year", base_of(grown, "added 2027")[0])


def test_every_new_reach_has_the_stated_chance(first):
    drawn = [
        update_sample(first, frame=lines_frame(17), add_reaches=2, first_year=2027, seed=k).sample for k in range(40)
    ]
    times = pd.Series([reach for own in drawn for reach in base_of(own, "added 2027")]).value_counts()
    assert drawn[0]["inclusion_prob"][12:].tolist() == pytest.approx([0.4] * 5)
    assert len(times) == 5 and (abs(times - 16) <= 3 * np.sqrt(40 * 0.4 * 0.6)).all()


def test_habitat_can_open_again_and_a_new_reach_is_replaced_by_a_new_one(grown):
    lost = base_of(grown, "added 2027")[0]
    again = update_sample(
        grown, refused=[lost], reason="Gate", frame=lines_frame(22), add_reaches=3, first_year=2029
    ).sample
    again = update_sample(again, frame=lines_frame(24), add_reaches=2, first_year=2029).sample
    assert again["stratum"][again["replaces"] == lost].tolist() == ["added 2027"]
    sizes = again[again["status"] == "base"].groupby("stratum")["weight"].sum().round(9).to_dict()
    assert sizes == {"all": 12, "added 2027": 4, "added 2029": 6, "added 2029 (2)": 2}
    counts = {2026: due(grown, 2026), 2027: due(grown, 2027), 2029: due(again, 2029)}
    for totals in every_total(lines_frame(24), again, {y: five_above(12, own) for y, own in counts.items()}).values():
        assert totals == pytest.approx([12, 32, 72])


def test_a_draw_of_0_1_0_with_strata_and_panels_is_extended_and_keeps_its_seed():
    before, frame = pd.read_csv(STORED_DRAW), grid_frame(70, strata=True)
    result = update_sample(STORED_DRAW, frame=frame, add_reaches="river=2, tributary=4", first_year=2027, seed=5)
    after = result.sample
    kept = ["reach_id", "draw_order", "status", "panel", "stratum", "seed", "frame_fingerprint"]
    assert after[kept][:40].to_numpy().tolist() == before[kept].to_numpy().tolist()
    assert after["weight"][:40].tolist() == pytest.approx(before["weight"].tolist())
    assert (
        draw_sample(grid_frame(strata=True), **STORED_SETTINGS).sample["reach_id"].tolist()
        == before["reach_id"].tolist()
    )
    assert set(after["draw_format"]) == {2} and set(after["seed"][40:]) == {5} and not result.warnings[1:]
    assert set(after["panel"][40:]) == {"annual", "3yr-01", "3yr-02", "3yr-03", "any"}
    assert after[["easting", "northing"]].notna().all(axis=None)
    assert due(after, 2026) == due(STORED_DRAW, 2026)
    for year in (2027, 2028, 2029):
        listed = select_reaches(after, year=year, frame=frame)
        by_stratum = listed.reaches.groupby("stratum")["weight"].agg(["size", "sum"]).round(9)
        assert by_stratum.loc[["river added 2027", "tributary added 2027"]].to_numpy().tolist() == [[2, 9], [4, 21]]
        assert not listed.warnings


def test_the_geopackage_stored_by_0_1_0_is_extended(tmp_path):
    zipfile.ZipFile(RELEASED).extractall(tmp_path)
    stored, built = (tmp_path / "stored/Results" / f"2026-12-21 {name}" for name in ("update sample", "build frame"))
    before, frame = gpd.read_file(stored / "sample.gpkg"), gpd.read_file(built / "frame.gpkg")
    new = frame[frame["subreach_of"].isna()][:5]
    new = new.assign(reach_id=range(101, 106), downstream_id=np.nan, geometry=new.translate(50_000))
    grown = pd.concat([frame, new]).to_crs(4326)
    update_sample(stored / "sample.gpkg", frame=grown, add_reaches=2, first_year=2027, out=tmp_path / "out")
    after = gpd.read_file(tmp_path / "out" / "sample.gpkg")
    assert after.crs == before.crs and after[len(before) :].total_bounds == pytest.approx(new.total_bounds, abs=0.01)
    assert due(after, 2026) == due(before, 2026)
    weights = [select_reaches(after, year=year).reaches["weight"].sum() for year in (2026, 2027)]
    assert weights == pytest.approx(
        [select_reaches(before, year=y).reaches["weight"].sum() + n for y, n in ((2026, 0), (2027, 5))]
    )


def test_lost_habitat_stays_in_earlier_totals_and_its_reach_is_replaced(first):
    ids = first["reach_id"].tolist()
    gone = [ids[0], ids[4], ids[11]]  # a base reach, the next replacement and the last
    frame = lines_frame()[~lines_frame()["reach_id"].isin(gone)].assign(in_coho=True)
    after = update_sample(first, frame=frame, first_year=2027, reason="Slide").sample
    assert due(after, 2027) == [*ids[1:4], ids[5]]
    assert after["weight"][after["status"] == "base"].tolist() == pytest.approx([0, *[9 / 4] * 4])
    assert sorted(make_field_pack(after, frame=frame).reaches["reach_id"]) == sorted(due(after, 2027))
    counts = {2026: dict.fromkeys(ids[:4], 2), 2027: dict.fromkeys(due(after, 2027), 2)}
    for totals in every_total(frame, after, counts).values():
        assert totals == pytest.approx([24, 18])
    result = redd_totals(frame, after, counts)
    assert not any(noted(result, words) for words in ("changed", "non-response", "own weights"))


def test_a_whole_stratum_can_close_as_another_opens():
    frame = lines_frame(20).assign(stratum=lambda own: own["stream_name"])
    result = update_sample(draw_sample(frame[:12], 6, seed=1).sample, frame=frame[4:], add_reaches=4, first_year=2027)
    assert len(result.warnings) == 1 and "33% of the frame" in result.warnings[0]
    counts = {year: five_above(12, due(result.sample, year)) for year in (2026, 2027)}
    for totals in every_total(frame[4:], result.sample, counts).values():
        assert totals == pytest.approx([12, 48])


def test_a_lost_reach_brings_back_its_sub_reaches_for_earlier_seasons():
    frame = lines_frame().assign(subreach_of=[None, "1", *[None] * 10])
    drawn = draw_sample(frame, 3, census="1", seed=1).sample
    after = update_sample(drawn, frame=frame[2:], first_year=2027).sample
    counts = {2026: dict.fromkeys(["2", *base_of(drawn)], 1), 2027: dict.fromkeys(due(after, 2027), 1)}
    assert redd_totals(frame[2:], after, counts).totals["estimate"].tolist() == pytest.approx([12, 10])


def test_a_new_sub_reach_of_a_drawn_reach_is_recorded_with_it(first):
    frame = lines_frame(13).assign(subreach_of=[*[None] * 12, base_of(first)[0]])
    assert noted(select_reaches(first, frame=frame), "other sub-reaches")
    after = update_sample(first, frame=frame, first_year=2027).sample
    assert after["subreaches"][0] == "13" and set(after["draw_format"]) == {2}
    assert not select_reaches(after, frame=frame).warnings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"frame": lines_frame(16)}, "nothing to record.*add_reaches"),
        ({"frame": lines_frame(16), "add_reaches": 2}, "Give first_year"),
        ({"first_year": 2027, "add_reaches": 2}, "Give frame"),
        ({"frame": lines_frame(16), "first_year": 2027}, "13, 14, 15, 16. Give add_reaches"),
        ({"frame": lines_frame(16), "first_year": 2027, "add_reaches": 5}, "allow 1 .* to 4"),
        ({"frame": lines_frame(16), "first_year": 2027, "add_reaches": "river=2"}, "does not fit the strata"),
        ({"frame": lines_frame(), "first_year": 2027, "add_reaches": 2}, "no reach that"),
    ],
)
def test_a_change_that_is_not_fully_stated_is_refused(first, options, message):
    with pytest.raises(InputError, match=message):
        update_sample(first, **options)


def test_part_of_a_draw_cannot_tell_what_is_new(first):
    with pytest.raises(InputError, match="whole stored draw"):
        update_sample(first[:4], frame=lines_frame(16), add_reaches=2, first_year=2027)


def ones(sample, year):
    return {year: dict.fromkeys(due(sample, year), 1)}


@pytest.fixture(scope="module")
def shrunk(first):
    return update_sample(first, frame=lines_frame(8), first_year=2027).sample


def test_added_habitat_can_be_lost_whole(grown):
    assert noted(select_reaches(grown, year=2030, frame=lines_frame()), "lacks reaches 13, 14, 15, 16")
    assert not select_reaches(grown, year=2026, frame=lines_frame()).warnings
    after = update_sample(grown, frame=lines_frame(11), first_year=2030).sample
    assert set(after["reach_id"][after["closed_year"].notna()]) == {"12", "13", "14", "15", "16"}
    for totals in every_total(
        lines_frame(11), after, ones(after, 2026) | ones(after, 2027) | ones(after, 2030)
    ).values():
        assert totals == pytest.approx([12, 16, 11])
    earlier = update_sample(grown, frame=lines_frame(11), first_year=2025).sample
    assert earlier["reach_id"][earlier["closed_year"].notna()].tolist() == ["12"]


def test_an_extract_of_a_dated_draw_is_refused_and_a_years_list_is_for_its_year(shrunk):
    base = shrunk[shrunk["status"] == "base"].assign(redds=1)
    for run in (
        lambda: estimate_total(base, "redds", year=2026),
        lambda: redd_totals(lines_frame(8), base, ones(shrunk, 2026)),
        lambda: select_reaches(base, year=2026),
    ):
        with pytest.raises(InputError, match=r"only some rows.*select_reaches"):
            run()
    for year, total in ((2026, 12), (2027, 8)):
        listed = select_reaches(shrunk, year=year).reaches.assign(redds=1)
        for result in (
            estimate_total(listed, "redds", year=year),
            redd_totals(lines_frame(8), listed, ones(shrunk, year)),
        ):
            assert result.totals["estimate"][0] == pytest.approx(total) and not noted(result, "not listed for")
    assert noted(estimate_total(listed, "redds", year=2026), "not listed for 2026")


def test_a_closed_reach_that_is_back_in_the_frame_is_named_from_the_year_it_closed(shrunk):
    frame, words = lines_frame(), "9, 10, 11, 12, which the draw has as lost from 2027"
    with pytest.raises(InputError, match=words):
        update_sample(shrunk, frame=lines_frame(16), first_year=2030, add_reaches=2)
    assert noted(update_sample(shrunk, frame=frame, refused="1"), words)
    for year in (2026, 2027):
        assert noted(select_reaches(shrunk, year=year, frame=frame), words) == (year == 2027)
        assert noted(redd_totals(frame, shrunk, ones(shrunk, year)), words) == (year == 2027)
    assert not noted(redd_totals(lines_frame(8), shrunk, ones(shrunk, 2027)), "as lost")


def test_habitat_that_opens_again_is_renamed_and_drawn_as_new(first):
    old = ["5", "6", "7", "8"]
    assert {"5", "7"} < {*base_of(first)}
    closed = update_sample(first, frame=lines_frame().query("reach_id not in @old"), first_year=2027).sample
    edits = pd.DataFrame({"action": "rename", "reach_id": old, "to": ["25", "26", "27", "28"]})
    frame = edit_frame(lines_frame(), edits=edits).frame
    assert noted(select_reaches(closed, year=2030, frame=frame), "25, 26, 27, 28, which the draw has as lost")
    after = update_sample(closed, frame=frame, first_year=2030, add_reaches=2, seed=1).sample
    counts = {2026: {"1": 1, "3": 1, "5": 3, "7": 3}} | ones(after, 2027) | {2030: five_above(12, due(after, 2030))}
    for totals in every_total(frame, after, counts).values():
        assert totals == pytest.approx([24, 8, 28])
    assert not select_reaches(after, year=2030, frame=frame).warnings


def test_a_replacement_is_not_listed_before_its_reach_closes(first):
    ids = first["reach_id"].tolist()
    after = update_sample(first, frame=lines_frame().query("reach_id != @ids[0]"), first_year=2027).sample
    again = update_sample(after, refused=[ids[4]]).sample
    for sample, heir in ((after, ids[4]), (again, ids[5])):
        assert due(sample, 2026) == ids[:4] and due(sample, 2027) == [*ids[1:4], heir]
        assert select_reaches(sample, year=2026).reaches["weight"].tolist() == pytest.approx([3] * 4)


def test_a_value_from_before_a_refusal_can_be_counted(first):
    ids = base_of(first)
    after = update_sample(first, refused=[ids[0]]).sample
    valued = after.assign(redds=after["reach_id"].map(dict(zip(ids, [5, 1, 1, 1]))))
    result = estimate_total(valued, "redds")
    assert result.totals["estimate"][0] == pytest.approx(12) and noted(result, "sample.refused_values=count")
    result = estimate_total(valued, "redds", answers={"sample.refused_values": "count"})
    assert result.totals["estimate"][0] == pytest.approx(24) and not noted(result, "non-response")


def test_an_addition_larger_than_the_frame_is_doubted(first):
    for size in (24, 25):
        result = update_sample(first, frame=lines_frame(size), add_reaches=2, first_year=2027, seed=1)
        assert noted(result, "more than the 12") == (size == 25)
