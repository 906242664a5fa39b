"""The plain count. Every expected figure is added up by hand, or stated in the source of the agency's file."""

import numpy as np
import pandas as pd
import pytest

from reddframe import InputError, count_redds, estimate_redds, map_redds
from support.small_basin import frame, redds, surveys

VISITS = pd.DataFrame(
    [
        ("Mill", "1", "2031-10-01", 2),
        ("Mill", "1", "2031-10-15", 7),
        ("Mill", "1", "2031-10-29", 0),
        ("Mill", "2", "2031-10-01", 3),
        ("Mill", "2", "2031-10-22", 1),
        ("Fern", "1", "2031-10-02", 0),
        ("Fern", "2", "2031-10-02", None),
        ("Mill", "1", "2032-10-05", 4),
    ],
    columns=["Stream", "Reach", "Date", "Redds"],
)
YEARS = pd.DataFrame({"Creek": ["Mill", "Fern"], "2029": [5, 0], "2030": [8, None], "2031": [13, 2]})


def small_case(folder):
    VISITS.to_csv(folder / "redds.csv", index=False)
    return {"redds": str(folder / "redds.csv")}


def figures(table, *keys, column="estimate"):
    """Give a column by some others, with -1 for a blank."""
    return table.set_index(list(keys))[column].fillna(-1).to_dict()


def days(row, *names):
    return [f"{row[name]:%m-%d}" for name in names]


def test_each_table_adds_up_to_the_count_once():
    result = count_redds(VISITS)
    assert figures(result.totals, "season") == {"2031": 13, "2032": 4}
    assert figures(result.streams, "stream", "season") == {
        ("Fern", "2031"): 0,
        ("Mill", "2031"): 13,
        ("Mill", "2032"): 4,
    }
    assert figures(result.reaches.query("season == '2031'"), "stream", "reach_id", column="redds") == {
        ("Fern", "1"): 0,
        ("Fern", "2"): -1,
        ("Mill", "1"): 9,
        ("Mill", "2"): 4,
    }
    first = result.totals.iloc[0]
    assert days(first, "first_date", "peak_date", "last_date") == ["10-01", "10-15", "10-22"]
    assert first[["streams_surveyed", "reaches_surveyed", "visits"]].tolist() == [2, 3, 6]
    assert result.totals["reaches_changed"].tolist() == [0, 2]
    assert result.notes[0].startswith("Tally. Redds: 8 rows read, 1 set aside")
    assert any("row 7" in text and "blank" in text for text in result.warnings)


def test_a_frame_is_never_expanded_to_and_gives_the_lengths():
    seen = redds((3, 400, "coho"), (-4, 450, "coho"), (5, 3600, "chinook"))
    result = count_redds(seen, surveys=surveys("AB"), frame=frame())
    assert figures(result.totals, "species") == {"chinook": 1, "coho": 2} and result.warnings == []
    coho = result.reaches[result.reaches["species"] == "coho"]
    assert figures(coho, "reach_id", column="redds") == {"A": 2, "B": 0, "C": -1, "D": -1, "E": -1}
    assert result.totals["length_m"].tolist() == pytest.approx([frame().length[:2].sum()] * 2)
    assert coho.geometry.iloc[0].equals(frame().geometry.iloc[0])


def test_a_sub_reach_is_surveyed_with_its_reach():
    result = count_redds(redds((-600, 2010, "coho")), surveys=surveys("C"), frame=frame())
    assert figures(result.reaches, "reach_id", column="redds") == {"A": -1, "B": -1, "C": 1, "D": 0, "E": -1}


def test_a_redd_seen_again_counts_once_on_the_day_when_it_was_found():
    rows = [("a", "2031-10-01", 1), ("a", "2031-10-08", 2), ("b", "2031-10-08", 1), ("a", "2031-10-15", 4)]
    total = count_redds(pd.DataFrame(rows, columns=["redd_id", "date", "age"])).totals.iloc[0]
    assert total["estimate"] == 2 and days(total, "first_date", "last_date") == ["10-01", "10-08"]


def test_one_id_in_two_streams_is_two_redds():
    rows = pd.DataFrame({"River": ["Mill", "Fern"], "Reach": 1, "Redd ID": 1, "Date": ["2031-10-01", "2031-10-09"]})
    assert figures(count_redds(rows).streams, "stream") == {"Fern": 1, "Mill": 1}


