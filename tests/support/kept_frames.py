"""Frames that are edited and rebuilt: lines to build them from, and what must hold of them, checked from the lines."""

import numpy as np
import pandas as pd
import shapely

from support.rivers import layer


def streams():
    """Big River runs 6 km south to (0, 0). Elk Creek (4 km) joins it at 2 km, and Short Creek (400 m) at 5 km."""
    lines = [[(0, 6000), (0, 0)], [(4000, 2000), (0, 2000)], [(-400, 5000), (0, 5000)]]
    return layer(lines, stream_name=["Big River", "Elk Creek", "Short Creek"])


def rows(frame, *columns):
    """Each reach's id and some columns: by default its link, unit, length, river kilometre and level."""
    cells = frame[["reach_id", *(columns or ("downstream_id", "subreach_of", "length_m", "river_km", "level"))]]
    return [tuple(None if pd.isna(cell) else cell for cell in row) for row in cells.astype(object).to_numpy()]


def redrawn(lines, seed, shift=(0, 0), noise_m=0):
    """The same streams from another survey: moved as a whole, and bent smoothly by about `noise_m`."""
    random = np.random.default_rng(seed)
    waves, phases = random.normal(0, 1 / 150, (2, 2, 4)), random.uniform(0, 2 * np.pi, (2, 1, 4))

    def move(xy):
        return xy + shift + noise_m * np.sin(xy @ waves + phases).sum(axis=2).T / 2

    return lines.set_geometry(shapely.transform(lines.geometry.to_numpy(), move), crs=lines.crs)


def check_upkeep(frame, shortest_m=1000):
    """Lengths, links, order, distances, levels and sub-reaches agree with the lines and with one another."""
    assert frame["reach_id"].is_unique and set(frame.geom_type) == {"LineString"}
    assert frame["frame_order"].tolist() == list(range(1, len(frame) + 1))
    assert np.allclose(frame.length, frame["length_m"] + frame["bridged_m"], rtol=0, atol=0.01)
    assert (frame["length_m"] > 0).all()
    reaches = {own.reach_id: own for own in frame.itertuples()}
    neighbours, last = {name: set() for name in reaches}, {}
    for own in reaches.values():
        end = shapely.Point(own.geometry.coords[-1])
        if pd.isna(own.downstream_id):
            continue
        below = reaches[own.downstream_id]
        assert below.frame_order < own.frame_order and below.basin == own.basin and below.level <= own.level
        joins_m = below.geometry.length - below.geometry.project(end)
        if end.distance(below.geometry) < 0.01 < joins_m:
            assert abs(own.river_km - below.river_km - joins_m / 1000) < 1e-4
            if own.level == below.level:
                assert own.frame_order == below.frame_order + 1 and below.geometry.length - joins_m < 0.02
            else:
                assert own.level == below.level + 1 and joins_m > last.get(below.reach_id, 0) - 0.02
                last[below.reach_id] = joins_m
            neighbours[own.reach_id].add(below.reach_id)
            neighbours[below.reach_id].add(own.reach_id)
        else:
            assert (own.river_km - below.river_km) * 1000 > end.distance(below.geometry) - 0.1
    for unit, members in frame.groupby(frame["subreach_of"].fillna(frame["reach_id"])):
        assert pd.isna(reaches[unit].subreach_of)
        names, joined = set(members["reach_id"]), {unit}
        for _ in names:
            joined |= {other for name in joined for other in neighbours[name] & names}
        assert joined == names
        if shortest_m:
            assert (members.loc[members["reach_id"] != unit, "length_m"] < shortest_m).all()
            assert members["length_m"].sum() > shortest_m - 0.01 or all(neighbours[name] <= names for name in names)
