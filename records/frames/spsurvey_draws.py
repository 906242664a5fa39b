"""A draw in the layout of spsurvey 4 or 5, put in the columns of a stored draw.

Version 5 says in `siteuse` which sites are replacements, and version 4 by a `panel` of OverSamp. In both, the number in
`siteID` is the order of use, and the weights of the base sites alone add up to the frame.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import counted, listed
from ...feedback import Gravity, note, warn
from ...questions import Answer
from ..arrays import Rows
from ..tables.table import Table
from ..values.ids import id_ranks
from ..values.spelling import squeezed
from .draw_columns import BASE, METHODS, OUT_OF_TARGET, REFUSED, REPLACEMENT, STATUSES

Words = NDArray[np.object_]

_USED, _UNTRIED = "used", "untried"
_OUTCOMES = {
    **{word: status for word, status in STATUSES.items() if status in (REFUSED, OUT_OF_TARGET)},
    **dict.fromkeys(("sampled", "surveyed", "targetsampled", "ts"), _USED),
    **dict.fromkeys(("", "noteval", "notevaluated", "notneeded", "nn", "target"), _UNTRIED),
}
_PANEL_COLUMNS = ("panel", "every_years", "first_year")


def adopt_sites(sample: Table) -> None:
    """Give a table of spsurvey's its `status`, `draw_order` and `draw_method`, and act on any evaluation of sites."""
    fifth = squeezed(sample.headers.get("status", "")) == "siteuse"
    over = _among(words_of(sample, "panel"), ["oversamp", "oversample"])
    if not (fifth or over.any() or "eval_status" in sample):
        return
    if fifth:
        near = np.array([word.startswith("near") for word in words_of(sample, "status")], dtype=bool)
        reason = "the nearest neighbour of a drawn site is not a random replacement, so it is not listed or counted"
        sample.set_aside(near, reason, "near_site", "warning")
        over = over[~near]
    uses, evaluation = words_of(sample, "status"), "eval_status"
    if not fifth and ("status" not in sample or (over.any() and _among(uses, _OUTCOMES).all())):
        evaluation = "status" if "status" in sample and evaluation not in sample else evaluation
        status = np.where(over, REPLACEMENT, BASE).astype(object)
    else:
        status = np.array([STATUSES.get(word) for word in uses], dtype=object)
        if pd.isna(status).any():
            return  # the tool names the cells
    outcomes = _outcomes(sample, evaluation, strict=fifth or bool(over.any()))
    if "draw_method" not in sample and (fifth or over.any()):
        _describe(sample, status, 5 if fifth else 4)
        sample.data["draw_method"] = METHODS[0]
    if REPLACEMENT not in status:
        text = (
            "these sites are of the oversample, but their status makes them base reaches, so they are listed for "
            "survey and their weights enlarge the frame. Write replacement for those that are not in use."
        )
        idle = sample.data.index[over & (status == BASE) & (outcomes != _USED)]
        sample.report("warning", "oversample", idle, text, "status", gravity=Gravity.MISREAD)
    _order_by_site(sample, (status == REPLACEMENT).any())
    if (outcomes != _UNTRIED).any():
        _evaluate(sample, status, outcomes, evaluation)
    _ask_of_legacy(sample, (uses == "legacy") & (status == BASE) & fifth, status)
    sample.data["status"] = pd.Series(status, index=sample.data.index, dtype=object)


def words_of(table: Table, name: str) -> Words:
    """Give a column's cells without case, spaces or punctuation; empty where they are blank or it is absent."""
    if name not in table:
        return np.full(len(table.data), "", dtype=object)
    codes, texts = pd.factorize(table.data[name].to_numpy(dtype=object))
    return np.array([*(squeezed(str(text)) for text in texts), ""], dtype=object)[codes]


def _among(words: Words, wanted: Iterable[str]) -> NDArray[np.bool_]:
    return np.asarray(pd.Index(words, dtype=object).isin(list(wanted)))


def _outcomes(sample: Table, column: str, *, strict: bool) -> Words:
    """Read what became of each site. Unless `strict`, the table need not be spsurvey's, and the words may be notes."""
    words = words_of(sample, column)
    text = (
        "{values} does not say what became of the site. Give its meaning in codes as sampled, refused, out_of_target "
        f"or not_evaluated, such as {column}.Dry=out_of_target. To leave the column unread, set columns: {column}="
    )
    unknown = ~_among(words, _OUTCOMES)
    if strict:
        sample.refuse(unknown, text, column)
    elif unknown.any():
        cells = sample.data[column][unknown]
        text = f"these reaches keep their status and weight, since {text}"
        sample.report("warning", "unread_evaluation", cells.index, text, column, cells, gravity=Gravity.ASSUMED)
    return np.array([_OUTCOMES.get(word, _UNTRIED) for word in words], dtype=object)


