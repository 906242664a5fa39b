"""Places given as a stream and a distance up it, in river miles or kilometres."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from ...errors import counted, listed
from ...questions import Answer
from ..arrays import Floats, Ints
from ..frames.lengths import known_lengths_m
from ..tables.schema import Column
from ..tables.standard import FROM_KM, STREAM, TO_KM
from ..tables.table import Table
from ..values.ids import stream_key
from .snapping import ReachLines
from .spare_columns import length_unit, spare_cells

ROUNDING_M = 161.0  # river miles are written to the nearest tenth
_EXACT_M = 1.0


def river_m(table: Table, column: Column, rows: pd.DataFrame | None = None) -> Floats:
    """Read a column of river miles or kilometres as metres, in some `rows` or all. Its unit is never guessed."""
    unit = length_unit(table, column.name)
    if unit is None and column.name in (FROM_KM.name, TO_KM.name) and has_spans(table):  # both ends have one unit
        unit = length_unit(table, FROM_KM.name) or length_unit(table, TO_KM.name)
    if unit is None:
        remedy = f"Set units: {column.name}=mi or {column.name}=km."
        raise table.error(f"the header does not say whether these are miles or kilometres. {remedy}", (), column.name)
    return np.asarray(spare_cells(table, column, rows, unit).to_numpy(dtype=float) * 1000)


def has_spans(table: Table) -> bool:
    """Whether a table has columns for both ends of a stretch of river."""
    return {FROM_KM.name, TO_KM.name} <= table.spare.keys()


def spans_m(table: Table, rows: pd.DataFrame | None = None) -> pd.DataFrame:
    """Give the `low` and `high` end of each row's span, whichever way round it is written; NaN without both."""
    ends = np.column_stack([river_m(table, column, rows) for column in (FROM_KM, TO_KM)])
    return pd.DataFrame(
        {"low": ends.min(axis=1), "high": ends.max(axis=1)}, (table.data if rows is None else rows).index
    )


def has_river_miles(frame: Table | None) -> bool:
    """Whether a frame says where on their streams its reaches lie."""
    return frame is not None and (FROM_KM.name in frame.spare or "river_km" in frame.headers)


def stream_keys(names: pd.Series) -> NDArray[np.object_]:
    """Give what the spellings of a stream's name share, and "" for a blank.

    >>> stream_keys(pd.Series(["Mill Cr.", "MILL CREEK", None])).tolist()
    ['millcreek', 'millcreek', '']
    """
    codes, texts = pd.factorize(names.to_numpy(dtype=object))
    return np.array([*map(stream_key, texts), ""], dtype=object)[codes]


