"""An earlier season keeps its own lengths, ranges and pieces, or the run says that it cannot. Worked by hand.

The frame has twelve reaches of 2 km, and the draw has four of them, so each stands for three.
"""

import pandas as pd
import pytest
import shapely
from shapely.ops import substring

import reddframe
from reddframe import InputError, draw_sample, make_field_pack, select_reaches, update_sample
from support.changing_frames import base_of, every_total, lines_frame, records, redd_totals
from support.draws import noted
from support.rivers import layer

BASE = ["5", "6", "10", "12"]
OTHERS = dict.fromkeys(BASE[1:], 2)


def drawn(frame):
    sample = draw_sample(frame, 4, method="stream_order", seed=1).sample
    assert sorted(base_of(sample), key=int) == BASE
    return sample


def with_length(metres):
    """Reach 5 keeps its mouth."""
    frame = lines_frame()
    frame.loc[4, ["geometry", "length_m"]] = [substring(frame.geometry[4], 2000 - metres, 2000), metres]
    return frame


def split():
    """Reach 13 is the upper half of reach 5."""
    piece = lines_frame().loc[[4]].assign(reach_id="13", split_from="5", length_m=1000.0)
    piece = piece.set_geometry([substring(piece.geometry[4], 0, 1000)], crs=piece.crs)
    return pd.concat([with_length(1000), piece], ignore_index=True)


def totals(result):
    return result.totals["estimate"][result.totals["quantity"] == "redds"].tolist()


def index(frame, sample, surveys, redds):
    return reddframe.estimate_index(frame, surveys, redds, sample=sample, efficiency=1, density="pooled")


def both(frame, sample, surveys, redds):
    return reddframe.estimate_redds(frame, surveys, redds, sample=sample, replicates=2), index(
        frame, sample, surveys, redds
    )


def ranged(*outside):
    return lines_frame().assign(in_coho=lambda own: ~own["reach_id"].isin(outside))


def test_each_season_has_its_own_range_of_a_species(tmp_path):
    sample, ones = drawn(ranged()), dict.fromkeys(BASE, 1)
    for year, frame in ((2027, ranged("1", "2", "3", "4")), (2028, ranged("1"))):
        result = update_sample(sample, frame=frame, first_year=year)
        assert not result.warnings and noted(result, "in_coho", f"changes in {year}")
        sample = result.sample
    pd.DataFrame(sample.drop(columns="geometry")).to_csv(tmp_path / "draw.csv", index=False)
    for given in (sample, tmp_path / "draw.csv"):
        for result in both(frame, given, *records({2026: ones, 2027: ones, 2028: ones})):
            assert totals(result) == pytest.approx([12, 8, 11]) and not noted(result, "in_coho")


def test_a_change_of_range_without_a_year_is_told():
    first, later = drawn(ranged()), ranged("1", "2")
    for result in both(later, first, *records({2026: dict.fromkeys(BASE, 1)})):
        assert noted(result, "in_coho of reaches 1, 2", "first_year")
    assert noted(update_sample(first.drop(columns="ranges"), frame=later, first_year=2027), "no record of in_coho")


def test_a_lost_reach_stays_outside_the_range_that_it_was_outside():
    frame = ranged("1", "2")
    sample = update_sample(drawn(frame), frame=frame[1:], first_year=2027).sample
    assert totals(redd_totals(frame[1:], sample, {2026: dict.fromkeys(BASE, 1)})) == pytest.approx([10])


def test_an_unknown_redd_may_be_of_a_species_whose_range_has_since_shrunk():
    surveys, redds = records({2026: dict.fromkeys(BASE, 6)})
    redds["species"] = [*[None] * 6, *["coho", "chinook"] * 9]
    sample = update_sample(drawn(ranged()), frame=ranged("5"), first_year=2027).sample
    then, now = (
        reddframe.estimate_redds(frame, surveys, redds, sample=own, method="calibrated", seed=1)
        for frame, own in ((ranged(), drawn(ranged())), (ranged("5"), sample))
    )
    assert totals(then) == pytest.approx([36, 36], rel=0.02)
    assert totals(now) == pytest.approx(totals(then))


@pytest.mark.parametrize(("before", "after"), [(2000, 1000), (1000, 2000)])
def test_lengths_walked_are_set_against_the_length_of_their_season(before, after):
    """A redd to a kilometre: 1 km of reach 5 is walked in both seasons, and all of the others."""
    frame = with_length(after)
    sample = update_sample(drawn(with_length(before)), frame=frame, first_year=2027).sample
    surveys, redds = records({2026: OTHERS | {"5": 1}, 2027: OTHERS | {"5": 1}})
    surveys["surveyed_m"] = [2000, 2000, 2000, 1000] * 2
    by_reach, by_length = both(frame, sample, surveys, redds)
    assert totals(by_reach) == pytest.approx([3 * (6 + metres / 1000) for metres in (before, after)])
    assert totals(by_length) == pytest.approx([22 + metres / 1000 for metres in (before, after)])
    assert by_reach.reaches["redds_per_km"].tolist() == pytest.approx([1] * 8)


def test_a_whole_reach_walked_before_it_was_shortened_raises_nothing():
    sample = update_sample(drawn(lines_frame()), frame=with_length(500), first_year=2027).sample
    surveys, redds = records({2026: OTHERS | {"5": 2}})
    for result in both(with_length(500), sample, surveys.assign(surveyed_m=2000), redds):
        assert totals(result) == pytest.approx([24]) and not noted(result, "walked")


