"""What a number of reaches buys: the precision of a total, and the power to see a trend in it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, special

from ...records.arrays import Floats, Rows

_EVERY_N_UP_TO = 300  # beyond this, sample sizes step by about 5%


@dataclass(frozen=True)
class Spread:
    """What a past season says about a frame."""

    total: float
    reaches: int  # that can be sampled, so without census reaches
    between: float  # variance among the reaches of a stratum, pooled over strata
    within: float  # the sum over the frame of each reach's own variance
    strata: int

    def se(self, n: ArrayLike) -> Floats:
        """Give the SE from n reaches, shared among strata in proportion (Ricker et al. 2014, equation 7).

        >>> round(float(Spread(402, 79, 98.312, 20.975 * 79 / 23, 1).se(23)), 3)
        137.776
        """
        return np.sqrt(self.reaches * (self.reaches / np.asarray(n) - 1) * self.between + self.within)

    def fewest(self, cv2: float) -> int | None:
        """Solve `se` for the fewest reaches that give a squared CV, if any number does.

        >>> Spread(300, 50, 50, 0, 1).fewest(0.2**2)
        21
        """
        room = cv2 * self.total**2 - self.within
        if room <= 0:
            return None
        n = self.reaches**2 * self.between / (room + self.reaches * self.between)
        return min(max(int(np.ceil(n - 1e-9)), 2 * self.strata), self.reaches)

    def sample_sizes(self) -> Rows:
        """List the numbers of reaches worth comparing, from two a stratum to the whole frame."""
        steps = _EVERY_N_UP_TO * 1.05 ** np.arange(np.log(max(self.reaches / _EVERY_N_UP_TO, 1)) / np.log(1.05) + 1)
        n = np.concatenate([np.arange(2 * self.strata, _EVERY_N_UP_TO), steps.round(-1), [self.reaches]])
        return np.unique(np.clip(n, 2 * self.strata, self.reaches)).astype(np.int64)


def is_census(weights: Floats) -> NDArray[np.bool_]:
    """Find the reaches that stand for themselves alone. Where all do, any of them could have been sampled."""
    alone = np.isclose(weights, 1)
    return alone & ~alone.all()


def resized(weights: Floats, frame_size: int) -> Floats:
    """Scale the weights of the sampled reaches to a frame of another size.

    >>> resized(np.array([1.0, 2.0, 6.0]), 16).tolist()
    [1.0, 4.0, 12.0]
    """
    census = is_census(weights)
    return np.where(census, 1, weights * frame_size / weights[~census].sum())


def spread(values: Floats, variances: Floats, weights: Floats, strata: NDArray[np.int_], census: ArrayLike) -> Spread:
    """Estimate a frame's spread from its surveyed reaches. A stratum with one reach takes the variance among all."""
    sampled = ~np.asarray(census)
    codes, between = np.unique(strata[sampled]), 0.0
    for code in codes:
        here = sampled & (strata == code)
        source = here if np.count_nonzero(here) > 1 else sampled
        between += weights[here].sum() * float(np.cov(values[source], aweights=weights[source]))
    size = weights[sampled].sum()
    return Spread(float(weights @ values), round(size), between / size, float(weights @ variances), len(codes))


@dataclass(frozen=True)
class TrendGoal:
    """A yearly change to be seen, with a given power, in a series of totals that also vary by `process_cv`."""

    change_pct: float
    years: int
    process_cv: float
    power: float
    confidence: float

    @property
    def _slope(self) -> float:
        return np.log1p(self.change_pct / 100)

    @cached_property
    def _effect(self) -> float:
        return effect_needed(self.power, self.years, self.confidence)

    def _error(self, cv: Floats) -> Floats:
        return np.maximum(slope_se(cv, self.process_cv, self.years), 1e-12)

    def power_at(self, cv: Floats) -> Floats:
        """Give the chance of seeing the change, where each year's total has this CV."""
        return trend_power(self._slope / self._error(cv), self.years, self.confidence)

    def detectable_decline_pct(self, cv: Floats) -> Floats:
        """Give the smallest yearly decline that is seen with the power wanted."""
        return -100 * np.expm1(-self._effect * self._error(cv))

    def cv2_allowed(self) -> float:
        """Give the squared CV of each year's total that just meets the goal; negative if no CV is small enough."""
        se, years = abs(self._slope) / max(self._effect, 1e-6), self.years
        return float(np.expm1(min(se**2 * years * (years**2 - 1) / 12 - np.log1p(self.process_cv**2), 50)))


def slope_se(cv: ArrayLike, process_cv: float, years: int) -> Floats:
    """Give the SE of the slope of ln(total) on year, with independent log-normal errors."""
    variance = np.log1p(np.square(cv)) + np.log1p(process_cv**2)
    return np.sqrt(variance * 12 / (years * (years**2 - 1)))


def trend_power(effect: ArrayLike, years: int, confidence: float) -> Floats:
    """Give the chance that a two-sided t test finds a slope of `effect` standard errors, in the right direction."""
    df = years - 2
    missed = special.nctdtr(df, np.minimum(np.abs(effect), 1e3), special.stdtrit(df, (1 + confidence) / 2))
    return 1 - np.nan_to_num(missed)  # SciPy gives NaN for some chances too small to compute


def effect_needed(power: float, years: int, confidence: float) -> float:
    """Give the slope, in standard errors, that is found with a given power."""
    if trend_power(0.0, years, confidence) >= power:
        return 0.0
    if trend_power(1e3, years, confidence) <= power:
        return np.inf
    return float(optimize.brentq(lambda effect: trend_power(effect, years, confidence) - power, 0, 1e3))
