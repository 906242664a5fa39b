"""The reaches of visits that are given as spans or tracks, and of redds that are given by river mile."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...errors import counted
from ...feedback import listening
from ...questions import Answer
from ..frames.lengths import known_lengths_m
from ..tables.standard import FROM_KM, RIVER_KM, SHARE_WALKED, STREAM, SURVEYED_M, TO_KM
from ..tables.table import Table
from ..tables.wide import repeat_rows
from ..values.projection import ground_crs, in_crs
from ..values.units import factor
from .river_miles import ROUNDING_M, Rivers, has_river_miles, has_spans, river_m, spans_m
from .shares import shares_walked, with_shares
from .snapping import ReachLines
from .spare_columns import length_unit, spare_cells
from .tracks import followed
from .walks import STRETCH, WHOLE_SHARE, union_m

_SLIVER_M, _SLIVER_SHARE = 250.0, 0.25  # less than both, at the end of a longer walk, is rounding or overshoot
_UNITS = {"mi": "miles", "km": "kilometres", "ft": "feet", "m": "metres"}
_LEAVE_OUT = "or set unsurveyed to set_aside to leave such rows out."


class Placing:
    """Gives a run's rows their `reach_id`. A recorded one always stands, and coordinates come before river miles."""

    def __init__(
        self, redds: Table | None, surveys: Table | None, frame: Table | None, unsurveyed: str, limit_m: float
    ) -> None:
        self.redds, self.surveys, self.frame, self.limit_m = redds, surveys, frame, limit_m
        self.stop = unsurveyed != "set_aside"
        self.names_reaches = True
        self._spots = pd.DataFrame()  # by the redds' row: its `reach`, a position in the frame, and `low`

    @cached_property
    def lines(self) -> ReachLines | None:
        """The frame's lines, if it has any."""
        if self.frame is None or not self.frame.has_place:
            return None
        lines = ReachLines(self.frame, ground_crs(self.frame.data))
        return lines if lines.are_lines else None

    @cached_property
    def _spans(self) -> pd.DataFrame:
        return pd.DataFrame() if self.surveys is None else spans_m(self.surveys).dropna()

    @cached_property
    def _rivers(self) -> Rivers | None:
        """The frame's river miles, with the rows of both tables that need them. None if no row does."""
        redds, surveys, frame, asked = self.redds, self.surveys, self.frame, []
        if frame is None or not has_river_miles(frame):
            return None
        if surveys is not None and has_spans(surveys):
            asked.append((surveys, self._spans[self._spans.index.isin(_reachless(surveys).index)]))
        if redds is not None and RIVER_KM.name in redds.spare and len(rows := _reachless(redds)):
            rows = rows[rows.geometry.isna()] if redds.has_place and frame.has_place else rows
            if len(rows):
                metres = river_m(redds, RIVER_KM, rows)
                asked.append((redds, pd.DataFrame({"low": metres, "high": metres}, rows.index).dropna()))
        asked = [(table, spans) for table, spans in asked if len(spans)]
        return Rivers(frame, asked) if asked else None

    def place_visits(self) -> pd.DataFrame | None:
        """Leave in the surveys a row for each reach of each visit. Give the stretches walked, if any row tells."""
        surveys = self.surveys
        if surveys is None:
            return None
        by_track = "reach_id" not in surveys.headers and not has_spans(surveys) and surveys.has_place
        if not (by_track or has_spans(surveys) or {SURVEYED_M.name, SHARE_WALKED.name} & surveys.spare.keys()):
            return None
        if "reach_id" not in surveys:
            surveys.data["reach_id"] = None
        if self.frame is None and has_spans(surveys):
            _name_by_stream(surveys)
            if self.redds is not None and "reach_id" not in self.redds.headers:
                _name_by_stream(self.redds)
        parts, loose = [self._of_named_reaches(surveys)], _reachless(surveys).index
        if len(loose):
            self.names_reaches = False
            found = self._of_tracks(surveys) if by_track else self._of_spans(surveys, loose)
            found = _without_slivers(found.assign(date=surveys.data["date"].loc[found["row"]].to_numpy()))
            _give_reaches(surveys, loose, found)
            parts.append(found)
        parts = [part.reindex(columns=list(STRETCH)).astype(STRETCH) for part in parts]
        return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)

    def _of_named_reaches(self, surveys: Table) -> pd.DataFrame:
        """Give the stretch of each visit that names its reach: its span, length or share, or else all of it."""
        rows = surveys.data[surveys.data["reach_id"].notna()]
        found = pd.DataFrame(rows[["reach_id", "date"]]).assign(by="reach", low=0.0, high=np.nan, whole=np.nan)
        if not len(found):
            return found
        if self.frame is not None:
            lengths = known_lengths_m(self.frame).set_axis(self.frame.data["reach_id"])
            found["whole"] = found["reach_id"].map(lengths).astype(float)
        if SURVEYED_M.name in surveys.spare:
            walked = _lengths_walked(surveys, rows, found["whole"])
            day = found.assign(walked=walked).drop_duplicates(["reach_id", "date", "walked"])
            summed = day.groupby(["reach_id", "date"])["walked"].sum(min_count=1)  # crews may share a reach
            found["high"] = summed.reindex(pd.MultiIndex.from_frame(found[["reach_id", "date"]])).to_numpy()
            found.loc[walked.notna(), "by"] = "length"
        if has_spans(surveys):
            spans = self._spans[self._spans.index.isin(found.index)]
            found.loc[spans.index, ["low", "high"]], found.loc[spans.index, "by"] = spans, "span"
            if self.frame is not None and has_spans(self.frame):
                ends = spans_m(self.frame).set_axis(self.frame.data["reach_id"])
                whole = found["reach_id"].loc[spans.index].map(ends["high"] - ends["low"])
                found.loc[spans.index, "whole"] = whole.fillna(found["whole"])
        if not (found["high"] > found["low"]).any():  # a form's unused fields, filled with zeros
            found["by"], found["low"] = "reach", 0.0
        found["high"] = found["high"].where(found["by"] != "reach", found["whole"])
        if SHARE_WALKED.name in surveys.spare:
            found = with_shares(found, shares_walked(surveys, rows))
        unread = [
            own.rows
            for own in surveys.problems
            if own.column in (FROM_KM.name, TO_KM.name, SURVEYED_M.name) and own.severity == "warning" and own.values
        ]
        whole = found.index[(found["by"] == "reach") & found.index.isin([row for own in unread for row in own])]
        text = "how much was walked cannot be read, so it is taken as the whole reach. If it was less, correct that."
        surveys.report("warning", "partly_walked", whole, text)
        return found

    def _of_spans(self, surveys: Table, loose: pd.Index) -> pd.DataFrame:
        blank = loose[~loose.isin(self._spans.index)] if has_spans(surveys) else loose
        text = "the visit has neither a reach nor both ends of a span. Fill them in or remove the row."
        surveys.report("error", "blank", blank, text)
        rivers = self._rivers
        if rivers is None or surveys.role not in rivers.asked:
            text = (
                "the visit is given by river mile, but the frame does not say where its reaches lie. Give the frame "
                "from_km and to_km columns (or from_mile and to_mile), or give each visit its reach_id."
            )
            surveys.report("error", "no_reach", loose.difference(blank), text)
            return pd.DataFrame(columns=["row", *STRETCH])
        pairs = _clipped(rivers.overlaps(surveys))
        asked = rivers.asked[surveys.role]
        rivers.report_outside(surveys, asked.index.difference(pairs["row"]), self.stop, "The row is set aside.")
        beyond = (asked["high"] - asked["low"] - pairs.groupby("row")["depth"].sum()) > ROUNDING_M
        text = "part of the span lies on no reach of the frame, and is not counted as walked."
        surveys.report("info", "reach_not_in_frame", beyond.index[beyond], text)
        if self.lines is not None:
            reach = pairs["reach"].to_numpy()
            ends = [rivers.along_lines(reach, pairs[end].to_numpy(), self.lines) for end in ("low", "high")]
            pairs = pairs.assign(start=np.minimum(*ends), end=np.maximum(*ends))
        return pairs

    def _of_tracks(self, surveys: Table) -> pd.DataFrame:
        lines = self.lines
        if lines is None:
            raise surveys.error("the visits are tracks, which need a frame of lines. Give one, or a reach_id column.")
        found = followed(in_crs(surveys.data, lines.crs).geometry, lines, self.limit_m)
        astray = surveys.data.index.difference(found["row"])
        text = f"the track follows no reach of the frame within {self.limit_m:g} m, so it is not counted as a visit. "
        text += "If it is one, check its coordinate system or raise max_snap_m."
        surveys.report("warning" if len(found) else "error", "far_from_reach", astray, text)
        whole = shapely.length(lines.of(found["reach_id"]))
        return found.assign(by="track", low=found["start"] * whole, high=found["end"] * whole, whole=whole)

    def place_redds(self, visits: pd.DataFrame | None) -> None:
        """Give a reach to each redd that has only a river mile. At a boundary it goes to the reach walked that day."""
        redds, rivers = self.redds, self._rivers
        if redds is None or rivers is None or redds.role not in rivers.asked:
            return
        asked = rivers.asked[redds.role].index.intersection(redds.data.index)
        pairs = rivers.overlaps(redds, ROUNDING_M)
        pairs = pairs[pairs["row"].isin(asked)].assign(unwalked=False)
        if visits is not None:
            days = pd.MultiIndex.from_arrays([pairs["reach_id"], redds.data["date"].loc[pairs["row"]]])
            pairs["unwalked"] = ~days.isin(pd.MultiIndex.from_frame(visits[["reach_id", "date"]]))
        best = pairs.sort_values(["unwalked", "depth", "reach_low"], ascending=[True, False, False])
        self._spots = best = best.drop_duplicates("row").set_index("row")
        redds.data.loc[best.index, "reach_id"] = best["reach_id"].astype(object)
        text = f"{counted(len(best), 'sighting')} placed in the frame's reaches by stream and river mile."
        redds.report("info", "river_mile", None, text, RIVER_KM.name)
        lost = asked.difference(best.index)
        rivers.report_outside(redds, lost, self.stop and visits is not None, "The redd has no reach.")
        if visits is not None:
            redds.drop(lost, "its river mile is on no reach of the frame")

    def give_points(self) -> None:
        """Put the redds that were placed by river mile on their lines.

        This comes after sightings are joined into redds, since a river mile is too coarse to tell two apart.
        """
        redds, rivers = self.redds, self._rivers
        if redds is None or rivers is None or self._spots.empty or self.lines is None:
            return
        spots = self._spots[self._spots.index.isin(redds.data.index)]
        along = rivers.along_lines(spots["reach"].to_numpy(), spots["low"].to_numpy(), self.lines)
        points = shapely.line_interpolate_point(self.lines.of(spots["reach_id"]), along, normalized=True)
        placed = gpd.GeoDataFrame(geometry=gpd.array.GeometryArray(points, crs=self.lines.crs))
        crs = redds.data.crs if redds.has_place else self.lines.crs
        shapes = redds.data.geometry.to_numpy().copy() if redds.has_place else np.full(len(redds.data), None)
        shapes[redds.data.index.get_indexer(spots.index)] = in_crs(placed, crs).geometry.to_numpy()
        redds.data = gpd.GeoDataFrame(pd.DataFrame(redds.data), geometry=gpd.array.GeometryArray(shapes, crs=crs))


