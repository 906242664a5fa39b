"""A frame's lines and lengths, checked, as the tools that map or measure reaches take them."""

from __future__ import annotations

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from ...estimators.redds.channels import Channels
from ...records.frames.lengths import known_lengths_m
from ...records.tables.table import Table
from ...records.values.projection import in_crs, metric_crs
from ...sampling.frames.subreaches import unit_shapes


def reach_lengths_m(frame: Table) -> pd.Series:
    """Give each reach's length by id, where every reach needs one."""
    lengths = known_lengths_m(frame)
    frame.refuse(~(lengths > 0), "the reach has no length. Give its length_m, or draw it as a line.", "length_m")
    return pd.Series(lengths.to_numpy(), frame.data["reach_id"].to_numpy())


def reach_lines(frame: Table) -> tuple[gpd.GeoDataFrame, Channels]:
    """Give the reaches in order of id, indexed from 0 and with `length_m`, and their lines in metres."""
    if frame.data.empty:
        raise frame.error("there are no reaches. Give a line per reach.")
    shapes = frame.data.geometry.to_numpy()
    frame.refuse(
        ~np.isin(shapely.get_type_id(shapes), (1, 5)) | ~(shapely.length(shapes) > 0),
        "the reach is not a line. Give a layer of stream lines, such as the frame from build_frame.",
    )
    frame.refuse(frame.data["reach_id"].duplicated(keep=False), "{values} is used twice. Rename one.", "reach_id")
    reaches = frame.data.assign(length_m=reach_lengths_m(frame).to_numpy())
    reaches = reaches.sort_values([*reaches.filter(["frame_order"]), "reach_id"]).reset_index(drop=True)
    downstream = None
    if "downstream_id" in frame and reaches["downstream_id"].notna().any():
        downstream = pd.Index(reaches["reach_id"]).get_indexer(reaches["downstream_id"])
    return reaches, Channels.of(in_crs(reaches, metric_crs(reaches)).geometry.to_numpy(), downstream)


def joined_lines(shapes: gpd.GeoSeries, units: ArrayLike) -> gpd.GeoSeries:
    """Give, by sampling unit, its line together with those of its sub-reaches; for other shapes, the first."""
    codes, names = pd.factorize(np.asarray(units), sort=True)
    return gpd.GeoSeries(unit_shapes(shapes.to_numpy(), codes), index=names, crs=shapes.crs)
