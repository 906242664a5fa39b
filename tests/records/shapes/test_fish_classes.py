"""A counter's columns of adults and jacks."""

import pandas as pd
import pytest

import reddframe

DAYS = pd.DataFrame({"Date": pd.date_range("2024-10-14", periods=4)})
ADULTS, JACKS = [10, 30, 20, 40], [1, 5, 0, 4]  # 100 and 10
WEIR = DAYS.assign(**{"Adults US": ADULTS, "Jacks US": JACKS})


def passed(counts, **options):
    result = reddframe.estimate_passage(counts, seed=1, **options)
    return result.totals["estimate"].sum(), result.warnings


@pytest.mark.parametrize("headers", [("Adults US", "Jacks US"), ("Male", "Female"), ("# Wild", "Hatchery count")])
def test_classes_are_added_with_a_question(headers):
    total, (warning,) = passed(DAYS.assign(**dict(zip(headers, (ADULTS, JACKS)))))
    assert total == 110 and f'"{headers[0]}" has 100' in warning and "110 fish" in warning


def test_one_class_may_be_chosen_and_takes_its_own_fallbacks():
    both_ways = WEIR.assign(**{"Adults DS": [0, 2, 0, 1], "Jacks DS": [0, 1, 0, 0]})
    assert passed(both_ways, answers="counts.fish_classes=as_read") == (106, [])
    assert passed(both_ways, answers="counts.fish_classes=adults_us") == (97, [])


def test_the_class_beside_a_named_count_is_asked_about():
    total, (warning,) = passed(WEIR, columns="count=Adults US")
    assert total == 100 and '"Jacks US" has 10' in warning and "110 fish" in warning
    assert passed(WEIR, columns="count=Adults US", answers="counts.other_classes=all") == (110, [])


def test_a_count_of_all_is_not_added_to():
    assert passed(WEIR.assign(count=[11, 35, 20, 44]))[0] == 110


def test_fish_of_unknown_class_are_among_them():
    assert passed(DAYS.assign(Male=ADULTS, Female=ADULTS, Jack=JACKS, Unknown=JACKS))[0] == 220
