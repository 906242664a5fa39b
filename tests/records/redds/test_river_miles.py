"""Visits and redds placed by river mile. Every expected reach and length is worked by hand."""

import pandas as pd
import pytest
import shapely

import reddframe
from reddframe import InputError
from support import small_basin
from support.river_miles import DAY, LATER, MILE_M, about, count, frame, redds, spans


def counts(result, column="redds"):
    reaches = result.reaches[result.reaches["surveyed"]]
    return dict(zip(reaches["reach_id"], reaches[column]))


def test_a_span_covers_the_reaches_that_it_overlaps_whichever_way_it_is_written():
    surveys = spans(("Mill Creek", 5, 0), ("elk cr.", 2, 4))
    found = redds(("Mill Creek", 0.3), ("Mill Creek", 0.3), ("MILL CK", 4.5), ("Elk Creek", 3))
    result = count(found, surveys, frame())
    assert counts(result) == {"M1": 2, "M2": 0, "M3": 1, "E2": 1}
    assert counts(result, "length_m") == pytest.approx(
        {"M1": 2 * MILE_M, "M2": 2 * MILE_M, "M3": MILE_M, "E2": 2 * MILE_M}
    )
    assert result.warnings == []
    assert "Surveys: 2 rows read, 0 set aside" in result.notes[0]
    assert {"from_km", "to_km", "river_km"} <= set(result.columns_read["read_as"])


@pytest.mark.parametrize(
    ("header", "reach"),
    [("RM", "M2"), ("River Mile", "M2"), ("RiverMi", "M2"), ("rkm", "M1"), ("River km", "M1"), ("PK", "M1")],
)
def test_the_header_says_whether_3_is_miles_or_kilometres(header, reach):
    found = redds(("Mill Creek", 3)).rename(columns={"RM": header})
    assert counts(count(found, frame=frame())) == {reach: 1}


def test_a_unit_is_never_guessed():
    found, columns = redds(("Mill Creek", 3)).rename(columns={"RM": "Station"}), {"river_km": "Station"}
    with pytest.raises(InputError, match=r'"Station".*miles or kilometres'):
        count(found, frame=frame(), columns=columns)
    assert counts(count(found, frame=frame(), columns=columns, units={"river_km": "mi"})) == {"M2": 1}


def test_rounding_at_a_boundary_makes_no_visit_and_loses_no_redd():
    found = redds(("Mill Creek", 2.0), ("Mill Creek", 2.05))
    result = count(found, spans(("Mill Creek", 0, 2.1)), frame())
    assert counts(result) == {"M1": 2}
    assert result.warnings == []


@pytest.mark.parametrize(
    ("row", "words"), [(("Mill Creek", 9.5), "no reach of the frame lies"), (("Bear", 1), "Bear is not a stream")]
)
def test_a_redd_off_the_frame_stops_an_estimate_or_is_set_aside(row, words):
    given = frame(), spans(("Mill Creek", 0, 8)), redds(("Mill Creek", 1), row)
    with pytest.raises(InputError, match=words):
        reddframe.estimate_redds(*given)
    result = reddframe.estimate_redds(*given, unsurveyed="set_aside")
    assert about(result, words)
    assert result.set_aside["row"].tolist() == [2]


def test_river_miles_need_their_stream_and_a_frame_that_has_them():
    surveys, found = spans(("Mill Creek", 0, 8)), redds(("Mill Creek", 1))
    with pytest.raises(InputError, match="needs its stream"):
        reddframe.estimate_redds(frame(), surveys.drop(columns="Stream"), found)
    with pytest.raises(InputError, match="does not say where its reaches lie"):
        reddframe.estimate_redds(frame()[["reach_id"]], surveys, found)
    with pytest.raises(InputError, match="several reaches"):
        reddframe.estimate_redds(frame().assign(Stream="Mill Creek"), surveys, found)


def test_a_recorded_reach_stands_and_its_river_mile_is_not_even_read():
    found = redds(("Mill Creek", "near 7")).assign(reach_id="M1", River="Eel", Observer="AB", Crew="1")
    result = reddframe.estimate_redds(frame(), spans(("Mill Creek", 0, 8)), found, seed=1)
    assert result.redds[["reach_id", "RM"]].to_numpy().tolist() == [["M1", "near 7"]]


@pytest.mark.parametrize("upstream", [False, True])
def test_a_redd_goes_to_its_place_on_the_line_measured_from_its_own_streams_mouth(upstream):
    basin = small_basin.frame()
    basin = basin.set_geometry(shapely.reverse(basin.geometry.to_numpy()), crs=basin.crs) if upstream else basin
    found = pd.DataFrame({"stream": ["Alder", "Alder", "Cedar"], "rkm": [0.5, 2.5, 0.3], "date": DAY})
    points = reddframe.map_redds(basin, found).redds.sort_values("reach_id")
    assert points["reach_id"].tolist() == ["A", "B", "C"]
    assert (points.geometry.x - small_basin.EAST).tolist() == pytest.approx([0, 0, -300], abs=0.01)
    assert (points.geometry.y - small_basin.NORTH).tolist() == pytest.approx([500, 2500, 2000], abs=0.01)


