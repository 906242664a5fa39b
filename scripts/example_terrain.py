"""A synthetic river basin: a landscape in which uplift and erosion balance, and its streams."""

from __future__ import annotations

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import shapely
from scipy import ndimage, sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

CRS = "EPSG:26910"
WEST, NORTH = 250_000.0, 4_480_000.0  # out at sea, so that nobody takes it for a real river
CELL_M = 70.0
SHAPE = (330, 460)
STREAM_KM2 = 2.0
MAIN_STEM = "Example River"
CREEKS = (
    "Alder Bear Cedar Dipper Elk Fern Gravel Heron Iris Jay Kestrel Laurel Maple Newt Otter Pine Quail Raven Sorrel "
    "Tanoak Upland Vine Willow Yew Aspen Birch Cougar Deer Eagle Fox Grouse Hazel Ivy Juniper Kite Lupine Marten"
)
_STEPS = [(down, right) for down in (-1, 0, 1) for right in (-1, 0, 1) if down or right]


@dataclass(frozen=True)
class Terrain:
    """Elevations (NaN outside the basin), and the stream lines drawn in the direction of flow."""

    elevation_m: np.ndarray
    streams: gpd.GeoDataFrame


def make_terrain(rng: np.random.Generator) -> Terrain:
    """Let each cell drain downhill, set its slope from its drainage area (Flint's law), and repeat."""
    rows, columns = np.indices(SHAPE)
    east = columns / SHAPE[1]
    across = (rows / SHAPE[0] - 0.5) / np.minimum(0.25 + 1.3 * east, 1)  # a pear, narrow at the mouth
    inside = np.hypot(across, east - 0.5) + 0.018 * _noise(rng, 20) + 0.004 * _noise(rng, 4) < 0.455
    inside[[0, -1]] = inside[:, [0, -1]] = False
    inside = ndimage.binary_fill_holes(inside)
    parts = ndimage.label(inside)[0]
    inside = parts == parts[SHAPE[0] // 2, SHAPE[1] // 2]
    mouth = int(inside.any(axis=0).argmax())
    outlet = int(np.median(np.flatnonzero(inside[:, mouth]))) * SHAPE[1] + mouth
    hardness = np.exp(0.22 * _noise(rng, 14) + 0.08 * _noise(rng, 2)).ravel()
    downstream = _first_paths(inside, outlet, np.exp(0.8 * _noise(rng, 9) + 0.8 * _noise(rng, 2)).ravel())
    for _ in range(25):
        area_km2, elevation = _steady_state(downstream, hardness)
        kept, downstream = downstream, _steepest(np.where(inside, elevation.reshape(SHAPE), np.inf))
    lines = _lines(kept, area_km2, outlet)
    return Terrain(np.where(inside, _with_valley_floors(elevation, lines), np.nan), lines.drop(columns="cells"))


def _noise(rng: np.random.Generator, cells: float) -> np.ndarray:
    field = ndimage.gaussian_filter(rng.normal(size=SHAPE), cells)
    return (field - field.mean()) / field.std()


def _xy(cells: np.ndarray) -> np.ndarray:
    rows, columns = np.divmod(cells, SHAPE[1])
    return np.column_stack([WEST + (columns + 0.5) * CELL_M, NORTH - (rows + 0.5) * CELL_M])


def _first_paths(inside: np.ndarray, outlet: int, cost: np.ndarray) -> np.ndarray:
    cells = np.flatnonzero(inside)
    start = np.tile(cells, len(_STEPS))
    end = start + np.repeat([down * SHAPE[1] + right for down, right in _STEPS], len(cells))
    usable = np.isin(end, cells)
    start, end = start[usable], end[usable]
    weights = cost[end] * np.linalg.norm(_xy(start) - _xy(end), axis=1)
    graph = sparse.csr_matrix((weights, (start, end)), shape=(inside.size,) * 2)
    return np.maximum(csgraph.dijkstra(graph, indices=outlet, return_predecessors=True)[1], -1)


def _steady_state(downstream: np.ndarray, hardness: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    size, flowing = len(downstream), np.flatnonzero(downstream >= 0)
    links = sparse.csc_matrix((np.ones(len(flowing)), (flowing, downstream[flowing])), shape=(size, size))
    solver = splu(sparse.identity(size, format="csc") - links)
    area_km2 = solver.solve(np.full(size, CELL_M**2 / 1e6), trans="T")
    rise = np.zeros(size)
    rise[flowing] = np.linalg.norm(_xy(flowing) - _xy(downstream[flowing]), axis=1)
    return area_km2, 3 + solver.solve(rise * np.minimum(0.062 * hardness * area_km2**-0.52, 0.5))


def _steepest(elevation: np.ndarray) -> np.ndarray:
    padded = np.pad(elevation, 1, constant_values=np.inf)
    here = np.where(np.isfinite(elevation), elevation, -1e9)
    slopes = np.stack(
        [
            (here - padded[1 + down : 1 + down + SHAPE[0], 1 + right : 1 + right + SHAPE[1]]) / np.hypot(down, right)
            for down, right in _STEPS
        ]
    ).reshape(len(_STEPS), -1)
    offsets = np.array([down * SHAPE[1] + right for down, right in _STEPS])
    return np.where(slopes.max(axis=0) > 0, np.arange(elevation.size) + offsets[slopes.argmax(axis=0)], -1)


def _lines(downstream: np.ndarray, area_km2: np.ndarray, outlet: int) -> gpd.GeoDataFrame:
    """Trace a line between each pair of confluences, a stream at a time, and name the larger streams."""
    upstream: dict[int, list[int]] = {}
    for cell in sorted(np.flatnonzero(area_km2 >= STREAM_KM2), key=lambda cell: -area_km2[cell]):
        upstream.setdefault(downstream[cell], []).append(cell)
    names = iter([MAIN_STEM, *(f"{name} Creek" for name in CREEKS.split())])
    rows, mouths = [], [([outlet], _xy(np.array([outlet]))[0])]
    while mouths:
        mouths.sort(key=lambda mouth: area_km2[mouth[0][-1]])
        path, start = mouths.pop()
        while path[-1] in upstream:
            path.append(upstream[path[-1]][0])
        if len(path) < 8:
            continue
        points = ndimage.gaussian_filter1d(_xy(np.array(path)), 1.3, axis=0, mode="nearest").round(1)
        points[0] = start
        forks = [i for i in range(1, len(path) - 1) if len(upstream[path[i]]) > 1]
        mouths += [([path[i], branch], points[i]) for i in forks for branch in upstream[path[i]][1:]]
        name = next(names, None)
        for low, high in zip([0, *forks], [*forks, len(path) - 1]):
            line = shapely.LineString(points[low : high + 1][::-1])
            rows.append((name, round(area_km2[path[low + 1]], 1), path[low : high + 1][::-1], line))
    return gpd.GeoDataFrame(rows, columns=["stream_name", "drainage_km2", "cells", "geometry"], crs=CRS)


def _with_valley_floors(elevation: np.ndarray, lines: gpd.GeoDataFrame) -> np.ndarray:
    """Level the ground beside each smoothed line, so that the line does not climb its banks."""
    cells = np.concatenate(lines["cells"].to_list())
    distance, nearest = KDTree(shapely.get_coordinates(lines.geometry)).query(_xy(np.arange(elevation.size)))
    bank = np.clip(distance / CELL_M - 1.3, 0, 2) / 2
    return (bank * elevation + (1 - bank) * elevation[cells][nearest]).reshape(SHAPE)
