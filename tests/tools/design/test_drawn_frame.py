"""A draw is followed through splits, renamings and merges, and no tool trusts an id whose line has moved."""

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely.ops import substring

import reddframe
from reddframe import InputError, draw_sample, make_field_pack, select_reaches, update_sample
from support.changing_frames import bare, base_of, every_total, lines_frame, records, redd_totals
from support.draws import noted
from support.rivers import layer


@pytest.fixture(scope="module")
def drawn():
    sample = draw_sample(lines_frame(), 4, method="stream_order", seed=1).sample
    assert sorted(base_of(sample), key=int) == ["5", "6", "10", "12"]
    return sample


def cut(frame, reach, new, **columns):
    """Give the upper half of a reach a new id."""
    frame, row = frame.copy(), frame.index[frame["reach_id"] == reach][0]
    upper, lower = (substring(frame.geometry[row], a, a + 0.5, normalized=True) for a in (0, 0.5))
    frame.loc[row, ["geometry", "length_m"]] = [lower, lower.length]
    piece = frame.loc[[row]].assign(reach_id=new, **columns).set_geometry([upper], crs=frame.crs)
    return pd.concat([frame, piece], ignore_index=True)


def merged(frame, kept, lost):
    frame, pair = frame.copy(), frame["reach_id"].isin([kept, lost])
    line, row = shapely.line_merge(shapely.union_all(frame.geometry[pair].to_numpy())), frame["reach_id"] == kept
    frame.loc[frame.index[row][0], ["geometry", "length_m"]] = [line, line.length]
    return frame.assign(merged_from=np.where(row, lost, None))[frame["reach_id"] != lost]


def no_lines(table):
    return pd.DataFrame(table.drop(columns="geometry"))


def halves(upper_5, upper_6):
    before = dict.fromkeys(["5", "6", "10", "12"], 4)
    return {2026: before, 2027: before | dict.fromkeys(["5", "6", upper_5, upper_6], 2)}


SPLITS = {
    "name": (bare(cut(cut(lines_frame(), "5", "5b"), "6", "6b")), "5b", "6b"),
    "line": (cut(cut(lines_frame(), "5", "13"), "6", "14").to_crs(4326), "13", "14"),
    "lineage": (no_lines(cut(cut(lines_frame(), "5", "13", split_from="5"), "6", "14", split_from="6")), "13", "14"),
}


@pytest.mark.parametrize("evidence", SPLITS)
def test_a_split_reach_counts_as_the_unit_that_was_drawn(drawn, evidence):
    frame, *pieces = SPLITS[evidence]
    for totals in every_total(frame, drawn, halves(*pieces)).values():
        assert totals == pytest.approx([48, 48])
    for sample in (drawn, select_reaches(drawn).reaches):
        result = redd_totals(frame, sample, halves(*pieces))
        assert result.totals["estimate"].tolist() == pytest.approx([48, 48])
        assert noted(result, "count together", f"{pieces[0]} with 5")
        assert not noted(result, "changed") and not noted(result, "no visit")


def test_a_name_alone_does_not_make_a_piece(drawn):
    frame = pd.concat([bare(lines_frame()), pd.DataFrame({"reach_id": ["5b"], "length_m": 60.0})])
    assert noted(select_reaches(drawn, frame=frame), "5b: new")


def test_a_channel_beside_a_drawn_reach_is_no_piece_of_it(drawn):
    frame = cut(lines_frame(), "5", "13")
    beside = frame[frame["reach_id"] == "5"]
    frame = pd.concat([frame, beside.assign(reach_id="14", geometry=beside.translate(40))])
    assert noted(select_reaches(drawn, frame=frame), "reach 14: new")


def test_a_piece_that_was_not_walked_is_named(drawn):
    counts = halves("13", "14")
    counts[2028] = {reach: n for reach, n in counts[2027].items() if reach != "13"}
    assert noted(redd_totals(SPLITS["line"][0], drawn, counts), "no visit to reach 13 (split from 5) in 2028,")