def place_tallies(redds: Table, frame: Table | None) -> pd.Index:
    """Give its reach to each row that is a span with its count. Where some are not within one, list them instead."""
    if frame is None or "reach_id" in redds.headers or not (has_spans(redds) and has_river_miles(frame)):
        return pd.Index([])
    if RIVER_KM.name in redds.spare or redds.has_place:  # each redd has a place of its own
        return pd.Index([])
    rows = replace(redds, data=pd.concat(redds.parts))
    pairs = Rivers(frame, [(rows, spans_m(rows).dropna())]).overlaps(rows)
    pairs = _without_slivers(_clipped(pairs).assign(date=lambda own: own["row"]))
    reaches = pairs.drop_duplicates("row", keep=False).set_index("row")["reach_id"]
    unplaced = rows.data.index.difference(reaches.index)
    for part in () if len(unplaced) else redds.parts:
        part["reach_id"] = reaches.reindex(part.index).astype(object)
    return unplaced


def _clipped(pairs: pd.DataFrame) -> pd.DataFrame:
    """Cut spans to the reaches that they overlap."""
    pairs = pairs[(pairs["depth"] > 0) | (pairs["low"] == pairs["high"])]
    low, high = np.maximum(pairs["low"], pairs["reach_low"]), np.minimum(pairs["high"], pairs["reach_high"])
    return pairs.assign(by="span", low=low, high=high, whole=pairs["reach_high"] - pairs["reach_low"])


