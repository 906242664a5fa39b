"""Bias and coverage of the rate of change, on series with a known trend. Prints the table of docs/methods/trend.md."""

import numpy as np

from reddframe.estimators.trend import fit_trend

SERIES = 2000
RATE = 0.05
SCENARIOS = [(seasons, 500, sampling, yearly) for seasons in (6, 12) for sampling in (0.15, 0.4) for yearly in (0, 0.4)]
SCENARIOS.append((12, 2, None, 0.4))


def one_series(rng, seasons, start, sampling_cv, yearly_sd):
    """Give the fitted trend of one series. Without a sampling CV the totals are small counts, often zero."""
    years = np.arange(seasons)
    truth = start * (1 + RATE) ** years * rng.lognormal(0, yearly_sd, seasons)
    if sampling_cv is None:
        counts = rng.poisson(truth)
        return fit_trend(years, counts, np.sqrt(counts))
    cv = sampling_cv * rng.uniform(0.6, 1.4, seasons)
    estimates = truth * rng.gamma(1 / cv**2, cv**2)
    return fit_trend(years, estimates, estimates * cv * np.sqrt(rng.chisquare(23, seasons) / 23))


if __name__ == "__main__":
    rng = np.random.default_rng(2014)
    print("| Seasons | Sampling CV | Yearly SD (log) | Mean rate | 95% interval holds it | Median width (points) |")
    print("| --- | --- | --- | --- | --- | --- |")
    for scenario in SCENARIOS:
        fits = [fit for _ in range(SERIES) if (fit := one_series(rng, *scenario))]
        lower, upper = np.array([fit.rate_limits(0.95) for fit in fits]).T
        seasons, _, sampling, yearly = scenario
        print(
            f"| {seasons} | {sampling or 'counts of about 3'} | {yearly} | {np.mean([fit.rate for fit in fits]):.1%} | "
            f"{np.sum((lower <= RATE) & (upper >= RATE)) / SERIES:.1%} | {100 * np.median(upper - lower):.0f} |"
        )
