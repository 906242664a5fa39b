"""Tables with a column of counts for each species: CohoRedds, ChinookRedds."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ...errors import listed
from ...questions import Answer
from ..clues.profile import Profile
from ..clues.topics import topics_of, words_of
from ..fish.counter_ways import way_named
from ..tables.column_choice import mapped_header
from ..tables.headers import likeness
from ..tables.schema import COORDINATES, Column, Schema
from ..tables.table import Table
from ..tables.wide import stack
from ..values import vocabulary as words
from ..values.fish_names import is_fish_name

_COUNTS = ("redd_count", "count")
_SIZES = ("large", "small", "summer", "fall", "winter", "marked", "unmarked", "unclipped", "natural", "grilse")
_LONGEST_NAME = 3  # words


def stack_species(table: Table, schema: Schema) -> None:
    """Give each species' count a row of its own, in a table that has neither a species nor a count of its own."""
    columns = {column.name: column for column in schema.columns}
    count = next((columns[name] for name in _COUNTS if name in columns), None)
    names = [name for name in table.data.columns if name != "geometry"]
    if count is None or "species" not in columns or not (count.required or schema.of_sightings):
        return
    if any(_has(table, own, names) for own in (count, columns["species"], columns.get("redd_id"))):
        return
    found = _counts_by_species(table, names, schema.of_sightings)
    ways: dict[str, str] = {}
    if "direction" in columns and not _has(table, columns["direction"], names):
        found, ways = _counts_at_counter(table, names, found)
    if len(found) < 2:
        return
    if schema.of_sightings and _are_of_fish(table, schema, names, list(found)):
        return
    found |= _other_species(table, schema, [name for name in names if name not in {*found, *table.ruled_out}])
    filled = np.array([Profile(name, name, table.data[name]).filled for name in found])
    filled[:, ~filled.any(axis=0)] = True  # a row without any count stays, as not counted
    stacked = {
        "species": np.repeat(np.array(list(found.values()), dtype=object), filled.sum(axis=1)),
        count.name: np.concatenate([table.data[name].to_numpy(dtype=object)[own] for name, own in zip(found, filled)]),
    }
    if ways:
        each = np.array([ways.get(name, "up") for name in found], dtype=object)
        stacked["direction"] = np.repeat(each, filled.sum(axis=1))
    for name, species in found.items():
        table.account(name, count.name, f"the counts of {species}" + (f" going {ways[name]}" if name in ways else ""))
    stack(table, list(filled), stacked, list(found), f"counts by species ({listed(found, 10)})")


def _are_of_fish(table: Table, schema: Schema, names: Sequence[str], counts: Sequence[str]) -> bool:
    """Ask about counts that are headed only by a species, on rows that each describe a redd."""
    marks = [own for own in schema.all_columns if own in COORDINATES or own.name == "age" or own.name.endswith("_cm")]
    if "redd" in topics_of(counts[0]) or not (table.has_place or any(_has(table, own, names) for own in marks)):
        return False
    total = np.nansum([np.asarray(Profile(name, name, table.data[name]).numbers) for name in counts])
    text = (
        f"{listed(counts)} are read as numbers of redds, which gives {total:,.0f}. If they are fish, and each row is "
        f"one sighting of a redd, there are {len(table.data):,}."
    )
    rows = Answer("Take them as fish", word="fish")
    if table.ask("species_columns", None, text, rows, as_read="Count them as redds") != "fish":
        return False
    for name in counts:
        table.rule_out(name, "numbers of fish, by the answer given")
    return True


