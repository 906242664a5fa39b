"""Synthetic river networks whose truth is known, and the checks that every frame must pass."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

CRS = 26910
ORIGIN = np.array([420_000.0, 4_450_000.0])


def layer(shapes, **columns):
    """A layer from shapes or lists of vertices, given in metres from ORIGIN. A bare (x, y) is a point."""
    made = [
        shape if shape is None or isinstance(shape, shapely.Geometry)
        else shapely.Point(shape) if np.ndim(shape) == 1
        else shapely.LineString(shape)
        for shape in shapes
    ]  # fmt: skip
    return gpd.GeoDataFrame(columns, geometry=gpd.GeoSeries(made).translate(*ORIGIN), crs=CRS)


def mouths(frame):
    """Where each basin drains, in metres from ORIGIN."""
    last = shapely.get_point(frame[frame["downstream_id"].isna()].to_crs(CRS).geometry.to_numpy(), -1)
    return (shapely.get_coordinates(last) - ORIGIN).round().tolist()


def shuffled(lines, seed):
    """The same lines in another order, half of them drawn the other way."""
    random = np.random.default_rng(seed)
    lines = lines.iloc[random.permutation(len(lines))].reset_index(drop=True)
    shapes = lines.geometry.to_numpy()
    return lines.set_geometry(np.where(random.random(len(lines)) < 0.5, shapely.reverse(shapes), shapes), crs=lines.crs)


def dendritic(count, seed, vertices=6):
    """A basin of about `count` lines that drains to (0, 0), drawn downstream, and the line that each flows into.

    Nodes on a jittered grid drain to the left or right neighbour in the row below (Scheidegger's model).
    """
    random = np.random.default_rng(seed)
    rows = int(np.sqrt(2 * count))
    row = np.repeat(np.arange(rows + 1), np.arange(rows + 1) + 1)
    column = np.arange(len(row)) - row * (row + 1) // 2
    xy = np.column_stack([(column - row / 2) * 600, (row + 1) * 500.0]) + random.uniform(-90, 90, (len(row), 2))
    down = (row - 1) * row // 2 + np.clip(column - random.integers(0, 2, len(row)), 0, row - 1)
    down[0] = -1
    ends = np.vstack([xy, [0, 0]])[down]
    along = np.linspace(0, 1, vertices)[None, :, None]
    bend = random.normal(0, 15, (len(row), 1, 2)) * np.sin(2 * np.pi * along)
    points = xy[:, None] * (1 - along) + ends[:, None] * along + bend.round(6)
    return gpd.GeoDataFrame(geometry=shapely.linestrings(points + ORIGIN), crs=CRS), down


def check_frame(result, lines, shortest_m=1000):
    """What holds of any frame, whatever lines it was built from."""
    frame, excluded = result.frame, result.excluded
    whole_m = lines.to_crs(frame.crs).length.sum() if lines.crs else lines.length.sum()
    assert frame["length_m"].sum() + excluded["length_m"].sum() == pytest.approx(whole_m, abs=0.05)
    assert np.allclose(frame.length, frame["length_m"] + frame["bridged_m"], rtol=0, atol=0.002)
    assert set(frame.geom_type) == {"LineString"}
    assert not frame.has_z.any()
    assert (frame["length_m"] > 0).all()
    assert frame["reach_id"].is_unique
    assert frame["frame_order"].tolist() == list(range(1, len(frame) + 1))
    by_id = frame.set_index("reach_id")
    linked = frame[frame["downstream_id"].notna()]
    assert (by_id.loc[linked["downstream_id"], "frame_order"].to_numpy() < linked["frame_order"]).all()
    subreaches = frame[frame["subreach_of"].notna()]
    hosts = by_id.loc[subreaches["subreach_of"]]
    assert hosts["subreach_of"].isna().all()
    for name in frame.filter(regex="^in_"):
        assert (hosts[name].to_numpy() >= subreaches[name].to_numpy()).all()
    if shortest_m:
        assert (subreaches["length_m"] < shortest_m).all()
        surveyed_m = frame.groupby(frame["subreach_of"].fillna(frame["reach_id"]))["length_m"].sum()
        assert (surveyed_m < shortest_m).sum() == (result.repairs["kind"] == "short unit").sum()
    return frame
