"""Keeping the reaches and ids of an earlier frame."""

from __future__ import annotations

import geopandas as gpd

from ....records.tables.table import Table
from ....sampling.frames.inclusion import Verdicts
from ....sampling.frames.lines import Array
from ....sampling.frames.streams import Streams
from .inputs import Hydrography


def earlier_cuts(
    hydrography: Hydrography, streams: Streams, verdicts: Verdicts, previous: Table
) -> tuple[Array, Array]:
    """Give the places at which earlier reaches end, and the stretches (rows of low and high places) that they hold."""
    raise previous.error("an earlier frame cannot be used yet. Leave previous blank.")


def with_earlier_ids(
    frame: gpd.GeoDataFrame, previous: Table, shortest_m: float
) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """Give the frame under the earlier ids, and what has changed."""
    raise previous.error("an earlier frame cannot be used yet. Leave previous blank.")
