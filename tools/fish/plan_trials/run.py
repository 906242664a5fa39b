"""The number of calibration trials that gives a chosen power."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ....errors import InputError, counted
from ....estimators.fish.trial_power import fitted_slope, slope_power
from ....feedback import Gravity, warn
from ....records.fish.trials import check_trials
from ....records.tables.table import Table

_MOST_TRIALS = 10_000
_STEADY_TRIALS = 10


def run(trials: Table, effect: float, target_power: float, confidence: float) -> dict[str, Any]:
    """Regress device counts on true counts, and carry the scatter to larger numbers of trials."""
    check_trials(trials)
    true, done = trials.data["true_count"], len(trials.data)
    if done < 3:
        raise trials.error(f"{counted(done, 'trial')} cannot show the scatter about a line. Give at least 3.")
    if true.nunique() == 1:
        raise trials.error("every trial has the same number of fish, so there is no slope. Vary it.", (), "true_count")
    slope, slope_se, mse = fitted_slope(true, trials.data["count"])
    if mse < 1e-12:
        raise trials.error("the counts lie exactly on a line, so there is no scatter to plan for. Add some trials.")
    sizes = np.arange(3, max(_MOST_TRIALS, done) + 1)
    powers = slope_power(sizes, mse, true.var(), effect, confidence)
    if powers[-1] < target_power:
        raise InputError(
            f"Even {sizes[-1]:,} such trials give a power of only {powers[-1]:.2f}. Raise effect, or make trials "
            "whose numbers of fish differ more."
        )
    needed = int(sizes[np.argmax(powers >= target_power)])
    if done < _STEADY_TRIALS:
        warn(f"The scatter rests on only {done} trials. Plan again as more come in.", Gravity.ASSUMED)
    plan = {
        "trials_needed": needed,
        "trials_done": done,
        "trials_to_add": max(needed - done, 0),
        "power_now": powers[done - 3],
        "power_then": powers[max(needed, done) - 3],
        "slope": slope,
        "slope_se": slope_se,
        "mse": mse,
    }
    shown = sizes <= 2 * max(needed, done)
    return {"plan": pd.DataFrame([plan]), "curve": pd.DataFrame({"trials": sizes[shown], "power": powers[shown]})}
