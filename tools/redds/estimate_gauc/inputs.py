"""The surveys and trials of `estimate_gauc`, checked."""

from __future__ import annotations

import pandas as pd

from ....errors import counted, listed
from ....estimators.redds.net_error import COVARIATES, NetErrorModel, fit_net_error
from ....feedback import Gravity, note, warn
from ....records.clues.accounting import missing_columns, question_unread
from ....records.tables.table import Table
from ....records.values.ids import id_key
from ....records.values.seasons import Seasons
from .declaration import SURVEYS


def checked_surveys(surveys: Table, model: NetErrorModel, keys: list[str], season_start: str | None) -> pd.DataFrame:
    """Give the surveys in order, with their season, number and density."""
    if surveys.data.empty:
        raise surveys.error("there are no surveys. Give a row per survey of a reach.")
    needed = [name for name in model.covariates if name != "density_per_km"]
    needed += ["visible_redds", "length_m"] if "density_per_km" in model.covariates else []
    if absent := [column for column in SURVEYS.columns if column.name in needed and column.name not in surveys]:
        raise missing_columns(
            surveys, absent, ", which the net error model needs (blank cells leave a count uncorrected)"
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
        _check_visible(surveys, data)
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


def _check_visible(surveys: Table, data: pd.DataFrame) -> None:
    """Warn of surveys with fewer redds visible than new. If that is usual, the column means something else."""
    fewer = data["new_redds"] > data["visible_redds"]
    usual = fewer.sum() > max(1, (data["new_redds"] > 0).sum() / 4)
    remedy = "Check that the columns are not swapped, and count" if usual else "Count"
    text = (
        "fewer redds are visible than are new ({values}). The new redds are all counted, but the density of visible "
        f"ones sets the net error, so the estimate may be off. {remedy} the new redds among the visible ones."
    )
    pairs = (
        f"{new} new, {seen:.0f} visible" for new, seen in zip(data["new_redds"][fewer], data["visible_redds"][fewer])
    )
    gravity = Gravity.MISREAD if usual else Gravity.ROWS
    surveys.report("warning", "bad_value", data.index[fewer], text, "visible_redds", pairs, gravity)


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
        warn(
            f"Reach {listed(shared.index[shared > 1])} occurs under more than one stream, and is a separate reach in "
            "each. If it is one reach, correct the stream's name.",
            Gravity.ROWS,
        )
    return streams


def model_of_trials(trials: Table) -> NetErrorModel:
    """Fit net error to the user's own trials, on whichever conditions vary among them."""
    data = trials.data
    if "density_per_km" not in trials and "length_m" in trials:
        trials.refuse(data["length_m"] == 0, "the length is 0. Give the length surveyed.", "length_m")
        data["density_per_km"] = data["reported_redds"] / data["length_m"] * 1000
    question_unread(trials, *(name for name in COVARIATES if name not in trials))
    if "density_per_km" not in trials:
        question_unread(trials, "length_m")
    covariates = tuple(name for name in COVARIATES if name in trials and data[name].nunique() > 1)
    trials.set_aside(data[list(covariates)].isna().any(axis=1), "a condition of the trial is blank", severity="warning")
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
    trials.tally = {"trial": len(data)}
    basis = listed(covariates) if covariates else "their mean alone"
    note(f"Net error is fitted to {counted(len(data), 'trial')}, on {basis}.")
    return model
