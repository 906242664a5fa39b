"""Capture histories from escapeMR's files, or from a table with a row per carcass handled."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, counted, listed
from ...feedback import Gravity, note, warn
from ..tables.columns import parse_column
from ..tables.schema import Column
from ..tables.table import Table
from ..values.seasons import Seasons
from ..values.spelling import squeezed
from .own_columns import harmless_topic, naming_unread

CHOPPED = ("1", "true", "y", "yes", "x", "chop", "chopped", "removed", "oui")
RELEASED = ("0", "false", "n", "no", "released", "release", "tagged", "marked", "non")
_LONGEST_GAP_DAYS = 180  # handlings further apart belong to different seasons


@dataclass
class Captures:
    """A row per carcass, or per batch of untagged ones, and a column per occasion."""

    codes: NDArray[np.int8]  # 0 not seen, 1 seen and released, 2 seen and chopped
    weights: NDArray[np.float64]
    occasions: list[str]
    tags: NDArray[np.object_]  # None where untagged
    owners: pd.Series  # by row of the histories table, the row of `codes` that it describes
    times: NDArray[np.float64] | None = None  # of each occasion, where the table gives them
    labels: dict[str, str] = field(default_factory=dict)  # the season and species, where the table gives them


def read_captures(histories: Table, chops: Table | None) -> Captures:
    """Read either layout, and add the untagged carcasses that were chopped at first sight."""
    if histories.data.empty:
        raise histories.error("there are no rows. Give the table of tagged carcasses.")
    dated = "date" in histories.headers or "occasion" in histories.headers
    numbered = [header for header in _occasion_headers(histories) if _numbers(header)]
    plain = dated and (len(numbered) < 3 or "chopped" in histories.headers)
    captures = _from_handlings(histories) if plain else _from_matrix(histories)
    if "species" in histories.headers:
        species = sorted(histories.data["species"].dropna().unique())
        if len(species) > 1:
            raise histories.error(f"there are several species ({listed(species)}). Run one at a time.", (), "species")
        if species:
            captures.labels["species"] = species[0]
    _note_seen_after_chop(histories, captures)
    histories.tally |= {
        "survey": len(captures.occasions),
        "carcass": int(captures.weights.sum()),
        "tag": int(pd.notna(captures.tags).sum()),
        "recapture": int(captures.weights @ (np.count_nonzero(captures.codes, axis=1) - 1)),
    }
    if chops is None:
        return captures
    counts = _chop_counts(chops, captures.occasions)
    chops.tally["carcass"] = int(counts.sum())
    if plain and pd.isna(captures.tags).any():
        warn(
            f"{chops.name} adds to the untagged carcasses of {histories.name}. Check that none is in both.",
            Gravity.ROWS,
        )
    return replace(
        captures,
        codes=np.vstack([captures.codes, 2 * np.eye(len(counts), dtype=np.int8)[counts > 0]]),
        weights=np.append(captures.weights, counts[counts > 0]),
        tags=np.append(captures.tags, np.full(np.count_nonzero(counts), None)),
    )


def own_headers(table: Table) -> list[str]:
    """List the user's columns that the schema did not claim, without a GeoPackage's row counter."""
    table.data = table.data.rename(columns=str)
    return [header for header in table.data.columns if header not in table.headers and header.lower() != "fid"]


def _numbers(header: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", header)]


def _occasion_headers(table: Table) -> list[str]:
    """Find the columns of codes: those with a number in the header and, in the main, 0, 1 or 2 below it."""
    headers = own_headers(table)
    numbered = [header for header in headers if _numbers(header)]
    return [header for header in (numbered if len(numbered) > 1 else headers) if holds_codes(table.data[header])]


def holds_codes(cells: pd.Series) -> bool:
    """Whether a column's numbers are, in the main, the 0, 1 and 2 of a capture history."""
    numbers = pd.to_numeric(cells.astype(object), errors="coerce")
    return bool(numbers.isin((0, 1, 2)).sum() > 0.75 * numbers.notna().sum())


