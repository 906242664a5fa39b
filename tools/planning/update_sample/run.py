"""Record lost reaches in a stored draw, and bring in their replacements."""

from __future__ import annotations

from dataclasses import replace as altered
from typing import Any

import numpy as np
import pandas as pd

from ....errors import InputError, listed
from ....feedback import Gravity, listening, note, warn
from ....records.frames.draw_columns import BASE, OUT_OF_TARGET, REFUSED, REPLACEMENT
from ....records.tables.id_columns import find_reaches
from ....records.tables.table import Table
from ....sampling.draws.roster import Roster, State, group_name, successors, tally_by_state
from ....sampling.draws.weights import current_weights
from ...design.frame_roster import frame_roster
from ...design.stored_draw import as_stored, is_balanced, read_roster, states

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
) -> dict[str, Any]:
    """Mark the lost reaches, then replace them in the order in which they were drawn."""
    before = read_roster(sample)
    if frame is not None:
        frame_roster(frame, sample)
    losses = _losses(sample, refused, out_of_target, reason, changes)
    data, state = sample.data.copy(), states(sample)
    for name in ("replaces", "reason"):
        cells = data[name].astype(object) if name in data else pd.Series(None, index=data.index, dtype=object)
        data[name] = cells.where(cells.notna() & (cells != ""), None)
    if len(again := [row for row in losses if state[row] >= State.REFUSED]):
        note(f"Already recorded as lost, so not replaced again: {before.named(np.array(again))}.")
    vacant = sorted((row for row in losses if state[row] == State.BASE), key=lambda row: (before.order[row], row))
    for row, (new_state, why) in losses.items():
        state[row] = new_state
        if why:
            data.loc[data.index[row], "reason"] = why
    if unexplained := [row for row in losses if data["reason"].iloc[row] is None]:
        note(f"No reason is recorded for {before.named(np.array(unexplained))}. Give reason to keep one.")
    if replace:
        _bring_in(sample, data, before, state, vacant)
    if "draw_method" not in data and is_balanced(sample):
        data["draw_method"] = "grts"
    data["status"] = _WORDS[state]
    sample.tally = tally_by_state(state)
    if changes is not None:
        changes.tally = {"reach": changes.data["reach_id"].nunique()}
    if before.planned.any():
        data["weight"] = _weights(altered(sample, data=data), before)
    stored = as_stored(altered(sample, data=data))
    return {"sample": stored.take(np.lexsort((before.ids, before.order)))}


def _losses(
    sample: Table, refused: list[str] | None, out_of_target: list[str] | None, reason: str | None, changes: Table | None
) -> dict[int, tuple[int, str | None]]:
    """Give the new state and the reason for each row of the sample that is named."""
    entries: list[tuple[int, int, str | None]] = []
    for option, named, state in (
        ("refused", refused, State.REFUSED),
        ("out_of_target", out_of_target, State.OUT_OF_TARGET),
    ):
        entries += [(row, state, reason) for row in find_reaches(sample, named or [], option)]
    if changes is not None:
        ids, new = changes.data["reach_id"], states(changes)
        changes.refuse(new < State.REFUSED, "{values} is not a loss. Write refused or out_of_target.", "status")
        absent = ~ids.isin(sample.data["reach_id"])
        changes.refuse(absent, f"{{values}} is not in {sample.name}. Check the id.", "reach_id")
        reasons = changes.data["reason"] if "reason" in changes else [None] * len(ids)
        entries += zip(find_reaches(sample, ids.tolist(), "changes"), new, (why or reason for why in reasons))
    if not entries:
        raise InputError("There is nothing to record. Name reaches in refused or out_of_target, or give changes.")
    losses = {row: (state, why) for row, state, why in sorted(entries, key=lambda entry: entry[2] or "")}
    if both := [row for row, state, _ in entries if losses[row][0] != state]:
        reaches = listed(sample.data["reach_id"].iloc[both].unique())
        raise InputError(f"Reach {reaches} is given both as refused and as out of target. Choose one.")
    return losses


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
    for stratum in sorted(set(before.strata[unfilled])):
        rows = np.array([row for row in unfilled if before.strata[row] == stratum])
        warn(f"No replacement is left in {group_name(before, 2 * stratum)} for {before.named(rows)}.", Gravity.INTERVAL)


def _weights(updated: Table, before: Roster) -> np.ndarray:
    """Weigh the base reaches so that they stand for the reaches that are in target."""
    with listening():
        now = read_roster(
            altered(updated, data=updated.data.drop(columns=["weight", "inclusion_prob"], errors="ignore"))
        )
    roster = altered(before, state=now.state, replaces=now.replaces)
    base, groups = roster.state == State.BASE, roster.groups
    for group in np.setdiff1d(groups[roster.state == State.REFUSED], groups[base]):
        warn(f"No reach is left to survey in {group_name(roster, group)}, so no weight stands for it.", Gravity.ASSUMED)
    return current_weights(roster)
