import pandas as pd
import pytest
from scipy import stats

from reddframe import InputError, compare_observers, plan_trials

TRIALS = pd.DataFrame({"true_count": [10, 20, 30, 40, 50], "count": [9, 21, 26, 38, 44]})


def test_power_by_hand():
    # Sxx = 1000, Sxy = 870, Syy = 769.2, so the slope is 0.87 and MSE = (769.2 - 756.9) / 3 = 4.1.
    def power(n):
        return stats.t.sf(stats.t.ppf(0.95, n - 2) - 0.1 / (4.1 / (250 * (n - 1))) ** 0.5, n - 2)

    plan = plan_trials(TRIALS).plan.iloc[0]
    assert plan[["slope", "mse", "power_now"]].tolist() == pytest.approx([0.87, 4.1, power(5)])
    assert power(plan["trials_needed"] - 1) < 0.8 <= power(plan["trials_needed"])
    assert plan["trials_to_add"] == plan["trials_needed"] - 5
    assert plan_trials(TRIALS, effect=0.5).plan["trials_to_add"][0] == 0


@pytest.mark.parametrize(
    ("trials", "options", "words"),
    [
        (TRIALS[:2], {}, "at least 3"),
        (TRIALS.assign(true_count=30), {}, "same number"),
        (TRIALS.assign(count=TRIALS["true_count"]), {}, "exactly on a line"),
        (TRIALS, {"effect": 1e-4}, "Raise effect"),
    ],
)
def test_trials_that_cannot_be_planned_from(trials, options, words):
    with pytest.raises(InputError, match=words):
        plan_trials(trials, **options)


def viewings(**counts):
    rows = [(key[0], key[1], count) for key, own in counts.items() for count in own]
    return pd.DataFrame(rows, columns=["observer", "recording", "count"])


def test_observers_by_hand():
    result = compare_observers(viewings(a1=[9, 10, 11], a2=[20, 20, 20], b1=[10, 14, 18], b2=[20, 20, 20], b3=[0, 0]))
    table = result.variation.set_index("observer")
    assert table["cv"].to_dict() == pytest.approx({"a": 0.1 / 2, "b": 4 / 14 / 2, "all": 8**0.5 / 12 / 2})
    assert table.loc["all", "ape_pct"] == pytest.approx(100 * 2 / 12 / 2)
    assert table.loc["b", "difference_pct"] == pytest.approx(100 * 2 / 32)
    assert table["too_variable"].tolist() == [False, True, True]
    assert any("Every count is 0 in 1" in text for text in result.notes)


def test_single_viewings_give_only_the_variation_between():
    result = compare_observers(viewings(a1=[10], b1=[12]))
    assert result.variation["recordings"].tolist() == [0, 0, 1]
    assert any("no CV within" in text for text in result.notes)
    with pytest.raises(InputError, match="counted twice"):
        compare_observers(viewings(a1=[10], b2=[12]))
