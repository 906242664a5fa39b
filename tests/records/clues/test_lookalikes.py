"""Columns that look like one that a tool reads, but are not. The tables are invented, and figures worked by hand."""

import pandas as pd
import pytest

import reddframe

VISITS = pd.DataFrame({"reach_id": list("AABBCC"), "date": ["2021-10-04", "2021-10-18"] * 3})
ROWS = VISITS.assign(species="coho")
COUNTS = [4, 0, 7, 2, 0, 3]
DAYS = pd.DataFrame({"date": pd.date_range("2021-10-01", periods=10), "count": 20})


def said(tool, **arguments):
    result = getattr(reddframe, tool)(**arguments)
    return result.totals["estimate"].round(6).tolist(), " ".join(result.warnings)


def passage(counts, **options):
    return said("estimate_passage", counts=counts, replicates=20, seed=1, **options)


@pytest.mark.parametrize(
    "header",
    [
        *("Redds nearby", "Lamprey redds", "Possible redds", "Redds to date"),
        *("Reach total", "Day count", "Redds flagged", "New this week", "Definite", "Index count", "Cluster size"),
    ],
)
def test_numbers_that_may_or_may_not_be_the_redds_are_asked_about(header):
    totals, warnings = said("count_redds", redds=ROWS.assign(**{header: COUNTS}))
    assert totals == [6] and f'"{header}" is the number of redds, there are 16' in warnings


@pytest.mark.parametrize("header", ["Bull trout redds", "REDDSCNT", "How many redds?", "Redds this visit"])
def test_a_header_that_says_nothing_else_is_still_read(header):
    assert said("count_redds", redds=VISITS.assign(**{header: COUNTS})) == ([16], "")


@pytest.mark.parametrize("header", ["Landslide", "Flag condition", "Gravel age", "Reach type", "Stage", "Record type"])
def test_new_and_old_under_another_header_are_asked_about(header):
    totals, warnings = said("count_redds", redds=ROWS.assign(**{header: ["new", "old", "new"] * 2}))
    assert totals == [6] and f'If "{header}" is the age' in warnings and "there are 4" in warnings


@pytest.mark.parametrize("header", ["GPS name", "Waypoint", "Site ID", "Pit ID"])
def test_an_id_under_the_header_of_a_device_or_a_place(header):
    rows = ROWS.assign(reach_id="A", **{header: ["p1", "p1", "p2", "p2", "p3", "p3"]})
    assert f'"{header}" is the id of the redd, there are 3' in said("count_redds", redds=rows)[1]


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Target species", ["coho", "chum"]), ("Obs", ["CO", "SH"]), ("Trib", ["Coho", "Chinook"])],
)
def test_names_of_fish_that_are_not_the_redd_s_do_not_part_the_count(header, cells):
    assert said("count_redds", redds=VISITS.assign(**{header: cells * 3}))[0] == [6]


def test_species_that_are_no_fish_raise_nothing():
    assert said("count_redds", redds=VISITS.assign(**{"Tree species": ["alder", "fir"] * 3})) == ([6], "")


def test_numbers_under_species_beside_a_redd_s_age_may_be_fish():
    rows = VISITS.assign(age=1, Coho=COUNTS, Chinook=1)
    assert "which gives 22. If they are fish" in said("count_redds", redds=rows)[1]
    assert said("count_redds", redds=rows, answers="redds.species_columns=fish") == ([6], "")


@pytest.mark.parametrize(
    ("header", "usual", "odd"),
    [
        ("Peak survey", "Y", "N"),
        ("Resurvey", "Y", "N"),
        ("Mussels", "sampled", "not sampled"),
        ("Status", "S", "NS"),
        ("Outcome", "Success", "Failed"),
        ("Comments", None, "High water, no survey"),
        ("Comments", None, "Couldn't survey"),
    ],
)
def test_visits_that_may_not_have_taken_place_are_kept_and_asked_about(header, usual, odd):
    result = reddframe.count_redds(redds=ROWS[:4], surveys=VISITS.assign(**{header: [usual] * 4 + [odd] * 2}))
    assert result.set_aside.empty and any(header in text and "4 visits of 2" in text for text in result.warnings)


def test_a_visit_of_which_nothing_was_walked_is_set_aside():
    result = reddframe.count_redds(redds=ROWS[:4], surveys=VISITS.assign(**{"Pct surveyed": [100] * 4 + [0] * 2}))
    assert result.totals["visits"].tolist() == [4] and len(result.set_aside) == 2


def test_a_no_beside_redds_is_about_something_else():
    assert said("count_redds", redds=ROWS, surveys=VISITS.assign(**{"Peak survey": list("NYNYNY")})) == ([6], "")