def test_spans_on_a_reach_of_another_length_are_told():
    then, now = (own.assign(from_km=[0.0, 2, 4, 6] * 3) for own in (lines_frame(), with_length(1000)))
    sample = update_sample(drawn(then), frame=now, first_year=2027).sample
    surveys, redds = records({2026: OTHERS | {"5": 1}})
    surveys = surveys.assign(from_km=[2, 2, 6, 0], to_km=[4, 4, 8, 1])
    assert noted(index(now, sample, surveys, redds), "another length then", "reach 5 in 2026", "frame of their time")
    remedy = index(then, sample, surveys, redds)
    assert totals(remedy) == pytest.approx([24]) and not noted(remedy, "another length then")


def test_sub_reaches_that_came_or_went_later():
    longer = lines_frame(13).assign(subreach_of=[*[None] * 12, "5"])
    given = records({2026: OTHERS | {"5": 2}})
    gained = update_sample(drawn(lines_frame()), frame=longer, first_year=2027).sample
    assert totals(index(longer, gained, *given)) == pytest.approx([24])
    lost = update_sample(drawn(longer), frame=lines_frame(), first_year=2027).sample
    assert noted(index(lines_frame(), lost, *given), "lengths of sub-reaches", "reach 13 in 2026")
    assert not noted(index(longer, lost, *given), "lengths of sub-reaches")
    assert not noted(index(lines_frame(), lost, *records({2027: OTHERS | {"5": 2}})), "lengths of sub-reaches")


def test_a_redd_on_water_that_was_lost_counts_until_then():
    frame = with_length(1000)
    sample = update_sample(drawn(lines_frame()), frame=frame, first_year=2027).sample
    surveys, redds = records({year: dict.fromkeys(BASE, 1) for year in (2026, 2027)})
    places = [(3000, 1600), (3000, 3000), (6000, 3000), (6000, 7000)] * 2
    result = reddframe.estimate_redds(frame, surveys, layer(places, **redds.drop(columns="reach_id")), sample=sample)
    assert totals(result) == pytest.approx([12, 9]) and noted(result, "1 redd lay on water that reach 5")
    named = reddframe.estimate_redds(frame, surveys, layer(places, **redds), sample=sample)
    assert noted(named, "row 5: the redd lies 600 m from")  # of 2027, and not that of 2026
    assert not noted(result, "from its recorded reach")


def test_the_surveys_before_a_split_outlive_the_piece_that_kept_the_id():
    frame = split()[split()["reach_id"] != "5"]
    sample = update_sample(drawn(lines_frame()), frame=split(), first_year=2027).sample
    sample = update_sample(sample, frame=frame, first_year=2028).sample
    counts = {2026: OTHERS | {"5": 10}, 2027: OTHERS | {"5": 5, "13": 5}, 2028: OTHERS | {"13": 1}}
    found = every_total(frame, sample, counts)
    assert found["redds"] == found["auc"] == pytest.approx([48, 48, 21])
    assert found["index"] == pytest.approx([48, 48, 23], rel=1e-5)
    assert "split" not in " ".join(redd_totals(frame, sample, counts).warnings)
    assert noted(redd_totals(frame, sample, counts | {2027: OTHERS | {"5": 5}}), "split in 2027", "too low")


def test_a_piece_left_unwalked_just_after_its_split_is_told():
    first = drawn(lines_frame())
    counts = {2026: OTHERS | {"5": 2}, 2027: OTHERS | {"5": 1}, 2028: OTHERS | {"5": 1, "13": 1}}
    assert "13 (split from 5) is first visited in 2028" in " ".join(redd_totals(split(), first, counts).warnings)
    confirmed = redd_totals(split(), first, counts, answers={"surveys.before_split": "as_read"})
    assert "split" not in " ".join(confirmed.warnings)
    in_2027, in_2028 = (update_sample(first, frame=split(), first_year=year).sample for year in (2027, 2028))
    assert noted(redd_totals(split(), in_2027, counts), "no visit to reach 13 (split from 5) in 2027,")
    assert "split" not in " ".join(redd_totals(split(), in_2028, counts).warnings)


def test_the_index_says_when_it_guesses_a_lost_reachs_stratum():
    """Stratum a is 7 reaches with 1 redd each, and b is 5 with 9."""
    frame = lines_frame().assign(stratum=["a"] * 7 + ["b"] * 5)
    sample = update_sample(drawn(lines_frame()), frame=frame[:10], first_year=2027).sample
    given = records({2026: {"5": 1, "6": 1, "10": 9, "12": 9}})
    assert noted(index(frame[:10], sample, *given), "commonest", "reaches 11, 12 in 2026, as a", "frame of their time")
    remedy = index(frame, sample, *given)
    assert totals(remedy) == pytest.approx([52]) and not noted(remedy, "commonest")
    assert not noted(index(frame[:10], sample, *records({2027: {"5": 1, "6": 1, "10": 9}})), "commonest")


def test_a_pack_without_the_frame_warns_of_a_line_that_is_out_of_date():
    frame = with_length(500)
    listed = select_reaches(update_sample(drawn(lines_frame()), frame=frame, first_year=2027).sample).reaches
    assert "The length of reach 5 has changed" in make_field_pack(listed).warnings[0]
    result = make_field_pack(listed, frame=frame)
    assert not result.warnings and shapely.length(result.reaches.geometry[0]) == pytest.approx(500)


@pytest.mark.parametrize("cell", ["2000 m", '{"then": {}}'])
def test_a_damaged_history_is_refused(cell):
    sample = drawn(lines_frame()).assign(earlier=[cell, *[None] * 11])
    with pytest.raises(InputError, match="not as Reddframe wrote it"):
        redd_totals(lines_frame(), sample, {2026: dict.fromkeys(BASE, 1)})
