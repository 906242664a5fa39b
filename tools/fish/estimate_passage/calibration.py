"""The corrections of `estimate_passage`: checks on the trials and samples, and their effect on a counter's days."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ....errors import InputError, counted
from ....estimators.fish.detection import LOWEST_DETECTION, Detection, fit_detection, target_shares
from ....feedback import Gravity, warn, warn_if
from ....records.arrays import Floats
from ....records.fish.counter_conditions import complete_condition, condition_columns
from ....records.fish.trials import check_trials
from ....records.tables.table import Table

_FEWEST_TRIALS = 3
_FAR_WEEKS = 2


def fit_trials(trials: Table, conditions: Sequence[str], replicates: int, rng: np.random.Generator) -> Detection:
    """Check a table of trials and model the share of its fish that were recorded."""
    check_trials(trials)
    trials.set_aside(trials.data["true_count"] == 0, "no fish passed, so the trial gives no rate")
    if len(trials.data) < _FEWEST_TRIALS:
        raise trials.error(
            f"{counted(len(trials.data), 'trial')} with fish cannot show how much a rate varies. "
            f"Give at least {_FEWEST_TRIALS}."
        )
    if not trials.data["count"].any():
        raise trials.error("no fish was recorded in any trial, so no count can be corrected. Check it.", (), "count")
    data = trials.data.sort_values(["true_count", "count", *conditions])
    columns = {name: condition_columns(data, name, data) for name in conditions}
    return fit_detection(data["true_count"].to_numpy(), data["count"].to_numpy(), columns, replicates, rng)


class Calibration:
    """Detection and the share of target fish, fitted once and shared by every day, as their errors are."""

    def __init__(
        self,
        trials: Table | None,
        conditions: Sequence[str],
        identified: Table | None,
        identification_trials: Table | None,
        replicates: int,
        rng: np.random.Generator,
    ) -> None:
        self._trials, self._identified, self._replicates, self._rng = trials, identified, replicates, rng
        self.detection = None if trials is None else fit_trials(trials, conditions, replicates, rng)
        self.is_neutral = trials is None and identified is None  # every fish counted is a fish that passed
        self._recognition = None
        if identification_trials is not None:
            if identified is None:
                raise InputError("identification_trials correct the identified samples. Give identified as well.")
            self._recognition = fit_trials(identification_trials, (), replicates, rng)
        if identified is not None:
            data = identified.data
            identified.refuse(data["target"] > data["examined"], "more target fish than examined. Mend it.", "target")
            identified.set_aside(data["examined"] == 0, "no fish were examined")
            identified.tally |= {"examined fish": int(data["examined"].sum()), "target fish": int(data["target"].sum())}

    def complete(self, days: pd.DataFrame, counts: Table) -> None:
        """Fill the blanks of the conditions that detection depends on."""
        if self.detection is not None and self._trials is not None:
            for name in self.detection.terms:
                days[name] = complete_condition(days, name, counts, self._trials)

    def detect(self, days: pd.DataFrame) -> tuple[Floats, Floats]:
        """Give the detection of some days, and its replicates."""
        if self.detection is None or self._trials is None:
            return np.ones(len(days)), np.ones((len(days), 1))
        columns = {name: condition_columns(self._trials.data, name, days) for name in self.detection.terms}
        rate, rates, held = self.detection.predict(columns, len(days))
        if low := int((held & (days["operating"] > 0)).sum()):
            warn(
                f"Season {days['season'].iloc[0]}: predicted detection is below {LOWEST_DETECTION} on "
                f"{counted(low, 'day')}, and is held there. Blank the counts of such days to have them filled instead.",
                Gravity.ASSUMED,
            )
        return rate, rates

    def shares(self, season: str, dates: pd.DatetimeIndex) -> tuple[Floats, Floats]:
        """Give the share of target fish on each day of a season (equations 8 to 10), and its replicates."""
        if self._identified is None:
            return np.ones(len(dates)), np.ones((len(dates), 1))
        samples = self._identified.data[self._identified.data["date"].isin(dates)]
        if samples.empty:
            raise self._identified.error(
                f"no fish were examined in season {season} ({dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}). "
                "Add its samples, or run that season without identified."
            )
        share, draws, weeks_away = target_shares(dates, samples, self._replicates, self._rng)
        if borrowed := int((weeks_away > 0).sum()):
            far = f" Some are over {_FAR_WEEKS} weeks from a sample." if weeks_away.max() > _FAR_WEEKS else ""
            warn_if(
                bool(far),
                f"Season {season}: {counted(borrowed, 'day')} in weeks without identified fish take the share of the "
                f"nearest week, and the interval does not allow for a change between them.{far}",
                Gravity.ASSUMED,
            )
        return (share, draws) if self._recognition is None else self._recognition.corrected(share, draws)