@pytest.mark.parametrize(
    ("header", "usual", "odd"),
    [
        ("Test pit", "N", "Y"),
        ("Counted", "yes", "no"),
        ("deleted_at", None, "2021-12-01"),
        ("Certainty", "Definite", "Possible"),
        ("Comments", None, "Probably a test dig"),
        ("New?", "x", None),
        ("Recount", None, "x"),
    ],
)
def test_more_marks_of_rows_that_should_not_count(header, usual, odd):
    warnings = said("count_redds", redds=ROWS.assign(**{header: [usual] * 4 + [odd] * 2}))[1]
    assert "without them, 4 redds" in warnings and f"drop_rows: redds.{header}=" in warnings


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Smolts downstream", [0, 9]),
        ("Downloads", [0, 2]),
        ("Generator hours", [24, 8]),
        ("Office hours", [0, 8]),
        ("Minutes offset", [0, 5]),
        ("Pickets", ["up", "down"]),
    ],
)
def test_what_else_is_logged_at_a_weir_changes_no_total(header, cells):
    assert passage(DAYS.assign(**{header: cells * 5}))[0] == [200]


@pytest.mark.parametrize("header", ["Official share", "Downstream camera share"])
def test_a_share_that_is_named_as_operating_is_not_turned_round(header):
    totals = passage(DAYS.assign(**{header: 0.4}), columns=f"operating={header}")[0]
    assert totals == [500]


def test_a_temperature_is_no_hour_and_a_missed_check_of_a_trap_is_asked_about():
    def twice(header, first, second):
        return pd.concat([DAYS.assign(**{header: first}), DAYS.assign(**{header: second}).drop([4, 5])])

    totals, warnings = passage(twice("Water temp", 6, 18))
    assert totals == [360] and "Water temp" not in warnings
    totals, warnings = passage(twice("Time", "08:00", "20:00"))
    assert totals == [360] and "there are 400" in warnings


def test_a_blank_count_beside_fish_going_down_is_asked_about():
    counts = DAYS.assign(count=[20] * 4 + [None] + [20] * 5, downstream=2, checked=pd.array([True, None] * 5))
    totals, warnings = passage(counts)
    assert totals == [160] and "the net count is 160" in warnings
    assert passage(counts, answers="counts.blank.count=outage")[0] == [pytest.approx(180, abs=1)]


@pytest.mark.parametrize("header", ["Egg count", "Scale count", "Total length", "Tag frequency", "Ocean age"])
def test_other_numbers_about_a_carcass_change_no_share(header):
    fish = pd.DataFrame({"sex": list("FFFM") * 10, header: [2, 2, 3, 5] * 10})
    assert said("estimate_composition", fish=fish, escapement=1000, escapement_se=50)[0] == [750, 250]


def test_a_remark_that_names_a_stream_does_not_part_the_sexes():
    totals = pd.DataFrame({"stream": ["Mill", "Deer"], "estimate": [100, 50], "se": 5, "quantity": "females"})
    sexes = pd.DataFrame({"sex": list("FM") * 4, "Comments": ["Deer"] + [None] * 7})
    assert said("expand_total", totals=totals, sexes=sexes)[0] == [200, 100]


def test_blank_columns_raise_only_our_own_error():
    totals = pd.DataFrame({"estimate": [100], "se": 5, "quantity": None})
    assert said("expand_total", totals=totals, sexes=pd.DataFrame({"sex": list("FM")}))[0] == [200]
    with pytest.raises(reddframe.InputError, match="no row has both"):
        reddframe.draw_sample(pd.DataFrame({"reach_id": list("abc"), "easting": None, "northing": 49e5}), n=2, seed=1)


def test_other_fish_and_the_crew_s_direction_leave_a_counter_s_total_whole():
    assert passage(DAYS.assign(**{"Also seen": ["coho", "chum", None, None, None] * 2}))[0] == [200]
    assert passage(DAYS.assign(**{"Direction walked": ["upstream", "downstream"] * 5}))[0] == [200]


def test_a_place_that_both_creel_tables_have_may_not_be_the_section():
    days = pd.DataFrame({"date": ["2022-09-01", "2022-09-03"] * 2, "Home location": ["Town", "Town", "City", "City"]})
    month = {"first_date": "2022-09-01", "last_date": "2022-09-30", "day_length_h": 10}
    totals, warnings = said(
        "estimate_harvest", counts=days.assign(anglers=2), interviews=days.assign(hours=4, kept=1), **month
    )
    assert totals[0] == 150 and '"Home location" is the section' in warnings  # 30 days, 20 hours, 1 fish in 4
