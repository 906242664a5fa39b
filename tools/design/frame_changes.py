"""What has changed in a frame since its draw, told to the user, and the changes that no tool may work through."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, listed
from ...feedback import Gravity, ask, note, open_question, warn
from ...records.arrays import Rows
from ...records.frames.draw_columns import UNSTRATIFIED, stratum_in_frame
from ...records.tables.id_columns import text_order
from ...records.tables.table import Table
from ...records.values.ids import id_key
from ...records.values.projection import places_m
from ...sampling.draws.draw import fingerprint
from ...sampling.draws.roster import Mask, State, reaches_named
from .lineage import Lineage, named_in
from .sampling_units import unit_rows
from .stored_draw import numbers, states

UNMERGE = "Split it again at the drawn boundary (edit_frame, with no id in to), or give the frame from before."
_MOVED = "frame.moved_reaches"
_NEW = "new, so never able to be drawn"
_GONE = "no longer in it"
_ELSEWHERE = "in another place"
_JOINED = "merged, though drawn apart"
_REMEDIES = {
    _NEW: "Totals give new reaches their stratum's mean in every season, which may be far out: draw from them with "
    "update_sample (frame, add_reaches and first_year). If one was cut from a drawn reach, give that as its "
    "split_from.",
    _GONE: "Totals leave a missing reach out of every season. If its habitat was lost, record the year with "
    "update_sample (frame and first_year), so that earlier seasons keep it.",
    _ELSEWHERE: "The frame may have been numbered anew: give the earlier one, or build it again with that "
    "one as previous.",
}


def in_use(lineage: Lineage) -> Mask:
    """Mark the sample's reaches that crews are, or were, sent to: in a whole draw, all but those still waiting."""
    return np.asarray((states(lineage.sample) != State.WAITING) | (not lineage.whole))


def restored(lineage: Lineage, year: int | None = None) -> Mask:
    """Mark the sample's reaches that the frame lacks for a known reason, so that the draw's own rows stand in.

    They have closed, or were merged, or belong to an addition that came after this frame, whose `year` may be known.
    """
    sample, absent = lineage.sample, lineage.head < 0
    opened = numbers(sample, "opened_year")
    later = opened > np.nanmax(opened[~absent], initial=year or 0)
    return np.asarray(absent & (later | (lineage.merged >= 0) | ~np.isnan(numbers(sample, "closed_year"))))


def closed_water(lineage: Lineage) -> dict[str, float]:
    """Give the closed_year of each reach of the frame that the draw has as lost. An earlier frame rightly has some."""
    closed = np.append(numbers(lineage.sample, "closed_year"), np.nan)[lineage.unit]
    return dict(zip(lineage.ids[~np.isnan(closed)], closed[~np.isnan(closed)]))


def reopened(frame: Table, closed: dict[str, float], year: int | None) -> str:
    """Say what to do about the `closed_water` that a year's frame, or else today's, should not have; or say nothing."""
    if not (back := {name: since for name, since in closed.items() if year is None or since <= year}):
        return ""
    return (
        f"{frame.name} has {reaches_named(back)}, which the draw has as lost from {min(back.values()):.0f} on, and "
        "leaves out of lists and totals. Habitat that is open again needs new ids (edit_frame, rename), then a draw "
        "of its own (update_sample with frame, add_reaches and first_year). If it was never lost, go back to the draw "
        "from before the loss was recorded. If it is still lost, give the frame without it."
    )


def warn_of_reopened(frame: Table, closed: dict[str, float], year: int | None) -> None:
    """Warn if a year's frame, or else today's, has habitat that the draw leaves out."""
    if text := reopened(frame, closed, year):
        warn(text, Gravity.MISREAD)


def joined(lineage: Lineage) -> Mask:
    """Mark the sample's reaches that now share a reach with another sampling unit."""
    found = lineage.merged >= 0
    hosts = lineage.unit[lineage.merged[found]]
    found[hosts[hosts >= 0]] = True
    found |= lineage.traded
    if not lineage.whole:  # the other reach need not be listed
        rows = [row for row, name in named_in(lineage.frame, "merged_from") if id_key(name) not in lineage.subreaches]
        hosts = lineage.unit[rows][lineage.main[rows]]
        found[hosts] |= (lineage.resized & (lineage.lengths_now > lineage.lengths_then))[hosts]
    return np.asarray(found)