@pytest.mark.parametrize("walked", [{"surveyed_m": [1000, *[2000] * 3]}, {"share_walked": [0.5, 1, 1, 1]}])
def test_half_a_reach_walked_before_it_was_split_is_still_half(drawn, walked):
    surveys, redds = records({2026: {"5": 2, "6": 4, "10": 4, "12": 4}})
    result = reddframe.estimate_redds(SPLITS["line"][0], surveys.assign(**walked), redds, sample=drawn, replicates=2)
    assert result.totals["estimate"][0] == pytest.approx(48)
    assert noted(result, "5 (50% in 2026)") and noted(result, "no visit") == ("share_walked" in walked)


def test_a_redd_recorded_before_the_split_is_not_far_from_its_reach(drawn):
    surveys, redds = records({2026: dict.fromkeys(["5", "6"], 1)})
    redds = layer([(3000, 1900), (3000, 5000)], **redds)
    result = reddframe.estimate_redds(cut(lines_frame(), "5", "13", split_from="5"), surveys, redds, sample=drawn)
    assert noted(result, "row 2: the redd lies 1,000 m from")


def test_pieces_and_new_names_that_the_draw_was_told_of_outlive_the_frame(drawn):
    frame = cut(lines_frame(), "5", "13", split_from="5").replace({"reach_id": {"6": "Mill"}})
    frame["renamed_from"] = np.where(frame["reach_id"] == "Mill", "6", None)
    later = frame[~frame["reach_id"].isin(["5", "13", "Mill"])]
    others = {"10": 4, "12": 4}
    counts = {2026: others | {"5": 4, "6": 4}, 2027: others | {"5": 1, "13": 3, "Mill": 8}}
    with pytest.raises(InputError, match=r"5, 6, 13, Mill is not a reach of the frame.*first_year"):
        redd_totals(later, drawn, counts)
    closed = update_sample(drawn, frame=later, first_year=2028).sample
    with pytest.raises(InputError, match=r"13, Mill is not a reach.*do so now"):
        redd_totals(later, closed, counts)
    told = update_sample(closed, frame=frame).sample
    assert redd_totals(later, told, counts).totals["estimate"].tolist() == pytest.approx([48, 60])
    with pytest.raises(InputError, match="13 is part of reach 5"):
        update_sample(told, refused="13")


def test_results_by_reach_are_not_joined_to_a_renumbered_frame(drawn):
    made = redd_totals(lines_frame(), drawn, {2027: {"5": 1, "6": 4, "10": 2, "12": 4}})
    with pytest.raises(InputError, match="wrong water"):
        reddframe.write_report(made.totals, reaches=made.reaches, frame=renumbered())
    with pytest.raises(InputError, match="wrong water"):
        reddframe.plan_sample(made.reaches.drop(columns="weight"), frame=renumbered())


def test_the_pack_has_all_the_pieces_but_not_those_split_before_the_draw():
    early = cut(lines_frame(), "5", "13", split_from="5")
    listed = select_reaches(draw_sample(early, 1, census="5", seed=1).sample).reaches[:1]
    frame = cut(cut(early, "5", "14", split_from="5"), "14", "15", split_from="14")
    for reaches in (listed, no_lines(listed)):
        pack = make_field_pack(reaches, frame=frame).reaches
        assert dict(zip(pack["reach_id"], pack["subreach_of"].fillna(""))) == {"5": "", "14": "5", "15": "5"}


def test_the_draws_units_overrule_the_frames(drawn):
    frame = cut(lines_frame(), "6", "13", split_from="6")
    frame["subreach_of"] = frame["reach_id"].map({"6": "5", "13": "7"})
    counts = {2027: {"5": 4, "6": 2, "13": 2, "10": 4, "12": 4}}
    assert redd_totals(frame, drawn, counts).totals["estimate"][0] == pytest.approx(48)


