"""Redd totals by net error and Gaussian area under the curve."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ....errors import counted, listed
from ....estimators import gaussian_curve as gauc
from ....estimators.intervals import log_limits, quotient, total_row
from ....estimators.redds.net_error import COVARIATES, PUBLISHED, NetErrorModel, fit_net_error
from ....feedback import note, progress
from ....records.redds.visits import report_stray_dates
from ....records.tables.table import Table
from ....records.values.ids import id_key
from ....records.values.seasons import Seasons
from ....reports.charts.gauc import Panel, curves_chart

_EXTRAPOLATED = 1.25  # an area this many times the count rests much on the curve's unsurveyed tails
_UNEVEN = 3  # times the lower quartile of the days between surveys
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
    "spawning: {}.",
    "uneven": "The curve takes the surveys as evenly spaced, but one interval is over three times another: {}.",
    "never_new": "More redds were visible than had been recorded as new, and only new redds are counted: {}.",
}


def run(surveys: Table, trials: Table | None, season_start: str | None, confidence: float) -> dict[str, Any]:
    """Estimate each reach, then sum by stream."""
    model = _own_model(trials) if trials else PUBLISHED
    runs = ["season", "species"] if "species" in surveys else ["season"]
    keys = [*runs, "stream", "reach_id", "index"]
    data = _checked_surveys(surveys, model, keys, season_start)
    data = data.join(_net_errors(surveys, data, model))

    rows, panels, series, cautions = [], [], [], {}  # type: ignore[var-annotated]
    fitted = pd.Series(np.nan, index=data.index)
    groups = data.groupby(keys, sort=False)
    for done, (key, visits) in enumerate(groups):
        progress(done / groups.ngroups)
        row, curve, flags = _reach(visits)
        name = " ".join(map(str, key[:-1] if data["season"].nunique() > 1 else key[1:-1]))
        for flag in flags:
            cautions.setdefault(flag, []).append(name if key[-1] else f"{name} (non-index)")
        rows.append(dict(zip(keys, key)) | row)
        series.append(visits["new_redds"].to_numpy(dtype=float))
        if curve is not None:
            fitted[visits.index] = np.exp(curve.at(visits["survey_number"])[0])
        if key[-1] and row["observed"]:
            panels.append(Panel(name, series[-1], curve.at if curve else None, row["estimate"], row["se"]))
    for flag, text in _CAUTIONS.items():
        if flag in cautions:
            note(text.format(listed(cautions[flag], 10)))

    reaches = pd.DataFrame(rows)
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


def _checked_surveys(surveys: Table, model: NetErrorModel, keys: list[str], season_start: str | None) -> pd.DataFrame:
    """Give the surveys in order, with their season, number and density."""
    if surveys.data.empty:
        raise surveys.error("there are no surveys. Give a row per survey of a reach.")
    report_stray_dates(surveys, surveys.data["date"].to_numpy())
    needed = [name for name in model.covariates if name != "density_per_km"]
    needed += ["visible_redds", "length_m"] if "density_per_km" in model.covariates else []
    for name in needed:
        if name not in surveys:
            raise surveys.error(
                f"there is no {name} column, which the net error model needs. Name the one that holds it with "
                "columns, or add it with blank cells to leave the counts uncorrected."
            )
    data = pd.DataFrame(surveys.data).astype({"index": bool, "new_redds": int})
    surveys.refuse(data["stream"] == "all", '"all" names the row of the grand total. Rename the stream.', "stream")
    data["stream"] = _streams(surveys)
    data["season"] = Seasons.of(data["date"], season_start).labels(data["date"])
    if "species" in data:
        data["species"] = data["species"].fillna("unknown")
    surveys.refuse(
        data.duplicated([*keys, "date"], keep=False),
        "a reach has two surveys on one day. Remove the repeat, or add the counts together.",
        "date",
    )
    if "visible_redds" in data:
        surveys.refuse(
            data["new_redds"] > data["visible_redds"],
            "fewer redds are visible than are new. Count the new redds among the visible ones.",
            "visible_redds",
        )
    if "length_m" in needed:
        surveys.refuse(data["length_m"] == 0, "the length is 0. Give the length, or leave it blank.", "length_m")
        data["density_per_km"] = data["visible_redds"] / data["length_m"] * 1000
    if "thalweg_cv_pct" in needed and model.lowest[needed.index("thalweg_cv_pct")] > 1:
        surveys.refuse(
            data["thalweg_cv_pct"].between(0, 1, inclusive="right"),
            "{values} looks like a fraction. Give per cent: 35, not 0.35.",
            "thalweg_cv_pct",
        )
    data = data[list(dict.fromkeys([*keys, "date", "new_redds", *model.covariates, *data.filter(["visible_redds"])]))]
    data = data.sort_values([*keys, "date"])
    return data.assign(survey_number=data.groupby(keys).cumcount() + 1)


def _streams(surveys: Table) -> pd.Series:
    """Give each stream its commonest spelling, since another would split a reach's surveys in two."""
    names = surveys.data["stream"]
    keys = names.map(lambda name: id_key(name).rstrip("."))
    streams = keys.map(names.groupby(keys).agg(lambda spellings: spellings.mode().iloc[0]))
    other = names != streams
    text = "{values} differs from a stream's name only in case, spaces or a full stop, and is taken as that stream."
    surveys.report("info", "spelling", names.index[other], text, "stream", names[other])
    shared = streams.groupby(surveys.data["reach_id"]).nunique()
    if (shared > 1).any():
        note(
            f"Reach {listed(shared.index[shared > 1])} occurs under more than one stream, and is a separate reach in "
            "each. If it is one reach, correct the stream's name."
        )
    return streams


