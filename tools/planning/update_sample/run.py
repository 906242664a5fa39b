"""Record lost reaches in a stored draw, and bring in their replacements."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace as altered
from typing import Any

import numpy as np
import pandas as pd

from ....errors import InputError, listed
from ....feedback import Gravity, listening, note, warn
from ....records.frames.draw_columns import BASE, OUT_OF_TARGET, REFUSED, REPLACEMENT
from ....records.tables.id_columns import find_reaches
from ....records.tables.table import Table
from ....records.values.ids import id_key
from ....sampling.draws.roster import Roster, State, group_name, successors, tally_by_state
from ....sampling.draws.weights import current_weights
from ...design.drawn_frame import check_frame
from ...design.frame_changes import UNMERGE, closed_water, joined, warn_of_reopened
from ...design.lineage import Lineage, named_in
from ...design.stored_draw import as_stored, is_balanced, read_roster, states
from .habitat import with_changed_habitat, with_pieces

_WORDS = np.array([BASE, REPLACEMENT, REFUSED, OUT_OF_TARGET], dtype=object)  # by State
_PANEL_COLUMNS = ("panel", "every_years", "first_year")


def run(
    sample: Table,
    refused: list[str] | None,
    out_of_target: list[str] | None,
    reason: str | None,
    changes: Table | None,
    replace: bool,
    frame: Table | None,
    add_reaches: int | dict[str, int] | None,
    first_year: int | None,
    seed: int,
) -> dict[str, Any]:
    """Take in the changes of the frame, mark the lost reaches, and replace them in the order of the draw."""
    if (add_reaches is not None or first_year is not None) and (frame is None or first_year is None):
        lacking = "frame" if frame is None else "first_year"
        raise InputError(f"A change of habitat needs frame (today's) and first_year. Give {lacking}.")
    closing: list[int] = []
    drawn = sample
    if frame is not None and first_year is not None:
        sample, closing = with_changed_habitat(sample, frame, first_year, add_reaches, seed)
    before = read_roster(sample)
    recut = False
    if frame is not None:
        check_frame(frame, sample)
        if before.dated and first_year is None:
            warn_of_reopened(frame, closed_water(Lineage(frame, sample)), None)
        sample, recut = with_pieces(sample, frame)
    losses = _losses(sample, refused, out_of_target, reason, changes, frame)
    if not (losses or recut) and first_year is None:
        raise InputError(
            "There is nothing to record. Name reaches in refused or out_of_target, or give changes. If the frame has "
            "gained or lost habitat, give it with first_year, and add_reaches to draw from the new reaches."
        )
    data, state = sample.data.copy(), states(sample)
    vacant = _vacancies(before, state, list(losses), closing)
    if again := [row for row in losses if state[row] >= State.REFUSED and row not in vacant]:
        note(f"Already recorded as lost, so not replaced again: {before.named(np.array(again))}.")
    _mark(data, before, state, {row: (state[row], reason) for row in closing if state[row] < State.REFUSED} | losses)
    if replace:
        _bring_in(sample, data, before, state, vacant)
    called = (state == State.BASE) & (states(sample) != State.BASE)
    if frame is not None and called.any() and (merged := called & joined(Lineage(frame, sample))).any():
        warn(
            f"{frame.name} merges {before.named(merged)}, now in the base, with another sampling unit, so totals and "
            f"the field pack will stop. {UNMERGE}",
            Gravity.MISREAD,
        )
    if "draw_method" not in data and is_balanced(sample):
        data["draw_method"] = "grts"
    data["status"] = _WORDS[state]
    drawn.tally = tally_by_state(state[before.in_frame(None)])
    if changes is not None:
        changes.tally = {"reach": changes.data["reach_id"].nunique()}
    if before.planned.any():
        data["weight"] = _weights(altered(sample, data=data), before)
    stored = as_stored(altered(sample, data=data))
    return {"sample": stored.take(np.lexsort((before.ids, before.order)))}


def _losses(
    sample: Table,
    refused: list[str] | None,
    out_of_target: list[str] | None,
    reason: str | None,
    changes: Table | None,
    frame: Table | None,
) -> dict[int, tuple[int, str | None]]:
    """Give the new state and the reason for each row of the sample that is named, by its id then or today."""
    today = {}
    if frame is not None and (refused or out_of_target or changes):
        lineage = Lineage(frame, sample)
        today = {id_key(new): old for old, new in lineage.new_ids.items()}

    parts = (*named_in(sample, "subreaches"), *named_in(sample, "pieces"))
    units = {id_key(name): sample.data["reach_id"].iloc[row] for row, name in parts}
    unsure = {id_key(name) for _, name in named_in(sample, "pieces")} if frame is None else set()

    def as_drawn(ids: Iterable[str]) -> list[str]:
        names = [today.get(id_key(text), text) for text in ids]
        if later := [text for text in names if id_key(text) in unsure]:
            pairs = listed(f"{text} is part of reach {units[id_key(text)]} or its new id" for text in later)
            raise InputError(
                f"{pairs}. If the whole reach is lost, name it as it was drawn, or give frame. If a piece is, keep "
                "the reach and give the length walked on its visits as surveyed_m."
            )
        if parts := [f"{text} is part of reach {units[id_key(text)]}" for text in names if id_key(text) in units]:
            raise InputError(
                f"Only a whole sampling unit can be lost, and {listed(parts)}. Name that reach, or keep it and give "
                "the length walked on its visits as surveyed_m."
            )
        return names

    entries: list[tuple[int, int, str | None]] = []
    for option, named, state in (
        ("refused", refused, State.REFUSED),
        ("out_of_target", out_of_target, State.OUT_OF_TARGET),
    ):
        entries += [(row, state, reason) for row in find_reaches(sample, as_drawn(named or []), option)]
    if changes is not None:
        ids, new = pd.Series(as_drawn(changes.data["reach_id"]), dtype=object), states(changes)
        changes.refuse(new < State.REFUSED, "{values} is not a loss. Write refused or out_of_target.", "status")
        absent = ~ids.isin(sample.data["reach_id"])
        changes.refuse(absent, f"{{values}} is not in {sample.name}. Check the id.", "reach_id")
        reasons = changes.data["reason"] if "reason" in changes else [None] * len(ids)
        entries += zip(find_reaches(sample, ids.tolist(), "changes"), new, (why or reason for why in reasons))
    losses = {row: (state, why) for row, state, why in sorted(entries, key=lambda entry: entry[2] or "")}
    if both := [row for row, state, _ in entries if losses[row][0] != state]:
        reaches = listed(sample.data["reach_id"].iloc[both].unique())
        raise InputError(f"Reach {reaches} is given both as refused and as out of target. Choose one.")
    return losses


def _mark(data: pd.DataFrame, before: Roster, state: np.ndarray, losses: dict[int, tuple[int, str | None]]) -> None:
    """Give the lost reaches their state and reason."""
    for name in ("replaces", "reason"):
        cells = data[name].astype(object) if name in data else pd.Series(None, index=data.index, dtype=object)
        data[name] = cells.where(cells.notna() & (cells != ""), None)
    for row, (new_state, why) in losses.items():
        state[row] = new_state
        if why:
            data.loc[data.index[row], "reason"] = why
    if unexplained := [row for row in losses if data["reason"].iloc[row] is None]:
        note(f"No reason is recorded for {before.named(np.array(unexplained))}. Give reason to keep one.")


def _vacancies(before: Roster, state: np.ndarray, named: list[int], closing: list[int]) -> list[int]:
    """List the places to fill: of base reaches now lost or closed, and of named ones left empty at an earlier loss."""
    rows = np.arange(len(state))
    held = (state == State.BASE) & (before.in_frame(None) | np.isin(rows, closing))
    vacant = {row for row in (*named, *closing) if held[row]}
    empty = (before.lost | (state == State.BASE)) & ~held & ~np.isin(rows, before.replaces)
    room = np.full(len(before.names), len(state))
    for stratum in np.flatnonzero(before.listed):  # a replacement may have been brought in by hand
        room[stratum] = before.base_size(stratum) - np.count_nonzero(held & (before.strata == stratum))
    for row in named:
        if empty[row] and room[before.strata[row]] > 0:
            vacant.add(row)
            room[before.strata[row]] -= 1
    return sorted(vacant, key=lambda row: (before.order[row], row))


def _bring_in(sample: Table, data: pd.DataFrame, before: Roster, state: np.ndarray, vacant: list[int]) -> None:
    """Give each vacancy to the next replacement of its stratum, changing `data` and `state`."""
    if vacant and np.isnan(before.order[before.spare]).any():
        raise sample.error("the replacements have no order. Give each a draw_order, or turn replace off.")
    census = data["selection"].eq("census").to_numpy(dtype=bool) if "selection" in data else before.certain
    if unreplaced := [row for row in vacant if census[row]]:
        note(f"Census reaches are not replaced: {before.named(np.array(unreplaced))}.")
    vacant, willing = [row for row in vacant if not census[row]], state == State.WAITING
    swaps, unfilled = [], []
    for lost, called in zip(vacant, successors(before, vacant, willing)):
        for last, row in zip([lost, *called], called):
            data.loc[data.index[row], "replaces"] = before.ids[last]
            for name in (name for name in _PANEL_COLUMNS if name in data):
                data.loc[data.index[row], name] = data[name].iloc[lost]
        if called and willing[called[-1]]:
            state[called[-1]] = State.BASE
            swaps.append(f"{before.ids[called[-1]]} replaces {before.ids[lost]}")
        else:
            unfilled.append(lost)
    if swaps:
        note(f"Reach {listed(swaps, 30)}.")
    for stratum in sorted(set(before.strata[unfilled]) & set(before.strata[before.in_frame(None)])):
        rows = np.array([row for row in unfilled if before.strata[row] == stratum])
        warn(f"No replacement is left in {group_name(before, 2 * stratum)} for {before.named(rows)}.", Gravity.INTERVAL)


def _weights(updated: Table, before: Roster) -> np.ndarray:
    """Weigh the base reaches so that they stand for the reaches that are in target."""
    with listening():
        now = read_roster(
            altered(updated, data=updated.data.drop(columns=["weight", "inclusion_prob"], errors="ignore"))
        )
    roster = altered(before, state=now.state, replaces=now.replaces, planned=before.planned.copy())
    roster.strike_early_losses()
    roster = roster.in_year(None)
    base, groups = roster.state == State.BASE, roster.groups
    for group in np.setdiff1d(groups[roster.state == State.REFUSED], groups[base]):
        warn(f"No reach is left to survey in {group_name(roster, group)}, so no weight stands for it.", Gravity.ASSUMED)
    return current_weights(roster)