def _reachless(table: Table) -> pd.DataFrame:
    return table.data[table.data["reach_id"].isna()] if "reach_id" in table else table.data


def _name_by_stream(table: Table) -> None:
    """With no frame to cut it up, a stream is one reach."""
    rows = _reachless(table)
    table.data.loc[rows.index, "reach_id"] = spare_cells(table, STREAM, rows).fillna("all")


def _lengths_walked(surveys: Table, rows: pd.DataFrame, whole: pd.Series) -> pd.Series:
    """Read the lengths walked. With no unit named, only one that makes them the reaches' own lengths will do."""
    unit = length_unit(surveys, SURVEYED_M.name)
    if unit is None:
        with listening():
            plain = spare_cells(surveys, SURVEYED_M, rows, "m")
        ratios = (plain / whole.where(whole > 0)).groupby(rows["reach_id"]).max().dropna()
        typical = ratios.median() if len(ratios) else np.nan
        fits = (own for own in _UNITS if WHOLE_SHARE <= typical * (factor(own, "m") or 1) <= 1 / WHOLE_SHARE)
        unit = next(fits, None)
        if unit is None:
            surveys.account(surveys.spare[SURVEYED_M.name], "", "its unit is not named")
            key = f"{surveys.role}.{SURVEYED_M.name}"
            answers = (Answer(f"Read them as {word}", {"units": {key: own}}) for own, word in _UNITS.items())
            text = "the lengths walked have no unit, so every reach is taken as walked in full. If some were not, "
            text += "their densities and any total are too low."
            if plain.notna().any():
                surveys.ask("units", None, text, *answers, as_read="Leave them unread", column=SURVEYED_M.name)
            return plain * np.nan
        text = f"no unit is named. They are read as {_UNITS[unit]}, which fits the lengths of the reaches."
        surveys.report("info", "units", None, text, SURVEYED_M.name)
    return spare_cells(surveys, SURVEYED_M, rows, unit)