def _own_model(trials: Table) -> NetErrorModel:
    data = trials.data
    if "density_per_km" not in trials and "length_m" in trials:
        trials.refuse(data["length_m"] == 0, "the length is 0. Give the length surveyed.", "length_m")
        data["density_per_km"] = data["reported_redds"] / data["length_m"] * 1000
    covariates = tuple(name for name in COVARIATES if name in trials and data[name].nunique() > 1)
    trials.set_aside(data[list(covariates)].isna().any(axis=1), "a condition of the trial is blank")
    data = trials.data
    if len(data) < len(covariates) + 3:
        raise trials.error(
            f"{counted(len(data), 'trial')} cannot fit a model of {counted(len(covariates), 'condition')}. Give at "
            f"least {len(covariates) + 3}, or remove a condition's column."
        )
    ratios = (data["reported_redds"] / data["true_visible_redds"]).to_numpy()
    varied = all(data[name].nunique() > 1 for name in covariates)
    model = fit_net_error(data, ratios, covariates) if varied else None
    if model is None:
        raise trials.error(f"the effects of {listed(covariates)} cannot be told apart. Remove one of these columns.")
    basis = listed(covariates) if covariates else "their mean alone"
    note(f"Net error is fitted to {counted(len(data), 'trial')}, on {basis}.")
    return model


def _net_errors(surveys: Table, data: pd.DataFrame, model: NetErrorModel) -> pd.DataFrame:
    predicted = model.predict(data)
    outside = model.outside(data)
    outside.loc[predicted["net_error"].isna()] = False
    names = np.array(model.covariates, dtype=object)
    predicted["outside_trials"] = [", ".join(names[row]) for row in outside.to_numpy(dtype=bool)]
    if outside.to_numpy().any():
        which = ", ".join(f"{name} in {number}" for name, number in outside.sum().items() if number)
        note(
            f"The net error of {counted(int(outside.any(axis=1).sum()), 'survey')} is extrapolated beyond the "
            f"conditions of the trials ({which}). The curves output marks them."
        )
    impossible = sorted(data.index[predicted["net_error"] <= 0])
    if impossible:
        note(f"{surveys.where(impossible)}: the predicted net error is zero or less, which lowers the reach's mean.")
    return predicted


def _reach(visits: pd.DataFrame) -> tuple[dict[str, Any], gauc.Curve | None, list[str]]:
    """Estimate one reach, and name the cautions that apply to it."""
    counts = visits["new_redds"].to_numpy()
    observed = int(counts.sum())
    net_error, net_error_se = visits["net_error"].mean(), visits["net_error_se"].mean()
    wanted = visits["index"].iloc[0] and np.count_nonzero(counts) >= gauc.MIN_SURVEYS_WITH_REDDS
    curve = gauc.fit_curve(counts) if wanted else None
    gaps = visits["date"].diff().dt.days
    applies = {
        "no_conditions": observed and math.isnan(net_error),
        "some_conditions": observed and 0 < visits["net_error"].count() < len(visits),
        "not_positive": observed and net_error <= 0,
        "near_zero": observed and 0 < net_error < 2 * net_error_se,
        "no_peak": wanted and curve is None,
        "three_surveys": curve and len(counts) == 3,
        "tails": curve and curve.area > _EXTRAPOLATED * observed,
        "uneven": curve and gaps.max() > _UNEVEN * gaps.quantile(0.25),
        "never_new": "visible_redds" in visits and visits["visible_redds"].max() > observed,
    }
    if not net_error > 0:
        net_error, net_error_se = 1.0, 0.0
    area, area_se = (curve.area, curve.area_se) if curve else (float(observed), 0.0)
    unrounded, se = quotient(area, area_se, (net_error, net_error_se))
    estimate = float(math.floor(unrounded + 0.5))
    row = {
        "surveys": len(visits),
        "observed": observed,
        "basis": "curve" if curve else "count",
        "uncorrected": area,
        "net_error": net_error,
        "net_error_se": net_error_se,
        "net_error_cv": net_error_se / net_error,
        "unrounded": unrounded,
        "estimate": estimate,
        "se": se,
        "cv": se / estimate if estimate else 0.0,
    }
    return row, curve, [flag for flag, holds in applies.items() if holds]


def _parts(reaches: pd.DataFrame, series: list[Any], keys: list[str]) -> pd.DataFrame:
    """Sum the index reaches of each stream, and its other reaches."""
    rows = []
    for key, members in reaches.groupby(keys):
        named, ses = dict(zip(keys, key)), members["se"].to_numpy()
        variance = ses.sum() ** 2
        if named["index"]:
            variance = gauc.correlated_variance(ses, [series[row] for row in members.index])
            independent, where = float(ses @ ses), f"{named['stream']}, {named['season']}"
            if independent and variance <= 1e-9 * independent:
                note(f"{where}: the correlations between reaches leave no variance, so they are taken as independent.")
                variance = independent
            elif variance < 0.99 * independent:
                note(
                    f"{where}: negative correlations between index reaches lower their standard error to "
                    f"{math.sqrt(variance):.1f}; independent reaches would give {math.sqrt(independent):.1f}."
                )
        sums = {"reaches": len(members), "observed": members["observed"].sum(), "estimate": members["estimate"].sum()}
        rows.append(named | sums | {"variance": variance})
    return pd.DataFrame(rows)


def _summed(parts: pd.DataFrame, confidence: float) -> dict[str, Any]:
    estimate, se = parts["estimate"].sum(), math.sqrt(parts["variance"].sum())
    lower, upper = log_limits(estimate, se, confidence)
    row = total_row(estimate, se, (max(lower, 0), upper), confidence=confidence, method="gauc", quantity="redds")
    return row | {"reaches": int(parts["reaches"].sum()), "observed": int(parts["observed"].sum())}
