"""The design-based total of any column of a sample."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....errors import listed
from ....estimators.design import Design, Variance, area_total
from ....estimators.intervals import symmetric_limits, total_row
from ....estimators.local_variance import NEIGHBOURS
from ....feedback import Gravity, gather, listening, note, progress, warn
from ....questions import Answer
from ....records.clues.accounting import question_unread
from ....records.tables.columns import parse_column
from ....records.tables.schema import Column
from ....records.tables.table import Table, by_keys, own_column
from ....records.tally import tally_of
from ....records.values.projection import ground_crs, places_m
from ....records.values.seasons import season_year
from ....sampling.draws.roster import Roster, State, reaches_named
from ....sampling.draws.weights import in_sample, weigh
from ...design.stored_draw import check_weights_year, is_balanced, read_roster, states
from ...design.survey_design import as_design
from .missing_codes import missing_codes

_WHOLE = "all"


def run(
    sample: Table,
    value: str,
    variance: Variance,
    by: str | None,
    finite_correction: bool,
    year: int | None,
    confidence: float,
) -> dict[str, Any]:
    """Expand the values to the frame and to each sub-area."""
    column, by = own_column(sample, value), by and own_column(sample, by)
    if "status" not in sample:
        sample.set_aside(sample.data["weight"] == 0, "a weight of 0 stands for no reach")
    repeated = "reach_id" in sample and sample.data["reach_id"].dropna().duplicated().any()
    keys = [name for name in ("season", "species") if name in sample and (repeated or sample.data[name].nunique() > 1)]
    if (small := sample.data["weight"].between(0, 1 - 1e-9, inclusive="neither")).any():
        text = "a weight under 1 stands for less than its own reach. If these are chances, give 1 / chance."
        sample.report("warning", "bad_value", sample.data.index[small], text, "weight", gravity=Gravity.MISREAD)
    values = parse_column(sample, Column(column, "number", ""))

    for option, name in (("value", column), ("by", by)):
        if name and name in sample and name not in sample.headers:
            sample.account(name, option, f"named by {option}")

    if variance == "local" and not sample.has_place:
        question_unread(sample, "easting", "northing")

    def totals(of: pd.Series) -> pd.DataFrame:
        rows = []
        for named, data in by_keys(sample, keys):
            part, own = replace(sample, data=data), of.loc[data.index].to_numpy(dtype=float)
            prefix = f"{', '.join(named.values())}: " if keys else ""
            due = year or season_year(str(data["season"].iloc[0]) if "season" in sample else "")
            design, used = _design(part, read_roster(part), own, column, variance, due, prefix)
            kind = _variance(part, design, variance)
            areas = _areas(part, by, used)
            for done, (area, inside) in enumerate(areas.items()):
                progress(done / len(areas))
                made = _row(design, own[used], inside, kind, finite_correction, confidence, value)
                rows.append({**named, "area": area, **made})
        return pd.DataFrame(rows)

    values = _without_codes(sample, _without_refused(sample, values), totals)
    sample.tally = tally_of(sample, reach="reach_id", stratum="stratum", season="season") | {
        "value": int(values.count())
    }
    return {"totals": totals(values)}


def _without_refused(sample: Table, values: pd.Series) -> pd.Series:
    """Leave out the values of refused reaches, unless the user says that they were surveyed before the refusal."""
    given = (states(sample) == State.REFUSED) & values.notna()
    if not given.any():
        return values
    named = f"{reaches_named(set(sample.data['reach_id'][given].dropna()))}: " if "reach_id" in sample else ""
    word = sample.ask(
        "refused_values",
        values.index[given],
        f"{named}refused, so the value given was not used. It should be if the survey came before the refusal.",
        Answer("Count them as surveyed", word="count"),
        as_read="Leave them out",
        gravity=Gravity.ROWS,
    )
    return values if word == "count" else values.mask(given)


def _without_codes(sample: Table, values: pd.Series, totals: Callable[[pd.Series], pd.DataFrame]) -> pd.Series:
    """Take -99 and its like as not surveyed, unless the user says that they are values. Query other stray negatives."""
    column, coded = str(values.name), missing_codes(values.to_numpy(dtype=float))
    blanked = values.mask(coded)
    if coded.any():
        with listening():
            without, with_them = (
                totals(own).set_index("area")["estimate"][[_WHOLE]].sum() for own in (blanked, values)
            )
        word = sample.ask(
            "missing_code",
            values.index[coded],
            f"{listed(f'{code:g}' for code in values[coded].unique())} is taken as a code for not surveyed, and the "
            f"total is {without:,.0f}. If it is a true value, the total is {with_them:,.0f}.",
            Answer("Total it as a value", word="value"),
            as_read="Take it as not surveyed",
            column=column,
        )
        if word == "value":
            return values
    if (negative := blanked < 0).any() and blanked[negative].nunique() == 1 and negative.sum() < (blanked >= 0).sum():
        sample.ask(
            "negative",
            values.index[negative],
            f"{blanked.min():g} is the only value below 0, and lowers the total. If it means not surveyed, clear "
            "those cells.",
            as_read="Total it as a value",
            column=column,
        )
    return blanked


def _design(
    sample: Table,
    roster: Roster,
    values: NDArray[np.float64],
    column: str,
    variance: Variance,
    year: int | None,
    prefix: str,
) -> tuple[Design, NDArray[np.int64]]:
    """Give the design of the rows that have values, and their positions."""
    check_weights_year(sample, year)
    if not roster.planned.any():
        raise sample.error("no base reach has a weight above 0. Give each its weight.", column="weight")
    if year is None and roster.dated:
        raise sample.error("its frame differs from year to year. Give year, the year in which the season starts.")
    lost = roster.state == State.OUT_OF_TARGET
    if (unused := lost & ~np.isnan(values)).any():
        gather(
            "{cases}: out of target, so the value given was not used.",
            prefix + roster.named(unused),
            Gravity.ROWS,
        )
    measured = ~np.isnan(values) & ~lost
    if not measured.any():
        raise sample.error("no sampled reach has a value. Fill them in, writing 0 where there was none.", column=column)
    counts = in_sample(roster, measured, year, prefix, spare=False)
    weighed = weigh(roster, counts, np.ones(len(counts), dtype=bool), year, prefix)
    places = places_m(sample.data, ground_crs(sample.data)) if variance == "local" and sample.has_place else None
    design = as_design(roster, weighed, places, "draw_method" not in sample or is_balanced(sample), prefix)
    if not design.sampled.all() and "selection" not in sample:
        alone = roster.named(np.isin(roster.ids, design.reach_ids[~design.sampled]))
        gather(
            "{cases}: a weight of 1 was taken as a census, which adds nothing to the standard error.", prefix + alone
        )
    return design, pd.Index(roster.ids, dtype=object).get_indexer(design.reach_ids)


def _variance(sample: Table, design: Design, wanted: Variance) -> Variance:
    """Give the kind of variance that can be had, and say if it is not what was asked for."""
    if wanted == "srs" or not design.sampled.any():
        return wanted
    sizes = np.unique(design.strata[design.sampled], return_counts=True)[1]
    for lacking, what in (
        (not design.balanced, "a spatially balanced sample, and its draw_method names none"),
        (design.places is None, "a place for every reach"),
        (sizes.max() < NEIGHBOURS, f"at least {NEIGHBOURS} reaches in a stratum"),
    ):
        if lacking:
            note(f"{sample.name}: local variance needs {what}, so the simple random variance was used.")
            return "srs"
    if sizes.min() < NEIGHBOURS:
        note(f"The simple random variance was used for each stratum with fewer than {NEIGHBOURS} reaches.")
    if not is_balanced(sample):
        warn(
            f"Local variance takes {sample.name} to be spatially balanced. If it is not, set variance to srs.",
            Gravity.INTERVAL,
        )
    return "local"


def _areas(sample: Table, by: str | None, used: NDArray[np.int64]) -> dict[str, NDArray[np.bool_]]:
    areas = {}
    if by:
        labels = parse_column(sample, Column(by, "id", "")).to_numpy(dtype=object)
        counted = np.isin(np.arange(len(labels)), used)
        sample.refuse(pd.isna(labels) & counted, "the cell is blank. Give every surveyed reach a sub-area.", by)
        areas = {name: labels[used] == name for name in sorted(set(labels[used]))}
        if len(areas) > 1:
            sample.refuse(labels == _WHOLE, f'"{_WHOLE}" is the name of the whole frame. Rename that sub-area.', by)
        if unseen := sorted(set(labels[~pd.isna(labels)]) - set(areas)):
            warn(
                f"No reach was surveyed in {listed(unseen)}, so there is no total for it. That is not a zero.",
                Gravity.ROWS,
            )
    return {**areas, _WHOLE: np.ones(len(used), dtype=bool)}


def _row(
    design: Design,
    values: NDArray[np.float64],
    inside: NDArray[np.bool_],
    variance: Variance,
    finite: bool,
    confidence: float,
    quantity: str,
) -> dict[str, Any]:
    area = area_total(design, values, inside, variance, finite=finite)
    total = area.total
    lower, upper = symmetric_limits(total.estimate, total.se, confidence, total.df)
    limits = (max(lower, 0.0) if values.min() >= 0 else lower, upper)
    if not values[inside].any() and design.sampled.any():
        warn(
            f"Where {quantity} is 0 in every surveyed reach the standard error is 0 too, but others may hold some.",
            Gravity.INTERVAL,
        )
    return {
        **total_row(total.estimate, total.se, limits, confidence=confidence, method=variance, quantity=quantity),
        "mean": area.mean,
        "mean_se": area.mean_se,
        "reaches_surveyed": int(inside.sum()),
        "reaches_in_frame": area.size,
    }
