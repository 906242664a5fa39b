"""Redd totals by net error and Gaussian area under the curve."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ....errors import counted, listed
from ....estimators.gaussian_curve import Curve, fit_curve
from ....estimators.intervals import log_limits, total_row
from ....estimators.redds import gauc
from ....estimators.redds.net_error import PUBLISHED, NetErrorModel
from ....feedback import Gravity, gather, note, progress, warn
from ....records.tables.table import Table
from ....reports.charts.gauc import Panel, curves_chart
from .inputs import checked_surveys, model_of_trials

_EXTRAPOLATED = 1.25  # an area this many times the count rests much on the curve's unsurveyed tails
_LATE = 0.1  # a share of the redds on the first survey, and an excess of the curve, that show a late start
_UNEVEN = 3  # times the lower quartile of the days between surveys
_GRAVITIES = {  # of the cautions that are warnings
    **dict.fromkeys(
        ("no_conditions", "not_positive", "near_zero", "no_peak", "tails", "late", "uneven"), Gravity.ASSUMED
    ),
    "never_new": Gravity.ROWS,
    "three_surveys": Gravity.INTERVAL,
}
_CAUTIONS = {
    "no_conditions": "Not corrected for observer error, since no survey has every condition filled in: {}.",
    "some_conditions": "Surveys with a blank condition are left out of the mean net error of: {}.",
    "not_positive": "The predicted net error is zero or less, so the count is used uncorrected and may be far too "
    "low: {}. Check the units of the conditions, or give your own trials.",
    "near_zero": "The net error is within two standard errors of zero, so the estimate may be far too high: {}.",
    "no_peak": "The curve of new redds does not peak within the surveys, so the count is used, which misses redds "
    "built before or after them: {}.",
    "three_surveys": "With only three surveys the scatter about the curve is taken as Poisson: {}.",
    "tails": "The curve's area is over a quarter above the count, because surveys missed the start or end of "
    "spawning, so the estimate rests on weeks that nobody saw: {}.",
    "late": "Surveys began after spawning did. The first survey's new redds include those built before it, and the "
    "curve adds them again, so the estimate may be too high (redds counted, and by the curve): {}.",
    "uneven": "The curve takes the surveys as evenly spaced, but one interval is over three times another: {}.",
    "never_new": "More redds were visible than had been recorded as new, and only new redds are counted: {}.",
}


def run(surveys: Table, trials: Table | None, season_start: str | None, confidence: float) -> dict[str, Any]:
    """Estimate each reach, then sum by stream."""
    model = model_of_trials(trials) if trials else PUBLISHED
    runs = ["season", "species"] if "species" in surveys else ["season"]
    keys = [*runs, "stream", "reach_id", "index"]
    data = checked_surveys(surveys, model, keys, season_start)
    data = data.join(_net_errors(surveys, data, model))

    rows, panels, series = [], [], []
    cautions: dict[str, list[str]] = {}
    fitted = pd.Series(np.nan, index=data.index)
    groups = data.groupby(keys, sort=False)
    for done, (key, visits) in enumerate(groups):
        progress(done / groups.ngroups)
        row, curve, flags = _reach(visits)
        name = " ".join(map(str, key[:-1] if data["season"].nunique() > 1 else key[1:-1]))
        for flag in flags:
            both = f" ({row['observed']:,} and {row['uncorrected']:,.0f})" if flag == "late" else ""
            cautions.setdefault(flag, []).append(name + both if key[-1] else f"{name} (non-index)")
        rows.append(dict(zip(keys, key)) | row)
        series.append(visits["new_redds"].to_numpy(dtype=float))
        if curve is not None:
            fitted[visits.index] = np.exp(curve.at(visits["survey_number"])[0])
        if key[-1] and row["observed"]:
            panels.append(Panel(name, series[-1], curve.at if curve else None, row["estimate"], row["se"]))
    for flag, text in _CAUTIONS.items():
        if flag in cautions and flag in _GRAVITIES:
            warn(text.format(listed(cautions[flag], 10)), _GRAVITIES[flag])
        elif flag in cautions:
            note(text.format(listed(cautions[flag], 10)))

    reaches = pd.DataFrame(rows)
    surveys.tally = {
        "stream": data["stream"].nunique(),
        "reach": len(data[["stream", "reach_id"]].drop_duplicates()),
        "visit": len(data[["stream", "reach_id", "date"]].drop_duplicates()),
        "new redd": int(data["new_redds"].sum()),
    }
    parts = _parts(reaches, series, [*runs, "stream", "index"])
    totals = []
    for _, streams in parts.groupby(runs if len(runs) > 1 else runs[0]):
        named = streams.iloc[0][runs].to_dict()
        for stream, members in [*streams.groupby("stream"), ("all", streams)]:
            totals.append(named | {"stream": stream} | _summed(members, confidence))
    if empty := dict.fromkeys(row["stream"] for row in totals if not row["estimate"]):
        note(f"No new redd was recorded in {listed(empty)}, so the estimate is 0. That does not show there were none.")
    by_group = [
        part.iloc[0][[*runs, "stream", "index"]].to_dict() | _summed(part, confidence)
        for _, part in parts.groupby(level=0)
    ]
    shown = [*keys, "date", "survey_number", "new_redds", "fitted", "net_error", "net_error_se", "outside_trials"]
    return {
        "totals": pd.DataFrame(totals),
        "reaches": reaches,
        "groups": pd.DataFrame(by_group),
        "curves": data.assign(fitted=fitted)[shown],
        "model": model.table(),
        "chart": partial(curves_chart, panels, confidence) if panels else None,
    }


def _net_errors(surveys: Table, data: pd.DataFrame, model: NetErrorModel) -> pd.DataFrame:
    predicted = model.predict(data)
    outside = model.outside(data)
    outside.loc[predicted["net_error"].isna()] = False
    names = np.array(model.covariates, dtype=object)
    predicted["outside_trials"] = [", ".join(names[row]) for row in outside.to_numpy(dtype=bool)]
    if outside.to_numpy().any():
        which = ", ".join(f"{name} in {number}" for name, number in outside.sum().items() if number)
        warn(
            f"The net error of {counted(int(outside.any(axis=1).sum()), 'survey')} is extrapolated beyond the "
            f"conditions of the trials ({which}). The curves output marks them.",
            Gravity.ASSUMED,
        )
    impossible = sorted(data.index[predicted["net_error"] <= 0])
    if impossible:
        warn(
            f"{surveys.where(impossible)}: the predicted net error is zero or less, which lowers the reach's mean.",
            Gravity.ASSUMED,
        )
    return predicted


def _reach(visits: pd.DataFrame) -> tuple[dict[str, Any], Curve | None, list[str]]:
    """Estimate one reach, and name the cautions that apply to it."""
    counts = visits["new_redds"].to_numpy()
    observed = int(counts.sum())
    net_error, net_error_se = visits["net_error"].mean(), visits["net_error_se"].mean()
    wanted = visits["index"].iloc[0] and np.count_nonzero(counts) >= gauc.MIN_SURVEYS_WITH_REDDS
    curve = fit_curve(counts) if wanted else None
    gaps = visits["date"].diff().dt.days
    applies = {
        "no_conditions": observed and math.isnan(net_error),
        "some_conditions": observed and 0 < visits["net_error"].count() < len(visits),
        "not_positive": observed and net_error <= 0,
        "near_zero": observed and 0 < net_error < 2 * net_error_se,
        "no_peak": wanted and curve is None,
        "three_surveys": curve and len(counts) == 3,
        "tails": curve and curve.area > _EXTRAPOLATED * observed,
        "late": curve and counts[0] > _LATE * observed and curve.area > (1 + _LATE) * observed,
        "uneven": curve and gaps.max() > _UNEVEN * gaps.quantile(0.25),
        "never_new": "visible_redds" in visits and visits["visible_redds"].max() > observed,
    }
    total = gauc.reach_total(observed, curve, net_error, net_error_se)
    row = {
        "surveys": len(visits),
        "observed": observed,
        "basis": "curve" if curve else "count",
        "uncorrected": total.uncorrected,
        "net_error": total.net_error,
        "net_error_se": total.net_error_se,
        "net_error_cv": total.net_error_se / total.net_error,
        "unrounded": total.unrounded,
        "estimate": total.estimate,
        "se": total.se,
        "cv": total.se / total.estimate if total.estimate else 0.0,
    }
    return row, curve, [flag for flag, holds in applies.items() if holds]


def _parts(reaches: pd.DataFrame, series: list[Any], keys: list[str]) -> pd.DataFrame:
    """Sum the index reaches of each stream, and its other reaches."""
    rows = []
    for key, members in reaches.groupby(keys):
        named, ses = dict(zip(keys, key)), members["se"].to_numpy()
        if named["index"]:
            of_index = gauc.index_variance(ses, [series[row] for row in members.index])
            _note_correlations(of_index, f"{named['stream']}, {named['season']}")
            variance = of_index.used
        else:
            variance = gauc.non_index_variance(ses)
        sums = {"reaches": len(members), "observed": members["observed"].sum(), "estimate": members["estimate"].sum()}
        rows.append(named | sums | {"variance": variance})
    return pd.DataFrame(rows)


def _note_correlations(variance: gauc.IndexVariance, where: str) -> None:
    if variance.cancelled:
        gather("{cases}: the correlations between reaches leave no variance, so they are taken as independent.", where)
    elif variance.correlated < 0.99 * variance.independent:
        gather(
            "{cases}: negative correlations between index reaches lower their standard error, so the interval may be "
            "too narrow.",
            f"{where} (SE {math.sqrt(variance.correlated):.1f}; independent reaches would give "
            f"{math.sqrt(variance.independent):.1f})",
            Gravity.INTERVAL,
        )


def _summed(parts: pd.DataFrame, confidence: float) -> dict[str, Any]:
    estimate, se = parts["estimate"].sum(), math.sqrt(parts["variance"].sum())
    lower, upper = log_limits(estimate, se, confidence)
    row = total_row(estimate, se, (max(lower, 0), upper), confidence=confidence, method="gauc", quantity="redds")
    return row | {"reaches": int(parts["reaches"].sum()), "observed": int(parts["observed"].sum())}