def test_distances_from_the_outlet_are_read_where_only_they_fit_and_asked_about_where_both_do():
    def along_m(stream, rkm, **options):
        result = reddframe.map_redds(
            small_basin.frame(), pd.DataFrame({"stream": [stream], "rkm": rkm, "date": DAY}), **options
        )
        return round(result.redds["along_m"].item()), bool(about(result, "own mouth"))

    assert along_m("Cedar", 2.3) == (300, False)
    assert along_m("Elder", 2.03) == (2030, True)
    assert along_m("Elder", 2.03, answers={"frame.river_origin": "outlet"}) == (30, False)


def test_without_a_frame_the_length_surveyed_is_the_union_of_a_streams_spans():
    table = spans(("Mill", 0, 2), ("Mill", 3, 1, LATER), ("Mill", 5, 6, LATER), ("Elk", 0, 1)).assign(
        redds=[2, 0, 1, 4]
    )
    lengths = {"Elk": MILE_M, "Mill": 4 * MILE_M}
    alone = count(table)
    assert counts(alone) == {"Elk": 4, "Mill": 3}
    assert counts(alone, "length_m") == pytest.approx(lengths)
    apart = count(redds(("Mill", 1.5)), table.drop(columns="redds"))
    assert counts(apart) == {"Elk": 0, "Mill": 1}
    assert counts(apart, "length_m") == pytest.approx(lengths)


def test_spans_can_be_checked_and_reported():
    surveys, found = spans(("Mill Creek", 0, 8), ("Elk Creek", 0, 4)), redds(("Mill Creek", 1))
    for given in ({}, {"redds": found}, {"frame": frame()}, {"redds": found, "frame": frame()}):
        checked = reddframe.check_records(surveys=surveys, **given)
        assert checked.summary["errors"].sum() == checked.summary["warnings"].sum() == 0
        assert (checked.summary["rows_used"] == checked.summary["rows_read"]).all()
    totals = reddframe.estimate_redds(frame(), surveys, found).totals
    assert b"6 visits to 6 reaches" in reddframe.write_report(totals, surveys=surveys, frame=frame()).report


def test_spans_with_their_counts_go_to_reaches_only_if_each_lies_within_one():
    """Three of six reaches, one of them half walked: (4 + 0 + 3 / 0.5) x 2 = 20."""
    table = spans(("Mill Creek", 0, 2.1), ("Mill Creek", 2, 4), ("Elk Creek", 1, 0)).assign(
        redds=[4, 0, 3], species="coho"
    )
    assert counts(count(table, frame=frame())) == {"M1": 4, "M2": 0, "E1": 3}
    assert reddframe.estimate_redds(frame(), redds=table).totals["estimate"].item() == pytest.approx(20)
    table.loc[1, "rm_upper"] = 7
    assert counts(count(table, frame=frame())) == {"Mill Creek": 4, "Elk Creek": 3}
    with pytest.raises(InputError, match=r"row 2.*not within one reach"):
        reddframe.estimate_redds(frame(), redds=table)


def test_hood_canals_lengths_are_those_that_geos_gives_for_its_spans(reference):
    path = reference("hood_canal/hood_canal_redd_data.csv")
    rows = pd.read_csv(path).dropna(subset=["rm_lower", "rm_upper"]).query("rm_lower != rm_upper")
    rows["line"] = [shapely.LineString([(a, 0), (b, 0)]) for a, b in zip(rows["rm_lower"], rows["rm_upper"])]
    miles = {
        (stream, str(year)): shapely.union_all(own["line"]).length
        for (stream, year), own in rows.groupby(["stream", "year"])
    }
    streams = count(path).streams.set_index(["stream", "season"])
    assert (streams["length_m"] / MILE_M).to_dict() == pytest.approx(miles)


@pytest.mark.parametrize(
    ("walked", "warned"),
    [
        ({"Start RM": [0, "bridge"], "End RM": [2, 4]}, True),
        ({"Miles surveyed": [2, -99]}, True),
        ({"Survey length": "2:30"}, True),
        ({"Miles surveyed": 0}, False),
        ({"Start RM": 0, "End RM": 0}, False),
    ],
)
def test_a_visit_that_names_its_reach_stands_where_the_length_walked_says_nothing(walked, warned):
    surveys = pd.DataFrame({"reach_id": ["M1", "M2"], "date": DAY, **walked})
    found = pd.DataFrame({"reach_id": ["M1", "M2", "M2"], "date": DAY, "age": 1, "Observer": "#REF!"})
    result = reddframe.estimate_redds(frame()[:2], surveys, found, assume_species="coho")
    assert result.totals["estimate"].tolist() == [3]
    assert bool(about(result, "2: how much was walked cannot be read")) == warned