def _without_slivers(found: pd.DataFrame) -> pd.DataFrame:
    """Leave out a reach that a day's walks only just ran into, unless one of them went nowhere else."""
    if not len(found):
        return found
    found = found.reset_index(drop=True)
    day = union_m(found, ["reach_id", "date"]).reindex(pd.MultiIndex.from_frame(found[["reach_id", "date"]]))
    sliver = day.to_numpy() < np.minimum(_SLIVER_M, _SLIVER_SHARE * found["whole"])
    main = (found["high"] - found["low"]).groupby(found["row"]).idxmax()
    only_slivers = sliver.groupby(found["row"]).transform("all")
    return found[~sliver | (only_slivers & found.index.isin(main))]


def _give_reaches(surveys: Table, loose: pd.Index, found: pd.DataFrame) -> None:
    """Repeat each of the `loose` rows for the reaches that it covers, and set aside those that cover none."""
    surveys.drop(loose.difference(found["row"]), "it covers no reach of the frame")
    named = surveys.data["reach_id"].dropna()
    pairs = [pd.DataFrame({"row": named.index, "reach_id": named.to_numpy()}), found[["row", "reach_id"]]]
    rows = pd.concat([part for part in pairs if len(part)] or pairs[:1]).drop_duplicates()
    rows, read = rows.sort_values("row", kind="stable"), surveys.rows_read
    repeat_rows(surveys, surveys.data.index.get_indexer(rows["row"]), surveys.data)
    surveys.data["reach_id"] = pd.Series(rows["reach_id"].to_numpy(), surveys.data.index, dtype=object)
    surveys.rows_read = read