def refuse_moved(lineage: Lineage, among: Mask) -> None:
    """Stop if one of these ids now names other water, unless the user has answered that it does not."""
    if not (moved := lineage.moved & among).any():
        return
    text = (
        f"{lineage.frame.name} does not have {described(lineage, moved)} where {lineage.sample.name} has "
        f"{'it' if moved.sum() == 1 else 'them'}, so crews and counts would go to the wrong water. "
        f"{_REMEDIES[_ELSEWHERE]}"
    )
    ask(_MOVED, text, as_read="Confirm that they are the same reaches, mapped anew")
    if question := open_question(_MOVED):
        raise InputError(text + question.remedies)
    lineage.moved[:] = False


def refuse_renumbered(frame: Table | None, results: Table | None) -> None:
    """Stop if a table of results by reach has an id on other water than the frame has it."""
    if frame is not None and results is not None and "reach_id" in results:
        once = results.data.dropna(subset="reach_id").drop_duplicates("reach_id")
        if len(once):
            lineage = Lineage(frame, replace(results, data=once))
            refuse_moved(lineage, np.ones(len(once), dtype=bool))
            _ask_of_streams(lineage)


def _ask_of_streams(lineage: Lineage) -> None:
    if lineage.other_stream.any():
        text = (
            f"{lineage.frame.name} and {lineage.sample.name} name different streams for "
            f"{described(lineage, lineage.other_stream)}. The ids were trusted. If the frame was numbered anew, crews "
            "and counts go to the wrong water: give the earlier one."
        )
        ask("frame.stream_names", text, as_read="Confirm that only the names differ")


def refuse_merged(lineage: Lineage, among: Mask) -> None:
    """Stop if one of these reaches has been merged with another unit, since a count cannot be shared between them."""
    if (found := joined(lineage) & among).any():
        raise InputError(
            f"{lineage.frame.name} merges {reaches_named(lineage.drawn[found])} of the sample "
            f"({lineage.sample.name}) with a reach that was not drawn with it, in whole or in part. Its weight is for "
            "the water that was drawn, so a count of other water would bias the total. " + UNMERGE
        )


def described(lineage: Lineage, which: Mask) -> str:
    """Name some of the sample's reaches, with the streams that they were and are on where those differ."""
    if "stream_name" not in lineage.frame or "stream_name" not in lineage.sample:
        return reaches_named(lineage.drawn[which])
    then = lineage.sample.data["stream_name"].to_numpy(dtype=object)[which]
    now = lineage.frame.data["stream_name"].to_numpy(dtype=object)[lineage.own[which]]
    names = [
        f"{reach} (drawn on {old}, now on {new})" if pd.notna(old) and pd.notna(new) and old != new else reach
        for reach, old, new in zip(lineage.drawn[which], then, now)
    ]
    return f"{'reach' if len(names) == 1 else 'reaches'} {listed(names, 8)}"


def report_changes(lineage: Lineage) -> None:
    """Note the changes that are followed, and warn of those that may move a figure."""
    frame, sample = lineage.frame, lineage.sample
    _note_followed(lineage)
    _ask_of_streams(lineage)
    found = {
        _GONE: lineage.drawn[lineage.gone & ~restored(lineage)],
        _NEW: lineage.ids[lineage.new],
        _ELSEWHERE: lineage.drawn[lineage.moved],
        _JOINED: lineage.drawn[joined(lineage) & (states(sample) == State.BASE)],
        "split from a listed reach (if since the draw, give that reach as subreach_of)": lineage.ids[lineage.undated],
    }
    if "draw_format" in sample:
        plain = ~lineage.moved & ~joined(lineage) & (lineage.head >= 0)
        found |= {change: lineage.drawn[mask & plain] for change, mask in _altered(lineage).items()}
    changes = {change: reaches_named(ids) for change, ids in found.items() if len(ids)}
    if not changes and (unnamed := _unnamed_change(lineage)):
        changes["give the whole draw, with its lines, to have the changes named"] = unnamed
    if changes:
        told = "; ".join(f"{reaches}: {change}" for change, reaches in changes.items())
        remedies = "".join(f" {remedy}" for change, remedy in _REMEDIES.items() if change in changes)
        gravity = Gravity.MISREAD if changes.keys() & {_NEW, _ELSEWHERE} else Gravity.ASSUMED
        if _seems_renumbered(lineage):
            remedies, gravity = f" Most reaches have another length. {_REMEDIES[_ELSEWHERE]}", Gravity.MISREAD
        warn(f"The frame ({frame.name}) has changed since the draw ({sample.name}): {told}.{remedies}", gravity)


