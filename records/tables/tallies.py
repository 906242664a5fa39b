"""How many new redds each row of a table with a column of counts stands for, and the doubts about that."""

from __future__ import annotations

import math
import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import gammaln

from ...errors import counted
from ...feedback import Gravity
from ...questions import Answer
from ..arrays import Floats, Ints
from ..values.cells import Cells
from ..values.numerals import number_from
from ..values.spelling import squeezed
from ..values.vocabulary import NO_VALUE
from .column_choice import mapped_header
from .table import Table

Mask = NDArray[np.bool_]

_COUNT = "redd_count"
_CHANCE = 0.02  # counts in no particular order rise as steadily less often than this
_BREAK_DAYS = 120  # between the visits of two seasons
_FEW, _CLUSTERS = 5, 0.25  # of more than a few flags, no larger share is likely to mark several redds each
_NEW = re.compile(r"new|fresh|nouv")
_NOT_ONLY_NEW = re.compile(r"visib|(?<![a-z])(all|old|present|existing)(?![a-z])")
_RUNNING = re.compile(r"cumul|(?<![a-z])cum(?![a-z])|running|to.?date|so.?far")


def redds_in_rows(table: Table, named: Mask, placed: Mask, described: Mask, skipped: Mask) -> Floats:
    """Give each row's new redds: 0 for a visit that found none, and NaN where nobody wrote the count.

    Rows are `named` by a redd's id, `placed` by coordinates and `described` by an age or a size. Those `skipped`
    say in words that there was nothing.
    """
    written = table.data[_COUNT].to_numpy(dtype=float)
    counts, own = written.copy(), (named | placed) & ~skipped
    asked = (
        _are_redds(table, written, own, named, described) if (own & (written != 1) & ~np.isnan(written)).any() else None
    )
    if asked is False:
        counts[own] = 1
    else:
        counts[_seen_again(table, written, named)] = 1
        if not (written > 1).any():
            counts[_named_zeros(table, named & (counts == 0) & ~skipped)] = 1
        sites = np.any(own & (counts == 0))  # the coordinates are those of a visit, not of a redd
        counts[np.isnan(counts) & (named | described | (placed & ~sites))] = 1
        if asked is None and not (named | described)[written > 0].any():
            counts = _new_only(table, counts)
    counts[np.isnan(counts) & described] = 1
    _report_second_counts(table, (counts > 0) & ~own)
    return _with_blanks(table, counts, np.isnan(counts) & ~skipped)


