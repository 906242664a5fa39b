"""Ids that may not name a redd, and ages that may mean something else."""

import pandas as pd
import pytest

from support.doubts import Run, table

DAYS = ["2021-10-01", "2021-10-08", "2021-10-15"]


def numbered(*visits, **columns):
    rows = [(redd, day) for day, ids in zip(DAYS, visits) for redd in ids.split()]
    return pd.DataFrame(rows, columns=["redd_id", "date"]).assign(reach_id="A", **columns)


@pytest.mark.parametrize("visits", [("1 2 3", "1 2", "1"), ("R01", "R01 R02", "R01 R02 R03")])
def test_numbers_that_start_again_at_each_visit(visits):
    run = Run(redds=numbered(*visits))
    assert "Counted 3 redds" in run.warnings[0] and "there are 6" in run.warnings[0]
    assert [len(run.answer("redds.ids_restart.reddid", choice).redds) for choice in (0, 1, 2)] == [6, 6, 3]


@pytest.mark.parametrize(
    "redds",
    [
        numbered("1 2", "3 4", "5"),
        numbered("11 12", "12 13", "13 14"),
        numbered("1 2", "1 2 3", age=[1, 1, 2, 2, 1]),
        numbered("1 2", "1 2", easting=[500_000, 500_400, 500_003, 500_398], northing=4_900_000),
    ],
)
def test_numbers_that_follow_a_redd(redds):
    assert not Run(redds=redds).questions


def test_one_id_at_several_places_on_one_day():
    east = [500_000, 500_010, 500_020, 500_030, 500_001]
    run = Run(redds=numbered("1 2 2 2", "1", age=[1, 1, 1, 1, 2], easting=east, northing=4_900_000))
    assert "Counted 2 redds" in run.warnings[0] and "there are 4" in run.warnings[0]
    assert len(run.answer("redds.id_on_one_day.reddid").redds) == 4


def test_one_id_on_many_rows_of_one_day():
    run = Run(redds=numbered("1 2 2 2 2"))
    assert "columns: redds.redd_id=." in run.warnings[0] and len(run.answer("redds.id_on_one_day.reddid", 1).redds) == 5


@pytest.mark.parametrize("word", ["none", "NONE", "?", "??", "unk", "TBD"])
def test_a_word_for_no_id_joins_no_redds(word):
    run = Run(redds=numbered(f"1 {word}", f"2 {word}", word, age=1))
    assert len(run.redds) == 5 and not run.warnings


@pytest.mark.parametrize("word", ["aucun", "0"])
def test_any_other_word_among_numbered_ids_is_asked_about(word):
    run = Run(redds=numbered(f"1 2 {word}", f"3 {word}", f"4 {word}"))
    assert (len(run.redds), len(run.answer("redds.id_is_a_word.reddid").redds)) == (5, 7)


def test_ids_that_each_reach_uses_afresh_are_no_warning():
    run = Run(redds=table("redd_id,reach,date,age|1,A,2021-10-01,1|1,B,2021-10-01,1|1,A,2021-10-08,2"))
    assert len(run.redds) == 2 and not run.warnings


def test_redds_without_ids_that_are_never_new():
    run = Run(redds=pd.DataFrame({"date": DAYS * 2, "age": [2, 2, 3, 2, 2, 4], "observer": list("abcdef")}))
    assert "0 redds are new. If age 2 is new, there are 4" in run.warnings[0]
    assert [len(run.answer("redds.age_codes.age", choice).redds) for choice in (0, 1)] == [4, 6]


def test_redds_without_ids_that_are_often_seen_again():
    run = Run(redds=pd.DataFrame({"date": sorted(DAYS * 2), "age": [1, 1, 2, 2, 3, 3]}))
    assert len(run.redds) == 2 and not run.warnings


def test_redds_with_ids_that_are_never_new():
    run = Run(redds=numbered("1 2 3 4", "5 6 7 8", age=2))
    assert len(run.redds) == 8 and (run.answer("redds.age_codes.age").redds["age"] == 1).all()