def _counts_at_counter(
    table: Table, names: Sequence[str], found: dict[str, str]
) -> tuple[dict[str, str], dict[str, str]]:
    """Give the fish, and the way if any, of each column of a ladder's table: Chinook, Jack Chinook, Coho Down, Shad.

    Where a species has several columns, each keeps its own name, since one may be a part of another.
    """
    kinds, ways, numbers = {}, {}, {}
    for name in names:
        parts = words_of(name)
        way = next((word for word in parts if len(word) > 1 and way_named(word)), "")
        label = " ".join(word for word in parts if word != way and not topics_of(word) & {"count", "number"})
        own, split = Profile(name, name, table.data[name]), _species_and_rest(label)
        known = split[1] <= {"the fish", "the habitat", *_SIZES} if split else is_fish_name(label)
        if known and own.numbers is not None and not re.search(r"\d|%", name) and not own.says("running"):
            kinds[name], numbers[name] = (split[0] if split else label, label), np.nan_to_num(own.numbers)
            ways[name] = way_named(way) or ""
    for name, (species, _) in list(kinds.items()):
        rest = [one for one in kinds if one != name and (kinds[one][0], ways[one]) == (species, ways[name])]
        if rest[1:] and numbers[name].any() and np.array_equal(sum(numbers[one] for one in rest), numbers[name]):
            for one in rest:
                table.rule_out(one, f'it is a part of "{name}"')
                del kinds[one]
    labels = {name: {label for own, label in kinds.values() if own == species} for name, (species, _) in kinds.items()}
    named = {name: species if len(labels[name]) == 1 else label for name, (species, label) in kinds.items()}
    if len({(label, ways[name] or "up") for name, label in named.items()}) < len(named) or found.keys() - named.keys():
        return found, {}
    return named, {name: ways[name] for name in named if ways[name]}


def _other_species(table: Table, schema: Schema, names: Sequence[str]) -> dict[str, str]:
    """Ask about whole numbers beside the species' counts, whose header may be a species that has no known name."""
    others = [Profile(name, name, table.data[name]) for name in names if words_of(name)]
    kinds = [own for own in others if _species_and_rest(own.header) and (own.says("redd") or not schema.of_sightings)]
    kinds = [own for own in kinds if not (own.says("running") or re.search(r"(?i)\d|%|av[eg]|mean|ytd", own.header))]
    others = [own for own in others if own.topics <= {"redd", "count", "number", "new"} or own in kinds]
    others = [own for own in others if own.whole is not None]
    named = {own: " ".join(w for w in words_of(own.header) if own in kinds or not topics_of(w)) for own in others}
    found = {
        own.header: name
        for own, name in named.items()
        if name and not own.is_row_numbers and not any(_has(table, one, [own.header]) for one in schema.all_columns)
        if own.whole is not None and np.nansum(own.whole) > 0
    }
    if not found:
        return {}
    totals = {own.header: np.nansum(own.whole) for own in others if own.header in found and own.whole is not None}
    sums = listed((f'"{header}" ({total:,.0f})' for header, total in totals.items()), 12)
    text = f"each species has a column of counts. {sums} is not counted, but may be that of another species or "
    text += f"kind of fish, which would add {sum(totals.values()):,.0f}."
    word = table.ask("other_species", None, text, Answer("Count it too", word="count"), as_read="Leave it unread")
    return found if word == "count" else {}


def _has(table: Table, column: Column | None, names: Sequence[str]) -> bool:
    if column is None:
        return False
    named = mapped_header(table, column.name, names) is not None
    return named or any(likeness(column, name) is not None for name in names)


def _counts_by_species(table: Table, names: Sequence[str], of_redds: bool) -> dict[str, str]:
    """Give the species of each column of counts; none unless each has just one. Beside redds, fish are not counted."""
    split = {name: parts for name in names if (parts := _species_and_rest(name))}
    plain = {"count", "number", "north"} | ({"redd", "new"} if of_redds else {"the fish"})
    split = {name: (species, rest) for name, (species, rest) in split.items() if rest <= plain}
    if of_redds and any("redd" in topics_of(name) for name in names):
        split = {name: (species, rest) for name, (species, rest) in split.items() if "redd" in rest}
    found = {name: own[0] for name, own in split.items() if Profile(name, name, table.data[name]).numbers is not None}
    return found if len(set(found.values())) == len(found) else {}


def _species_and_rest(header: str) -> tuple[str, frozenset[str]] | None:
    """Find the species that a header names, and what its other words are about.

    >>> _species_and_rest("CohoRedds"), _species_and_rest("Bull trout")
    (('coho', frozenset({'redd'})), ('bull trout', frozenset()))
    """
    parts = words_of(header)
    for size in range(min(_LONGEST_NAME, len(parts)), 0, -1):
        for start in range(len(parts) - size + 1):
            name = "".join(parts[start : start + size])
            species = words.SPECIES.get(name)
            if species and len(name) > 1 and species not in words.NOT_SPECIES[1:]:
                rest = [*parts[:start], *parts[start + size :]]
                return species, frozenset(topic for word in rest for topic in topics_of(word) or {word})
    return None