def _from_matrix(table: Table) -> Captures:
    headers, found = own_headers(table), _occasion_headers(table)
    if len(found) < 2:
        raise table.error(
            "there are too few occasions. Give a tag column and then a column of 0, 1 and 2 for each occasion, or a "
            "row per carcass handled with tag, date (or occasion) and chopped."
        )
    # Any column headed like the occasions is one, so that a column of mistakes or blanks is never skipped.
    shapes = {re.sub(r"\d+", "#", header) for header in found}
    alike = headers[1:] if "tag" not in table else headers
    occasions = [
        header for header in headers if header in found or (header in alike and re.sub(r"\d+", "#", header) in shapes)
    ]
    if "tag" not in table and headers[0] not in occasions:
        table.data["tag"] = parse_column(table, Column(headers[0], "id", ""))
        table.headers["tag"] = headers[0]
        table.account(headers[0], "tag", "the first column")
    _check_skipped(table, headers, occasions)
    if len(shapes) > 1:
        warn(
            f"{table.name}: these columns were read as the occasions, in this order: {listed(occasions, 100)}.",
            Gravity.MISREAD,
        )
    elif all(len(_numbers(header)) == 1 for header in occasions):
        occasions = _in_order(table, occasions)
    columns = [parse_column(table, Column(header, "count", "", minimum=0, maximum=2)) for header in occasions]
    for header in occasions:
        table.account(header, "occasion", "it holds 0, 1 and 2")
    codes = np.column_stack([column.to_numpy(dtype=float) for column in columns])
    if np.isnan(codes).any():
        note(f"{table.name}: {counted(int(np.isnan(codes).sum()), 'blank cell')} read as 0, not seen.")
    codes = np.nan_to_num(codes).astype(np.int8)
    seen = codes.any(axis=1)
    table.set_aside(~seen, "the carcass was never seen")
    if not seen.any():
        raise table.error("every history is all zeros. Write 1 where a carcass was released and 2 where chopped.")
    tags = table.data["tag"] if "tag" in table else pd.Series(None, index=table.data.index, dtype=object)
    table.refuse(tags.notna() & tags.duplicated(keep=False), "tag {values} has two histories. Give it one row.", "tag")
    owners = pd.Series(np.arange(len(tags)), index=tags.index)
    return Captures(codes[seen], _batch_sizes(table), occasions, tags.to_numpy(dtype=object), owners, _days(occasions))


def _check_skipped(table: Table, headers: list[str], occasions: list[str]) -> None:
    """Keep an occasion with a damaged header from being taken, in silence, for a covariate."""
    others = [header for header in headers if header not in occasions and header != table.headers.get("tag")]
    among = headers[headers.index(occasions[0]) : headers.index(occasions[-1])]
    if between := [header for header in others if header in among]:
        raise table.error(
            "it stands among the occasions but is not headed like them. Rename or move it.", (), between[0]
        )
    if alike := [header for header in others if holds_codes(table.data[header]) and not harmless_topic(table, header)]:
        warn(
            f"{table.name}: column {listed(alike)} has no number in its header, so it is not read as an occasion.",
            Gravity.MISREAD,
        )


def _in_order(table: Table, occasions: list[str]) -> list[str]:
    """Undo the alphabetical order (1, 10, 11, 2) of a pivot table. Week numbers that restart at New Year stay."""
    by_number = sorted(occasions, key=_numbers)
    numbers = [_numbers(header)[0] for header in by_number]
    if occasions != by_number and numbers == list(range(numbers[0], numbers[0] + len(numbers))):
        note(f"{table.name}: the occasions were put in the order of their numbers, {listed(by_number, 3)}.")
        return by_number
    if occasions != by_number or len(set(np.diff(numbers))) > 1:
        warn(
            f"{table.name}: the occasions ({listed(occasions, 100)}) are not numbered in even steps. They are taken in "
            "this order and, without an intervals table, as equally spaced.",
            Gravity.ASSUMED,
        )
    return occasions