def _seems_renumbered(lineage: Lineage) -> bool:
    """Without lines, lengths are what is left to tell that ids name other water."""
    if lineage.placed or "draw_format" not in lineage.sample:
        return False
    return bool(lineage.resized.sum() > max(np.count_nonzero(lineage.head >= 0) / 2, 2))


def added_subreaches(lineage: Lineage) -> Rows:
    """List the frame rows of new water that is surveyed with a drawn reach."""
    rows = np.flatnonzero((lineage.unit >= 0) & ~lineage.main & ~lineage.split)
    known = {row for row, name in named_in(lineage.frame, "renamed_from") if id_key(name) in lineage.subreaches}
    return rows[[id_key(lineage.ids[row]) not in lineage.subreaches and row not in known for row in rows]]


def _note_followed(lineage: Lineage) -> None:
    name, ids, drawn = lineage.frame.name, lineage.ids, lineage.drawn
    if len(rows := np.flatnonzero(lineage.split & ~lineage.moved[lineage.unit])):
        pairs = listed((f"{ids[row]} with {drawn[lineage.unit[row]]}" for row in rows), 12)
        note(f"{name}: the pieces of a split reach count together, as the reach that was drawn: {pairs}.")
    if pairs := listed((f"{old} is now {new}" for old, new in lineage.new_ids.items()), 12):
        note(f"{name}: drawn reaches are followed to their new ids: {pairs}.")
    if lineage.subreaches:
        known = {*map(id_key, ids[~lineage.main])}
        known |= {id_key(old) for own in ("renamed_from", "merged_from") for _, old in named_in(lineage.frame, own)}
        if shrunk := {row for key, row in lineage.subreaches.items() if key not in known and lineage.head[row] >= 0}:
            note(f"{name} no longer has all the sub-reaches of {reaches_named(drawn[list(shrunk)])}.")
    if (apart := joined(lineage) & (states(lineage.sample) != State.BASE)).any():
        note(f"{name}: {reaches_named(drawn[apart])}, though merged, still count as they were drawn.")


def _altered(lineage: Lineage) -> dict[str, NDArray[np.bool_]]:
    """Compare the reaches that a stored draw and the frame share."""
    frame, sample, changes = lineage.frame, lineage.sample, {}
    if "stratum" in frame and "stratum" in sample:
        then = sample.data["stratum"]
        then = then.map({name: stratum_in_frame(name) for name in then.dropna().unique()})
        now = frame.data["stratum"].to_numpy(dtype=object)[lineage.head]
        changes["in another stratum now (the draw's was used)"] = ((then != now) & (then != UNSTRATIFIED)).to_numpy()
    changes["of another length"] = lineage.resized
    changes["with other ends"] = lineage.recut & ~lineage.resized
    changes["with other sub-reaches"] = np.isin(np.arange(len(lineage.drawn)), lineage.unit[added_subreaches(lineage)])
    return changes


def _unnamed_change(lineage: Lineage) -> str:
    """Look for a change that part of a draw, or a draw without its lines, cannot show reach by reach."""
    frame, sample = lineage.frame, lineage.sample
    followed = lineage.split.any() or (lineage.own < 0).any()
    if followed or not ("frame_units" in sample or "frame_fingerprint" in sample):
        return ""
    is_unit = unit_rows(frame) == np.arange(len(lineage.ids))
    if not lineage.whole and 0 < (was := numbers(sample, "frame_units").max()) != is_unit.sum():
        return f"it had {was:,.0f} reaches and has {is_unit.sum():,}"
    if lineage.placed or not frame.has_place or "frame_fingerprint" not in sample:
        return ""
    rows = text_order(frame)
    rows = rows[is_unit[rows]]
    strata = [np.full(len(rows), UNSTRATIFIED, dtype=object)]
    if "stratum" in frame:
        strata.append(frame.data["stratum"].fillna("").to_numpy(dtype=object)[rows])
    digests = [
        fingerprint(lineage.ids[rows], own, places) for places in (None, places_m(frame.data)[rows]) for own in strata
    ]
    same = sample.data["frame_fingerprint"].isin(digests).any()
    return "" if same else "its ids or lines differ, so an id may now name other water"
