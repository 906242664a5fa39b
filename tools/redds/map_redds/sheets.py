"""The sheets of a redd map, one for each season and species, and which reaches were surveyed on each."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from ....estimators.redds.channels import Pieces
from ....estimators.redds.network_density import counts_by_piece, counts_by_place
from ....feedback import note
from ....records.arrays import Floats, Ints
from ....records.redds.field_records import FieldRecords
from ....records.redds.walks import Walks
from ....records.tables.table import Table
from ....records.values.projection import in_crs


@dataclass(frozen=True)
class Sheets:
    """What is mapped: a sheet for each season and species."""

    keys: pd.DataFrame  # `season` and `species`
    surveyed: Any  # by reach and sheet
    visits: Floats  # by reach and sheet; NaN without a table of surveys
    sheet: Ints  # of each redd
    reach: Ints  # of each redd
    ids: pd.Index  # of the reaches
    walks: Walks | None

    @cached_property
    def walked(self) -> Floats:
        """The share of each reach that was walked, by reach and sheet; 1 if it was not surveyed."""
        shares = np.ones(self.surveyed.shape)
        for season, sheets in self.keys.groupby("season").indices.items():
            if self.walks is not None:
                shares[:, sheets] = self.walks.shares(self.ids, season)[:, None]
        return np.where(shares > 0, shares, np.nan)

    def pieces_walked(self, pieces: Pieces, along: Floats, crs: Any) -> NDArray[np.bool_]:
        """Mark, by piece and sheet, those of surveyed reaches, unless their middles are known not to have been walked.

        A piece that holds a redd was walked, and so were all those of a reach whose walk reached no middle.
        """
        surveyed = self.surveyed[pieces.reach]
        if self.walks is None or self.walks.lines is None:
            return np.asarray(surveyed)
        middles = gpd.GeoDataFrame(geometry=shapely.line_interpolate_point(pieces.lines, 0.5, normalized=True), crs=crs)
        points = in_crs(middles, self.walks.lines.crs).geometry.to_numpy()
        for season, sheets in self.keys.groupby("season").indices.items():
            missed = self.walks.miss(self.ids[pieces.reach], season, points, 0.0)
            seen = np.isin(self.sheet, sheets) & ~np.isnan(along)
            missed[pieces.holding(self.reach[seen], along[seen])] = False
            missed &= np.isin(pieces.reach, pieces.reach[~missed])
            surveyed[np.ix_(missed, sheets)] = False
        return np.asarray(surveyed)

    def by_reach(self) -> Floats:
        """Count the redds by reach and sheet."""
        return counts_by_place(self.reach, self.sheet, self.surveyed.shape)

    def by_piece(self, pieces: Pieces, along: Floats, walked: NDArray[np.bool_]) -> Floats:
        """Count the redds by piece and sheet, given how far along its reach each lies."""
        return counts_by_piece(pieces, self.reach, along, self.sheet, walked)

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
    found: pd.DataFrame, records: FieldRecords, complete: bool, ids: pd.Index, units: Ints, redds: Table
) -> Sheets:
    """List the sheets. Unless `complete`, the visits are only those on which something was recorded."""
    visits, walks = records.visits, records.walks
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
        if walks is None or walks.names_reaches:
            visited = np.maximum(visited, visited[units])
        surveyed |= visited > 0
    else:
        visited[:] = np.nan
        note(
            "Without a table of surveys nobody can tell which empty reaches were surveyed, so reaches with no row "
            "in a season are left blank, not zero. A reach with a redd is taken as surveyed from end to end."
        )
    sheet = pd.MultiIndex.from_frame(keys).get_indexer(pd.MultiIndex.from_frame(found[["season", "species"]]))
    return Sheets(keys, surveyed, visited, sheet, ids.get_indexer(found["reach_id"]), ids, walks)
