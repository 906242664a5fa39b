"""A footer is known by its sums, whatever it is called, and a reach is not a footer for its name."""

import pytest

from reddframe.engine import catalog
from support.doubts import Run, table

NUMBERED = "reach_id,length_m|1,900|2,1200|3,750|4,1000|5,1150"
NAMED = "reach_id,length_m|Mill,900|Bear,1200|Elk,750"


def reaches(run):
    return run.tables["frame"].data["reach_id"].tolist()


@pytest.mark.parametrize("label", ["All reaches", "Gesamt", "Ensemble", "Σ", "Sum", "Basin total", ""])
def test_a_word_under_numbered_reaches(label):
    run = Run(frame=table(f"{NUMBERED}|{label},5000"))
    assert reaches(run) == list("12345") and not run.warnings


def test_a_name_under_names_is_asked_about():
    run = Run(frame=table(f"{NAMED}|Alle,2850"))
    assert "4 rows that add up to 5,700" in run.warnings[0] and "3 rows add up to 2,850" in run.warnings[0]
    assert reaches(run.answer("frame.footer")) == ["Mill", "Bear", "Elk"] and len(reaches(run)) == 4


@pytest.mark.parametrize(
    "text",
    [
        f"{NAMED}|Sum,800",
        f"{NAMED}|Sum,800|Fox,600",
        f"{NAMED}|Total Creek,800",
        f"{NUMBERED}|6,5000",
        "reach_id,frame_order|Mill,1|Bear,2|Elk,3",
        "reach_id,length_m|Mill,500|Bear,500|Elk,1000",
    ],
)
def test_reaches_that_are_no_footer(text):
    run = Run(frame=table(text))
    assert len(reaches(run)) == text.count("|") and not run.warnings


def test_subtotals_and_their_total():
    run = Run(frame=table("reach_id,length_m|M1,900|M2,100|Mill total,1000|B1,300|B2,400|Bear total,700|,1700"))
    assert reaches(run) == ["M1", "M2", "B1", "B2"]


def test_a_tally_with_a_date_is_a_record_and_one_without_is_a_footer():
    rows = "reach,date,count|Sum,2021-10-01,2|Sum,2021-10-08,3|Sum,2021-10-15,5"
    assert len(Run(redds=table(rows)).redds) == len(Run(redds=table(f"{rows}|Alle,Saison,10")).redds) == 10


def test_a_footer_in_a_table_without_ids_or_dates():
    schemas = {own.name: own.schema for own in catalog.find("estimate_composition").inputs}
    run = Run(schemas, fish=table("sex,count|F,12|M,9|U,4|Tous,25"))
    assert run.answer("fish.footer").tables["fish"].data["count"].sum() == 25
