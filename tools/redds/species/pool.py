"""The redds of a run and the training redds, in one table of the traits that tell species apart."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pyproj import CRS

from ....errors import counted
from ....estimators.redds.redd_area import redd_area_m2
from ....feedback import note
from ....records.redds.field_records import FieldRecords, field_records
from ....records.tables.table import Table
from ....records.values.projection import centres, in_crs, utm_crs
from ....records.values.seasons import Seasons

DIMENSIONS = ("pot_length_cm", "pot_width_cm", "tailspill_length_cm", "tailspill_width1_cm", "tailspill_width2_cm")


def with_source(redds: pd.DataFrame, source: str) -> NDArray[np.bool_]:
    """Mark the redds whose species was predicted, or assumed, which must not pass for an identification."""
    if "species_source" not in redds:
        return np.zeros(len(redds), dtype=bool)
    marked = redds["species_source"].astype(str).str.strip().str.lower() == source
    return np.asarray(marked & redds["species"].notna(), dtype=bool)


def species_pool(records: FieldRecords, training: Table | None, season_start: str | None) -> pd.DataFrame:
    """List `records.redds` in their order, then the identified training redds that are not among them.

    The columns are `species` (missing unless identified in the field), `date`, `day` of season, `year` in which
    the season starts, `redd_id`, `reach_id`, `x` and `y` in metres, `area_m2` and `substrate_cm`.
    """
    tables = [records.redds]
    if training is not None:
        tables.append(field_records(training, season_start=season_start).redds)
    crs = _shared_crs(tables, training)
    pool = _traits(tables[0], crs)
    if training is not None:
        extra = _traits(tables[1], crs)
        extra = extra[extra["species"].notna() & ~with_source(tables[1], "assumed")]
        if extra.empty:
            raise training.error(
                "no redd has a species identified in the field. Give redds of known species, or leave training out.",
                column="species",
            )
        repeated = _also_in(extra, pool)
        if repeated.any():
            note(f"{training.name}: {counted(int(repeated.sum()), 'redd')} also among the redds, and used only once.")
        pool = pd.concat([part for part in (pool, extra[~repeated]) if len(part)], ignore_index=True)
    if pool.empty:
        return pool.assign(day=0.0, year=0)
    seasons = records.seasons if training is None else Seasons.of(pool["date"], season_start)
    pool["day"], pool["year"] = seasons.days(pool["date"]).astype(float), seasons.first_year(pool["date"])
    return pool


def _placed(redds: pd.DataFrame) -> bool:
    return hasattr(redds, "crs") and bool(redds.geometry.notna().any())


def _shared_crs(tables: list[pd.DataFrame], training: Table | None) -> CRS | None:
    """Choose UTM, so that the system in which the redds are stored changes nothing."""
    placed = [table for table in tables if _placed(table)]
    named = [table for table in placed if table.crs is not None]
    if training is not None and 0 < len(named) < len(placed):
        raise training.error(
            "only one of redds and training names its coordinate system, so their places cannot be compared. "
            "Give crs for the bare coordinates."
        )
    return utm_crs(named[0]) if named else None


def _traits(redds: pd.DataFrame, crs: CRS | None) -> pd.DataFrame:
    places = centres(in_crs(redds, crs)) if _placed(redds) else np.full((len(redds), 2), np.nan)
    places[~np.isfinite(places).all(axis=1)] = np.nan
    words = {name: redds[name].to_numpy(dtype=object, copy=True) for name in ("species", "redd_id", "reach_id")}
    words["species"][with_source(redds, "predicted")] = None
    return pd.DataFrame(
        {
            **{name: pd.Series(values, dtype=object) for name, values in words.items()},
            "date": redds["date"].to_numpy(),
            "x": places[:, 0],
            "y": places[:, 1],
            "area_m2": redd_area_m2(*(_size(redds, column) for column in DIMENSIONS)),
            "substrate_cm": _size(redds, "pot_substrate_cm"),
        }
    )


def _size(redds: pd.DataFrame, column: str) -> NDArray[np.float64]:
    sizes = redds[column].to_numpy(dtype=float) if column in redds else np.full(len(redds), np.nan)
    return np.where(sizes > 0, sizes, np.nan)


def _also_in(extra: pd.DataFrame, own: pd.DataFrame) -> pd.Series:
    """Match redds one for one on date, species and whichever of id, reach and place both tables record."""
    shared = [name for name in ("redd_id", "reach_id", "x") if extra[name].notna().any() and own[name].notna().any()]
    if "x" in shared:
        shared = [name for name in shared if name != "x"] or ["x", "y"]
    both = pd.concat([own, extra], ignore_index=True)[["date", "species", *shared]] if len(own) else extra[["date"]]
    rounded = both.round({"x": -1, "y": -1})
    keys = np.column_stack([pd.factorize(rounded[name])[0] for name in rounded])
    code = pd.Series(np.unique(keys, axis=0, return_inverse=True)[1].ravel())
    theirs, ours = code.iloc[len(own) :], code.iloc[: len(own)].value_counts()
    return pd.Series((theirs.groupby(theirs).cumcount() < theirs.map(ours).fillna(0)).to_numpy(), index=extra.index)