def _words(header: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower()


def _groups(table: Table, *names: str) -> Ints:
    """Number the rows by those of some columns that the table has."""
    codes = np.zeros(len(table.data), dtype=np.int64)
    for name in names:
        if name in table.headers:
            own = pd.factorize(table.data[name].to_numpy())[0] + 1
            codes = pd.factorize(codes * (own.max() + 1) + own)[0]
    return codes


def _seen_again(table: Table, written: Floats, named: Mask) -> Mask:
    """Find the rows with no new redd that are still sightings: those of a counted redd, or with an age."""
    zero = written == 0
    if not zero.any():
        return zero
    ids = _groups(table, "redd_id")
    aged = table.data["age"].notna().to_numpy() if "age" in table.headers else False
    return zero & named & (np.isin(ids, ids[named & (written > 0)]) | aged)


def _named_zeros(table: Table, rows: Mask) -> Mask:
    """Ask about rows that name a redd and yet count none, and give those that are redds."""
    text = "the count is 0, but the row has a redd's id, so it is counted. Without such rows there are "
    text += f"{rows.sum():,} fewer."
    out = Answer("Count them as 0", word="zero")
    word = table.ask(
        "named_zero",
        table.data.index[rows],
        text,
        out,
        as_read="Count them as redds",
        column=_COUNT,
        gravity=Gravity.ROWS,
    )
    return rows & (word != out.word)


def _are_redds(table: Table, written: Floats, own: Mask, named: Mask, described: Mask) -> bool | None:
    """Whether the numbers on rows that have a redd's id or place are redds; None if there is no doubt to ask about."""
    header, rows = table.headers[_COUNT], own & ~np.isnan(written)
    each_row = np.where(_seen_again(table, written, named), 1, np.nan_to_num(written, nan=1))
    ones, summed = int(own.sum()), int(each_row[own].sum())
    places = ("stream", "reach_id")
    groupings = [_groups(table, *keys) for keys in ((), places, (*places, "date"), ("date",))] + [_series(table)]
    ages = table.data["age"].to_numpy(dtype=float) if "age" in table.headers else np.full(len(own), np.nan)
    redd = pd.Series(_groups(table, "redd_id") + _series(table) * (len(own) + 1))[named]
    resighted = bool((ages[own] > 1).any() or redd.duplicated().any())
    mapped = bool(mapped_header(table, _COUNT, [header]))
    sure = mapped or "redd" in squeezed(header)
    as_redds = False
    if any(_numbers_rows(written[rows], groups[rows]) for groups in groupings):
        doubt = "the numbers run 1, 2, 3 and on, as if they numbered the redds"
    elif any(
        _repeats_total(written[rows], groups[rows]) or _holds_total(written[own], groups[own], ~(ages[own] > 1))
        for groups in groupings
    ):
        doubt = "the same number stands on the redds of a visit or reach, as if it were their total"
    elif sure and not mapped and resighted and len(redd) > _FEW and (written[named] > 1).mean() > _CLUSTERS:
        doubt = "the rows are sightings of flagged redds, and yet so many count several that it may be something else"
    elif sure or not ((named | described)[rows].any() or (written[rows] == 0).any()):
        return None
    else:
        doubt = "the header does not say what is counted, and it may be the fish on a redd"
        as_redds = not (named | described)[rows].any()
    each, many = Answer("Count each row as one redd", word="one"), Answer("Add up the column", word="sum")
    noun = "sighting" if resighted else "redd"
    if as_redds:
        text = f"{doubt}. Counted {counted(summed, noun)}. If each row is one {noun}, there are {ones:,}."
    else:
        text = f"{doubt}. Each of {ones:,} rows is taken as one {noun}. If it is the number of redds, there are "
        text += f"{counted(summed, noun)}."
    taken, other = (many, each) if as_redds else (each, many)
    word = table.ask("count_of_what", None, text, other, as_read=taken.label, column=_COUNT)
    return as_redds != (word == other.word)


def _numbers_rows(values: Floats, groups: Ints) -> bool:
    """Whether nine in ten rows hold their own turn within their group, and some group gets to 3."""
    turns = pd.Series(values).groupby(groups).rank(method="first").to_numpy()
    fits = values == turns
    return bool(fits.mean() >= 0.9 and (values[fits] >= 3).any())


def _repeats_total(values: Floats, groups: Ints) -> bool:
    """Whether the rows of each group hold one number, which is mostly how many they are or is too steady for chance."""
    by_group = pd.Series(values).groupby(groups).agg(["min", "max", "size"])
    several = by_group[by_group["size"] > 1]
    steady = several[(several["min"] == several["max"]) & (several["min"] > 1)]
    if steady.empty or len(steady) < 0.8 * len(several):
        return False
    return bool((steady["min"] == steady["size"]).mean() > 0.5 or (steady["size"] - 1).sum() >= 4)


def _holds_total(values: Floats, groups: Ints, new: Mask) -> bool:
    """Whether each group's one number, on all of its rows or only on some, is mostly how many of them are new."""
    rows = pd.DataFrame({"value": np.where(values > 0, values, np.nan), "new": new}).groupby(groups)
    low, high, redds = rows["value"].min(), rows["value"].max(), rows["new"].sum()
    telling = (high > 1) | (redds > 1)
    return bool(telling.any() and ((low == high) & (high == redds))[telling].mean() >= 0.8)


def _days(table: Table) -> Ints:
    if "date" not in table.headers:
        return np.zeros(len(table.data), dtype=np.int64)
    days = table.data["date"].to_numpy().astype("datetime64[D]")
    return np.where(np.isnat(days), 0, days.astype(np.int64))


def _series(table: Table, by_place: bool = True) -> Ints:
    """Number the rows by species, season and place, taking a long break between visits for a season's end."""
    groups, days = _groups(table, *("stream", "reach_id") * by_place, "species", "season"), _days(table)
    order = np.lexsort((days, groups))
    opens = np.append(True, (np.diff(groups[order]) != 0) | (np.diff(days[order]) > _BREAK_DAYS))
    series = np.empty(len(order), dtype=np.int64)
    series[order] = np.cumsum(opens)
    return series


def _new_only(table: Table, counts: Floats) -> Floats:
    """Ask whether counts that repeat earlier redds should be added up, and give the new redds as answered."""
    rows = pd.DataFrame({"count": counts, "series": _series(table), "day": _days(table)}).dropna()
    rows = rows.sort_values(["series", "day"], kind="stable")
    header = table.headers[_COUNT]
    total = int(rows["count"].sum())
    if not total or (_NEW.search(_words(header)) and not _NOT_ONLY_NEW.search(_words(header))):
        return counts
    visit = rows.groupby(["series", "day"]).ngroup()
    new = _rises(table, rows, visit)
    if new is not None:
        doubt = "the count never falls, as if it were a running total"
        other = Answer("Count only each rise", word="running")
    else:
        by_visit = rows["count"].groupby(visit).transform("sum")
        peak = visit.loc[by_visit.groupby(rows["series"]).transform("idxmax")].to_numpy()
        new = rows["count"].where(visit.to_numpy() == peak, 0)
        shown = _NOT_ONLY_NEW.search(_words(header)) or "visib" in table.name.lower() or _new_columns(table, counts)
        if not shown:
            return counts
        doubt = "the count may be of all the redds that were visible, so that a redd counts again on each visit"
        other = Answer("Take each reach's highest count", word="peak")
    if new.sum() == total:
        return counts
    text = f"{doubt}. Added up, it gives {counted(total, 'redd')}."
    text += f" {'Its rises come' if other.word == 'running' else 'The highest count of each reach and season comes'}"
    text += f" to {int(new.sum()):,}."
    others = _new_columns(table, counts, new.sum() if other.word == "running" else None)
    text += "".join(f' "{name}" adds up to {own:,}.' for name, own in others.items())
    columns = [Answer(f'Count "{name}"', {"columns": {f"{table.role}.{_COUNT}": name}}) for name in others]
    if table.ask("counted_again", None, text, *columns, other, as_read="Add it up", column=_COUNT) != other.word:
        return counts
    return np.array(new.reindex(range(len(counts))), dtype=float)


def _rises(table: Table, rows: pd.DataFrame, visit: pd.Series) -> pd.Series | None:
    """Give each row's rise, if the count runs on through each reach's season, each visit, or each whole season.

    The order of the rows of one day is no evidence where a visit's rows are scattered, as in a file sorted by count.
    """
    header, in_file = _words(table.headers[_COUNT]), rows.sort_index()["count"]
    together = (visit.sort_index().diff() != 0).sum() <= 1.1 * visit.nunique()
    ways = [(rows["count"], rows["series"])] if together or rows["day"].nunique() > 1 else []
    if together:
        ways.append((rows["count"], visit))
    if together and ("total" in header or _RUNNING.search(header)):
        ways.append((in_file, pd.Series(_series(table, by_place=False))[in_file.index]))
    for counts, groups in ways:
        steps = counts.groupby(groups).diff()
        if (steps >= 0).any() and not (steps < 0).any() and (_RUNNING.search(header) or _too_steady(counts, groups)):
            return steps.fillna(counts)
    return None


def _too_steady(counts: pd.Series, groups: pd.Series) -> bool:
    """Whether it is unlikely that shuffled counts would never fall within their groups."""
    ties, sizes = counts.groupby([groups, counts]).size(), groups.value_counts()
    return bool(gammaln(ties.to_numpy() + 1).sum() - gammaln(sizes.to_numpy() + 1).sum() < math.log(_CHANCE))


def _new_columns(table: Table, counts: Floats, total: float | None = None) -> dict[str, int]:
    """Find, with their sums, unread columns never above the count that are headed "new" or add up to `total`."""
    found = {}
    for name in table.data.columns:
        if name in table.headers or name == "geometry" or not (total or _NEW.search(_words(str(name)))):
            continue
        cells = Cells.of(table.data[name], table.name)
        numbers = [number_from(text, ".") if text and text.lower() not in NO_VALUE else 0.0 for text in cells.texts]
        if all(number >= 0 and float(number).is_integer() for number in numbers):
            values = cells.spread(numbers, float)
            fits = values.sum() == total or _NEW.search(_words(str(name)))
            if fits and not (values > counts).any() and 0 < values.sum() < np.nansum(counts):
                found[name] = int(values.sum())
    return found


def _report_second_counts(table: Table, rows: Mask) -> None:
    """Warn of a place with two counts for a season, in an undated table where nearly all have one."""
    if "date" in table.headers or "season" not in table.headers or not rows.any():
        return
    groups = _groups(table, "stream", "reach_id", "season", "species")
    sizes = np.bincount(groups[rows], minlength=groups.max() + 1)
    if (sizes > 1).sum() <= (sizes > 0).sum() / 4:
        text = (
            "one place and season has several counts, and they are added up. If they are of the same redds, keep one."
        )
        table.report("warning", "second_count", table.data.index[rows & (sizes[groups] > 1)], text)


def _with_blanks(table: Table, counts: Floats, blank: Mask) -> Floats:
    text = (
        f"there is no count in {counted(int(blank.sum()), 'row')}. Each is left out as not counted, and is never a 0 "
        f"or a redd. If each is one redd, there are {int(np.nansum(counts) + blank.sum()):,} in all, not "
        f"{int(np.nansum(counts)):,}."
    )
    answers = Answer("Take them as 0", word="zero"), Answer("Take each as one redd", word="one")
    rows = table.data.index[blank]
    word = table.ask("blank_count", rows, text, *answers, as_read="Leave them out", column=_COUNT, gravity=Gravity.ROWS)
    return np.where(blank, {"zero": 0.0, "one": 1.0}.get(word, np.nan), counts)
