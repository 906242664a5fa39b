"""The two methods of redd totals, each prepared for one season, with what they have to say about its flags."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....errors import listed
from ....estimators.redds.calibrated import Chances, calibrated_total
from ....estimators.redds.protocol import ReddTotal, expansion, protocol_total
from ....estimators.redds.survival import fit_losses, unrecorded_units
from ....feedback import Gravity, gather
from ..species.assignment import Assignment
from .seasons import Season

_LARGE_FACTOR = 2.0  # beyond this, more redds are inferred than were seen
_NEVER_AGAIN = (
    "No redd of {cases} was recorded a second time, so survival is taken as not recorded and the counts are used. "
    "Redds built and lost between visits are missing from the totals."
)
_CANNOT_TELL = (
    "The redds of {cases} have no ids or ages, so nothing shows whether one was recorded a second time, and each is "
    "counted as new. If crews wrote a redd down again on later visits, the totals are too high: name the column of "
    "ids or ages with columns (redd_id=YourHeader, age=YourHeader). If they wrote down only new redds, the totals "
    "lack just those built and lost between visits."
)


@dataclass(frozen=True)
class SeasonEstimator:
    """A method's view of one season."""

    survival: NDArray[np.float64]  # per unit
    identified: NDArray[np.bool_]  # per redd
    shares: Callable[[str], NDArray[Any]]  # per redd: whether, or how likely, it is of a species
    total: Callable[..., ReddTotal]  # takes a species, a design, its members, variance, confidence and scale


def protocol(season: Season, assignment: Assignment, replicates: int, seed: int) -> SeasonEstimator:
    """Take assigned species as known, and pool survival within each unit."""
    flags, species = season.flags, assignment.redds["species"].to_numpy(dtype=object)[season.redds]
    by = expansion(flags.by_unit(flags.at_risk), flags.by_unit(flags.survived), replicates, seed)
    survival = np.full(len(season.units), np.nan)
    if _note_flags(season):
        survival = by.survival
        later = flags.by_unit(np.bincount(flags.redd_visit, minlength=len(flags.unit)) * flags.days_since) > 0
        _note_units(season, later & (survival == 0), "no flagged redd survived, so the count is used")
        _note_units(season, later & np.isnan(survival), "there are no flags to give survival, so the count is used")
        _note_units(
            season, later & (by.factor > _LARGE_FACTOR), "survival is so low that it more than doubles new redds"
        )
    return SeasonEstimator(
        survival,
        _identified(season, assignment),
        lambda name: np.asarray(species == name, dtype=bool),
        lambda name, *rest: protocol_total(flags, by, np.asarray(species == name, dtype=bool), *rest),
    )


def calibrated(season: Season, assignment: Assignment) -> SeasonEstimator:
    """Take each redd's probabilities, and share what the flags say of survival among units and weeks."""
    flags, identified = season.flags, _identified(season, assignment)
    losses = fit_losses(flags)
    if _note_flags(season):
        if losses.posterior is None:
            gather("In {cases}, no flag gives survival, so the counts are used.", season.name, Gravity.ASSUMED)
        else:
            _note_units(season, unrecorded_units(flags), "no old redd was recorded, so survival is that of the others")
        large = np.bincount(flags.redd_visit, minlength=len(flags.unit)) * (losses.factors > _LARGE_FACTOR)
        _note_units(season, flags.by_unit(large) > 0, "a long gap or heavy losses more than double a visit's new redds")

    def shares(name: str) -> NDArray[np.float64]:
        column = assignment.redds.get(f"p_{name}")
        return np.zeros(len(season.redds)) if column is None else column.to_numpy(dtype=float)[season.redds]

    def total(name: str, *rest: Any) -> ReddTotal:
        if name in assignment.predicted:
            chances = Chances(
                shares(name), identified, season.redds, assignment.model, assignment.predicted.index(name)
            )
        else:
            unheard_of = not (assignment.redds["species"] == name).any()
            chances = Chances(shares(name), identified, season.redds, None, never_identified=unheard_of)
        return calibrated_total(flags, losses, chances, *rest)

    return SeasonEstimator(losses.survival, identified, shares, total)


def _identified(season: Season, assignment: Assignment) -> NDArray[np.bool_]:
    """Mark the redds whose species is taken as certain: identified in the field, or assumed."""
    return np.asarray(
        assignment.redds["species_source"].to_numpy(dtype=object)[season.redds] != "predicted", dtype=bool
    )


def _note_flags(season: Season) -> bool:
    """Say what is amiss with a season's flags, and give whether survival was recorded at all."""
    flags = season.flags
    if len(season.redds) and not flags.revisited.any():
        gather(_NEVER_AGAIN if season.can_tell_again else _CANNOT_TELL, season.name, Gravity.ASSUMED)
    _note_units(season, season.visits == 1, "there was only one visit, so redds built after it are missing")
    _note_units(
        season,
        flags.by_unit(flags.surplus) > 0,
        "some visits have more old redds than were visible on the visit before. They count as flags that survived, "
        "not as new redds",
        Gravity.ROWS,
    )
    return bool(flags.revisited.any())


def _note_units(season: Season, which: NDArray[np.bool_], text: str, gravity: Gravity = Gravity.ASSUMED) -> None:
    if which.any():
        gather(f"Season {{cases}}: {text}.", f"{season.name}, reach {listed(season.units[which])}", gravity)
