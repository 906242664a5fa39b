"""The redds of a run and the training redds, in one table of the traits that tell species apart."""

from __future__ import annotations

import numpy as np
import pandas as pd
from pyproj import CRS

from ..errors import counted
from ..feedback import note
from ..records.field import FieldRecords, field_records
from ..records.projection import centres, in_crs, utm_crs
from ..records.seasons import Seasons
from ..records.table import Table


def was_predicted(redds: pd.DataFrame) -> pd.Series:
    """Mark the redds whose species is an earlier run's prediction, which must not pass for an identification."""
    if "species_source" not in redds:
        return pd.Series(False, index=redds.index)
    return (redds["species_source"].astype(str).str.strip().str.lower() == "predicted") & redds["species"].notna()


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
        extra = extra[extra["species"].notna()]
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
    return pool.assign(day=seasons.days(pool["date"]).astype(float), year=seasons.first_year(pool["date"]))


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
    return pd.DataFrame(
        {
            "species": redds["species"].astype(object).mask(was_predicted(redds)),
            "date": redds["date"],
            "redd_id": redds["redd_id"].astype(object),
            "reach_id": redds["reach_id"].astype(object),
            "x": places[:, 0],
            "y": places[:, 1],
            "area_m2": _area_m2(redds),
            "substrate_cm": _size(redds, "pot_substrate_cm"),
        }
    ).reset_index(drop=True)


def _size(redds: pd.DataFrame, column: str) -> pd.Series:
    sizes = redds[column].astype(float) if column in redds else pd.Series(np.nan, index=redds.index)
    return sizes.where(sizes > 0)


def _area_m2(redds: pd.DataFrame) -> pd.Series:
    pot = np.pi / 4 * _size(redds, "pot_length_cm") * _size(redds, "pot_width_cm")
    widths = pd.concat([_size(redds, f"tailspill_width{number}_cm") for number in (1, 2)], axis=1).mean(axis=1)
    return (pot + _size(redds, "tailspill_length_cm") * widths) / 1e4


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
