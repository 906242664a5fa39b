"""What a column of counts means. Expected figures are added up by hand."""

import pandas as pd
import pytest

from reddframe import count_redds

WEEKS = [f"2031-10-{day:02}" for day in (1, 6, 11, 16, 21, 26)]


def count(table, **options):
    result = count_redds(table, **options)
    return result.totals["estimate"].sum(), " ".join(result.warnings)


def points(**columns):
    rows = len(next(iter(columns.values())))
    place = {"easting": [500_000 + 90 * row for row in range(rows)], "northing": 4_900_000}
    return pd.DataFrame({"date": WEEKS[0], "reach_id": "A", **place, **columns})


def visits(**columns):
    return pd.DataFrame({"reach_id": "A", "date": WEEKS, **columns})


@pytest.mark.parametrize("ids", [{}, {"redd_id": list("abcde")}])
def test_a_point_stands_for_its_redds(ids):
    assert count(points(Redds=[1, 8, 1, None, 4], **ids)) == (15, "")


def test_a_cluster_seen_again_counts_at_its_largest():
    table = pd.DataFrame({"date": WEEKS[:3], "redd_id": "a", "age": [1, 2, 2], "redds": [2, 3, 3]})
    assert count(table)[0] == 3


@pytest.mark.parametrize(
    ("columns", "rows", "summed", "why"),
    [
        ({"Redds": [1, 2, 3, 4, 5]}, 5, 15, "numbered"),
        ({"Redds": [1, 2, 3, 1, 2], "reach_id": list("AAABB")}, 5, 9, "numbered"),
        ({"Redds": [3, 3, 3, 2, 2], "reach_id": list("AAABB")}, 5, 13, "their total"),
        ({"Count": [2, 0, 1, 4, 0], "redd_id": list("abcde")}, 5, 7, "fish on a redd"),
    ],
)
def test_a_number_beside_a_redd_that_may_be_something_else_is_asked_about(columns, rows, summed, why):
    total, warned = count(points(**columns))
    assert total == rows and why in warned and f"there are {summed}" in warned
    assert count(points(**columns), answers={"redds.count_of_what.reddcount": "sum"}) == (summed, "")


def test_counts_at_a_site_s_coordinates_keep_their_zeros_and_blanks():
    result = count_redds(points(reach_id=list("ABCD"), Redds=[5, 0, None, 1]))
    assert result.reaches["redds"].fillna(-1).tolist() == [5, 0, -1, 1]


@pytest.mark.parametrize(("word", "expected"), [("zero", 0), ("one", 1), ("as_read", -1)])
def test_a_blank_count_is_what_the_user_says(word, expected):
    table = pd.DataFrame({"reach_id": ["A", "B"], "date": WEEKS[0], "redds": [3, None]})
    result = count_redds(table, answers={"redds.blank_count.reddcount": word})
    assert result.reaches["redds"].fillna(-1).tolist() == [3, expected] and result.warnings == []


def test_a_count_that_never_falls_is_asked_about():
    table = visits(Redds=[0, 3, 3, 8, 10, 14], Found=[0, 3, 0, 5, 2, 4])
    total, warned = count(table)
    assert total == 38 and "come to 14" in warned and "redds.redd_count=Found" in warned
    assert count(table.drop(columns="Found"), answers={"redds.counted_again.reddcount": "running"}) == (14, "")


def test_a_total_that_runs_on_from_reach_to_reach():
    total, warned = count(
        visits(reach_id=list("ABCDEF"), date=WEEKS[0], Total=[2, 3, 7, 8, 12, 14]), columns={"redd_count": "Total"}
    )
    assert total == 46 and "come to 14" in warned


@pytest.mark.parametrize(
    "table",
    [
        visits(Redds=[0, 3, 9, 4, 1, 0]),
        pd.DataFrame(
            {
                "reach_id": list("AB") * 5,
                "date": WEEKS[0],
                "part": list("ppqqrrsstt"),
                "Redds": [0, 0, 1, 1, 2, 4, 5, 5, 8, 9],
            }
        ),
        visits(Redds=[0, 0, 0, 0, 1, 2]),
        visits(Redds=[1, 2, 4, 7, 9, 12], date=[f"{year}-10-01" for year in range(2026, 2032)]),
        visits(**{"New redds": [1, 2, 4, 7, 9, 12]}),
    ],
)
def test_ordinary_counts_raise_nothing(table):
    assert count(table) == (table.iloc[:, -1].sum(), "")


def test_counts_of_all_visible_redds_are_asked_about():
    table, named = visits(**{"Visible redds": [2, 6, 9, 7, 3, 0]}), {"redd_count": "Visible redds"}
    total, warned = count(table, columns=named)
    assert total == 27 and "comes to 9" in warned
    peak = count_redds(table, columns=named, answers={"redds.counted_again.reddcount": "peak"}).totals.iloc[0]
    assert (peak["estimate"], peak["visits"], peak["peak_date"]) == (9, 6, pd.Timestamp(WEEKS[2]))


def test_a_second_column_of_new_redds_shows_that_the_first_has_old_ones():
    total, warned = count(visits(Redds=[2, 6, 9, 7, 3, 0], **{"New this visit": [2, 4, 4, 1, 0, 0]}))
    assert total == 27 and '"New this visit" adds up to 11' in warned


def test_a_placed_row_with_no_fish_is_a_redd_where_its_visit_found_others():
    assert count(points(species=["coho", "none", "none"])) == (3, "")
    alone = points(species=["coho", "none"], date=WEEKS[:2])
    total, warned = count(alone)
    assert total == 1 and "1 redd more" in warned
    assert count(alone, answers={"redds.no_fish": "redds"}) == (2, "")


def test_no_fish_does_not_cancel_a_count():
    assert count(visits(species=["coho", *["none"] * 5], Redds=[4, 2, 0, 0, 1, 0])) == (7, "")


@pytest.mark.parametrize(
    "number",
    [
        pytest.param([3, 3, 3, 1, 1, 1, 1, 0, 0], id="the visit's new redds, on each row"),
        pytest.param([3, None, None, None, None, None, 1, None, None], id="the same, written once"),
        pytest.param([1, 2, 3, 3, 3, 3, 4, 4, 4], id="found so far"),
        pytest.param([1, 1, 1, 2, 2, 2, 1, 3, 2], id="times seen so far"),
        pytest.param([3, 2, 2, 3, 2, 2, 2, 3, 2], id="times seen in all"),
    ],
)
def test_a_column_headed_redds_does_not_multiply_flagged_redds_unasked(number):
    dates, ages = [WEEKS[0]] * 3 + [WEEKS[1]] * 4 + [WEEKS[2]] * 2, [1, 1, 1, 2, 2, 2, 1, 3, 3]
    table = pd.DataFrame({"date": dates, "reach_id": "A", "redd_id": list("abcabcdad"), "age": ages, "Redds": number})
    total, warned = count(table)
    assert total == 4 and '"Redds"' in warned and "Each of 9 rows is taken as one sighting" in warned


def test_a_visit_s_total_on_its_first_point_is_not_added_to_its_other_points():
    total, warned = count(points(reach_id=list("AAABB"), Redds=[3, None, None, 2, None]))
    assert total == 5 and "their total" in warned
