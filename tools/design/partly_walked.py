"""Sampling units of which only a part was walked, and what that does to a total."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ...errors import InputError, counted, listed
from ...feedback import Gravity, ask, gather, listening, warn
from ...questions import Answer
from ...records.frames.lengths import known_lengths_m
from ...records.redds.field_records import FieldRecords
from ...records.redds.river_miles import ROUNDING_M
from ...records.redds.walks import WHOLE_SHARE, Walks, union_m
from ...records.tables.table import Table
from ...records.values.projection import in_crs
from ...records.values.seasons import season_year
from .earlier_seasons import EARLIER_FRAME, Followed, year_of_split

Shares = Mapping[str, pd.Series]  # by season, the share walked of each unit that was not walked in full

LEAST_SHARE = 0.25  # a spot check says too little of its reach
_STEADY = 0.75
_WHOLE = Answer("Take every reach as walked in full", word="whole")


def totals_for_parts(
    records: FieldRecords,
    surveys: Table,
    frame: Table,
    unit_of: pd.Series,
    followed: Followed,
    totals: Callable[[Shares], dict[str, Any]],
) -> dict[str, Any]:
    """Give the outputs of `totals` for the shares walked, having told the user the figure with and without them."""
    warn_of_unwalked_pieces(followed, records.visits, records.walks)
    if records.walks is None:
        return totals({})
    _warn_of_changes(records.walks, surveys)
    shares = _unit_shares(records, records.walks, frame, unit_of, followed)
    if not shares:
        return totals({})
    scaled, plain = (_figures(totals, own) for own in (shares, {}))
    changes = (scaled - plain).abs().dropna()
    figures = ""
    if len(changes):
        season, species = key = changes.idxmax()
        label = season if species == "all" else f"{species}, {season}"
        figures = (
            f" The total ({label}) is {scaled[key]:,.0f} redds. If they were walked in full, it is {plain[key]:,.0f}."
        )
    parts = [
        (f"{unit} ({share:.0%} in {season})", share) for season, own in shares.items() for unit, share in own.items()
    ]
    text = "some reaches were only partly walked."
    if most := [name for name, share in parts if share >= LEAST_SHARE]:
        text += f" The redds of reach {listed(most)} are scaled up to its whole length, as if the rest were alike."
    if least := [name for name, share in parts if share < LEAST_SHARE]:
        text += f" Reach {listed(least)} had under {LEAST_SHARE:.0%} walked, and is left out as not surveyed."
    as_read = "Count them for the length walked"
    word = surveys.ask("partly_walked", None, text + figures, _WHOLE, as_read=as_read, gravity=Gravity.ASSUMED)
    if word == _WHOLE.word:
        return totals({})
    _warn_of_redds_beyond(records, surveys)
    return totals(shares)


def warn_of_unwalked_pieces(followed: Followed, visits: pd.DataFrame, walks: Walks | None = None) -> None:
    """Warn where a split reach has a visit and one of its pieces has none, and ask if that may be before the split."""
    if not followed.pieces or (walks is not None and not walks.names_reaches):
        return
    seasons, unwalked, unsure = visits.groupby("reach_id")["season"].agg(set), [], []
    measured = pd.Series(dtype=float) if walks is None else _measured_m(walks)
    for piece, head in followed.pieces.items():
        walked, year = seasons.get(piece, set()), year_of_split(followed.history.get(head, {}), piece)
        missed = sorted(own for own in seasons.get(head, set()) - walked if (head, own) not in measured)
        early = [season for season in missed if walked and season < min(walked)]
        if year is not None:
            early = [season for season in (early if walked else missed) if (season_year(season) or year) < year]
        elif early:
            unsure.append(f"{piece} (split from {head}) is first visited in {min(walked)}")
        if missed := [season for season in missed if season not in early]:
            unwalked.append(f"{piece} (split from {head}) in {listed(missed, 3)}")
    if unsure:
        text = (
            f"The draw does not say when a reach was split, and reach {listed(unsure)}. Until then it is taken as "
            "walked with the rest. If it had been split off and was not walked, those totals are too low: give the "
            "length walked as surveyed_m."
        )
        ask("surveys.before_split", text, as_read="Confirm that the whole reach was walked", gravity=Gravity.ASSUMED)
    if unwalked:
        warn(
            f"There is no visit to reach {'; '.join(unwalked)}, so it is taken as walked with the reach that it was "
            "split from, as it was before the split. If crews walked only the one piece, the total is too low: give "
            "the length walked on those visits as surveyed_m.",
            Gravity.ASSUMED,
        )


def shares_of(shares: Shares, season: str, units: pd.Index) -> np.ndarray:
    """Give the share walked of each of a season's surveyed units."""
    return np.array(shares[season].reindex(units).fillna(1.0)) if season in shares else np.ones(len(units))


def _figures(totals: Callable[[Shares], dict[str, Any]], shares: Shares) -> pd.Series:
    with listening():
        try:
            made = totals(shares)["totals"]
        except InputError:  # which the run itself raises, if it is the reading chosen
            return pd.Series(dtype=float, index=pd.MultiIndex.from_arrays([[], []], names=["season", "species"]))
    return made[made["quantity"] == "redds"].set_index(["season", "species"])["estimate"]


