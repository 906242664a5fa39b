"""Expansions of an escapement for unsurveyed river and for males."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ....errors import InputError, counted
from ....estimators.fish import expansions
from ....estimators.fish.expansions import Factor
from ....estimators.intervals import total_row
from ....feedback import Gravity, gather, warn
from ....records.clues.accounting import missing_columns
from ....records.fish.traits import trait_classes
from ....records.tables.standard import TOTALS
from ....records.tables.table import Table
from ....records.totals import PLACES, RUN_KEYS, check_totals, text_of
from ..stated_uncertainty import uncertainty
from .declaration import SEXES
from .matching import factors_for, part_columns


def run(
    totals: Table,
    flights: Table | None,
    males: int | None,
    females: int | None,
    sexes: Table | None,
    flight_ratio: str,
    confidence: float,
) -> dict[str, Any]:
    """Multiply each total by the factors of its season and species."""
    if (males is None) != (females is None) or (males is not None and sexes is not None):
        raise InputError("For a sex ratio, give both males and females, or else the table sexes.")
    by_sex = males is not None or sexes is not None
    if flights is None and not by_sex:
        raise InputError("There is nothing to expand by. Give flights, or males and females, or sexes.")
    check_totals(totals)
    for name, used in (("aerial", flights is not None), ("sex", by_sex)):
        if used and f"{name}_factor" in totals:
            raise totals.error(f"these totals already have a {name}_factor. Give the totals from before the expansion.")
    if by_sex:
        _keep_females(totals)
    if sexes is not None:
        _count_sexes(sexes)
    if flights is not None and flight_ratio == "mean":
        _drop_flights_without_ratio(flights)
    totals.tally = {"estimate": len(totals.data)}
    factors = {}
    if flights is not None:
        flights.tally = {
            "flight": len(flights.data),
            "redd": int(flights.data[["redds_inside", "redds_outside"]].sum().sum()),
        }
        factors["aerial"] = factors_for(flights, totals, lambda own: _aerial(flights, own, flight_ratio))
    if sexes is not None:
        sexes.tally = {sex: int(sexes.data[f"{sex}s"].sum()) for sex in ("male", "female")}
        factors["sex"] = factors_for(sexes, totals, lambda own: _sex(sexes, own))
    elif males is not None and females is not None:
        factors["sex"] = [expansions.count_ratio(males, females)] * len(totals.data)
    keys = [name for name in dict.fromkeys([*RUN_KEYS, *PLACES, *part_columns(totals)]) if name in totals]
    rows = [
        {key: row[key] for key in keys}
        | _expanded(totals, label, row, {name: own[at] for name, own in factors.items()}, confidence)
        for at, (label, row) in enumerate(zip(totals.data.index, totals.data.to_dict("records")))
    ]
    if males is not None and len(rows) > 1:
        warn("One sex ratio serves every total. For one by season or species, give the table sexes.", Gravity.ASSUMED)
    return {"totals": pd.DataFrame(rows)}


def _keep_females(totals: Table) -> None:
    if "quantity" in totals:
        quantity = totals.data["quantity"].fillna("fish").str.lower()
        if (quantity == "females").any():
            totals.set_aside(quantity != "females", "a sex ratio expands only females")
            return
        problem = "a sex ratio expands females, and these are {values}. Give an estimate of females."
        totals.refuse(quantity != "fish", problem, "quantity")
    warn(
        "The totals are taken to be of females only. If they include males, the sex ratio counts those twice.",
        Gravity.ASSUMED,
    )


def _count_sexes(table: Table) -> None:
    """Give the table `males` and `females` columns, whichever way it came."""
    if "males" in table and "females" in table:
        for name in ("males", "females"):
            table.refuse(table.data[name].isna(), "the cell is blank. Write 0 if there were none.", name)
    elif "sex" in table:
        sex = trait_classes(table, "sex")
        table.data = table.data.assign(males=sex == "male", females=sex == "female")
        table.set_aside(sex.isna(), "the sex is not known")
    else:
        counts = "males" in table or "females" in table
        wanted = [own for own in SEXES.columns if own.name in (("males", "females") if counts else ("sex",))]
        raise missing_columns(
            table,
            [own for own in wanted if own.name not in table],
            ", and a sex ratio needs sex, or both males and females",
        )


def _drop_flights_without_ratio(flights: Table) -> None:
    inside, outside = flights.data["redds_inside"], flights.data["redds_outside"]
    if ((inside == 0) & (outside > 0)).any():
        warn(
            "A flight saw redds only outside the section. The mean cannot use it; flight_ratio=pooled can.",
            Gravity.ROWS,
        )
    flights.set_aside(inside == 0, "with no redds inside the section, the flight has no ratio")


def _aerial(flights: Table, rows: pd.DataFrame, ratio: str) -> Factor:
    rows = rows.sort_values(["redds_inside", "redds_outside"])
    inside, outside = rows["redds_inside"].to_numpy(dtype=float), rows["redds_outside"].to_numpy(dtype=float)
    if not inside.any():
        raise flights.error("no flight saw a redd inside the section, so there is no ratio. Check the columns.")
    factor = expansions.flight_ratio(inside, outside, ratio == "pooled")
    if len(rows) == 1:
        warn(
            "With one flight, the factor's variance is that of its counts alone, and is probably too small.",
            Gravity.INTERVAL,
        )
    elif abs((pooled := expansions.flight_ratio(inside, outside, pooled=True).value) / factor.value - 1) > 0.1:
        gather(
            "The mean factor of {cases}. Flights with few redds sway the mean; consider flight_ratio=pooled.",
            f"{counted(len(rows), 'flight')} is {factor.value:.2f}, but their summed counts give {pooled:.2f}",
            Gravity.ASSUMED,
        )
    return factor


def _sex(sexes: Table, rows: pd.DataFrame) -> Factor:
    if not rows["females"].sum():
        raise sexes.error("the sample has no females, so there is no ratio. Check the table.")
    return expansions.count_ratio(float(rows["males"].sum()), float(rows["females"].sum()))


def _expanded(
    totals: Table, label: int, row: dict[str, Any], factors: dict[str, Factor], confidence: float
) -> dict[str, Any]:
    known = uncertainty(row, confidence)
    if known is None:
        if absent := [own for own in TOTALS.columns if own.name == "se" and "se" not in totals]:
            raise missing_columns(totals, absent, ", so a total has neither se nor lower and upper (write 0 if exact)")
        raise totals.error("the total has neither se nor lower and upper. Give them, or an se of 0 if exact.", [label])
    estimate, se = expansions.expanded(row["estimate"], known[0], list(factors.values()))
    limits = expansions.expanded_limits(row["estimate"], known[1], list(factors.values()), confidence)
    details = {"unexpanded": row["estimate"]}
    for name, factor in factors.items():
        details |= {f"{name}_factor": factor.value, f"{name}_factor_se": factor.se}
    earlier = {name: float(row[name]) for name in row if str(name).startswith(("aerial_factor", "sex_factor"))}
    steps = [text_of(row, "method"), *("sex_ratio" if name == "sex" else name for name in factors)]
    quantity = "fish" if "sex" in factors else text_of(row, "quantity") or "fish"
    method = "+".join(filter(None, steps))
    made = total_row(estimate, se, limits, confidence=confidence, method=method, quantity=quantity)
    return made | details | earlier
