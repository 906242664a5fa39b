"""The sheets of a redd map, one for each season and species, and which reaches were surveyed on each."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ....estimators.redds.channels import Pieces
from ....estimators.redds.network_density import counts_by_piece, counts_by_place
from ....feedback import note
from ....records.arrays import Floats, Ints
from ....records.tables.table import Table


@dataclass(frozen=True)
class Sheets:
    """What is mapped: a sheet for each season and species."""

    keys: pd.DataFrame  # `season` and `species`
    surveyed: Any  # by reach and sheet
    visits: Floats  # by reach and sheet; NaN without a table of surveys
    sheet: Ints  # of each redd
    reach: Ints  # of each redd

    def by_reach(self) -> Floats:
        """Count the redds by reach and sheet."""
        return counts_by_place(self.reach, self.sheet, self.surveyed.shape)

    def by_piece(self, pieces: Pieces, along: Floats) -> Floats:
        """Count the redds by piece and sheet, given how far along its reach each lies."""
        return counts_by_piece(pieces, self.reach, along, self.sheet, len(self.keys))

    def layer(self, lines: gpd.GeoDataFrame, shown: Any = True, **values: Any) -> gpd.GeoDataFrame:
        """Repeat lines for every sheet. `shown` and the values are by line and sheet."""
        sheet, line = np.nonzero(np.broadcast_to(shown, (len(lines), len(self.keys))).T)
        layer = lines.iloc[line].reset_index(drop=True)
        for position, name in enumerate(self.keys):
            layer.insert(position, name, self.keys[name].array.take(sheet))
        for name, value in values.items():
            layer.insert(len(layer.columns) - 1, name, value[line, sheet])
        return layer


def map_sheets(
    found: pd.DataFrame, visits: pd.DataFrame, complete: bool, ids: pd.Index, units: Ints, redds: Table
) -> Sheets:
    """List the sheets. Unless `complete`, the visits are only those on which something was recorded."""
    evidence = visits[visits["reach_id"].isin(ids)]
    seasons = pd.Index(sorted({*found["season"].unique(), *evidence["season"].unique()}))
    if seasons.empty:
        if redds.aside and not redds.has_place and "reach_id" not in redds.headers:
            raise redds.error("neither reaches nor coordinates were read. Name their columns with columns.")
        raise redds.error("there are no redds in the frame to map. To map reaches with none, give the surveys too.")
    named = sorted(set(found["species"].unique()) - {"unknown"})
    unknown = set(found.loc[found["species"] == "unknown", "season"].unique())
    pairs = [(season, name) for season in seasons for name in named + ["unknown"] * (season in unknown or not named)]
    keys = pd.DataFrame(pairs, columns=["season", "species"])

    def days(records: pd.DataFrame) -> Floats:
        table = np.zeros((len(ids), len(seasons)))
        np.add.at(table, (ids.get_indexer(records["reach_id"]), seasons.get_indexer(records["season"])), 1)
        return table[:, seasons.get_indexer(keys["season"])]

    visited = days(evidence)
    surveyed = (visited > 0) | (days(found) > 0)
    if complete:
        visited = np.maximum(visited, visited[units])
        surveyed |= visited > 0
    else:
        visited[:] = np.nan
        note(
            "Without a table of surveys nobody can tell which empty reaches were surveyed, so reaches with no row "
            "in a season are left blank, not zero. A reach with a redd is taken as surveyed from end to end."
        )
    sheet = pd.MultiIndex.from_frame(keys).get_indexer(pd.MultiIndex.from_frame(found[["season", "species"]]))
    return Sheets(keys, surveyed, visited, sheet, ids.get_indexer(found["reach_id"]))