def _unit_shares(records: FieldRecords, walks: Walks, frame: Table, unit_of: pd.Series, followed: Followed) -> Shares:
    """A sub-reach without a stretch is walked with its reach, unless spans or tracks would show that and do not."""
    lengths = known_lengths_m(frame).set_axis(unit_of.index)
    if not (lengths > 0).any():
        lengths = walks.stretches.groupby("reach_id")["whole"].max().reindex(unit_of.index)
    shares = {}
    for season, visits in records.visits.groupby("season"):
        seen = records.sightings["reach_id"][records.sightings["season"] == season]
        covered = unit_of.index.isin([*visits["reach_id"].unique(), *seen.unique()]) | walks.names_reaches
        share = pd.Series(walks.shares(unit_of.index, season, np.nan), unit_of.index)
        unvisited = share.isna()
        if walks.names_reaches:
            _spread_over_pieces(share, lengths, walks, season, followed.pieces)
        walked = share.where(share.notna(), covered.astype(float)) * lengths
        of_unit = walked.groupby(unit_of).sum() / lengths.groupby(unit_of).sum()
        if len(longer := followed.longer_m(season, unit_of)):
            walked[
                (unvisited & walked.index.isin(list(followed.pieces))) | walked.index.isin(followed.not_yet(season))
            ] = 0
            whole = (lengths.groupby(unit_of).sum() + longer).dropna()
            of_unit.update(_shares_then(walks, season, unit_of, walked, whole))
        if len(part := of_unit[(of_unit < WHOLE_SHARE - 1e-9) & of_unit.index.isin(visits["reach_id"])]):
            shares[season] = part
    return shares


def _shares_then(walks: Walks, season: str, unit_of: pd.Series, walked: pd.Series, whole: pd.Series) -> pd.Series:
    """Set the lengths walked against the `whole` lengths that some units had then. Spans and tracks cannot be."""
    own = walks.stretches[walks.stretches["season"] == season]
    if len(placed := whole.index.intersection(own["reach_id"][own["by"].isin(["span", "track"])].map(unit_of))):
        gather(
            "Spans and tracks are laid on today's lines, but some reaches had another length then, so the share "
            f"walked and the total may be wrong: {{cases}}. {EARLIER_FRAME}",
            f"reach {listed(placed)} in {season}",
            Gravity.ASSUMED,
        )
    stated = union_m(own[own["by"] == "length"], ["reach_id"])
    shares = stated.reindex(walked.index).fillna(walked).groupby(unit_of).sum() / whole
    return shares[whole.index.intersection(stated.index)]


def _measured_m(walks: Walks) -> pd.Series:
    """Give the length walked, by reach and season, where the visits state it."""
    return union_m(walks.stretches[walks.stretches["by"].isin(["length", "span"])], ["reach_id", "season"])


def _spread_over_pieces(
    share: pd.Series, lengths: pd.Series, walks: Walks, season: str, pieces: Mapping[str, str]
) -> None:
    """Where only one piece of a split reach has visits, what they say was walked is of the whole reach as drawn."""
    measured = _measured_m(walks) if pieces else {}
    for head in set(pieces.values()):
        rest = [piece for piece, own in pieces.items() if own == head]
        if share[rest].isna().all() and pd.notna(share[head]):
            beyond = (measured.get((head, season), np.nan) - lengths[head]) / lengths[rest].sum()
            share[rest] = share[head] if np.isnan(beyond) else np.clip(beyond, 0, 1)


def _warn_of_changes(walks: Walks, surveys: Table) -> None:
    usual = walks.by_reach()["usual"]
    if len(uneven := usual[usual < _STEADY]):
        named = listed(f"{reach} ({share:.0%} in {season})" for (reach, season), share in uneven.items())
        warn(
            f"{surveys.name}: the part walked differs between visits. All that was walked at least once counts as "
            f"surveyed, but an average visit covered less of it in reach {named}. Redds may have been missed there, "
            "and flags that were not checked look lost.",
            Gravity.ASSUMED,
        )


def _warn_of_redds_beyond(records: FieldRecords, surveys: Table) -> None:
    walks, redds = records.walks, records.redds
    if walks is None or walks.lines is None or "geometry" not in redds:
        return
    points = shapely.centroid(in_crs(redds, walks.lines.crs).geometry.to_numpy())
    beyond = np.zeros(len(redds), dtype=bool)
    for season, rows in redds.groupby("season").indices.items():
        beyond[rows] = walks.miss(redds["reach_id"].to_numpy()[rows], season, points[rows], ROUNDING_M)
    if beyond.any():
        warn(
            f"{surveys.name} does not cover the place of {counted(int(beyond.sum()), 'redd')} in reach "
            f"{listed(redds['reach_id'][beyond].unique())}. If more was walked than it shows, as when a GPS stops "
            "recording, the total is too high. Correct the span or track.",
            Gravity.ROWS,
        )
