"""The layers of `build_frame` that show what to check: the mouths, and the repairs and doubts."""

from __future__ import annotations

from collections import Counter

import geopandas as gpd
import numpy as np
import pandas as pd

from ....errors import counted
from ....feedback import Gravity, note, warn
from ....sampling.frames.findings import Findings
from ....sampling.frames.lines import Array, as_points
from ....sampling.frames.streams import Streams
from .inputs import Hydrography

# Gravest first. High: whole streams may be gained or lost. Medium: a reach may be. The rest are low.
_HIGH = (
    "uncertain outlet",
    "fish above a barrier",
    "barrier at a confluence",
    "barrier on a braid",
    "barrier beside the stream",
    "gap left open",
    "joined by a canal or pipe",
)
_MEDIUM = (
    "divided flow",
    "uncertain barrier",
    "barrier off the frame",
    "removal at a confluence",
    "range off the streams",
    "edit off the streams",
    "range gap filled",
    "turned round",
    "crossing",
    "reach in parts",
    "closed ring",
)
_ROUTINE = ("barrier", "uncertain barrier")  # kinds of finding that have notes of their own
_BESIDE_M = 200.0  # a finding further from every stream has none at stake
_GROUNDS = {
    "outlet": "An outlet was given here.",
    "stated direction": "The lines' columns say that they flow here.",
    "drawn direction": "The lines are drawn in one direction, which leads here.",
    "coastline": "The stream meets the coastline here.",
    "elevation": "This is the lowest end.",
    "stream size": "The stream is largest here.",
    "shape": "The network's shape and the direction in which the lines are drawn both lead here.",
}


def mouths_layer(
    hydrography: Hydrography, streams: Streams, frame: gpd.GeoDataFrame, basins: Array
) -> gpd.GeoDataFrame:
    """Make a point at the mouth of each basin of the frame. `basins` are their numbers among the streams."""
    stem = np.flatnonzero(streams.level == 1)[basins - 1]
    lowest = frame.sort_values("frame_order").drop_duplicates("basin").reset_index(drop=True)
    grounds = [_GROUNDS[basis.partition(" and ")[0]] for basis in streams.basis[stem]]
    columns = {
        **{name: lowest[name] for name in ("basin", "reach_id", "stream_name")},
        "length_m": frame.groupby("basin")["length_m"].sum().round(6).to_numpy(),
        "direction_from": pd.Series(streams.basis[stem], dtype=object),
        "sure": streams.doubt[stem] == "",
        "detail": pd.Series([doubt or why for doubt, why in zip(streams.doubt[stem], grounds)], dtype=object),
    }
    shapes = as_points(streams.lines.xy[streams.lines.first[stem]])
    return gpd.GeoDataFrame(columns, geometry=gpd.GeoSeries(shapes), crs=hydrography.crs)


def repairs_layer(hydrography: Hydrography, streams: Streams, kept: Array, found: Findings) -> gpd.GeoDataFrame:
    """Make a point for each repair and doubt. Its `rank` goes by its kind, then by how much stream lies above it."""
    points = sorted(found.points, key=lambda point: (point[0], -point[2].imag, point[2].real, point[1]))
    kind, detail = (pd.Series([point[i] for point in points], dtype=object) for i in (0, 1))
    shapes = as_points(np.array([point[2] for point in points], dtype=complex))
    severity = np.select([kind.isin(_HIGH), kind.isin(_MEDIUM)], [0, 1], 2)
    above_m, grave = np.zeros(len(points)), np.flatnonzero(severity < 2)
    above_m[grave], framed = _at_stake(streams, kept, shapes[grave])
    # A doubt about the mouth of a scrap that is left out anyway is no reason to look.
    severity[grave[~framed & (kind[grave] == "uncertain outlet").to_numpy()]] = 2
    _note_repairs(kind, severity)
    columns = {
        "kind": kind,
        "detail": detail,
        "severity": pd.Series(np.array(["high", "medium", "low"], dtype=object)[severity], dtype=object),
        "rank": np.argsort(np.lexsort((-above_m.round(3), severity))) + 1,
    }
    return gpd.GeoDataFrame(columns, geometry=gpd.GeoSeries(shapes), crs=hydrography.crs)


def _at_stake(streams: Streams, kept: Array, points: Array) -> tuple[Array, Array]:
    """Give the metres of stream above each point, and whether its basin has a part in the frame."""
    if not len(points):
        return np.zeros(0), np.zeros(0, dtype=bool)
    places = streams.lines.nearest(points, _BESIDE_M)[0]
    segment, basin = streams.segment(places).clip(0, len(kept) - 1), streams.basin[streams.stream]
    above_m = streams.tree.upstream_sum(streams.length_m)[segment] * ~np.isnan(places)
    return above_m, (np.bincount(basin, kept) > 0)[basin[segment]]


def _note_repairs(kind: pd.Series, severity: Array) -> None:
    def tally(kinds: pd.Series) -> str:
        return ", ".join(f"{name} ({count:,})" for name, count in Counter(kinds).items())

    if len(kinds := kind[~kind.isin(_ROUTINE)]):
        besides = " besides the barriers" if len(kinds) < len(kind) else ""
        note(f"The repairs layer has {counted(len(kinds), 'place')} to inspect{besides}: {tally(kinds)}.")
    if len(kinds := kind[severity == 0]):
        warn(
            f"The frame may gain or lose whole streams at these places: {tally(kinds)}. Find them in the repairs "
            "layer, which says what to do.",
            Gravity.ASSUMED,
        )