@pytest.mark.parametrize("by_line", [True, False])
def test_a_renamed_reach_keeps_its_weight_and_its_earlier_records(drawn, by_line):
    frame = lines_frame().replace({"reach_id": {"5": "Mill"}})
    frame = frame if by_line else bare(frame).assign(renamed_from=np.where(frame["reach_id"] == "Mill", "5", None))
    counts = {2026: {"5": 8, "6": 0, "10": 4, "12": 4}, 2027: {"Mill": 12, "6": 0, "10": 4, "12": 4}}
    for totals in every_total(frame, drawn, counts).values():
        assert totals == pytest.approx([48, 60])
    after = update_sample(drawn, refused="Mill", reason="Gate", frame=frame).sample
    assert after["reach_id"][after["status"] == "refused"].tolist() == ["5"]


def test_a_split_in_which_no_piece_keeps_the_id(drawn):
    frame = cut(lines_frame(), "5", "5b").replace({"reach_id": {"5": "5a"}})
    others = dict.fromkeys(["6", "10", "12"], 4)
    for given in (frame, bare(frame)):
        result = redd_totals(given, drawn, {2026: others | {"5": 4}, 2027: others | {"5a": 1, "5b": 3}})
        assert result.totals["estimate"].tolist() == pytest.approx([48, 48])


@pytest.mark.parametrize("evidence", [no_lines, lambda frame: frame.drop(columns="merged_from")])
def test_merged_reaches_count_as_drawn_and_stop_the_run_if_one_is_sampled(drawn, evidence):
    counts = {2027: dict.fromkeys(base_of(drawn), 4)}
    for totals in every_total(evidence(merged(lines_frame(), "1", "2")), drawn, counts).values():
        assert totals == pytest.approx([48])
    for pair in (("6", "7"), ("7", "6")):
        frame = evidence(merged(lines_frame(), *pair))
        with pytest.raises(InputError, match="merges reach 6 of the sample"):
            redd_totals(frame, drawn, counts)
        assert noted(select_reaches(drawn, frame=frame), "6: merged")


def test_the_pack_stops_at_a_merge_with_a_reach_that_the_list_lacks(drawn):
    for pair in (("6", "7"), ("7", "6")):
        with pytest.raises(InputError, match="merges reach 6"):
            make_field_pack(select_reaches(drawn).reaches, frame=merged(lines_frame(), *pair))


def test_a_sub_reach_merged_into_its_own_reach_keeps_its_records():
    frame = lines_frame().assign(subreach_of=[None, "1", *[None] * 10])
    sample = draw_sample(frame, 3, census="1", seed=1).sample
    others = dict.fromkeys(base_of(sample)[1:], 1)
    result = redd_totals(merged(frame, "1", "2"), sample, {2026: others | {"1": 1, "2": 1}, 2027: others | {"1": 2}})
    assert result.totals["estimate"].tolist() == pytest.approx([12, 12])


def renumbered():
    return lines_frame().assign(reach_id=np.roll(lines_frame()["reach_id"], 4))


@pytest.mark.parametrize("form", [lambda table: table, no_lines])
def test_no_total_and_no_addition_trusts_a_renumbered_frame(drawn, form):
    sample, counts = form(drawn), {2027: dict.fromkeys(base_of(drawn), 4)}
    live = records(counts)[0].assign(count=1)
    for run in (
        lambda: redd_totals(renumbered(), sample, counts),
        lambda: reddframe.estimate_index(renumbered(), *records(counts), sample=sample, efficiency=1),
        lambda: reddframe.estimate_auc(live, 10, efficiency=1, frame=renumbered(), sample=sample),
        lambda: update_sample(sample, frame=renumbered(), first_year=2027),
    ):
        with pytest.raises(InputError, match=r"5 \(drawn on Beaver, now on Cedar\).*previous"):
            run()
    assert "in another place" in select_reaches(sample, frame=renumbered()).warnings[0]
    assert "in another place" in update_sample(sample, refused="5", frame=renumbered()).warnings[0]
    checked = reddframe.check_records(frame=renumbered(), sample=sample)
    assert "moved_reach" in checked.problems["check"].tolist()


