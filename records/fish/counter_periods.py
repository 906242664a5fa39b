"""A counter's record with a row for each hour, or other part of the day, and the hours that it lacks."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import counted
from ...feedback import Gravity
from ...questions import Answer
from ..tables.table import Table
from ..values.cells import Cells
from .clock import seconds_of_day, starts_of_periods, times_within
from .own_columns import account_for, harmless_topic, unread_headers

DAY_S = 86_400
_SHORTEST_S = 300  # times on a finer grid are those of single fish
_FEWEST_PERIODS = 6  # unless they fill the day. Fewer are the checks of a trap, which fishes in between.
_NO_CLOCK = ("the water", "the weather", "the habitat", "a measurement", "who did the work")
_SLIGHT = 0.01
_SAMPLED = re.compile(r"dur[ea]|minut|mins?\b|sampled|reviewed|watched|period", re.IGNORECASE)
_MINUTES = re.compile(r"(?:(?:first|second|last|1st|2nd) )?(\d\d?)(?: ?min\w*)?", re.IGNORECASE)
_DAY = ["counter", "date"]


@dataclass(frozen=True)
class Periods:
    """The part of the day that each row is for."""

    column: str
    starts: pd.Series  # seconds from midnight
    length_s: float
    written: pd.Series  # the starts before they were put on the grid


def find_periods(counts: Table, rows: pd.DataFrame) -> Periods | None:
    """Find times that repeat from day to day in even steps, whatever their header. A fish's own time does not."""
    if not rows.duplicated(_DAY).any():
        return None
    found = [own for column, starts in _times(counts) if (own := _as_periods(column, starts, rows))]
    if not found:
        return None
    periods = min(found, key=lambda own: (own.length_s, -own.starts.nunique()))
    account_for(counts, periods.column, "hour", "it steps evenly through each day")
    return periods


def _times(counts: Table) -> Iterator[tuple[str, pd.Series]]:
    yield "date", times_within(counts, "date")
    for header in unread_headers(counts):
        if harmless_topic(counts, header) not in _NO_CLOCK:
            yield header, starts_of_periods(counts.data[header])