def _groups(sample: Table) -> list[Rows]:
    """Give the positions of each stratum's rows in their order of use, a season or species at a time."""
    data = sample.data
    order = np.argsort(data["draw_order"].to_numpy(), kind="stable") if "draw_order" in sample else np.arange(len(data))
    parts = ["stratum"]
    if "reach_id" not in sample or data["reach_id"].duplicated().any():
        parts += ["season", "species"]
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, *key in zip(order, *(words_of(sample, name)[order] for name in parts)):
        groups.setdefault(tuple(key), []).append(row)
    return [np.array(rows) for rows in groups.values()]


def _describe(sample: Table, status: Words, version: int) -> None:
    base, size = status == BASE, ""
    if "weight" in sample and "season" not in sample:
        size = (
            f" The base's weights add up to {sample.data['weight'][base].sum():,.6g}, which is taken as the number of "
            "reaches in the frame. For sites drawn on lines, spsurvey's weights are lengths instead."
        )
    note(
        f"{sample.name} is read as a GRTS draw by spsurvey {version}: {counted(int(base.sum()), 'base site')} "
        f"and {counted(int((status == REPLACEMENT).sum()), 'replacement')}.{size}"
    )


def _order_by_site(sample: Table, has_replacements: bool) -> None:
    """Take the order from the sites' names, and say if some that come before the last are missing."""
    headers = {**{name: name for name in sample.data}, **sample.headers}
    alike = [name for name, header in headers.items() if squeezed(str(header)) == "siteid"]
    name = min(alike, key=lambda name: headers[name] != "siteID", default=None)  # a frame may bring a SITE_ID
    if "draw_order" in sample or name is None or sample.data[name].isna().any():
        return
    sites = sample.data[name].astype(str)
    sample.data["draw_order"] = id_ranks(sites) + 1.0
    if name not in sample.headers:
        sample.account(name, "draw_order", "spsurvey numbers its sites in their order of use")
    parts = sites.str.extract(r"^(.*?)(\d{1,9})$")
    if has_replacements and parts[0].nunique(dropna=False) == 1 and parts[1].notna().all():
        numbers = np.unique(parts[1].astype(int))
        if missing := int(numbers[-1] - numbers[0] + 1 - len(numbers)):
            _warn_of_gaps(sample, parts[1].astype(int).to_numpy(), missing)


def _warn_of_gaps(sample: Table, numbers: Rows, missing: int) -> None:
    """Warn of a gap inside a stratum's run of numbers. Strata left out whole, or kept apart, leave none there."""
    every = np.unique(numbers)
    gaps = [
        f"{before} and {after}"
        for rows in _groups(sample)
        for before, after in zip(numbers[rows], numbers[rows][1:])
        if after - before > 1 and every[np.searchsorted(every, before) + 1] == after
    ]
    if gaps:
        warn(
            f"{sample.name} lacks {counted(missing, 'site')}: there is none between numbers {listed(gaps)}. If base "
            "sites were deleted when they were lost, the weights no longer add up to the frame and a total made from "
            "them is too low. Give every row of the draw, with what became of it in EvalStatus.",
            Gravity.ASSUMED,
        )