class Rivers:
    """A frame's reaches as stretches of their streams, for the rows of some tables that are to be placed on them.

    `asked` has for each table its rows' `low` and `high`, which are the same for a point. `reaches` has a row for
    each of the frame's, with its `reach_id`, `stream`, `low` and `high`. All are in metres.
    """

    def __init__(self, frame: Table, asked: Sequence[tuple[Table, pd.DataFrame]]) -> None:
        self.frame, self.reaches = frame, _stretches(frame)
        self.asked = {table.role: spans.assign(stream=self._streams(table, spans.index)) for table, spans in asked}
        if asked:
            self._measure_from_mouths(pd.concat(self.asked.values()))

    def _streams(self, table: Table, rows: pd.Index) -> NDArray[np.object_]:
        """Give each row's stream. One that is not named is the only one that the other side has."""
        own = stream_keys(spare_cells(table, STREAM, table.data.loc[rows]))
        framed = set(self.reaches["stream"])
        if framed == {""}:
            if len(set(own)) > 1:
                text = f"it names no streams, but {table.name} has river miles of several. Add a stream_name column."
                raise self.frame.error(text)
            return np.full(len(own), "", dtype=object)
        if len(framed) == 1:
            return np.where(own == "", framed.pop(), own)
        if (own == "").any():
            text = f"a river mile needs its stream, since {self.frame.name} has several. Fill it in, or name the "
            table.report(
                "error", "no_stream", rows[own == ""], text + "column that holds it with columns: stream=YourHeader."
            )
        return np.where(own == "", np.array(None), own)

    def _measure_from_mouths(self, asked: pd.DataFrame) -> None:
        """Start each tributary at 0, where the frame measures from the basin's outlet and the records do not."""
        reaches = self.reaches
        mouths = _mouths_m(self.frame, reaches, set(asked["stream"]))
        asked = asked[asked["stream"].isin(reaches["stream"][mouths > ROUNDING_M])]
        shifted = reaches.assign(low=reaches["low"] - mouths, high=reaches["high"] - mouths)
        if len(asked):
            by_mouth, by_outlet = (_fitting(own, asked) for own in (shifted, reaches))
            text = "its river_km runs from the outlet of the basin. River miles on tributaries are read from "
            fit = (
                f"{by_mouth:,} of {counted(len(asked), 'row')} then fit their stream, and {by_outlet:,} from the outlet"
            )
            if max(by_mouth, by_outlet) == len(asked) != min(by_mouth, by_outlet) or not by_outlet:
                from_outlet = by_outlet > by_mouth
                origin = "there too, as only that fits." if from_outlet else "each one's own mouth."
                self.frame.report("info", "river_origin", None, text + origin)
            else:
                outlet = Answer("Measure them from the outlet", word="outlet")
                text += f"each one's own mouth: {fit}. The other reading puts visits and redds in other reaches."
                word = self.frame.ask("river_origin", None, text, outlet, as_read="Measure them from each mouth")
                from_outlet = word == outlet.word
            self.reaches = reaches if from_outlet else shifted

    def overlaps(self, table: Table, slack_m: float = 0.0) -> pd.DataFrame:
        """Pair each asked `row` with each `reach` (a position) that it touches. `depth` is below 0 if only near."""
        asked = self.asked[table.role]
        pairs = _pairs(self.reaches[self._usable], asked, slack_m + _EXACT_M)
        inside = pairs[pairs["depth"] >= 0].sort_values(["row", "reach_low"])
        below = inside.groupby("row")["reach_high"].cummax().groupby(inside["row"]).shift()
        twice = inside["row"][below - inside["reach_low"] > ROUNDING_M].unique()
        text = (
            f"several reaches of {self.frame.name} have this stream and river mile. Give the reach_id, or tell the "
            "streams apart by name."
        )
        table.report("error", "river_mile_twice", twice, text)
        return pairs[~pairs["row"].isin(twice)]

    @cached_property
    def _usable(self) -> NDArray[np.bool_]:
        """All reaches but the sub-reaches that run beside another of their stream, as a side channel does."""
        reaches = self.reaches.assign(row=np.arange(len(self.reaches)))
        short = self.frame.data["subreach_of"].notna().to_numpy() if "subreach_of" in self.frame else False
        short = short & (reaches["stream"] != "").to_numpy() if reaches["stream"].any() else short
        short = np.broadcast_to(short, len(reaches))
        beside = _pairs(reaches[~short], reaches[short], 0.0)
        beside = beside[beside["depth"] > (beside["high"] - beside["low"]) / 2]
        return np.asarray(~reaches["row"].isin(beside["row"]))

    def report_outside(self, table: Table, rows: pd.Index, stop: bool, otherwise: str) -> None:
        """Say which of the asked rows lie on no reach, and why."""
        unknown = ~self.asked[table.role]["stream"].loc[rows].isin(self.reaches["stream"]).to_numpy()
        names = spare_cells(table, STREAM, table.data.loc[rows[unknown]])
        streams = listed(sorted(_names(self.frame).dropna().unique()))
        leave_out = ", or set unsurveyed to set_aside to leave such rows out." if stop else f". {otherwise}"
        text = f"{{values}} is not a stream of the frame, which has {streams}. Spell it as there{leave_out}"
        table.report("error" if stop else "warning", "reach_not_in_frame", rows[unknown], text, STREAM.name, names)
        text = f"no reach of the frame lies at this river mile. Check it and its unit{leave_out}"
        table.report("error" if stop else "warning", "reach_not_in_frame", rows[~unknown], text)

    def along_lines(self, reach: Ints, metres: Floats, lines: ReachLines) -> Floats:
        """Turn river distances into shares of the way along each reach's line, as that is drawn."""
        low, high = (self.reaches[end].to_numpy()[reach] for end in ("low", "high"))
        share = np.clip((metres - low) / np.maximum(high - low, _EXACT_M), 0, 1)
        return np.asarray(np.where(self._drawn_upstream(lines)[reach], share, 1 - share))

    def _drawn_upstream(self, lines: ReachLines) -> NDArray[np.bool_]:
        """Tell by the next reach up or down the stream. A line with neither is taken as drawn with the flow."""
        reaches = self.reaches
        shapes = lines.of(reaches["reach_id"])
        ends = [shapely.line_interpolate_point(shapes, end, normalized=True) for end in (0, 1)]
        order = reaches[self._usable].sort_values(["stream", "low"]).index.to_numpy()
        same = reaches["stream"].to_numpy()[order[1:]] == reaches["stream"].to_numpy()[order[:-1]]
        lower, upper = order[:-1][same], order[1:][same]
        below = _downstream(self.frame)
        below[upper] = np.where(below[upper] < 0, lower, below[upper])
        child, upstream = np.flatnonzero(below >= 0), np.zeros(len(reaches), dtype=bool)
        upstream[lower] = np.greater(*(shapely.distance(end[lower], shapes[upper]) for end in ends))
        upstream[child] = np.less(*(shapely.distance(end[child], shapes[below[child]]) for end in ends))
        return upstream


