"""The assumptions that carry an expanded total are warnings, which a user can confirm."""

import pandas as pd
import pytest

import reddframe

DAYS = ["2022-11-01", "2022-11-15"]


def tables(size, walked=(1, 2), years=(2022,)):
    """Each walked reach has as many new redds on each of two days as its number."""
    days = [f"{year}{day[4:]}" for year in years for day in DAYS]
    surveys = pd.DataFrame([(reach, day) for reach in walked for day in days], columns=["reach_id", "date"])
    redds = surveys.loc[surveys.index.repeat(surveys["reach_id"])].assign(species="coho")
    return {
        "frame": pd.DataFrame({"reach_id": range(1, size + 1), "length_m": 1000}),
        "surveys": surveys,
        "redds": redds,
    }


def about(result, words):
    return [text for text in result.warnings if words in text]


@pytest.mark.parametrize(
    ("tool", "options"), [("estimate_redds", {"seed": 1}), ("estimate_index", {"females_per_redd": "one"})]
)
def test_reaches_without_a_sample_are_questioned_with_both_figures(tool, options):
    run = getattr(reddframe, tool)
    (text,) = about(run(**tables(6), **options), "drawn at random")
    assert "6 redds in 2 reaches become 18 in 6" in text
    assert "count_redds" in text
    assert not about(run(**tables(6), **options, answers={"frame.random_sample": "as_read"}), "drawn at random")
    assert not about(run(**tables(2), **options), "drawn at random")


def test_two_reaches_for_sixty_are_questioned_even_when_drawn():
    sample = pd.DataFrame({"reach_id": [1, 2], "weight": 30})
    result = reddframe.estimate_redds(**tables(60), sample=sample, seed=1)
    assert "6 redds in 2 reaches become 180 in 60" in about(result, "Very few reaches")[0]
    assert not about(result, "drawn at random")
    assert not about(reddframe.estimate_redds(**tables(60, range(1, 13)), seed=1), "Very few reaches")


def test_more_seasons_bring_no_more_notes():
    one, four = (reddframe.estimate_redds(**tables(60, years=years), seed=1) for years in ([2022], range(2019, 2023)))
    assert len(four.notes) == len(one.notes)
    assert "2019; 2020; 2021; 2022" in about(four, "a second time")[0]


def test_without_ids_or_ages_the_total_may_be_too_high_and_with_them_too_low():
    given = tables(2)
    assert "too high" in about(reddframe.estimate_redds(**given, seed=1), "a second time")[0]
    given["redds"]["age"] = 1
    assert "are missing" in about(reddframe.estimate_redds(**given, seed=1), "a second time")[0]