def test_lines_mapped_anew_pass_and_the_user_can_vouch_for_those_further_off(drawn):
    counts = {2027: dict.fromkeys(base_of(drawn), 4)}
    near, far = (lines_frame().assign(geometry=lambda own, m=metres: own.translate(m)) for metres in (60, 200))
    assert not noted(redd_totals(near, drawn, counts), "changed")
    with pytest.raises(InputError, match=r"frame\.moved_reaches=as_read"):
        redd_totals(far, drawn, counts)
    result = redd_totals(far, drawn, counts, answers={"frame.moved_reaches": "as_read"})
    assert result.totals["estimate"][0] == pytest.approx(48)


def test_the_pack_keeps_the_drawn_lines_when_a_rebuild_has_renumbered():
    lines = [[(0, 12_000), (0, 0)], *([(4000 * side, y), (0, y)] for side, y in ((1, 2000), (-1, 6000), (1, 10_000)))]
    streams = layer(lines, stream_name=["Main", "Beaver", "Cedar", "Deer"])
    options = {"outlets": layer([(0, 0)])}
    dammed = reddframe.build_frame(streams, barriers=layer([(2000, 2000)]), **options).frame
    listed = select_reaches(draw_sample(dammed, len(dammed), seed=1).sample).reaches
    rebuilt = reddframe.build_frame(streams, **options).frame
    result = make_field_pack(listed, frame=rebuilt)
    names = [dict(zip(table["reach_id"], table["stream_name"])) for table in (listed, result.reaches, rebuilt)]
    assert names[0] == names[1] and not names[0].items() <= names[2].items()
    assert "drawn on Cedar, now on Beaver" in result.warnings[0]
    for lacking in (no_lines(listed), listed.assign(subreaches="99")):  # such a pack would not be whole
        with pytest.raises(InputError, match="wrong water"):
            make_field_pack(lacking, frame=rebuilt)


def test_a_sub_reachs_id_is_not_trusted_either():
    frame = lines_frame().assign(subreach_of=[None, "1", *[None] * 10])
    listed = select_reaches(draw_sample(frame, 1, census="1", seed=1).sample).reaches[:1]
    with pytest.raises(InputError, match="wrong water"):
        make_field_pack(listed, frame=frame.replace({"reach_id": {"2": "9", "9": "2"}}))


def test_the_fingerprint_speaks_for_a_draw_that_has_lost_its_lines(drawn):
    sample = no_lines(drawn).drop(columns="stream_name")
    assert not select_reaches(sample, frame=lines_frame()).warnings
    assert noted(select_reaches(sample, frame=renumbered()), "its ids or lines differ")


@pytest.mark.parametrize("host", ["1", "2"])
def test_a_dropped_side_channel_is_lost_and_not_merged(host):
    frame = lines_frame()
    y = 2000 * int(host)
    side = layer([[(70, y - 300), (70, y - 1700)]], reach_id=["13"], frame_order=[13], length_m=[1400.0])
    sample = draw_sample(pd.concat([frame, side], ignore_index=True), 2, census="1", seed=1).sample
    after = update_sample(sample, frame=frame, first_year=2027).sample
    assert after["reach_id"][after["closed_year"].notna()].tolist() == ["13"]
    counts = {2027: dict.fromkeys(select_reaches(after, year=2027).reaches["reach_id"], 1)}
    assert redd_totals(frame, after, counts).totals["estimate"][0] == pytest.approx(12)


def shifted(taker, giver):
    """Give the lower half of a reach to the one below."""
    return merged(cut(lines_frame(), giver, "13", split_from=giver), taker, giver)


