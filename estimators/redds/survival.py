"""The rate at which redds are lost, by reach and week, and from it the redds that no visit saw."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ...records.arrays import Floats
from ..nested import Errors, Posterior, Prior, Rows, best_posterior
from .flags import Flags

# Priors on the log of the daily rate of loss.
_USUAL_RATE, _RATE_SD = 0.02, 1.5  # three quarters survive a fortnight, give or take nearly anything
_AGE_SD = 0.4  # the power of a redd's age: 0 if old and new redds are lost alike
_SPREADS = ((0.25, 0.15), (0.25, 0.45), (1.0, 0.45), (1.0, 0.15))  # of weeks and of reaches; the data choose
_STEEPEST_FALL = -0.5  # the lowest power of age that is extrapolated to redds younger than any flag
_QUIET = 0.1  # the quantile of the weeks' effects that is taken as wear without a freshet
_NUDGE = 1e-6
_SILENT_FLAGS = 8  # so many flags without one later row mean that the crew did not record old redds


@dataclass(frozen=True)
class Losses:
    """An entry per visit, as in `Flags`."""

    factors: Floats  # redds built in the interval for each one seen at its end
    slopes: Floats  # of the factor, by the log rate
    survival: Floats  # per unit: the fitted share of redds that last from one visit to the next
    rows: Rows
    posterior: Posterior | None  # None where survival was not recorded

    def errors(self, redds: Floats) -> Errors:
        """Describe, by unit, the error in sum(redds x factor) that comes from not knowing the rates."""
        if self.posterior is None:
            return Errors(np.zeros(len(self.survival)), np.zeros((len(self.survival), 0)))
        return self.posterior.errors(self.rows, (redds * self.slopes)[:, None])


def unrecorded_units(flags: Flags) -> NDArray[np.bool_]:
    """Mark the units whose flags say nothing of survival, because old redds were evidently not recorded there."""
    silent = flags.by_unit(flags.revisited) == 0
    return np.asarray(silent & (silent.all() | (flags.by_unit(flags.at_risk) >= _SILENT_FLAGS)))


def fit_losses(flags: Flags) -> Losses:
    """Fit survival over an interval as exp(-H), with ln(H / days) the sum of effects of weeks, reach, visit and age.

    What a reach loses in quiet weeks is taken as steady wear, and anything beyond that as a freshet.
    """
    count, units = len(flags.day), int(flags.unit.max()) + 1
    weeks = _week_shares(flags)
    rows = Rows(np.column_stack([np.ones(count), np.zeros(count), weeks]), np.arange(count), flags.unit)
    cohorts = flags.cohorts
    used = (cohorts.at_risk > 0) & ~unrecorded_units(flags)[flags.unit[cohorts.visit]]
    if not used.any():
        return Losses(np.ones(count), np.zeros(count), np.full(units, np.nan), rows, None)
    visit, flagged_at = cohorts.visit[used], cohorts.flagged_at[used]
    days = np.maximum(flags.days_since, 1)
    taught = rows.take(visit)
    tracked = flagged_at >= 0
    if tracked.any():
        # Ages are those at the middle of the interval. An unseen redd is exposed at a third of the interval on average.
        usual = np.median(flags.days_since[flags.days_since > 0])
        when_flagged = np.where(flags.days_since > 0, flags.days_since, usual)[flagged_at] / 2
        ages = np.log(np.where(tracked, when_flagged + flags.day[visit] - days[visit] / 2 - flags.day[flagged_at], 1))
        centre = np.average(ages[tracked], weights=cohorts.at_risk[used][tracked])
        taught.x[:, 1], rows.x[:, 1] = np.where(tracked, ages - centre, 0), np.log(days / 3) - centre
    offsets = np.log(_USUAL_RATE * days)
    counts = np.stack([offsets[visit], (cohorts.at_risk - cohorts.survived)[used], cohorts.survived[used]])

    def likelihood(eta: Floats, which: Any) -> tuple[float, Floats, Floats]:
        offset, lost, kept = counts[:, which]
        hazard = np.exp(np.clip(eta[:, 0] + offset, -30, 6))
        gone = -np.expm1(-hazard)
        odds = hazard * (1 - gone) / gone
        information = kept * hazard + lost * odds * np.maximum(hazard + odds - 1, 0)
        value = lost @ np.log(gone) - kept @ hazard
        return float(value), (lost * odds - kept * hazard)[:, None], information[:, None, None]

    priors = [Prior(np.array([_RATE_SD, _AGE_SD, *[week] * weeks.shape[1]]), reach, reach) for week, reach in _SPREADS]
    posterior = best_posterior(taught, likelihood, 1, priors)
    coefficients, _, reaches = posterior.mode
    if coefficients[1, 0] < _STEEPEST_FALL:
        # Many flags lost at once and few later suggests test digs or flags not followed, rather than fragile redds.
        rows.x[:, 1] += np.log(3) * (1 - _STEEPEST_FALL / coefficients[1, 0])
    hazard = np.exp(posterior.predictors(rows)[:, 0] + offsets)
    quiet = min(np.quantile(np.repeat(weeks[visit] @ coefficients[2:, 0], cohorts.at_risk[used]), _QUIET), 0)
    wear = rows.x[:, :2] @ coefficients[:2, 0] + reaches[flags.unit, 0] + quiet
    steady = np.minimum(hazard, np.exp(wear + offsets))
    later = flags.days_since > 0
    factors = np.where(later, built_per_seen(steady, hazard - steady), 1.0)
    slopes = later * (built_per_seen(steady * (1 + _NUDGE), (hazard - steady) * (1 + _NUDGE)) - factors) / _NUDGE
    intervals = flags.by_unit(later)
    lasting = np.exp(-hazard * np.exp(-rows.x[:, 1] * coefficients[1, 0]))  # for a flag of the usual age
    survival = np.bincount(flags.unit, later * lasting) / np.where(intervals > 0, intervals, np.nan)
    return Losses(factors, slopes, survival, rows, posterior)


def built_per_seen(steady: Floats, sudden: Floats) -> Floats:
    """Give the redds built in an interval for each one visible at its end, if they are built evenly through it.

    A redd built a share u of the interval before its end outlasts a steady hazard H with chance exp(-H u), and has
    met a freshet, which may come at any time and takes a share f, with chance u. Averaged over u, the share left is
    (1 - exp(-H)) / H - f (1 - (1 + H) exp(-H)) / H^2. The two do not multiply: both fall on the earliest redds.

    >>> built_per_seen(np.log([2.0, 2.0]), np.log([1.0, 5.0])).round(3).tolist()
    [1.386, 2.146]
    """
    taken = -np.expm1(-sudden)
    return np.asarray(1 / (-np.expm1(-steady) / steady - taken * special.gammainc(2, steady) / steady**2))


def _week_shares(flags: Flags) -> Floats:
    """Give the share of each interval that falls in each week of the season."""
    edges = np.arange(flags.day.min(), flags.day.max() + 7, 7)
    start = (flags.day - flags.days_since)[:, None]
    overlap = np.minimum(flags.day[:, None], edges[1:]) - np.maximum(start, edges[:-1])
    return np.asarray(np.maximum(overlap, 0) / np.maximum(flags.days_since, 1)[:, None])
