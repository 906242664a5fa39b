"""From tagged fish and their detections to the numbers present on each survey."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ....errors import counted, listed
from ....estimators.fish.model_choice import akaike_weights
from ....estimators.fish.survey_life import LifeModel, last_days_alive, life_models, present, stays
from ....feedback import Gravity, note, warn
from ....records.arrays import Floats
from ....records.fish.clock import seconds_of_day, times_within
from ....records.fish.covariates import covariate_values, indicator_columns
from ....records.tables.table import Table, find_header

_EPOCH = pd.Timestamp("2000-01-01")
_MOST_COVARIATES = 8


def _days(dates: pd.Series) -> Floats:
    return np.asarray((dates - _EPOCH).dt.days.to_numpy(dtype=float))


def tagged_present(
    surveys: pd.DataFrame, tags: Table, detections: Table | None, terms: list[str], interval: str, confidence: float
) -> tuple[Floats, Floats, dict[str, Any]]:
    """Give the base and high counts for each survey, and the outputs `fish` and `models`."""
    if tags.data.empty:
        raise tags.error("there are no rows. Give a row for each tagged fish.")
    tags.refuse(tags.data["tag"].duplicated(keep=False), "tag {values} is repeated. Give each fish one row.", "tag")
    tags.data = fish = tags.data.sort_values("tag")
    arrived = _days(fish["arrival_date"])
    died = _days(fish["death_date"]) if "death_date" in tags else np.full(len(fish), np.nan)
    tags.refuse(died < arrived, "the fish died before it arrived. Correct the date.", "death_date")
    tags.tally |= {"tagged fish": len(fish), "known death": int(np.isfinite(died).sum())}
    moves = _moves(tags, detections, arrived, died)
    last_detected = np.fmax(fish["tag"].map(moves.groupby("tag")["day"].max()).to_numpy(dtype=float), arrived)
    lives, known, models = died - arrived, np.isfinite(died), []
    surely, perhaps, rules = died, died, np.zeros(len(fish))
    if not known.all():
        models = life_models(lives, _covariates(tags, terms, arrived))
        if not models:
            raise tags.error(
                f"only {counted(int(known.sum()), 'fish', 'fish')} with a death_date, and survey life needs at least "
                "4. Add the dates of fish that were found freshly dead."
            )
        life, half = models[0].predict(confidence, interval == "prediction")
        ranged = last_days_alive(np.round(arrived + life - half), np.round(arrived + life + half), last_detected)
        surely, perhaps, rules = (np.where(known, given, made) for given, made in zip((died, died, rules), ranged))
        lives = np.where(known, lives, life)
    alive = pd.DataFrame({"tag": fish["tag"], "surely": surely, "perhaps": perhaps})
    spells = stays(moves).merge(alive)
    _note_places(spells, fish["tag"], surveys["reach_id"])
    base, high = present(surveys.assign(day=_days(surveys["date"])), spells)
    table = fish[["tag", "arrival_date"]].assign(
        life_days=lives,
        surely_alive=_EPOCH + pd.to_timedelta(surely.astype(int), "D"),
        perhaps_alive=_EPOCH + pd.to_timedelta(perhaps.astype(int), "D"),
        rule=rules.astype(int),
    )
    return base, high, {"fish": table, "models": _model_table(models) if models else None}


def _moves(tags: Table, detections: Table | None, arrived: Floats, died: Floats) -> pd.DataFrame:
    """List each release and detection. A reach of "" is outside the surveyed ones."""
    fish, parts = tags.data, []
    if "reach_id" in tags:
        released = pd.DataFrame({"tag": fish["tag"], "day": arrived, "time": -1.0, "reach_id": fish["reach_id"]})
        parts.append(released.dropna())
    if detections is not None:
        strangers = ~detections.data["tag"].isin(fish["tag"])
        if strangers.all():
            raise detections.error(f"no tag matches {tags.name}. Write the tags alike in both.", column="tag")
        detections.set_aside(strangers, f"the tag is not in {tags.name}", severity="warning")
        own = pd.Index(fish["tag"]).get_indexer(detections.data["tag"])
        day = _days(detections.data["date"])
        detections.refuse(day < arrived[own], "the fish is detected before it was tagged. Correct the date.", "date")
        detections.set_aside(day > died[own], "the fish was already dead")
        seen = detections.data
        detections.tally |= {"detection": len(seen), "tag": seen["tag"].nunique()}
        columns = {"day": _days(seen["date"]), "time": _seconds(detections), "reach_id": seen["reach_id"].fillna("")}
        parts.append(seen[["tag"]].assign(**columns))
    if not sum(map(len, parts)):
        raise tags.error("nothing says which reach a fish was in. Give detections, or a reach_id for each release.")
    return pd.concat([part for part in parts if len(part)], ignore_index=True)


def _seconds(detections: Table) -> Floats:
    """Give each detection's time of day. A fish's day with any time missing has none."""
    data = detections.data
    seconds = seconds_of_day(data["time"]) if "time" in detections else times_within(detections, "date")
    if "time" in detections:
        unread = seconds.isna() & data["time"].notna()
        detections.refuse(unread, "{values} is not a time. Write it as 14:05.", "time")
    return np.asarray(seconds.mask(seconds.isna().groupby([data["tag"], data["date"]]).transform("any"), 0.0))


def _covariates(tags: Table, terms: list[str], arrived: Floats) -> dict[str, Floats]:
    usual = [name for name in ("arrival_date", "sex", "condition") if name in tags and tags.data[name].notna().any()]
    if len(terms) > _MOST_COVARIATES:
        raise tags.error(f"life_covariates names {len(terms)} columns. Give at most {_MOST_COVARIATES}.")
    matrices = {}
    for term in terms or usual:
        header = find_header(tags, term)
        if header is None:
            raise tags.error(f"life_covariates names {term!r}. Choose among {listed(tags.data.columns, 30)}.")
        values = pd.Series(arrived) if header == "arrival_date" else covariate_values(tags, header)
        if values.isna().any():
            note(f"{tags.where(values.index[values.isna()], header)}: an unknown value takes the mean.")
        columns = indicator_columns(values, header)
        matrices[header] = (columns - columns.mean()).fillna(0.0).to_numpy(dtype=float)
    return matrices


def _note_places(spells: pd.DataFrame, tags: pd.Series, surveyed: pd.Series) -> None:
    if len(lost := tags[~tags.isin(spells["tag"])]):
        warn(f"Tag {listed(lost)} was never placed in a reach, so it is not counted as present anywhere.", Gravity.ROWS)
    if len(unsure := spells["tag"][~spells["certain"]].drop_duplicates()):
        warn(
            f"Tag {listed(unsure.sort_values())} is in two reaches on one day, with no time to order them. Until its "
            "next detection it is in the high count of both and the base count of neither.",
            Gravity.INTERVAL,
        )
    if elsewhere := sorted(set(spells["reach_id"]) - {"", *surveyed}):
        warn(
            f"Fish were placed in reach {listed(elsewhere)}, which has no counts. Check the spelling if it should.",
            Gravity.ROWS,
        )


def _model_table(models: list[LifeModel]) -> pd.DataFrame:
    scores = np.array([model.aicc for model in models])
    return pd.DataFrame(
        {
            "covariates": ["+".join(model.terms) or "constant" for model in models],
            "parameters": [model.parameters for model in models],
            "aicc": scores,
            "delta_aicc": scores - scores[0],
            "aicc_weight": akaike_weights(scores - scores[0]),
        }
    )
