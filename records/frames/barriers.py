"""Whether each barrier blocks fish, and which species, from the many ways in which agencies say so."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...errors import counted, listed
from ...feedback import Gravity, note, warn
from ..tables.table import Table
from ..values.spelling import squeezed
from ..values.vocabulary import SPECIES, UNKNOWN, species_named

BLOCKS, PASSES, UNCERTAIN = "blocks", "passes", "uncertain"

# Headers under which yes means that fish are stopped, that they get by, or nothing in itself.
_BLOCKING_HEADER = re.compile(
    r"(is|fish|total|fishpassage)?(barrier|block(s|ed|ing|age)?|impass[ai]ble)(s|ind|flag|yn|fish|status(code)?|result)?"
)
_PASSING_HEADER = re.compile(r"(is|percent|pct)?(fish)?pass([ai]ble|ability|age)(ind|flag|yn|pct|percent)?")
_STATUS_HEADER = re.compile(r".*(status|passta)(code)?|severity")
_SPECIES_HEADER = re.compile(r"(?:blocks?|blocked|barrier)[\W_]+(.+)")

_YES, _NO = ("yes", "y", "true", "t", "1"), ("no", "n", "false", "f", "0", "none")
_WORDS = (
    (
        BLOCKS,
        r"(total|complete|full)(ly)?(barrier|block(ed|age)?)?|barrier|block(s|ed|ing|age)?|(im|un|not|non)pass[ai]ble",
    ),
    (BLOCKS, r"all(species|fish)?|nopassage|(natural|permanent|definite)(total)?barrier"),
    (PASSES, r"(fully)?pass([ai]ble|es)?|(not|non|no)a?(barrier|blocking|blocked)|open|removed|remediated|corrected"),
    (UNCERTAIN, r".*(partial|temporal|temporary|seasonal|potential|possibl|probabl|unknown|unassessed|unconfirmed).*"),
    (UNCERTAIN, r"unk(anad)?|uncertain|undetermined|notassessed|maybe|u"),
)
_FISH = re.compile(r"chinook|coho|steelhead|chum|pink|sockeye|kokanee|cutthroat|rainbow|trout|salmon|char$|lamprey")
_HEDGE = re.compile(r"\b(not?|except|but|only|pass\w*|block\w*|barrier)\b")


@dataclass(frozen=True)
class Passage:
    """What one structure does. Empty `species` means all of them."""

    verdict: str
    species: frozenset[str] = frozenset()


def species_list(text: Any) -> frozenset[str]:
    """Read a cell that lists species; empty where it is blank or says all.

    >>> sorted(species_list("Chinook salmon, CO and steelhead")), species_list("all")
    (['chinook', 'coho', 'steelhead'], frozenset())
    """
    found = set()
    for name in () if pd.isna(text) else re.split(r"[,;/|&+]|\band\b", str(text).casefold()):
        words = [SPECIES.get(squeezed(word)) for word in name.split()]
        found.update(words if all(words) and squeezed(name) not in SPECIES else [species_named(name)])
    return frozenset() if found & {"all", "all species"} else frozenset(map(str, found - {UNKNOWN}))


def _are_fish(names: frozenset[str], known: Collection[str]) -> bool:
    return all(name in known or (_FISH.search(name) and not _HEDGE.search(name)) for name in names)


def _word(cell: Any) -> str | None:
    return next((verdict for verdict, pattern in _WORDS if re.fullmatch(pattern, squeezed(str(cell)))), None)


def _cells(column: pd.Series) -> pd.Series:
    text = column.astype(object).where(column.notna(), "").map(lambda cell: str(cell).strip().casefold())
    return text.str.replace(r"\.0$", "", regex=True).where(~text.isin(["na", "n/a", "-"]), "")


def _passage(cell: str, yes: str | None, percent: bool, known: Collection[str]) -> Passage | None:
    """Read a cell of a column in which yes has the meaning `yes`. None if it cannot be understood."""
    no = {BLOCKS: PASSES, PASSES: BLOCKS}.get(yes or "")
    if yes and no:
        if re.fullmatch(r"\d*\.?\d+ ?%?", cell) and (percent or "." in cell):
            share = float(cell.rstrip("% ")) / (100 if percent else 1)
            return None if share > 1 else Passage({0: no, 1: yes}.get(share, UNCERTAIN))  # type: ignore[call-overload]
        if cell in _YES + _NO:
            return Passage(yes if cell in _YES else no)
    if yes == PASSES and re.fullmatch("all( .*)?|total|complete|full", cell):
        return Passage(PASSES) if cell.startswith("all") else None
    if verdict := _word(cell):
        return Passage(verdict)
    names = species_list(cell)
    return Passage(BLOCKS, names) if yes == BLOCKS and names and _are_fish(names, known) else None


def _status_columns(table: Table, known: Collection[str]) -> dict[str, str | None]:
    """Find the columns that speak of passage, and what yes means in each."""
    others = [name for name in table.data.columns if name not in (table.data.geometry.name, "species")]
    found: dict[str, str | None] = {
        name: yes for name, yes in (("blocks", BLOCKS), ("passable", PASSES)) if name in table
    }
    for name in () if found else others:
        header = squeezed(str(name))
        if _BLOCKING_HEADER.fullmatch(header) or _PASSING_HEADER.fullmatch(header):
            found[name] = BLOCKS if _BLOCKING_HEADER.fullmatch(header) else PASSES
    # A column such as "Barrier" may hold only names.
    telling = {
        name: yes
        for name, yes in found.items()
        if any(_passage(cell, yes, True, known) for cell in _cells(table.data[name]).unique() if cell)
    }
    for name in () if telling or {"blocks", "passable"} & set(found) else others:
        cells = [cell for cell in _cells(table.data[name]).unique() if cell]
        words = {_word(cell) for cell in cells} - {None}
        is_status = _STATUS_HEADER.fullmatch(squeezed(str(name)))
        if any(re.match("pass|no.*barrier", cell) and _word(cell) for cell in cells) or (is_status and words):
            telling[name] = None
    return found if {"blocks", "passable"} & set(found) else telling or found


def _read_column(table: Table, name: str, yes: str | None, known: Collection[str]) -> list[Passage | None]:
    cells = _cells(table.data[name])
    numbers = pd.to_numeric(cells.str.rstrip("% "), errors="coerce")
    header = squeezed(str(table.headers.get(name, name)))
    # Under a blocking header, numbers above 1 are more likely codes than percentages.
    percent = bool(
        re.search("percent|pct", header) or (yes == PASSES and numbers.max() > 9) or cells.str.endswith("%").any()
    )
    meanings = {cell: _passage(cell, yes, percent, known) for cell in cells.unique() if cell}
    table.refuse(
        cells.isin([cell for cell, meaning in meanings.items() if meaning is None]),
        "{values} does not say whether fish are blocked. Put yes, no, partial or the blocked species in a column "
        "named blocks, and list any unusual species in the option species.",
        name,
    )
    return [meanings.get(cell) for cell in cells]


def _by_species(table: Table, known: Collection[str]) -> list[Passage | None] | None:
    """Read columns such as `blocks_coho`, if there are any."""
    columns = {}
    for name in table.data.columns:
        match = _SPECIES_HEADER.fullmatch(str(name).casefold())
        if match and _are_fish(frozenset([species_named(match[1])]), known):
            columns[species_named(match[1])] = _read_column(table, name, BLOCKS, known)
    if not columns:
        return None
    passages: list[Passage | None] = []
    for row in zip(*columns.values()):
        said = {name: cell.verdict for name, cell in zip(columns, row) if cell}
        verdict = next((word for word in (BLOCKS, UNCERTAIN, PASSES) if word in said.values()), None)
        names = frozenset(name for name in said if said[name] == verdict)
        passages.append(Passage(verdict, names) if verdict else None)
    return passages


def read_passage(table: Table, known: Collection[str]) -> list[Passage]:
    """Give each row's effect on fish. `known` are species that the user has named elsewhere."""
    columns = _status_columns(table, known)
    readings = [_read_column(table, name, yes, known) for name, yes in columns.items()]
    for name in columns.keys() - table.headers.keys():
        table.account(name, "blocks", "it says whether fish pass")
    if (by_species := _by_species(table, known)) is not None:
        readings.insert(0, by_species)
    if not readings:
        unread = [header for header, (read_as, _) in table.accounts.items() if not read_as]
        other = f" If one of {listed(unread, 10)} says so, name it with columns: blocks=YourHeader." if unread else ""
        warn(
            f"{table.name} has no column that says which barriers block, so all {counted(len(table.data), 'point')} "
            f"are taken to block. If some are passable, add a column named blocks that holds yes or no.{other}",
            Gravity.ASSUMED,
        )
        readings = [[Passage(BLOCKS)] * len(table.data)]
    elif columns and "blocks" not in table.headers.values():
        headers = ", ".join(f'"{table.headers.get(name, name)}"' for name in columns)
        note(f"{table.name}: whether a barrier blocks was read from {headers}.")
    limits = [species_list(cell) for cell in table.data.get("species", [None] * len(table.data))]
    table.refuse(
        [not _are_fish(names, known) for names in limits],
        "{values} is not a list of species. Write them as chinook, coho, and list unusual ones in the option species.",
        "species",
    )
    passages = []
    for limit, *row in zip(limits, *readings):
        said = [passage for passage in row if passage]
        agreed = said and (len({passage.verdict for passage in said}) == 1 or said[0].species)
        first = said[0] if agreed else Passage(UNCERTAIN)
        passages.append(Passage(first.verdict, first.species or limit))
    return passages