def _days(headers: list[str]) -> NDArray[np.float64] | None:
    """Give the day of each occasion, where the headers are dates in order."""
    if not all(len(_numbers(header)) >= 3 for header in headers):
        return None
    try:
        dates = parse_column(Table("", "", pd.DataFrame({"date": headers})), Column("date", "date", ""))
    except InputError:
        warn(
            "The headers of the occasions could not be read as dates, so they do not give the intervals.",
            Gravity.ASSUMED,
        )
        return None
    days = (dates - dates.min()).dt.days.to_numpy(dtype=float)
    if not (np.diff(days) > 0).all():
        raise InputError(f"The occasions ({listed(headers)}) are not in order of date. Put their columns in order.")
    return days


def _batch_sizes(table: Table) -> NDArray[np.float64]:
    sizes = table.data["count"].fillna(1) if "count" in table.headers else pd.Series(1.0, index=table.data.index)
    if "tag" in table:
        table.refuse(table.data["tag"].notna() & (sizes != 1), "a tag stands for one carcass. Write 1.", "count")
    return np.asarray(sizes.to_numpy(dtype=float))


def _from_handlings(table: Table) -> Captures:
    if "tag" not in table:
        raise table.error(
            "there is no tag column. Name the one that holds it with columns, such as tag=DiscNumber."
            + naming_unread(table)
        )
    occasion, names, times = _occasions_of_rows(table)
    sizes, tags = _batch_sizes(table), table.data["tag"]
    chopped = _was_chopped(table, tags.isna() & (sizes > 0))
    owner = pd.factorize(tags)[0]
    owner[owner < 0] = owner.max() + 1 + np.arange(np.count_nonzero(owner < 0))
    repeated = pd.DataFrame({"owner": owner, "occasion": occasion}).duplicated(keep=False).to_numpy()
    if repeated.any():
        note(
            f"{table.where(table.data.index[repeated], 'tag')}: a tag is listed more than once on one occasion. It "
            "counts once, and as chopped if any of its rows says so."
        )
    codes = np.zeros((owner.max() + 1, len(names)), dtype=np.int8)
    np.maximum.at(codes, (owner, occasion), (1 + chopped).astype(np.int8))
    first = np.unique(owner, return_index=True)[1]
    owners = pd.Series(owner, index=table.data.index)
    captures = Captures(codes, sizes[first], names, tags.to_numpy(dtype=object)[first], owners, times)
    if "date" in table and table.data["date"].notna().all():
        dates = table.data["date"]
        captures.labels["season"] = Seasons.of(dates).labels(dates).min()
    return captures


def _occasions_of_rows(table: Table) -> tuple[NDArray[np.int_], list[str], NDArray[np.float64]]:
    """Give each row's occasion, from 0, and the occasions' names and times."""
    key = "occasion" if "occasion" in table else "date"
    values = table.data[key]
    table.refuse(values.isna(), "the cell is blank. Fill it in or remove the row.", key)
    if "date" in table and table.data["date"].notna().any():
        dates = table.data["date"]
        table.refuse(dates.isna(), "the cell is blank. Fill it in, or leave the column out.", "date")
        days = (dates - dates.min()).dt.days
        gaps = np.diff(np.unique(days), prepend=0)
        if gaps.max() > _LONGEST_GAP_DAYS:
            raise table.error(
                f"the dates run from {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d} with a gap of {gaps.max()} days. "
                "Correct the dates, or run one season at a time.",
                column="date",
            )
        if key == "date" and np.count_nonzero(gaps == 1) > 1 and np.count_nonzero(gaps > 3) > 1:
            warn(
                "Each date is taken as a survey of the whole river. If one survey takes several days, number the "
                "surveys in an occasion column.",
                Gravity.ASSUMED,
            )
        times = days.groupby(values).median().sort_values()
        if times.duplicated().any():
            raise table.error("two occasions have the same dates. Give each survey one number.", column="occasion")
    else:
        times = pd.Series(np.unique(values), index=np.unique(values))
    names = list(times.index.strftime("%Y-%m-%d")) if key == "date" else [f"{value:g}" for value in times.index]
    return times.index.get_indexer(values), names, times.to_numpy(dtype=float)


