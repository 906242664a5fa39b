"""A frame's sampling units: which reaches they are, where they lie, and a fingerprint of both."""

from __future__ import annotations

import hashlib
from unicodedata import normalize

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from pyproj import CRS, Transformer

from ..errors import InputError, listed
from ..records.headers import squeezed
from ..records.ids import id_key
from ..records.projection import centres, in_crs, utm_crs
from ..records.sample import UNSTRATIFIED
from ..records.table import Table

_CELL_M = 10.0
_CELL_OFFSET = 0.318309886  # keeps round coordinates away from the edges of the fingerprint's cells


def unit_rows(frame: Table) -> NDArray[np.int64]:
    """Give, for each row of the frame, the position of the sampling unit that it is surveyed with."""
    ids = pd.Index(frame.data["reach_id"].to_numpy(dtype=object), dtype=object)
    rows = np.arange(len(ids))
    if "subreach_of" not in frame:
        return rows
    short = frame.data["subreach_of"].notna().to_numpy()
    rows[short] = ids.get_indexer(frame.data["subreach_of"].to_numpy(dtype=object)[short])
    frame.refuse(rows < 0, "{values} is not a reach of the frame. Add that reach, or clear the cell.", "subreach_of")
    own = rows == np.arange(len(ids))
    for _ in range(len(ids).bit_length()):  # a sub-reach may flow into another
        rows = rows[rows]
    frame.refuse(~own[rows], "these sub-reaches lead in a circle. Clear the cell of one of them.", "subreach_of")
    return rows


def sampling_units(frame: Table) -> pd.Series:
    """Give, by reach id, the sampling unit that each reach is surveyed with: itself, unless it is a sub-reach."""
    ids = frame.data["reach_id"].to_numpy(dtype=object)
    return pd.Series(ids[unit_rows(frame)], index=pd.Index(ids, dtype=object), dtype=object)


def stratum_codes(table: Table, needed: NDArray[np.bool_] | None = None) -> tuple[NDArray[np.int64], list[str]]:
    """Number the strata of the `needed` rows by name. spsurvey writes None where there are no strata."""
    needed = np.ones(len(table.data), dtype=bool) if needed is None else needed
    labels = table.data["stratum"].to_numpy(dtype=object) if "stratum" in table else None
    codes, names = (None, []) if labels is None else pd.factorize(labels[needed], sort=True)
    if codes is None or set(names) <= {"None"}:
        return np.zeros(np.count_nonzero(needed), dtype=np.int64), [UNSTRATIFIED]
    table.refuse(pd.isna(labels) & needed, "the cell is blank. Give every reach a stratum, or none of them.", "stratum")
    spellings: dict[str, str] = {}
    for name in np.asarray(names)[np.argsort(-np.bincount(codes), kind="stable")]:
        usual = spellings.setdefault(" ".join(normalize("NFKC", name).casefold().rstrip(".").split()), name)
        if usual != name:
            table.refuse(labels == name, f'"{name}" looks like the stratum "{usual}". Spell it one way.', "stratum")
    return codes.astype(np.int64), list(names)


def places_m(layer: gpd.GeoDataFrame, crs: CRS | None = None) -> NDArray[np.float64]:
    """Give each row's point or midpoint in `crs`, by default the layer's UTM zone whatever it is stored in."""
    shapes, own = layer.geometry.to_numpy(), layer.crs
    if (shapely.get_type_id(shapes) != 0).any():
        crs = crs or utm_crs(layer)
        return centres(layer if _same_grid(own, crs) else in_crs(layer[[layer.geometry.name]], crs))
    places = shapely.bounds(shapes)[:, :2]
    if crs is None and own is not None:
        crs = _zone(float(np.nanmedian(places[:, 0])), float(np.nanmedian(places[:, 1])), own)
    if _same_grid(own, crs):
        return places
    return np.column_stack(Transformer.from_crs(own, crs, always_xy=True).transform(*places.T))


def _zone(x: float, y: float, own: CRS) -> CRS | None:
    """Give the WGS 84 UTM zone of a point. Where it is stored in UTM, the slow search for a datum shift is needless."""
    if own.utm_zone is None:
        return utm_crs(gpd.GeoDataFrame(geometry=[shapely.Point(x, y)], crs=own))
    longitude, latitude = Transformer.from_crs(own, own.geodetic_crs, always_xy=True).transform(x, y)
    return CRS.from_epsg((32601 if latitude >= 0 else 32701) + int((longitude + 180) // 6) % 60)


def _same_grid(own: CRS | None, crs: CRS | None) -> bool:
    """Whether coordinates can be taken as they are: so too in one UTM zone on NAD83 and WGS 84, which share a size."""
    if own is None or crs is None or own == crs:
        return True
    if own.utm_zone is None or own.utm_zone != crs.utm_zone or own.axis_info[0].unit_conversion_factor != 1:
        return False
    return len({system.ellipsoid and round(system.ellipsoid.semi_major_metre) for system in (own, crs)}) == 1


def fingerprint(ids: NDArray[np.object_], strata: NDArray[np.object_], places: NDArray[np.float64] | None) -> str:
    """Digest the units' ids, strata and layout to 10 m, given in the order of the ids."""
    digest = hashlib.sha256("\n".join([*ids.tolist(), *strata.tolist()]).encode())
    if places is not None:
        layout = np.nan_to_num(places - places[0])  # a change of datum shifts them all alike
        digest.update(np.floor(layout / _CELL_M + _CELL_OFFSET).astype("<i8").tobytes())
    return "sha256:" + digest.hexdigest()[:16]


def subreach_lists(ids: NDArray[np.object_], parents: NDArray[np.int64]) -> NDArray[np.object_]:
    """Give, for each row of a frame, the ids of the sub-reaches surveyed with it as one text, or None."""
    members: dict[int, list[str]] = {}
    for row in np.flatnonzero(parents != np.arange(len(parents))):
        members.setdefault(parents[row], []).append(ids[row])
    lists = np.full(len(ids), None, dtype=object)
    lists[list(members)] = [", ".join(sorted(names)) for names in members.values()]
    return lists


def find_reaches(table: Table, named: list[str], option: str) -> NDArray[np.int64]:
    """Give the positions of the reaches that an option names, however it spells them."""
    ids = table.data["reach_id"].tolist()
    rows: dict[str, int] = {id_key(text): row for row, text in enumerate(ids)} | {
        text: row for row, text in enumerate(ids)
    }
    found: list[int] = [rows.get(text, rows.get(id_key(text), -1)) for text in named]
    if absent := [text for text, row in zip(named, found) if row < 0]:
        raise InputError(f"{option} names reach {listed(absent)}, which is not in {table.name}. Check the ids.")
    return np.array(found, dtype=np.int64)


def own_column(table: Table, header: str) -> str:
    """Give the name under which the table holds the column that the user calls `header`."""
    if header in table:
        return header
    names = {squeezed(str(name)): name for name in table.data.columns}
    names |= {squeezed(theirs): name for name, theirs in table.headers.items()}
    return str(names.get(squeezed(header), header))


def by_keys(table: Table, keys: list[str]) -> list[tuple[dict[str, str], pd.DataFrame]]:
    """Split a table by some columns, such as season and species, or leave it whole if there are none."""
    for name in keys:
        table.refuse(table.data[name].isna(), "the cell is blank. Fill it in or remove the row.", name)
    if not keys:
        return [({}, table.data)]
    parts = table.data.groupby(keys if len(keys) > 1 else keys[0])
    return [({name: data[name].iloc[0] for name in keys}, data) for _, data in parts]