DOWN = YEARS.melt("Creek", var_name="Year", value_name="Redds").dropna()
SUMMED = pd.concat([YEARS, pd.DataFrame([["Total", 5, 8, 15]], columns=YEARS.columns)]).assign(Total=[26, 2, 28])
BY_YEAR = {
    "down": DOWN,
    "down, in French": DOWN.set_axis(["Rivière", "Année", "Redds"], axis=1),
    "down, with each year's total": pd.concat(
        [DOWN, pd.DataFrame({"Creek": "All streams", "Year": ["2029", "2030", "2031"], "Redds": [5, 8, 15]})]
    ),
    "across": YEARS,
    "across, with words": YEARS.set_axis(["Creek", "Redds 2029", "Redds 2030", "Redds 2031"], axis=1),
    "across, with totals": SUMMED,
    "streams across": SUMMED.set_index("Creek").T.rename_axis("Year").reset_index(),
}


@pytest.mark.parametrize("shape", BY_YEAR)
def test_years_stand_in_for_dates(shape, tmp_path):
    BY_YEAR[shape].to_csv(tmp_path / "counts.csv", index=False, float_format="%g")
    result = count_redds(tmp_path / "counts.csv")
    assert figures(result.totals, "season") == {"2029": 5, "2030": 8, "2031": 15} and result.warnings == []
    assert figures(result.streams.query("stream == 'Fern'"), "season") == {"2029": 0, "2031": 2}
    assert result.totals[["first_date", "visits"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("text", "total", "said"),
    [
        ("Stream,Season,Year,Redds/Mill,Fall,2030,3/Mill,Fall,2031,5", 8, ""),
        ("Stream,Date,Redds/Mill,2030,3/Mill,2031,5", 8, ""),
        ("Stream,2030,2031/Mill,3,NS/Fern,1,4", 8, "no count in 1 row"),
        ("Stream,Year,Redds/Mill,2030,3/,2031,5", 8, "stream is blank"),
        ("Stream,Year,Redds/Mill,2030,3/Mill,2030,5/Mill,2031,4/Fern,2030,4/Fern,2031,1", 17, "several counts"),
        ("Stream,Year,Spawners/Mill,2030,30/Mill,2031,45", 2, "Each row is counted as one redd"),
    ],
)
def test_tables_by_year_as_they_are_typed(text, total, said, tmp_path):
    (tmp_path / "counts.csv").write_text(text.replace("/", "\n"))
    result = count_redds(tmp_path / "counts.csv")
    assert figures(result.totals, "season").keys() == {"2030", "2031"} and result.totals["estimate"].sum() == total
    assert [said in warning for warning in result.warnings] == [True] * bool(said)


@pytest.mark.parametrize("rows", [2, 0])
def test_counts_that_are_all_blank_are_no_redds(rows):
    with pytest.raises(InputError, match="no redd and no count"):
        count_redds(pd.DataFrame({"Stream": ["Mill", "Fern"], "Year": 2031, "Redds": None}).head(rows))


def test_a_label_for_several_years_is_no_season():
    table = pd.DataFrame({"Season": "2028-2031", "Date": ["2029-10-01", "2030-10-03"], "Redds": [2, 5]})
    assert figures(count_redds(table).totals, "season") == {"2029": 2, "2030": 5}


def test_a_column_for_each_species():
    table = pd.DataFrame({"Stream": ["Mill", "Fern"], "Year": 2031, "Coho redds": [4, 0], "Chum redds": [7, 2]})
    assert figures(count_redds(table).totals, "species") == {"chum": 9, "coho": 4}


def test_a_table_with_no_place_and_no_time_is_one_season_with_a_warning():
    result = count_redds(pd.DataFrame({"Redds": [4, 1, 6], "Weather": "dry"}))
    assert result.totals["estimate"].tolist() == [11] and result.streams is None
    assert "no date or year" in result.warnings[0]


@pytest.mark.parametrize(
    ("years", "expected"),
    [
        ([2030, 2031, 2031, 2032], {"2030-2031": 3, "2031-2032": 12}),  # only the dates' own years
        ([2031, 2031, 2032, 2032], {"2031": 3, "2032": 12}),
        (["2030/31", "2030/31", "2031/32", "2031/32"], {"2030-2031": 3, "2031-2032": 12}),
    ],
)
def test_a_run_that_crosses_new_year_stays_whole(years, expected):
    dates = ["2030-12-10", "2031-01-05", "2031-12-12", "2032-01-07"]
    table = pd.DataFrame({"Year": years, "Date": dates, "Redds": [2, 1, 8, 4]})
    assert figures(count_redds(table).totals, "season") == expected


def test_a_count_for_one_species_is_no_zero_for_another():
    rows = [("Mill", "coho", 4), ("Mill", "chum", 0), ("Fern", "chum", 9)]
    result = count_redds(pd.DataFrame(rows, columns=["Stream", "Species", "Redds"]).assign(Year=2031))
    assert figures(result.streams, "stream", "species") == {
        ("Fern", "chum"): 9,
        ("Mill", "chum"): 0,
        ("Mill", "coho"): 4,
    }


def test_an_assumed_species_is_spelled_as_the_records_are():
    seen = redds((3, 400, "coho"), (2, 1500, None))
    assert figures(count_redds(seen, assume_species="Coho salmon").totals, "species") == {"coho": 2}
    assert set(map_redds(frame(), seen, assume_species="Coho salmon").redds["species"]) == {"coho"}


def test_a_redd_s_own_length_is_not_the_length_surveyed():
    table = pd.DataFrame({"Date": "2031-10-01", "Reach": "A", "Redd ID": ["a", "b"], "Length (m)": [2.5, 3.0]})
    assert count_redds(table).totals["length_m"].isna().all()


def test_a_count_without_a_year_among_several():
    table = pd.DataFrame({"Stream": list("ABCD"), "Year": [2030, None, 2031, None], "Redds": [4, 2, 3, None]})
    result = count_redds(table)
    assert figures(result.totals, "season") == {"2030": 4, "2031": 3}
    (warning,) = result.warnings
    assert "row 2:" in warning and "7 redds. With such rows there are 9" in warning
    assert figures(count_redds(table, answers={"redds.no_year": "above"}).totals, "season") == {"2030": 6, "2031": 3}


BOTH = pd.DataFrame(
    [(reach, day, count) for reach, counts in {"A": (6, 2), "B": (0, 0), "C": (3, 1), "E": (None, None)}.items()
     for day, count in zip(("2031-10-01", "2031-10-11"), counts)],
    columns=["reach_id", "date", "redds"],
).assign(species="coho")  # fmt: skip


@pytest.mark.parametrize("given", [{}, {"surveys": BOTH}], ids=["alone", "as both"])
def test_one_table_is_both_the_visits_and_their_counts(given):
    lines = frame().query("reach_id != 'D'")
    for tool in (count_redds, map_redds):
        reaches = tool(redds=BOTH, frame=lines, **given).reaches
        assert figures(reaches, "reach_id", column="redds") == {"A": 8, "B": 0, "C": 4, "E": -1}
    total = estimate_redds(frame=lines, redds=BOTH, replicates=20, seed=1, **given).totals.iloc[0]
    assert total[["estimate", "reaches_surveyed"]].tolist() == pytest.approx([12 * 4 / 3, 3])


def test_an_estimate_still_needs_visits_from_somewhere():
    with pytest.raises(InputError, match="surveys are needed"):
        estimate_redds(frame=frame(), redds=redds((3, 400, "coho")))
    result = estimate_redds(frame=frame(), redds=BOTH.query("redds > 0"), replicates=20, seed=1)
    assert any("none has a count of 0" in text for text in result.warnings)


def test_a_visit_that_was_called_off_is_no_zero():
    table = BOTH.dropna().assign(surveyed=lambda rows: np.where(rows["reach_id"] == "B", "no", "yes"))
    for result in (count_redds(table, frame=frame()), map_redds(frame(), table, surveys=table)):
        assert figures(result.reaches, "reach_id", column="redds")["B"] == -1


def test_totals_in_the_hundreds_of_thousands():
    table = pd.DataFrame({"Year": range(2001, 2021), "Redds": np.arange(20) % 7 * 5000 + 1})
    result = count_redds(table.assign(**{f"remark {n}": "x" for n in range(80)}))
    assert result.totals["estimate"].tolist() == table["Redds"].tolist()


def test_hood_canal(reference):
    result = count_redds(reference("hood_canal/hood_canal_redd_data.csv"))
    assert (
        result.totals["estimate"].sum() == result.streams["estimate"].sum() == result.reaches["redds"].sum() == 10_349
    )
    dewatto = figures(result.streams.query("stream == 'Dewatto River'"), "season")
    assert [dewatto[year] for year in ("2007", "2013", "2023")] == [17, 130, 10] and sum(dewatto.values()) == 531
    assert any("309" in text for text in result.warnings)  # the rows that repeat another
    assert not any("running total" in text for text in result.warnings)  # the file is sorted by its counts


def test_clear_creek(reference):
    assert count_redds(reference("clear_creek/Clear_Creek_2022_SCS_redds.csv")).totals["estimate"].tolist() == [43]


def test_bull_trout(reference):
    result = count_redds(reference("bull_trout/BullTroutRedds.csv"))
    assert result.totals["estimate"].sum() == 56_048 and result.streams["stream"].nunique() == 25
    assert result.reaches["redds"].isna().sum() == 23
    assert any("without it 55,310" in text for text in result.warnings)  # two rows have "Total" for their stream


def test_an_old_redd_without_an_id_counts_on_a_first_visit_in_every_tool():
    days = ["2023-12-04"] * 4 + ["2023-12-11"] * 2
    found = pd.DataFrame({"reach_id": list("AABBAB"), "date": days, "age": [1, 2, 1, 3, 2, 1], "species": "coho"})
    visits = found[["reach_id", "date"]].drop_duplicates()
    counted = count_redds(found)
    assert counted.totals["estimate"].tolist() == [5] and "5 redds" in counted.notes[0]
    assert map_redds(frame=frame(), redds=found).counts["estimate"].tolist() == [5]
    assert estimate_redds(frame(), visits, found).totals["redds_counted"].tolist() == [5]


def test_the_spellings_of_a_stream_are_one_stream():
    result = count_redds(
        pd.DataFrame(
            {"Year": [2029, 2030, 2031], "Stream": ["Mill Creek", "MILL CREEK", "Mill Cr."], "Redds": [3, 9, 5]}
        )
    )
    assert result.streams["stream"].nunique() == 1 and result.totals["reaches_changed"].tolist() == [0, 0, 0]


def test_redds_on_a_visit_marked_as_not_made_are_not_left_out_in_silence():
    table = pd.DataFrame(
        {"reach_id": list("ABC"), "date": "2031-10-01", "Surveyed": ["no", "no", "yes"], "Redds": [5, 0, 2]}
    )
    result = count_redds(table)
    assert (
        result.totals["estimate"].tolist() == [2] and "row 1:" in result.warnings[0] and "5 redds" in result.warnings[0]
    )
    assert count_redds(table[1:]).warnings == []


BY_SPECIES = pd.DataFrame(
    {"reach_id": list("AABBC"), "date": "2023-12-04", "species": ["coho", "chinook", "coho", "chinook", None]}
).assign(redds=[4, 2, 1, None, 0])


def test_choosing_a_species_tells_of_the_visits_that_go_with_the_other_rows():
    result = estimate_redds(frame(), redds=BY_SPECIES, keep_rows="species=coho")
    assert any("leaves no row of reach C" in text for text in result.warnings)
    assert not any("leaves no row" in text for text in count_redds(BY_SPECIES[:4], keep_rows="species=coho").warnings)


def test_an_estimate_says_that_it_takes_one_species_blank_for_none():
    result = estimate_redds(frame(), redds=BY_SPECIES)
    assert any("row 4: the count is blank, but" in text for text in result.warnings)


@pytest.mark.parametrize("place", ["reach_id", "stream"])
def test_a_place_written_only_when_a_redd_is_new_does_not_make_two_of_it(place):
    days = ["2031-10-01"] * 2 + ["2031-10-11"] * 3
    table = pd.DataFrame(
        {"date": days, place: ["A", "A", None, None, "B"], "redd_id": list("ababc"), "age": [1, 1, 2, 2, 1]}
    )
    result = count_redds(table)
    assert result.reaches["redds"].tolist() == [2, 1] and result.warnings == []


def test_a_count_without_its_reach_is_pointed_out():
    result = count_redds(pd.DataFrame({"date": "2031-10-01", "reach_id": ["A", None, "C"], "redds": [3, 4, 0]}))
    assert result.totals["estimate"].tolist() == [7] and 'row 2, column "reach_id"' in result.warnings[0]


def test_the_lengths_of_crews_who_share_a_reach_are_added():
    visits = pd.DataFrame({"reach_id": "A", "date": ["2031-10-01"] * 2 + ["2031-10-11"], "surveyed_m": [400, 600, 700]})
    result = count_redds(pd.DataFrame({"reach_id": ["A"], "date": "2031-10-01", "age": 1}), surveys=visits)
    assert result.reaches["length_m"].tolist() == [1000]


def test_two_runs_of_one_year_are_not_added_in_silence():
    result = count_redds(pd.DataFrame({"Season": ["Spring 2030", "Fall 2030"], "Reach": "A", "Redds": [3, 5]}))
    assert "Spring 2030, Fall 2030 are added together" in result.warnings[0]


@pytest.mark.parametrize("stream", [pd.Categorical(["Mill", "Mill", "Fern"]), [17, 17, 18]])
def test_a_map_on_a_frame_without_lines_takes_a_stream_of_any_type(stream):
    found = pd.DataFrame({"date": "2031-10-01", "reach_id": list("AAB"), "redd_id": list("abc"), "stream": stream})
    result = map_redds(frame=pd.DataFrame({"reach_id": ["A", "B"]}), redds=found)
    assert sorted(result.reaches["redds"]) == [1, 2]