def _was_chopped(table: Table, untagged: pd.Series) -> NDArray[np.bool_]:
    if "chopped" not in table or table.data["chopped"].isna().all():
        warn(
            f"{table.name} has nothing under chopped, so every tagged carcass is taken as left in the river. If some "
            "were chopped, name the column with columns, such as chopped=Removed.",
            Gravity.ASSUMED,
        )
        return np.asarray(untagged.to_numpy(dtype=bool))
    words = table.data["chopped"].map(lambda word: word and word.lower())
    if set(words.dropna()) in ({"1", "2"}, {"2"}):
        note(f"{table.where((), 'chopped')}: 1 is read as released and 2 as chopped.")
        words = words.map({"1": "no", "2": "yes"})
    table.refuse(words.notna() & ~words.isin(CHOPPED + RELEASED), "{values} is not clear. Write yes or no.", "chopped")
    table.refuse(
        untagged & words.isin(RELEASED),
        "a carcass without a tag was left in the river, where it could be counted again. Give its tag, or write yes.",
        "chopped",
    )
    return np.asarray((untagged | words.isin(CHOPPED)).to_numpy(dtype=bool))


def _note_seen_after_chop(table: Table, captures: Captures) -> None:
    chopped_before = (captures.codes == 2).cumsum(axis=1) > (captures.codes == 2)
    again = np.flatnonzero((chopped_before & (captures.codes > 0)).any(axis=1))
    if len(again):
        tags = [tag for tag in captures.tags[again] if tag]
        warn(
            f"{table.where(captures.owners.index[captures.owners.isin(again)])}: "
            f"{counted(len(again), 'carcass', 'carcasses')} seen again after being chopped"
            f"{f' (tag {listed(sorted(tags))})' if tags else ''}. "
            "Each is taken as in the river until last seen. Check the tags.",
            Gravity.ROWS,
        )


def _chop_counts(table: Table, occasions: list[str]) -> NDArray[np.float64]:
    """Read a label and then a count for each occasion. Several rows, such as one per section, are added."""
    headers = own_headers(table)
    by_name = {squeezed(header): header for header in headers}
    numbers = [_numbers(header) for header in headers]
    if all(squeezed(occasion) in by_name for occasion in occasions):
        columns = [by_name[squeezed(occasion)] for occasion in occasions]
        extra = [header for header in headers[1:] if header not in columns and _numbers(header)]
        if extra:
            raise table.error(f"occasion {listed(extra)} is not in the histories. Give both the same occasions.")
    else:
        columns = headers if numbers and numbers[0] and len(headers) == len(occasions) else headers[1:]
        if len(columns) != len(occasions):
            raise table.error(
                f"there are {len(columns)} occasions after the first column, but the histories have {len(occasions)}. "
                "Give a label and then the number chopped on each occasion."
            )
        note(f"{table.name} heads its occasions differently from the histories, so they are matched by position.")
    if table.data.empty:
        raise table.error("there is no row of counts under the header. Add one, or leave chops out.")
    if len(table.data) > 1:
        warn(f"{table.name}: its {len(table.data)} rows were added up. Remove any row of totals.", Gravity.ROWS)
    counts = pd.DataFrame({name: parse_column(table, Column(name, "count", "", minimum=0)) for name in columns})
    for header in columns:
        table.account(header, "occasion", "the carcasses chopped on it")
    if counts.isna().any(axis=None):
        note(f"{table.name}: blank cells read as no chops.")
    return np.asarray(counts.sum().to_numpy(dtype=float))