def _evaluate(sample: Table, status: Words, outcomes: Words, column: str) -> None:
    """Mark the lost sites, bring in the replacements that were tried, and share the frame among all that were."""
    data, before = sample.data, status.copy()
    ids = data["reach_id"].to_numpy(dtype=object) if "reach_id" in sample else np.full(len(data), None)
    replaces = data["replaces"].to_numpy(dtype=object, copy=True) if "replaces" in sample else np.full(len(data), None)
    is_lost = _among(outcomes, (REFUSED, OUT_OF_TARGET)) & _among(before, (BASE, REPLACEMENT))
    status[is_lost] = outcomes[is_lost]
    tried, panels, unfilled = before != REPLACEMENT, np.arange(len(data)), []
    for rows in _groups(sample):
        filled = set(replaces[rows]) - {None}
        vacant = [row for row in rows if tried[row] and status[row] != BASE and ids[row] not in filled]
        queue = rows[before[rows] == REPLACEMENT]
        last_used = max(np.flatnonzero(outcomes[queue] == _USED), default=-1)
        for turn, row in enumerate(queue):
            if turn > last_used and not (vacant and is_lost[row]):
                break
            if outcomes[row] != _UNTRIED:
                tried[row], status[row] = True, status[row] if is_lost[row] else BASE
                if vacant:
                    lost = vacant.pop(0)
                    replaces[row], panels[row] = ids[lost], panels[lost]
                    vacant[:0] = [row] if is_lost[row] else []
        unfilled += [row for row in vacant if is_lost[row]]
        text = (
            "these replacements were passed over for later ones. If the later ones were picked by hand, the sample is "
            "not random. Write what became of these."
        )
        passed = queue[: last_used + 1][~tried[queue[: last_used + 1]]]
        sample.report("warning", "passed_over", data.index[passed], text, column, gravity=Gravity.ASSUMED)
    if (status == before).all():
        return
    if "weight" in sample:
        _share_frame(sample, before != REPLACEMENT, tried, is_lost)
    data["replaces"] = pd.Series(replaces, index=data.index, dtype=object)
    for name in (name for name in _PANEL_COLUMNS if name in sample):
        data[name] = data[name].iloc[panels].set_axis(data.index)
    refused, void = (int((is_lost & (status == word)).sum()) for word in (REFUSED, OUT_OF_TARGET))
    used = int(((status == BASE) & (before == REPLACEMENT)).sum())
    note(
        f"{sample.where(column=column)}: {refused:,} refused, {void:,} out of target, and "
        f"{counted(used, 'replacement')} in use."
    )
    if unfilled and "reach_id" in sample:
        note(f"Reach {listed(ids[unfilled])} has no replacement yet. Name it in update_sample to bring in the next.")


def _share_frame(sample: Table, base: NDArray[np.bool_], tried: NDArray[np.bool_], lost: NDArray[np.bool_]) -> None:
    """Scale the weights so that the sites tried add up to what the base did, as spsurvey's adjwgt does."""
    given = sample.data["weight"].to_numpy(dtype=float)
    scaled = given.copy()
    for rows in _groups(sample):
        if (now := np.nansum(given[rows[tried[rows]]])) > 0:
            scaled[rows] *= np.nansum(given[rows[base[rows]]]) / now
    sizes = [np.nansum(weights[tried]) for weights in (scaled, given)]
    if (~tried).any():
        adjusted = not (given[~tried] > 0).any()  # adjwgt leaves no weight to the sites not tried
    else:
        text = (
            f"the weights are taken to be those of the draw, so the frame's size is {sizes[0]:,.6g}, the sum for the "
            f"base sites. If they were since adjusted for the replacements in use, it is {sizes[1]:,.6g}."
        )
        as_given = Answer("Take them as already adjusted", word="adjusted")
        as_read = "Take them as those of the draw"
        adjusted = sizes[0] != sizes[1] and sample.ask("weights", None, text, as_given, as_read=as_read) == "adjusted"
    sample.data["weight"] = np.where(lost & ~tried, 0.0, given if adjusted else scaled)


def _ask_of_legacy(sample: Table, legacy: NDArray[np.bool_], status: Words) -> None:
    if not legacy.any() or "weight" not in sample or "selection" in sample:
        return
    weights = sample.data["weight"].to_numpy(dtype=float, copy=True)
    text = (
        f"these legacy sites have the weights of drawn sites, and stand for {weights[legacy].sum():,.6g} reaches. That "
        "is right only if they were once drawn at random from this frame; sites chosen by hand can bias the total."
    )
    alone = Answer("Let each stand for itself alone", word="alone")
    rows = sample.data.index[legacy]
    if sample.ask("legacy", rows, text, alone, as_read="Keep their weights", gravity=Gravity.ASSUMED) != "alone":
        return
    for own in _groups(sample):
        kept, others = own[legacy[own]], own[~legacy[own]]
        if (size := np.nansum(weights[others[status[others] != REPLACEMENT]])) > 0:
            weights[others] *= 1 + (weights[kept].sum() - len(kept)) / size
    sample.data["weight"] = np.where(legacy, 1.0, weights)
    sample.data["selection"] = np.where(legacy, "legacy", "random").astype(object)