def _as_periods(column: str, starts: pd.Series, rows: pd.DataFrame) -> Periods | None:
    if starts.isna().mean() > 0.1:
        return None
    starts = (starts / 60).round() * 60  # a spreadsheet's 12:59:59.9
    listed = rows[_DAY].assign(start=starts).dropna().drop_duplicates().sort_values([*_DAY, "start"])
    days = listed.groupby(_DAY)["start"]
    steps = days.diff().dropna()
    if days.size().median() < 2:
        return None
    length = float(steps.mode().iloc[0])
    offset = float((listed["start"] % length).mode().iloc[0])
    slots = listed.assign(on=listed["start"] % length == offset, start=(listed["start"] - offset) // length)
    on_grid = (listed["start"] % length == offset).mean()
    if (listed["start"] % (length / 2) == offset % (length / 2)).mean() > 0.99:  # some second halves are watched too
        on_grid = slots.groupby([*_DAY, "start"])["on"].any().mean()
    if length < _SHORTEST_S or DAY_S % length or on_grid < 0.9 or (steps == length).mean() < 0.5:
        return None
    written, starts = starts, starts - starts % length
    if starts.nunique() < min(_FEWEST_PERIODS, DAY_S / length):
        return None
    return Periods(column, starts, length, written)


def sampled_part(counts: Table, rows: pd.DataFrame, periods: Periods) -> pd.Series | float:
    """Ask about a column that shows that only some minutes of each period were watched, and give that share."""
    for header in unread_headers(counts):
        seconds = _seconds_sampled(counts.data[header], header, periods)
        usual = seconds.mode().max()
        if not (_SHORTEST_S <= usual <= 0.9 * periods.length_s and (seconds == usual).mean() > 0.5):
            continue
        samples = periods.written.groupby([*(rows[key] for key in _DAY), periods.starts]).transform("nunique")
        part = (samples.fillna(1) * usual / periods.length_s).clip(upper=1)
        slots = rows[_DAY].assign(start=periods.starts, part=part).drop_duplicates()
        whole = (rows.groupby(_DAY)["count"].sum() / slots.groupby(_DAY)["part"].mean()).sum()
        word = counts.ask(
            "sampled_minutes",
            None,
            f"it seems that only {usual / 60:g} minutes in every {periods.length_s / 60:g} were watched. The "
            f"{rows['count'].sum():,.0f} fish are not expanded for that. If these are the fish seen in those minutes "
            f"alone, they stand for {whole:,.0f}.",
            Answer("Expand the counts", word="expand"),
            as_read="Use the counts as they are",
            column=header,
        )
        if word != "expand":
            break
        account_for(counts, header, "operating", "it shows the minutes that were watched")
        return part
    return 1.0


def _seconds_sampled(cells: pd.Series, header: str, periods: Periods) -> pd.Series:
    """Read a column as the time at which each sample ends, or else as its minutes."""
    ends = seconds_of_day(cells)
    if ends.notna().mean() > 0.5:
        return (((ends - periods.written) / 60).round() * 60) % periods.length_s  # whatever the clock's am and pm
    found = Cells.of(cells if _SAMPLED.search(header) else cells.iloc[:0])
    minutes = [float(own[1]) if (own := _MINUTES.fullmatch(text or "")) else np.nan for text in found.texts]
    return pd.Series(found.spread(minutes, float) * 60)


def share_of_day(counts: Table, rows: pd.DataFrame, periods: Periods, watched: pd.Series) -> pd.Series:
    """Give each row the share of its day that was watched, from the share of its own period that was.

    A period with a blank count was not watched. Nor was one without a row, where the table lists those without fish
    or has most days whole. Hours that no day lists, and those before the first row or after the last, are a doubt.
    """
    whole = DAY_S / periods.length_s
    slots = rows[_DAY].assign(start=periods.starts, watched=watched, fish=rows["moved"])
    slots = slots.groupby([*_DAY, "start"]).agg(watched=("watched", "max"), fish=("fish", "sum")).reset_index()
    days = slots.groupby(_DAY).agg(listed=("start", "size"), watched=("watched", "sum"))
    schedule = slots.groupby("counter")["start"].nunique().clip(upper=whole)
    days["due"] = days.index.get_level_values("counter").map(schedule).to_numpy() - _beyond_ends(slots, days)
    busy = slots.groupby(_DAY)["start"].transform("size") > 1
    has_zeros = (busy & (slots["fish"] == 0) & (slots["watched"] > 0)).any()
    by_fish = not has_zeros and (rows["moved"] == 1).mean() > 0.75
    filled = slots[slots["watched"] > 0].groupby(_DAY).size().reindex(days.index, fill_value=0) / days["due"]
    repeats = rows.assign(start=periods.starts).duplicated([*_DAY, "species", "way", "start"]).any()
    clear = filled.median() >= 0.5 if has_zeros else filled.median() >= 1 and not (by_fish and repeats)
    clear = clear and whole >= _FEWEST_PERIODS  # a trap that misses a check keeps its fish for the next
    share = days["watched"] / np.maximum(days["listed"], days["due"] if clear else 0)
    readings = {"unwatched": days["watched"] / whole}
    readings["zero"] = slots[slots["watched"] > 0].groupby(_DAY)["watched"].mean().reindex(days.index)
    if by_fish and not clear:
        text = "each row is taken as a fish with its time, so an hour without a row had no fish."
        counts.report("info", "hours", None, text, periods.column)
    else:
        fish = rows.groupby(_DAY)["count"].sum().reindex(days.index)
        doubts = ["unwatched"] if clear else list(readings)
        share = _settled(counts, periods, fish, share, readings, doubts)
    counts.tally["hour"] = round(days["watched"].sum() * periods.length_s / 3600)
    shares = rows[_DAY].join(share.fillna(0.0).clip(upper=1).rename("share"), on=_DAY)["share"]
    return shares.fillna(watched.groupby([rows[key] for key in _DAY]).transform("max"))


def _beyond_ends(slots: pd.DataFrame, days: pd.DataFrame) -> pd.Series:
    """Count each counter's usual periods that come before its first row or after its last."""
    beyond = pd.Series(0, index=days.index)
    for counter, own in slots.groupby("counter"):
        usual, first, last = own["start"].unique(), own.iloc[0], own.iloc[-1]
        beyond.loc[counter, first["date"]] += np.count_nonzero(usual < first["start"])
        beyond.loc[counter, last["date"]] += np.count_nonzero(usual > last["start"])
    return beyond


def _settled(
    counts: Table,
    periods: Periods,
    fish: pd.Series,
    share: pd.Series,
    readings: dict[str, pd.Series],
    doubts: list[str],
) -> pd.Series:
    """Say how the hours were read, and ask if another reading that the table allows gives another figure."""
    hours = periods.length_s / 3600
    step = f"{hours:g} hours" if hours > 1 else "an hour" if hours == 1 else f"{60 * hours:g} minutes"
    total = (fish / share.where(share > 0)).sum()
    text = f"each row is for {step}."
    if partial := int(((share > 0) & (share < 1)).sum()):
        text += (
            f" Time that was not watched is made up for on {counted(partial, 'day')}, so the {fish.sum():,.0f} fish "
            f"counted stand for {total:,.0f}."
        )
    others = {word: (fish / readings[word].where(readings[word] > 0)).sum() for word in doubts}
    others = {word: other for word, other in others.items() if abs(other - total) > _SLIGHT * abs(total)}
    if not others:
        counts.report("info", "hours", None, text, periods.column)
        return share
    if "unwatched" in others:
        text += (
            f" Hours without a row are taken to have had no fish, which gives {total:,.0f}. If they were not watched, "
            f"and fish passed as in the others, there are {others['unwatched']:,.0f}."
        )
    if "zero" in others:
        text += f" No count is 0. If a blank means that no fish passed, there are {others['zero']:,.0f}."
    word = counts.ask(
        "missing_hours",
        None,
        text,
        Answer("Take missing hours as not watched", word="unwatched"),
        Answer("Take missing hours as without fish", word="zero"),
        as_read="Keep this reading",
        column=periods.column,
        gravity=Gravity.MISREAD,
    )
    return readings.get(word, share)
