"""Which sheets or layers of a file are the table that a tool asks for."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import Optional

import pandas as pd

from ...errors import InputError, counted, listed
from ...feedback import Feedback, ask, listening, note
from ...questions import Answer
from ..clues.topics import topics_of
from ..files.books import Book, Sheet
from ..files.layers import daily_tracks
from ..tables.layout import Expected, has_lines, headers_in
from ..tables.table import Table
from ..values.spelling import squeezed
from .blocks import sheet_tables
from .children import inherit, needs_parent
from .flowlines import flowlines_among, with_attributes
from .keys import Link, could_link, find_link
from .kinds import kinds_in

Measure = Callable[[Table], Optional[int]]  # how many redds a sheet holds, where that can be told

_OTHER_TABLES = re.compile("redd|survey|visit|frame|reaches|sample|carcass|live|photo|attach|flow|temp|weather")
_NOT_REDDS = re.compile("frame|carcass|live|photo|attach|flow|temp|weather", re.IGNORECASE)
_REDD = re.compile("redd|fray", re.IGNORECASE)
_MEDIA = re.compile("(photo|image|video|audio|signature|attach(ment)?)s?$")  # Fulcrum's spawning_redds_photos
_SUMMARY = re.compile(r"summar|\btotals?\b|overview|pivot|roll.?up|bilan|sommaire|r[eé]sum[eé]", re.IGNORECASE)
_STREAMS = ("stream", "streams")
_OF_A_REDD = {"redd_id", "age"}


class Shelf:
    """The sheets of one book, each read at most once."""

    def __init__(self, book: Book, role: str, file: str, expected: Expected, redds_in: Measure) -> None:
        self.book, self.role, self.file, self.expected = book, role, file, expected
        self.shown = [name for name in book.names if name not in book.hidden]
        self._of_tracks = book.waypoints and expected.schema.takes_tracks
        if book.waypoints and expected.schema.place != "line":
            self.shown = ["tracks" if self._of_tracks else "waypoints"]
        self.faults: set[str] = set()  # the sheets that cannot be read
        self.head, self.glance = cache(self._head), cache(self._glance)
        self.redds = cache(lambda name: redds_in(table) if (table := self.glance(name)) else None)

    def tables(self, asked: str | None) -> list[Table]:
        """Read the sheets that a name or a pattern asks for, or else those that are plainly the table."""
        if asked:
            names = self._asked(asked)
            self._note_siblings(names)
        elif flowlines := self._flowlines():
            names = [flowlines]
        else:
            first = self._or_rival(self._evident())
            names = [first, *self._further(first)]
        tables = [table for name in names for table in self._read(name)]
        for table in tables if len(names) < len(self.book.names) else ():
            if needs_parent(table, self.expected) and (link := self._parent(table, names)):
                inherit(table, link, self.expected)
        return tables

    def _read(self, name: str) -> list[Table]:
        plain = len(self.book.names) == 1 or self.shown == [name] or f"({name})" in self.file
        label = self.file if plain else f"{self.file} ({name})"
        if self._of_tracks and name in ("tracks", "track_points"):  # only the points have times
            sheet = Sheet(daily_tracks(self.book.read("track_points", False).cells, self.file))
        else:
            sheet = self.book.read(name, False)
        if self.role == "streams" and has_lines(sheet.cells):
            sheet.cells = with_attributes(sheet.cells, self.book, label)
        tables = sheet_tables(sheet, self.role, label, self.expected)
        for table in tables:
            table.sheet = name
        return tables

    def _head(self, name: str) -> object:
        """Give a sheet's first rows, or none if it cannot be read: that matters only if it is chosen."""
        with listening(Feedback()):
            try:
                return self.book.read(name, True).cells
            except InputError:
                self.faults.add(name)
                return pd.DataFrame()

    def _glance(self, name: str) -> Table | None:
        """Read a sheet that may not be used, so without a word."""
        with listening(Feedback()):
            try:
                return self._read(name)[0]
            except InputError:
                return None

    def _headers(self, name: str) -> list[str]:
        return headers_in(self.head(name), self.expected)

    def _rows(self, names: Sequence[str]) -> int:
        return sum(len(table.data) for name in names if (table := self.glance(name)))

    def _refusal(self, lack: str, fitting: Sequence[str] = ()) -> InputError:
        names, file = self.book.names, self.file
        example = min(fitting or names or ["name"], key=lambda name: self.role.rstrip("s") not in name.lower())
        text = f"{file} {lack}. It has {listed(names, 20) or 'none'}. Name one: {file}|layername={example}"
        if fitting[1:]:
            text += f" (or read several as one table, with * for what varies: {file}|layername=*)"
        return InputError(text)

    def _asked(self, asked: str) -> list[str]:
        names = self.book.names
        if asked in names or "*" not in asked:
            stems = (squeezed(asked), squeezed(re.sub(r"(?i)\.[ct]sv$", "", asked)))
            found = [asked] if asked in names else [name for name in names if squeezed(name) in stems]
            if names == [""]:  # a text file, which has no name within it
                return [""]
            if len(found) != 1:
                raise self._refusal(f'has no layer or sheet "{asked}"', found)
            return found
        pattern = re.compile(".*".join(re.escape(piece.strip()) for piece in asked.split("*")), re.IGNORECASE)
        found = [name for name in names if pattern.fullmatch(name.strip())]
        if not found:
            raise self._refusal(f'has no layer or sheet like "{asked}"')
        return self._without_hidden(self._without_summaries(self._without_strangers(found)))

    def _dated(self, name: str) -> bool:
        return "date" in kinds_in(self.head(name), self.expected)

    def _alike(self, name: str, other: str) -> bool:
        """Whether two sheets have much the same headers, or else the same kinds of cell in the same order."""
        if self.expected.alike(self._headers(name), self._headers(other)):
            return True
        kinds = kinds_in(self.head(name), self.expected)
        return len(kinds) > 2 and "date" in kinds and kinds == kinds_in(self.head(other), self.expected)

    def _without_strangers(self, names: list[str]) -> list[str]:
        """Leave out of what a pattern matches the sheets that are no such table at all: notes, codes, a summary."""
        names = [name for name in names if self._headers(name) or name in self.faults] or names
        fitting = [name for name in names if self.expected.fits(self.head(name))] or list(filter(self._dated, names))
        kept = [
            name for name in names if name in (*fitting, *self.faults) or not fitting or self._alike(fitting[0], name)
        ]
        if others := [name for name in names if name not in kept]:
            text = f"{self.file}: {listed(others, 20)} not read, for lack of the columns of the {self.role}."
            if any(self._dated(name) or len(self.expected.named(self._headers(name))) > 1 for name in others):
                text += (
                    f" That leaves out {counted(self._rows(others), 'row')}. If they are records, mend their headers."
                )
                ask(f"{self.role}.unfit_sheets", text, as_read="Leave them out")
            else:
                note(text)
        return kept

    def _without_summaries(self, names: list[str]) -> list[str]:
        """Leave out of what a pattern matches a sheet that sums the others, by its name or its total."""
        undated = [name for name in names if not self._dated(name)]
        odd = [name for name in names if _SUMMARY.search(name)] or (undated if len(undated) == 1 else [])
        kept = [name for name in names if name not in odd]
        if not odd or not kept:
            return names
        others = sum(self.redds(name) or 0 for name in kept)
        is_sum, named = others > 0 and all(self.redds(name) == others for name in odd), bool(_SUMMARY.search(odd[0]))
        if not (is_sum or named):
            return names
        text = f"{self.file}: {listed(odd)} not read, as a summary of the other sheets."
        if is_sum and named:
            note(f"{text} Its total, {others:,}, is theirs.")
            return kept
        if others and (more := sum(self.redds(name) or 0 for name in odd)):
            text += f" They have {counted(others, 'redd')}; with it there are {others + more:,}."
        else:
            text += f" They have {counted(self._rows(kept), 'row')}; with it there are {self._rows(names):,}."
        word = ask(f"{self.role}.summary_sheets", text, Answer("Read it too", word="all"), as_read="Leave it out")
        return names if word == "all" else kept

    def _without_hidden(self, names: list[str]) -> list[str]:
        hidden = [name for name in names if name in self.book.hidden]
        shown = [name for name in names if name not in hidden]
        if not hidden or not shown:
            return names
        text = (
            f"{self.file}: the workbook hides {listed(hidden)}. With what is hidden, the {self.role} table has "
            f"{counted(self._rows(names), 'row')}; without, {self._rows(shown):,}."
        )
        leave_out = Answer("Leave out hidden sheets", word="leave_out")
        word = ask(f"{self.role}.hidden_sheets", text, leave_out, as_read="Read the hidden sheets too")
        return shown if word == "leave_out" else names

    def _flowlines(self) -> str | None:
        """Choose the streams of a national network, whose other lines are dams, shores and borders."""
        if self.role != "streams" or len(self.shown) == 1 or any(squeezed(name) in _STREAMS for name in self.shown):
            return None
        found = [name for name in flowlines_among(self.shown) if has_lines(self.head(name)) or name in self.faults]
        if len(found) != 1:
            return None
        others = [name for name in self.shown if name not in found and has_lines(self.head(name))]
        rest = f" Its other layers of lines are not: {listed(others, 20)}." if others else ""
        note(f'{self.file}: "{found[0]}" is read as the streams.{rest}')
        return found[0]

    def _evident(self) -> str:
        """Choose the sheet that is named like the table, or else the only one that fits."""
        if len(self.shown) == 1:
            return self.shown[0]
        named = [name for name in self.shown if squeezed(name).rstrip("s") == squeezed(self.role).rstrip("s")]
        fitting = named or [name for name in self.shown if self.expected.fits(self.head(name))]
        if not fitting and any(column.name == "date" for column in self.expected.schema.columns):
            fitting = list(filter(self._dated, self.shown))
        if self.role == "surveys" and len(fitting) > 1:  # the visits are the sheet that the others point to
            fitting = [name for name in fitting if any(self._link(other, name) for other in self.shown)] or fitting
        elif self.expected.schema.of_sightings and (sheet := self._parent_or_child(fitting)):
            return sheet
        counting = self.expected.schema.of_sightings and self.expected.schema.undated_ok
        if fitting[1:] and counting and (fullest := self._fullest(fitting)):
            note(f'{self.file}: "{fullest}" is read as the {self.role}, of the {len(fitting)} that could be.')
            return fullest
        if len(fitting) != 1:
            raise self._refusal(f"does not show which layer or sheet is the {self.role}", fitting)
        if self.expected.schema.of_sightings:
            self._question_childless(fitting[0])
        if not named:
            note(f'{self.file}: "{fitting[0]}" is read as the {self.role}, being the only layer or sheet that fits.')
        return fitting[0]

    def _fullest(self, fitting: Sequence[str]) -> str | None:
        """Choose the sheet with the most redds. Dated records come before a summary that has about as many."""
        fitting = [name for name in fitting if not _NOT_REDDS.search(name) or _REDD.search(name)] or fitting
        counts = {name: redds for name in fitting if (redds := self.redds(name)) is not None}
        dated = [name for name in fitting if self._dated(name)]
        if not counts or any(name not in counts and _REDD.search(name) for name in dated):
            found = [name for name in dated if _REDD.search(name)] or dated or fitting
            return found[0] if len(found) == 1 else None
        return max(counts, key=lambda name: counts[name] * (1.5 if name in dated else 1))

    def _or_rival(self, first: str) -> str:
        """Speak of each sheet of another shape that could be the redds too, and give the one that is to be read."""
        if not self.expected.schema.of_sightings or len(self.shown) == 1:
            return first
        others = [
            name
            for name in self.shown
            if name != first and self.expected.fits(self.head(name)) and not self._is_sibling(first, name)
            if not _NOT_REDDS.search(name) or _REDD.search(name)
            if self._rows([name]) and not self._link(first, name) and not self._link(name, first)
        ]

        def holding(name: str) -> str:
            redds = self.redds(name)
            return counted(self._rows([name]), "row") if redds is None else counted(redds, "redd")

        def is_rival(name: str) -> bool:
            of_visits = _OTHER_TABLES.search(name.lower()) and not _REDD.search(name)
            if self.redds(name) is None:
                return bool(_REDD.search(name)) or not (of_visits or _REDD.search(first) or self.redds(first))
            tallied = "redd_count" in self.expected.named(self._headers(name))
            return self.redds(name) != self.redds(first) and (tallied or not (of_visits and _REDD.search(first)))

        rivals = list(filter(is_rival, others))
        if idle := [f'"{name}" ({holding(name)})' for name in others if name not in rivals]:
            note(f"{self.file}: not read as the {self.role}: {listed(idle, 20)}.")
        if not rivals:
            return first
        text = f'{self.file}: "{first}" is read as the {self.role}, and has {holding(first)}.'
        text += "".join(f' "{name}" is not read, and has {holding(name)}.' for name in rivals)
        words = {squeezed(name) or f"sheet{self.shown.index(name) + 1}": name for name in rivals}
        answers = [Answer(f'Read "{name}" instead', word=word) for word, name in words.items()]
        return words.get(ask(f"{self.role}.which_sheet", text, *answers, as_read=f'Read "{first}"'), first)

    def _note_siblings(self, names: Sequence[str]) -> None:
        """Say which sheets have the very headers of those that were asked for."""
        if len(names) == len(self.book.names) or self.book.waypoints or not (headers := self._headers(names[0])):
            return
        if others := [name for name in self.book.names if name not in names and self._headers(name) == headers]:
            note(
                f"{self.file}: not read, though the headers are the same: {listed(others, 20)}. To read several as one "
                f"table, write * for what varies in their names: {self.file}|layername=*"
            )

    def _question_childless(self, parent: str) -> None:
        """Ask where a form's table of redds is empty, since its visits then pass for the redds."""
        if self.expected.named(self._headers(parent)) & {*_OF_A_REDD, "redd_count"}:
            return
        for child in self.shown:
            points = child != parent and any("parent" in squeezed(own) for own in self._headers(child))
            if points and self._redd_likeness(child, parent) > 3 and not self._rows([child]):
                text = (
                    f'{self.file}: "{child}" is empty, so "{parent}" is read as the {self.role}, with '
                    f"{counted(self._rows([parent]), 'row')}. If those are visits, no redd was found."
                )
                ask(f"{self.role}.empty_child", text, as_read=f'Read "{parent}"')

    def _link(self, child: str, parent: str) -> Link | None:
        if child == parent or not could_link(self.head(child), self._headers(child), self._headers(parent)):
            return None
        below, above = self.glance(child), self.glance(parent)
        return find_link(below, above, self.expected) if below and above else None

    def _parent_or_child(self, fitting: Sequence[str]) -> str | None:
        """Find the redds where a sheet points to one that fits: a sheet of visits has dates, so would pass for them."""
        pairs = [(child, parent) for parent in fitting for child in self.shown]
        scores = {pair: self._redd_likeness(*pair) for pair in pairs if self._link(*pair)}
        best = [pair for pair, score in scores.items() if score == max(scores.values()) > 0]
        if not best:
            return None
        child, parent = best[0]
        if any(other != child for other, _ in best):
            raise self._refusal(f"does not show which layer or sheet is the {self.role}", [child])
        above = self.expected.named(self._headers(parent))
        if any({"redd"} < topics_of(own) <= {"redd", "count", "number", "new"} for own in self._headers(parent)):
            above = {*above, "redd_count"}
        if scores[best[0]] > 1 and not above & _OF_A_REDD:
            note(f'{self.file}: "{child}" is read as the {self.role}, since its rows belong to those of "{parent}".')
            return child
        sheets = {"parent": parent, "child": child}
        usual, word = ("parent", "child") if above & {*_OF_A_REDD, "redd_count"} else ("child", "parent")
        rows, other_rows = (self._rows([sheets[own]]) for own in (usual, word))
        text = (
            f'{self.file}: the rows of "{child}" belong to those of "{parent}". "{sheets[usual]}" is read as the '
            f'{self.role}, with {counted(rows, "row")}; "{sheets[word]}" has {other_rows:,}.'
        )
        other = Answer(f'Read "{sheets[word]}"', word=word)
        return sheets.get(
            ask(f"{self.role}.child_sheet", text, other, as_read=f'Read "{sheets[usual]}"'), sheets[usual]
        )

    def _redd_likeness(self, child: str, parent: str) -> int:
        """Score a child sheet: above 1 if its name or its columns say redds, 0 if nothing could."""
        own = squeezed(child).removeprefix(squeezed(parent))  # Fulcrum puts the parent's name first
        headers = self._headers(child)
        named = self.expected.named(headers)
        if _MEDIA.search(own):
            return 0
        if not _REDD.search(own) and _OTHER_TABLES.search(re.sub("survey|visit", "", own)):
            return 0
        placed = "geometry" in getattr(self.head(child), "columns", ()) or {"x", "y"} <= set(headers)
        told = "redd_id" in named or any(_REDD.search(own) and "the fish" not in topics_of(own) for own in headers)
        return 4 * bool(_REDD.search(own)) + 2 * told + ("age" in named) + bool(named or placed)

    def _is_sibling(self, first: str, name: str) -> bool:
        """Whether a sheet may hold more rows of the chosen one's table."""
        words = set(_OTHER_TABLES.findall(name.lower()))
        if words and not words & set(_OTHER_TABLES.findall(f"{self.role} {first}".lower())):
            return False
        head = self.head(name)
        return self._alike(first, name) and (self.expected.fits(head) or not isinstance(head, pd.DataFrame))

    def _further(self, first: str) -> list[str]:
        """Ask about other sheets with much the same columns as the chosen one."""
        if len(self.book.names) == 1 or self.book.waypoints:
            return []
        others = [
            name
            for name in self.book.names
            if name != first and self._is_sibling(first, name)
            if self._rows([name]) and not self._link(first, name) and not self._link(name, first)
        ]
        if not others:
            return []
        shown = [name for name in others if name not in self.book.hidden]
        found = listed(f'"{name}"' + ("" if name in shown else " (hidden)") for name in others)
        text = (
            f'{self.file}: only "{first}" is read as the {self.role}, with {counted(self._rows([first]), "row")}. '
            f"With {found}, whose columns are alike, there are {self._rows([first, *others]):,}."
        )
        counts = [self.redds(name) for name in (first, *others)] if self.expected.schema.of_sightings else [None]
        if None not in counts and "redd_id" not in self.expected.named(self._headers(first)):
            text += f" That is {counted(counts[0] or 0, 'redd')}, or {sum(filter(None, counts)):,}."
        answers = [Answer("Read them all as one table", word="all")]
        if shown and shown != others:
            answers.append(Answer("Read those that are not hidden", word="shown"))
        word = ask(f"{self.role}.other_sheets", text, *answers, as_read=f'Read only "{first}"')
        return {"all": others, "shown": shown}.get(word, [])

    def _parent(self, table: Table, taken: Sequence[str]) -> Link | None:
        """Find the sheet that a table's rows point to, itself filled in from the sheet that it points to."""
        headers = [str(name) for name in table.data.columns]
        links = [
            link
            for name in self.book.names
            if name not in taken and could_link(table.data, headers, self._headers(name))
            if (parent := self.glance(name)) and (link := find_link(table, parent, self.expected))
        ]
        if not links:
            return None
        link = max(links, key=lambda link: (link.sure, link.matched, len(link.parent.data)))
        if needs_parent(link.parent, self.expected) and (
            above := self._parent(link.parent, [*taken, link.parent.sheet])
        ):
            with listening(Feedback()):
                inherit(link.parent, above, self.expected)
        return link
