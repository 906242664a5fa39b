"""What a number of reaches buys: the precision of a total, and the power to see a trend in it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, special

from ...records.arrays import Floats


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


def slope_se(cv: ArrayLike, process_cv: float, years: int) -> Floats:
    """Give the SE of the slope of ln(total) on year, with independent log-normal errors."""
    variance = np.log1p(np.square(cv)) + np.log1p(process_cv**2)
    return np.sqrt(variance * 12 / (years * (years**2 - 1)))


def cv2_allowed(se: float, process_cv: float, years: int) -> float:
    """Give the squared CV of each year's total at which `slope_se` is `se`; negative if no CV is small enough."""
    return float(np.expm1(min(se**2 * years * (years**2 - 1) / 12 - np.log1p(process_cv**2), 50)))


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
