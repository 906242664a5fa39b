import pandas as pd
import pytest
from scipy import stats

from reddframe import InputError, plan_trials

TRIALS = pd.DataFrame({"true_count": [10, 20, 30, 40, 50], "count": [9, 21, 26, 38, 44]})


def small_case(folder):
    (folder / "trials.csv").write_text("true_count,count\n10,9\n20,21\n30,26\n40,38\n50,44\n")
    return {"trials": str(folder / "trials.csv")}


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
