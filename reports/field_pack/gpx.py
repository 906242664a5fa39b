"""Reaches as GPX 1.1, for hand-held units."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import pandas as pd
import shapely

from .xml_files import xml_text

_TOLERANCE_M = 2  # finer than a hand-held fix; units limit the points of a track


def reaches_gpx(reaches: pd.DataFrame, upstream: gpd.GeoSeries) -> bytes:
    """Write a track for each reach, running upstream, and waypoints at its ends. `upstream` is in metres."""
    lines = upstream.simplify(_TOLERANCE_M).to_crs("EPSG:4326").to_numpy()
    tracks = [
        reach | {"about": _about(reach), "parts": [shapely.get_coordinates(part) for part in shapely.get_parts(line)]}
        for reach, line in zip(reaches.to_dict("records"), lines)
    ]
    return xml_text("reaches.gpx", reaches=tracks).encode()


def _about(reach: dict[str, Any]) -> str:
    words = [reach["stream_name"]] if pd.notna(reach.get("stream_name")) else []
    if pd.notna(reach["subreach_of"]):
        words.append(f"sub-reach of {reach['subreach_of']}")
    if reach["replacement"]:
        words.append("replacement")
    return ", ".join([*words, f"{reach['length_m']:.0f} m"])