def _names(frame: Table) -> pd.Series:
    return frame.data["stream_name"] if "stream_name" in frame.headers else spare_cells(frame, STREAM)


def _stretches(frame: Table) -> pd.DataFrame:
    if has_spans(frame):
        low, high = spans_m(frame).to_numpy().T
    else:
        low = frame.data["river_km"].to_numpy() * 1000 if "river_km" in frame.headers else river_m(frame, FROM_KM)
        bridged = pd.to_numeric(frame.data["bridged_m"], errors="coerce").fillna(0) if "bridged_m" in frame else 0
        high = low + (known_lengths_m(frame) + bridged).to_numpy(dtype=float)
    if np.isnan(high).all():
        raise frame.error("no reach has a river mile at both ends. Give from_km and to_km, or the reaches' length_m.")
    ids = frame.data["reach_id"].to_numpy(dtype=object)
    return pd.DataFrame({"reach_id": ids, "stream": stream_keys(_names(frame)), "low": low, "high": high})


def _downstream(frame: Table) -> Ints:
    if "downstream_id" not in frame:
        return np.full(len(frame.data), -1)
    return np.array(pd.Index(frame.data["reach_id"], dtype=object).get_indexer(frame.data["downstream_id"]))


def _mouths_m(frame: Table, reaches: pd.DataFrame, wanted: set[str]) -> Floats:
    """Give for each reach the distance at its stream's mouth, if the frame's distances run on from the river below."""
    below, mouths = _downstream(frame), np.zeros(len(reaches))
    stream, low, high = (reaches[name].to_numpy() for name in ("stream", "low", "high"))
    found: dict[int, float] = {}
    for reach in reaches[reaches["stream"].isin(wanted)].sort_values("low").index:
        down, passed = below[reach], set()
        while down >= 0 and stream[down] != stream[reach] and down not in passed:
            passed.add(down)
            down = below[down]
        runs_on = below[reach] >= 0 and low[below[reach]] <= low[reach] <= high[below[reach]] + _EXACT_M
        mouths[reach] = found[reach] = found.get(down, low[reach] if runs_on and not has_spans(frame) else 0.0)
    return mouths


def _fitting(reaches: pd.DataFrame, asked: pd.DataFrame) -> int:
    """Count the rows that lie between the two ends of their stream."""
    streams = reaches.groupby("stream")
    first, last = asked["stream"].map(streams["low"].min()), asked["stream"].map(streams["high"].max())
    return int(((asked["low"] >= first - ROUNDING_M) & (asked["high"] <= last + ROUNDING_M)).sum())


def _pairs(reaches: pd.DataFrame, asked: pd.DataFrame, slack_m: float) -> pd.DataFrame:
    """Find the overlaps with a spatial index, in which each stream has a line of its own."""
    reaches, asked = reaches.dropna(), asked.dropna()
    streams = pd.Index(reaches["stream"].unique())
    distinct = asked[["stream", "low", "high"]].drop_duplicates()

    def boxes(rows: pd.DataFrame, slack: float) -> NDArray[np.object_]:
        y = streams.get_indexer(rows["stream"])
        return np.asarray(shapely.box(rows["low"].to_numpy() - slack, y, rows["high"].to_numpy() + slack, y + 0.5))

    one, other = shapely.STRtree(boxes(reaches, 0.0)).query(boxes(distinct, slack_m))
    found = distinct.iloc[one].assign(
        reach=reaches.index.to_numpy()[other],
        reach_id=reaches["reach_id"].to_numpy()[other],
        reach_low=reaches["low"].to_numpy()[other],
        reach_high=reaches["high"].to_numpy()[other],
    )
    found["depth"] = np.minimum(found["high"], found["reach_high"]) - np.maximum(found["low"], found["reach_low"])
    found["depth"] = found["depth"].round(0) + 0.0
    return asked[["stream", "low", "high"]].assign(row=asked.index).merge(found, on=["stream", "low", "high"])
