"""Words that are not plainly a species, an age or a yes."""

import pandas as pd
import pytest

from support.doubts import Run, table


def redds(*species):
    return pd.DataFrame({"date": "2021-10-01", "Sp": ["coho", "coho", *species]})


@pytest.mark.parametrize(
    "word",
    [
        "Not sure",
        "Unsure",
        "Unknown redd",
        "Unidentified species",
        "unknown anadromous salmonid",
        "can't tell",
        "Inconnu",
        "UNK_SALMONID",
    ],
)
def test_a_word_of_doubt_is_unassigned(word):
    run = Run(redds=redds(word))
    assert run.redds["species"].isna().sum() == 1 and not run.warnings
    assert f"{word} is read as a species that was not identified" in run.notes


@pytest.mark.parametrize(
    "name",
    [
        "Kokanee",
        "brown trout",
        "Brook Trout",
        "Atlantic salmon",
        "Dolly Varden",
        "truite fario",
        "Saumon atlantique",
        "omble chevalier",
        "Salmo trutta",
        "S. alpinus",
        "spring Chinook",
        "Late-fall chinook salmon",
        "Westslope cutthroat trout",
        "river lamprey",
    ],
)
def test_a_fish_that_we_do_not_list_raises_nothing(name):
    run = Run(redds=redds(name))
    assert name.lower() in set(run.redds["species"]) and not run.warnings


@pytest.mark.parametrize(
    "name", ["probable coho", "Coho (wild)", "Cohoe", "Silvers", "coho jack", "late coho", "Coho salmn"]
)
def test_what_may_be_coho(name):
    run = Run(redds=redds(name))
    (key,) = run.questions
    assert "3 rows instead of 2" in run.warnings[0] and run.answer(key).redds["species"].tolist() == ["coho"] * 3


@pytest.mark.parametrize(
    "name", ["test redd", "Unoccupied", "no fish on redd", "beaver dig", "trout?", "XQ", "scour, old"]
)
def test_what_is_no_fish(name):
    run = Run(redds=redds(name))
    (key,) = run.questions
    assert run.answer(key, 0).redds["species"].isna().sum() == 1 and len(run.answer(key, 1).redds) == 2
    assert not run.answer(key, 2).warnings


@pytest.mark.parametrize(
    ("ages", "asked"), [("1 2 NR", True), ("new old NR", True), ("NR SV NV", False), ("NR NR NR", False)]
)
def test_nr_may_mean_not_recorded(ages, asked):
    run = Run(
        redds=pd.DataFrame(
            {"redd_id": ["a1", "a1", "a2"] if asked else ["a1", "a2", "a3"], "age": ages.split()}
        ).assign(date=["2021-10-01", "2021-10-08", "2021-10-15"])
    )
    assert ("redds.age_nr.age" in run.questions) == asked
    if asked:
        assert run.answer("redds.age_nr.age").redds["age"].isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("marks", "asked"), [("X,X,", True), ("Yes,,yes", True), ("Y,N,", False), (",No,", False), (",,", False)]
)
def test_a_blank_among_ticks(marks, asked):
    run = Run(surveys=pd.DataFrame({"reach_id": [1, 2, 3], "date": "2021-10-01", "Surveyed": marks.split(",")}))
    assert bool(run.warnings) == asked
    if asked:
        assert "3 visits to 3 reaches" in run.warnings[0] and "2 to 2 reaches" in run.warnings[0]
        assert run.answer("surveys.blank.surveyed").tables["surveys"].data["surveyed"].tolist().count(False) == 1


def test_codes_that_would_do_nothing():
    rows = table("date,sp_code|2021-10-01,SS")
    for key in ("species.SS", "sp_code.SS", "redds.species.SS"):
        run = Run(redds=rows, columns="species=sp_code", codes={key: "coho"})
        assert run.redds["species"].tolist() == ["coho"] and not run.warnings
    for key in ("speceis.SS", "Kind.SS"):
        assert any("nothing" in text for text in Run(redds=rows, codes={key: "coho"}).warnings)


def test_names_that_differ_only_in_punctuation_are_settled_by_one_answer():
    run = Run(redds=redds("coho/king", "coho king"))
    assert '"coho king" or "coho/king"' in run.warnings[0]
    assert run.answer("redds.unknown_code.cohoking", 1).redds["species"].tolist() == ["coho"] * 4
