"""Which reach of a draw, or of a list, each reach of today's frame is: by id, by lineage, by line or by name."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from ...records.arrays import Floats, Rows
from ...records.frames.lengths import known_lengths_m
from ...records.tables.table import Table
from ...records.values.ids import id_key, id_ranks
from ...records.values.projection import ground_crs, in_crs
from ...sampling.draws.same_water import NEAR_M, Shapes, lying_on, share_along, vacated
from .sampling_units import unit_rows
from .stored_draw import is_whole_draw, numbers

_LENGTH_CHANGE = 0.05
_SAME_WATER = 0.8  # of the shorter of two lines
_UNTOUCHED_M = 25.0  # above any shift between datums in use for the same reach
_TRADED = 0.1  # of a reach: a boundary that has shifted by less may only have been mapped anew
_NO_NAME = r"(?i)\s*(?:un-?named|no ?name|unknown)"
_PIECE = re.compile(r"(.+?)(?:[ _.-]?[A-Za-z]|[ _.-](?:\d{1,2}|[A-Za-z]+))")  # 5b, 5.2, 5 upper


class Lineage:
    """A frame set against a sample. Frame rows and sample rows are positions in their tables.

    By frame row: `unit` is the sample row that it is surveyed as, or -1; `main` marks those on that row's own line,
    as against its sub-reaches; `split` marks the pieces that were cut from a drawn reach or sub-reach.

    By sample row: `own` is the frame row with its id, and `head` the one that stands for it today; `merged` is the
    frame row of another unit that has swallowed it; `traded` marks those that gave part of their water to another
    unit, or took it; `moved` marks an id that now names other water, `recut` one whose ends have shifted, and
    `other_stream` one of which only the stream's name is known to differ.

    Given the frame's `year`, water that had closed by then and is back under a new id is new.
    """

    def __init__(self, frame: Table, sample: Table, year: int | None = None) -> None:
        self.frame, self.sample, self.whole = frame, sample, is_whole_draw(sample)
        self.ids, self.drawn = (table.data["reach_id"].to_numpy(dtype=object) for table in (frame, sample))
        self.own = pd.Index(self.ids, dtype=object).get_indexer(self.drawn)
        self.unit = np.full(len(self.ids), -1)
        self.unit[self.own[self.own >= 0]] = np.flatnonzero(self.own >= 0)
        self.main, self.split = self.unit >= 0, np.zeros(len(self.ids), dtype=bool)
        self.merged = np.full(len(self.drawn), -1)
        self.moved, self.recut, self.traded, self.other_stream = np.zeros((4, len(self.drawn)), dtype=bool)
        self.undated: list[int] = []  # frame rows split from a listed reach, whether before the list or since
        self.placed = frame.has_place and sample.has_place and (frame.data.crs is None) == (sample.data.crs is None)
        self.subreaches = {id_key(name): row for row, name in named_in(sample, "subreaches")}
        self._roots = unit_rows(frame)

        self._by_subreach_lists()
        self._by_columns()
        self._by_undone_merges()
        redrawn = self._redrawn()
        self._by_line(redrawn)
        self._by_name()
        if year is not None:
            self._release(numbers(sample, "closed_year") <= year)
        loose = self.unit < 0
        self.unit[loose] = self.unit[self._roots[loose]]
        self._find_merged()
        self.head = self._heads()
        self._find_traded(redrawn)
        self._find_moved(redrawn)

    @property
    def gone(self) -> NDArray[np.bool_]:
        """The sample's reaches of which nothing is left in the frame."""
        return np.asarray((self.head < 0) & (self.merged < 0))

    @property
    def new(self) -> NDArray[np.bool_]:
        """The frame's sampling units that a whole draw never saw."""
        return np.asarray((self.unit < 0) & (self._roots == np.arange(len(self.ids))) & self.whole)

    @property
    def new_ids(self) -> dict[str, str]:
        """Today's id for each of the sample's reaches that has lost its own."""
        rows = np.flatnonzero((self.own < 0) & (self.head >= 0))
        return dict(zip(self.drawn[rows], self.ids[self.head[rows]]))

    @property
    def former_ids(self) -> dict[str, str]:
        """Today's id for each earlier one, but for water that closed and was drawn again: that is two units."""
        names = self.new_ids
        for row, old in named_in(self.frame, "renamed_from"):
            if self._closed_ids.get(id_key(old), self.unit[row]) == self.unit[row]:
                names[old] = self.ids[row]
        return names

    @cached_property
    def _closed_ids(self) -> dict[str, int]:
        """The sample row of every id that the water of a closed reach has had."""
        closed = ~np.isnan(numbers(self.sample, "closed_year"))
        parts = (*named_in(self.sample, "subreaches"), *named_in(self.sample, "pieces"), *enumerate(self.drawn))
        return {id_key(name): row for row, name in parts if closed[row]}

    @cached_property
    def lengths_then(self) -> Floats:
        """Each sample row's length when it was drawn, or NaN."""
        if "length_m" not in self.sample:
            return known_lengths_m(self.sample).to_numpy(dtype=float)
        return np.asarray(pd.to_numeric(self.sample.data["length_m"], errors="coerce").to_numpy(dtype=float))

    @cached_property
    def lengths(self) -> Floats:
        """Each frame row's length, or NaN."""
        return np.asarray(known_lengths_m(self.frame).to_numpy(dtype=float))

    @property
    def lengths_now(self) -> Floats:
        """The length of each sample row's pieces together."""
        return np.bincount(self.unit[self.main], self.lengths[self.main], len(self.drawn)).astype(float)

    @property
    def resized(self) -> NDArray[np.bool_]:
        """The sample's reaches whose pieces no longer add up to their length."""
        change = np.abs(self.lengths_now - self.lengths_then)
        return np.asarray((self.head >= 0) & (change > _LENGTH_CHANGE * self.lengths_then + 1))

    @cached_property
    def _drawn_rows(self) -> dict[str, int]:
        return {id_key(name): row for row, name in enumerate(self.drawn)}

    def _shapes(self, table: Table, rows: Rows) -> Shapes:
        """Give some rows' shapes in metres, and None for a row of -1."""
        shapes = np.full(len(rows), None, dtype=object)
        if (known := rows >= 0).any():
            layer = table.data[[table.data.geometry.name]].take(rows[known])
            shapes[known] = in_crs(layer, ground_crs(self.frame.data)).geometry.to_numpy()
        shapes[shapely.is_empty(shapes)] = None
        return shapes

    def _has_line(self, table: Table) -> NDArray[np.bool_]:
        if not self.placed:
            return np.zeros(len(table.data), dtype=bool)
        shapes = table.data.geometry.to_numpy()
        return np.asarray((shapely.get_dimensions(shapes) == 1) & ~shapely.is_empty(shapes))

    def _by_subreach_lists(self) -> None:
        for row in np.flatnonzero(self.unit < 0) if self.subreaches else ():
            self.unit[row] = self.subreaches.get(id_key(self.ids[row]), -1)

    def _by_columns(self) -> None:
        """Follow renamed_from and split_from, through any number of steps."""
        renamed, split = (list(named_in(self.frame, name)) for name in ("renamed_from", "split_from"))
        if not renamed and not split:
            return
        today = {id_key(name): row for row, name in enumerate(self.ids)}
        for row, name in renamed:
            if today.setdefault(key := id_key(name), row) == row and self.unit[row] < 0:
                self.unit[row] = self._drawn_rows.get(key, self.subreaches.get(key, -1))
                self.main[row] = key in self._drawn_rows
        nearest = {}  # of a piece's ancestors, which are listed nearest first
        for row, name in reversed(split):
            if (key := id_key(name)) in today or key in self._drawn_rows or key in self.subreaches:
                nearest[row] = key
        lined, waiting = self._has_line(self.sample) & self._has_line(self.frame).any(), None
        while waiting != (waiting := np.count_nonzero(self.unit < 0)):
            for row, key in nearest.items():
                parent, main = self._parent(key, today)
                if self.unit[row] >= 0 or parent < 0:
                    continue
                if main and not self.whole:  # it may have been split before the draw, and be a unit of its own
                    room = self.lengths_then[parent] * (1 + _LENGTH_CHANGE) - self.lengths_now[parent]
                    if np.isnan(room - self.lengths[row]) and row not in self.undated:
                        self.undated.append(row)
                    if lined[parent] or not self.lengths[row] <= room:
                        continue
                self.unit[row], self.main[row], self.split[row] = parent, main, True

    def _parent(self, key: str, today: dict[str, int]) -> tuple[int, bool]:
        if key in today:
            return int(self.unit[today[key]]), bool(self.main[today[key]])
        return self._drawn_rows.get(key, self.subreaches.get(key, -1)), key in self._drawn_rows

    def _by_undone_merges(self) -> None:
        """Give a piece that was cut from a merged reach back to the drawn reach on whose line it lies."""
        taken: dict[int, list[int]] = {}  # by the unit that took them in
        lined, pieces = self._has_line(self.sample), self.split & self._has_line(self.frame)
        for row, name in named_in(self.frame, "merged_from") if pieces.any() else ():
            if (was := self._drawn_rows.get(id_key(name), -1)) >= 0 and self.own[was] < 0 and lined[was]:
                taken.setdefault(self.unit[row], []).append(was)
        for unit, others in taken.items():
            rows, drawn = np.flatnonzero(pieces & (self.unit == unit)), np.array([*others, unit])
            found = lying_on(self._shapes(self.frame, rows), self._shapes(self.sample, drawn))
            self.unit[rows] = drawn[found]

    def _redrawn(self) -> Rows:
        """List the sample rows whose id has another shape in the frame."""
        if not self.placed:
            return np.zeros(0, dtype=np.int64)
        rows = np.flatnonzero(self.own >= 0)
        before, after = self.sample.data.geometry.to_numpy()[rows], self.frame.data.geometry.to_numpy()[self.own[rows]]
        rows = rows[(shapely.bounds(before) != shapely.bounds(after)).any(axis=1)]
        before, after = self._shapes(self.sample, rows), self._shapes(self.frame, self.own[rows])
        return rows[(np.abs(shapely.bounds(before) - shapely.bounds(after)) > _UNTOUCHED_M).any(axis=1)]

    def _by_line(self, redrawn: Rows) -> None:
        """Give a reach with a new id to the drawn reach whose line it has taken over. Closed habitat has no heir."""
        open_lines = self._has_line(self.sample) & np.isnan(numbers(self.sample, "closed_year"))
        left = np.union1d(redrawn, np.flatnonzero(self.own < 0))
        left, loose = left[open_lines[left]], np.flatnonzero((self.unit < 0) & self._has_line(self.frame))
        if len(left) and len(loose):
            free = vacated(self._shapes(self.sample, left), self._shapes(self.frame, self.own[left]))
            found = lying_on(self._shapes(self.frame, loose), free)
            rows = loose[found >= 0]
            self.unit[rows], self.main[rows], self.split[rows] = left[found[found >= 0]], True, True

    def _by_name(self) -> None:
        """Take 5b for a piece of 5, where there are no lines to go by and the lengths add up to the drawn one."""
        pieces: dict[int, list[int]] = {}
        lined = self._has_line(self.sample) & self._has_line(self.frame).any()
        for row in np.flatnonzero(self.unit < 0):
            stem = _PIECE.fullmatch(self.ids[row])
            if stem and (parent := self._drawn_rows.get(id_key(stem[1]), -1)) >= 0 and not lined[parent]:
                pieces.setdefault(parent, []).append(row)
        now = self.lengths_now if pieces else np.zeros(0)
        for parent, rows in pieces.items():
            then = self.lengths_then[parent]
            if abs(now[parent] + self.lengths[rows].sum() - then) < min(_LENGTH_CHANGE * then, then - now[parent]):
                self.unit[rows], self.main[rows], self.split[rows] = parent, True, True

    def _release(self, shut: NDArray[np.bool_]) -> None:
        for row in np.flatnonzero((self.unit >= 0) & shut[self.unit]):
            if id_key(self.ids[row]) not in self._closed_ids:
                self.unit[row], self.main[row], self.split[row] = -1, False, False

    def _find_merged(self) -> None:
        """Find the reach that has each vanished one's water. If the draw does not know that reach, it is the heir."""
        lost = np.bincount(self.unit[self.main], minlength=len(self.drawn)) == 0
        if not lost.any():
            return
        into = np.full(len(self.drawn), -1)
        rows = np.flatnonzero(lost & self._has_line(self.sample) & np.isnan(numbers(self.sample, "closed_year")))
        if len(rows):
            into[rows] = self._takers(self._shapes(self.sample, rows))
        for row, name in named_in(self.frame, "merged_from"):
            if (was := self._drawn_rows.get(id_key(name), -1)) >= 0 and lost[was]:
                into[was] = row
        for was in np.flatnonzero(into >= 0):
            row = into[was]
            if self.unit[row] == was or (self.unit[row] < 0 and self.whole):
                self.unit[(self.unit < 0) & (self._roots == row)] = was
                self.unit[row], self.main[row] = was, True
            else:
                self.merged[was] = row

    def _takers(self, water: Shapes) -> Rows:
        """Give the frame row that has taken in each line, or -1. To lie beside it, as a side channel, is not enough."""
        lines = np.flatnonzero(self._has_line(self.frame))
        takers = np.append(lines, -1)[lying_on(water, self._shapes(self.frame, lines))]
        lined = self._has_line(self.sample)
        for k in np.flatnonzero(takers >= 0):
            row, unit = takers[k], self.unit[takers[k]]
            if self.main[row] and lined[unit]:
                took = self._line_growth[unit] > water[k].length / 2
            else:  # its earlier line is not known
                on_it = water[k].intersection(self._frame_shapes[row].buffer(_UNTOUCHED_M))
                took = (unit < 0 and self.whole) or on_it.length > water[k].length / 2
            takers[k] = row if took else -1
        return np.asarray(takers)

    @property
    def _line_growth(self) -> Floats:
        """How much longer each sample row's line is today. A length_m may not have been kept up with the line."""
        now = np.bincount(self.unit[self.main], self._line_lengths[1][self.main], len(self.drawn))
        return np.asarray(now - self._line_lengths[0])

    @cached_property
    def _line_lengths(self) -> tuple[Floats, Floats]:
        then = self._shapes(self.sample, np.arange(len(self.drawn)))
        return shapely.length(then), shapely.length(self._frame_shapes)

    def _find_traded(self, redrawn: Rows) -> None:
        """Find the units between which a boundary has moved, so that each still has a reach but not its own water."""
        pairs = []  # the sample row that gave, and the frame row that took
        if named := list(named_in(self.frame, "merged_from")):
            growth = np.append(self.lengths_now - self.lengths_then, np.nan)
            for row, name in named:
                was = self._drawn_rows.get(id_key(name), -1)
                if was >= 0 and self.head[was] >= 0:
                    slack = np.fmin(NEAR_M, _LENGTH_CHANGE * self.lengths_then[was])  # a merge may have been undone
                    if not (-growth[was] <= slack or growth[self.unit[row]] <= slack):
                        pairs.append((was, row))
        rows = np.union1d(redrawn, np.flatnonzero((self.own < 0) & (self.head >= 0)))
        if len(rows := rows[self._has_line(self.sample)[rows]]):
            rows = rows[-self._line_growth[rows] > np.maximum(NEAR_M, _TRADED * self._line_lengths[0][rows])]
        if len(rows):
            kept = np.array([shapely.union_all(self._frame_shapes[self.unit == row]) for row in rows], dtype=object)
            water = vacated(self._shapes(self.sample, rows), kept)
            left = shapely.length(water) > NEAR_M
            pairs += zip(rows[left], self._takers(water[left]))
        for was, row in pairs:
            if row >= 0 and (unit := self.unit[row]) != was and (unit >= 0 or not self.whole):
                self.traded[[was, unit] if unit >= 0 else was] = True

    def _heads(self) -> Rows:
        """Choose the frame row that stands for each sample row: itself, else its first piece, else a sub-reach."""
        head = self.own.copy()
        rows = np.flatnonzero((self.unit >= 0) & ((head < 0) & (self.merged < 0))[self.unit])
        rows = rows[np.lexsort((id_ranks(pd.Series(self.ids[rows], dtype=object)), self.split[rows], ~self.main[rows]))]
        head[self.unit[rows[::-1]]] = rows[::-1]
        self.split[head[head >= 0]] = False
        return np.asarray(head)

    def _find_moved(self, redrawn: Rows) -> None:
        if len(redrawn):
            before, after = self._shapes(self.sample, redrawn), self._shapes(self.frame, self.own[redrawn])
            share = np.maximum(share_along(before, after), share_along(after, before))
            self.recut[redrawn] = (share >= _SAME_WATER) & (share < 1)
            rows = redrawn[share < _SAME_WATER]
            lined = self._has_line(self.sample)
            self.moved[[row for row in rows if lined[row] or self._point_moved(row)]] = True
        if "stream_name" in self.frame and "stream_name" in self.sample and not self.placed:
            self._compare_streams()
        if self.placed and self.subreaches:
            strays = np.flatnonzero((self.unit >= 0) & ~self.main & (self._roots != self._roots[self.head[self.unit]]))
            for row in strays[self._has_line(self.frame)[strays] & (self.head[self.unit[strays]] >= 0)]:
                rest = np.setdiff1d(np.flatnonzero(self.unit == self.unit[row]), row)
                if len(rest) and not self._near(self._shapes(self.frame, np.array([row]))[0], rest):
                    self.moved[self.unit[row]] = True

    def _compare_streams(self) -> None:
        """Tell new numbering, which shifts ids from stream to stream, from names that were given or corrected."""
        then, now = self.sample.data["stream_name"], self.frame.data["stream_name"]
        today = now.to_numpy(dtype=object)[self.own]
        # A stream that still has its name elsewhere was not just named anew.
        other = (self.own >= 0) & pd.notna(today) & ((then != today) & then.isin(now.dropna())).to_numpy()
        named = other & ~then.astype(str).str.match(_NO_NAME).to_numpy(dtype=bool, na_value=False)
        if {*then[other]} & {*today[other]} or ("draw_format" in self.sample and then[named].nunique() > 1):
            self.moved |= other
        else:
            self.other_stream = named

    def _point_moved(self, row: int) -> bool:
        """A point may be on any piece of its reach. One made by hand may be no more than the way in."""
        point, pieces = self._shapes(self.sample, np.array([row]))[0], np.flatnonzero(self.main & (self.unit == row))
        middles_shift = not self._has_line(self.frame)[self.own[row]] and (len(pieces) > 1 or pieces[0] in self.merged)
        if middles_shift or self._near(point, pieces):
            return False
        return "draw_format" in self.sample or self._near(point, np.arange(len(self.ids)))

    def _near(self, shape: shapely.Geometry, rows: Rows) -> bool:
        return bool((shapely.distance(shape, self._frame_shapes[rows]) <= NEAR_M).any())

    @cached_property
    def _frame_shapes(self) -> Shapes:
        return self._shapes(self.frame, np.arange(len(self.ids)))


def named_in(table: Table, column: str) -> Iterator[tuple[int, str]]:
    """Give each id in a column of ids or lists of them, with the position of its row."""
    if column in table:
        cells = table.data[column]
        for row, cell in zip(np.flatnonzero(cells.notna()), cells.dropna()):
            for name in filter(None, map(str.strip, re.split("[,;]", str(cell)))):
                yield int(row), name.removesuffix(".0") if isinstance(cell, float) else name
