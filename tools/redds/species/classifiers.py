"""Each way of telling species, from the pool of redds to probabilities and cross-validated predictions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....errors import InputError, counted
from ....estimators.redds.redd_area import USUAL_AREA_M2
from ....estimators.species import logistic, neighbours
from ....estimators.species.multinomial import SpeciesModel, Traits, fit_species, likeliest, reaches_or_squares
from ....feedback import Gravity, note, warn
from ....records.arrays import Floats, Ints
from ....records.clues.accounting import missing_columns
from ....records.tables.standard import REDDS
from ....records.tables.table import Table
from ....records.values.ids import id_ranks
from ....records.values.seasons import Seasons
from .pool import DIMENSIONS

_LEAD_DAYS = 120  # a date this long before day 1 is still early in the season, not late in the one before


@dataclass(frozen=True)
class Classified:
    """An entry per redd of the pool. An identified redd's is what the method says without being told its species."""

    probabilities: Floats
    choice: Ints
    model: SpeciesModel | None = None


def by_neighbours(pool: pd.DataFrame, species: Ints, kinds: int, k: int) -> Classified:
    """Vote on place and date, or on date alone for a redd without a place. `species` is -1 where unknown."""
    known, placed = species >= 0, pool["x"].notna().to_numpy()
    if placed.any() and (known & placed).sum() <= min(k, known.sum() - 1):
        warn(
            f"With coordinates for only {counted(int((known & placed).sum()), 'identified redd')}, "
            "species are assigned by date alone.",
            Gravity.ASSUMED,
        )
        placed = np.zeros(len(pool), dtype=bool)
    elif placed.any() and not placed.all():
        note(
            f"{counted(int((~placed & ~known).sum()), 'unknown redd')} without coordinates assigned by date alone. "
            f"Redds with coordinates are compared with the {(known & placed).sum():,} of {known.sum():,} identified "
            "redds that have them."
        )
    if kinds > 1 and known.sum() <= k and not known.all():
        warn(
            f"With only {counted(int(known.sum()), 'identified redd')}, every unknown redd gets the same vote. "
            "Give training redds, or lower k.",
            Gravity.ASSUMED,
        )
    return Classified(
        *neighbours.shares_and_winners(pool[["x", "y", "day"]].to_numpy(dtype=float), placed, species, kinds, k)
    )


def by_model(pool: pd.DataFrame, species: Ints, allowed: NDArray[np.bool_]) -> Classified:
    """Give calibrated probabilities, and the likeliest species."""
    if allowed.shape[1] == 1:
        return Classified(np.ones((len(pool), 1)), np.zeros(len(pool), dtype=int))
    places = pool[["x", "y"]].to_numpy(dtype=float)
    traits = Traits(
        pool["day"].to_numpy(dtype=float),
        np.unique(pool["year"].to_numpy(), return_inverse=True)[1],
        reaches_or_squares(id_ranks(pool["reach_id"]), places),
        places,
        pool[["area_m2", "substrate_cm"]].to_numpy(dtype=float),
    )
    model = fit_species(traits, species, allowed)
    return Classified(model.probabilities, likeliest(model.probabilities, species), model)


def by_size(pool: pd.DataFrame, species: Ints, names: list[str], refit: bool, day_one: str, redds: Table) -> Classified:
    """Apply the published equations, or refit them. A size that was not measured takes the median."""
    area = pool["area_m2"]
    needed = [*DIMENSIONS[:4], *(["pot_substrate_cm"] if not refit and {"chinook", "coho"} <= set(names) else [])]
    absent = [column for column in REDDS.columns if column.name in needed and column.name not in redds]
    if "tailspill_width2_cm" in redds:  # one width will do
        absent = [column for column in absent if column.name != "tailspill_width1_cm"]
    if absent and (area.isna().all() or (absent[0].name == needed[-1] and pool["substrate_cm"].isna().all())):
        other = "; where Chinook and coho do not both spawn, candidates spares the substrate" if needed[4:] else ""
        raise missing_columns(redds, absent, f", and method logistic needs redd sizes{other}")
    if area.isna().all():
        raise redds.error(
            "method logistic needs redd sizes, and no redd has them all. Give pot_length_cm, pot_width_cm, "
            "tailspill_length_cm and tailspill_width1_cm (name them with columns), or choose another method."
        )
    if not USUAL_AREA_M2[0] < area.median() < USUAL_AREA_M2[1]:
        raise redds.error(
            f"the median redd has an area of {area.median():.3g} square metres. Give sizes in centimetres."
        )
    sizes = pool[["area_m2", "substrate_cm"]]
    if refit and sizes[species >= 0]["area_m2"].isna().all():
        raise redds.error("no identified redd has its sizes, so there is nothing to refit. Add some as training.")
    if sizes["substrate_cm"].isna().all() or not (refit or {"chinook", "coho"} <= set(names)):
        if not refit and {"chinook", "coho"} <= set(names):
            raise redds.error(
                "Chinook and coho redds are told apart by pot_substrate_cm, which no redd has. Add it or, where only "
                "one of them spawns, set candidates (such as: coho, steelhead)."
            )
        sizes = sizes.assign(substrate_cm=0.0)
    for column, what in (("area_m2", "area"), ("substrate_cm", "pot substrate")):
        if blank := int(sizes[column].isna().sum()):
            warn(
                f"Redds without {what} ({blank:,}) take the median, {sizes[column].median():.3g}, to assign species.",
                Gravity.ROWS,
            )
    filled = sizes.fillna(sizes.median()).to_numpy(dtype=float)
    if refit and len(names) == 1:
        return Classified(np.ones((len(pool), 1)), np.zeros(len(pool), dtype=int))
    if refit:
        chances = logistic.refitted(np.column_stack([pool["day"], filled]), species, len(names))
        return Classified(chances, likeliest(chances, species))
    return Classified(*logistic.published(_days_from(pool["date"], day_one), filled[:, 0], filled[:, 1], names))


def _days_from(dates: pd.Series, day_one: str) -> Floats:
    try:
        years = Seasons.of(dates, day_one)
    except InputError:
        raise InputError(f'day_one is "{day_one}". Write it as month-day, such as 12-01.') from None
    return np.asarray(years.days(dates + pd.Timedelta(days=_LEAD_DAYS)) - _LEAD_DAYS + 1, dtype=float)
