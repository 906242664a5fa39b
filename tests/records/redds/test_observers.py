"""Two observers of one reach on one day."""

import pandas as pd
import pytest

import reddframe

DAY = "2023-11-06"
KEY = "redds.two_observers.observer"


def count(table, **options):
    result = reddframe.count_redds(table.assign(date=table.get("date", DAY), species="coho"), **options)
    return result.totals["estimate"].item(), result.warnings


@pytest.mark.parametrize(
    ("header", "key"), [("Observer", KEY), ("Crew", KEY), ("Pass", "redds.two_observers.surveypass")]
)
def test_two_tallies_of_one_visit_are_questioned_with_both_figures(header, key):
    table = pd.DataFrame({"reach_id": ["A", "A", "B"], header: [1, 2, 1], "redds": [7, 9, 4]})
    total, (warning,) = count(table)
    assert total == 20
    assert all(part in warning for part in (f'"{header}"', "20 redds", "there are 13", f"{key}=repeated"))
    assert count(table, answers={key: "repeated"}) == (13, [])
    assert count(table, answers={key: "as_read"}) == (20, [])


def test_a_repeat_takes_the_lesser_observers_own_ids_out_of_later_visits_too():
    rows = [("a1", "Ann", DAY, 1), ("a2", "Ann", DAY, 1), ("b1", "Bo", DAY, 1), ("b1", "Bo", "2023-11-13", 2)]
    table = pd.DataFrame(rows, columns=["redd_id", "observer", "date", "age"]).assign(reach_id="A")
    assert count(table)[0] == 3
    assert count(table, answers={KEY: "repeated"}) == (2, [])


def test_shared_ids_count_once_without_a_warning():
    table = pd.DataFrame({"redd_id": ["r1", "r2", "r1", "r3"], "observer": ["Ann", "Ann", "Bo", "Bo"]})
    assert count(table.assign(reach_id="A", age=1)) == (3, [])
    assert "more than once" in count(table.assign(reach_id="A", age=1, observer="Ann"))[1][0]


def test_one_observer_for_each_reach_and_day_raises_nothing():
    table = pd.DataFrame(
        {"reach_id": list("AABA"), "observer": ["Ann", "ANN", "Bo", "Bo"], "date": [DAY] * 3 + ["2023-11-13"]}
    )
    assert count(table.assign(age=1)) == (4, [])


def test_coordinates_and_spans_show_who_split_a_reach():
    table = pd.DataFrame({"reach_id": "A", "observer": ["Ann", "Ann", "Bo", "Bo"], "easting": 5e5, "age": 1})
    assert count(table.assign(northing=[5e6, 5e6 + 200, 5e6 + 900, 5e6 + 1300])) == (4, [])
    assert "there are 2" in count(table.assign(northing=[5e6, 5e6 + 200, 5e6 + 6, 5e6 + 191]))[1][0]
    table = pd.DataFrame({"stream": "Mill", "crew": ["Ann", "Bo"], "redds": [3, 5], "from_rm": 0, "to_rm": 2})
    assert "there are 5" in count(table)[1][0]
    assert count(table.assign(from_rm=[0, 2], to_rm=[2, 4])) == (8, [])


def test_an_estimate_follows_the_answer():
    table = pd.DataFrame({"reach_id": list("AAB"), "crew": ["Ann", "Bo", "Ann"], "redds": [7, 9, 0], "date": DAY})
    given = {"frame": pd.DataFrame({"reach_id": list("AB")}), "redds": table.assign(species="coho")}
    totals = [reddframe.estimate_redds(**given, answers={KEY: word}).totals for word in ("as_read", "repeated")]
    assert [own["estimate"].item() for own in totals] == [16, 9]