@pytest.mark.parametrize(
    "evidence",
    [no_lines, lambda frame: frame.drop(columns=["merged_from", "split_from"]).replace({"reach_id": {"13": "giver"}})],
)
def test_a_boundary_moved_between_units_is_a_merge(drawn, evidence):
    counts = {2027: dict.fromkeys(base_of(drawn), 4)}
    assert redd_totals(evidence(shifted("1", "2")), drawn, counts).totals["estimate"][0] == pytest.approx(48)
    for taker, giver, sampled in (("6", "7", "6"), ("9", "10", "10")):
        frame = evidence(shifted(taker, giver)).replace({"reach_id": {"giver": giver}})
        for sample in (drawn, update_sample(drawn, frame=frame, first_year=2027).sample):
            with pytest.raises(InputError, match=f"merges reach {sampled} of the sample"):
                redd_totals(frame, sample, counts)
    with pytest.raises(InputError, match="merges reach 10"):
        redd_totals(frame, select_reaches(drawn).reaches, counts)


def test_a_stream_name_that_was_given_or_differs_in_kind_does_not_stop_a_total(drawn):
    counts, frame = {2027: dict.fromkeys(base_of(drawn), 4)}, lines_frame().assign(stream_name="Unnamed")
    frame.loc[frame["reach_id"] == "5", "stream_name"] = "Fern Creek"
    result = redd_totals(frame, no_lines(drawn).assign(stream_name="Unnamed"), counts)
    assert result.totals["estimate"][0] == pytest.approx(48) and not noted(result, "different streams")
    by_basin = pd.DataFrame({"reach_id": base_of(drawn), "weight": 3, "stream_name": "Alder"})
    result = redd_totals(lines_frame(), by_basin, counts)
    assert result.totals["estimate"][0] == pytest.approx(48)
    assert noted(result, "drawn on Alder, now on Beaver", "frame.stream_names=as_read")


def test_notes_in_an_evaluation_column_do_not_stop_a_sample_that_has_its_own_status():
    notes = ["Sampled", "Sampled", "Surveyed twice", "Permission granted"]
    sample = pd.DataFrame({"reach_id": ["1", "5", "7", "10"], "weight": 3, "status": "base", "EvalStatus": notes})
    result = redd_totals(lines_frame(), sample, {2026: dict.fromkeys(sample["reach_id"], 1)})
    assert result.totals["estimate"][0] == pytest.approx(12)
    assert noted(result, "keep their status", "Surveyed twice")


def test_a_new_id_without_the_frame_is_not_said_to_be_a_piece(drawn):
    told = update_sample(drawn, frame=lines_frame().replace({"reach_id": {"5": "Mill"}})).sample
    with pytest.raises(InputError, match=r"reach 5 or its new id.*give frame"):
        update_sample(told, refused="Mill")


def test_a_merged_replacement_is_named_as_it_comes_in(drawn):
    coming = int(drawn["reach_id"][4])
    other = next(k for k in (coming - 1, coming + 1) if (k - 1) // 4 == (coming - 1) // 4)
    result = update_sample(drawn, refused="12", frame=merged(lines_frame(), str(coming), str(other)))
    assert noted(result, f"merges reach {coming}, now in the base", "Split it again")


def test_a_draw_without_lines_or_names_tells_new_numbering_by_lengths():
    frame = bare(lines_frame()).assign(length_m=1000 * 1.1 ** np.arange(12))
    sample = draw_sample(frame, 4, method="stream_order", seed=1).sample
    (warning,) = select_reaches(sample, frame=frame.assign(reach_id=range(2, 14))).warnings
    assert "numbered anew" in warning and "add_reaches" not in warning


def test_a_merge_is_undone_by_a_split_at_the_drawn_boundary(drawn):
    frame = reddframe.edit_frame(
        lines_frame(), edits=pd.DataFrame([{"action": "merge", "reach_id": 10, "to": 9}])
    ).frame
    undone, elsewhere = (
        reddframe.edit_frame(frame, edits=layer([(6000, y)], action=["split"])).frame for y in (2020, 2600)
    )
    others = dict.fromkeys(["5", "6", "12"], 4)
    counts = {2026: others | {"10": 4}, 2027: others | {"13": 8}}
    for sample in (drawn, select_reaches(drawn).reaches):
        assert redd_totals(undone, sample, counts).totals["estimate"].tolist() == pytest.approx([48, 60])
        with pytest.raises(InputError, match="merges reach 10"):
            redd_totals(elsewhere, sample, counts)
