"""How much of each reach was walked, where the visits say."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike, NDArray

from .snapping import ReachLines

WHOLE_SHARE = 0.9  # river miles are rounded, and a crew's lengths are not the map's
STRETCH = {"reach_id": object, "date": "datetime64[ns]", "by": object} | dict.fromkeys(
    ("low", "high", "whole", "start", "end"), float
)


def union_m(stretches: pd.DataFrame, keys: Sequence[str]) -> pd.Series:
    """Give, for each group of stretches from `low` to `high`, the length that at least one of them covers.

    >>> stretches = pd.DataFrame({"stream": "Mill", "low": [0.0, 1.0, 2.0, 6.0], "high": [4.0, 3.0, 5.0, 7.0]})
    >>> union_m(stretches, ["stream"]).tolist()
    [6.0]
    """
    rows = stretches.dropna(subset=["low", "high"]).sort_values("low").reset_index(drop=True)
    groups = [rows[key] for key in keys]
    reached = rows["high"].groupby(groups).cummax().groupby(groups).shift()
    return (rows["high"] - np.fmax(rows["low"], reached)).clip(lower=0).groupby(groups).sum()


@dataclass(frozen=True)
class Walks:
    """The stretches walked in a run's visits.

    `stretches` has a row for each, with its `reach_id`, `date` and `season`. It runs from `low` to `high`, in metres
    on a scale on which the reach is `whole` long (NaN if that is unknown). It is given `by` a "span", a "track", a
    "length" or a "share" (whose scale may be any), or else by the "reach" alone, which means all of it. `start` and
    `end` are its shares of the way along the reach's line, if known.
    """

    stretches: pd.DataFrame
    lines: ReachLines | None = None
    names_reaches: bool = True  # otherwise a reach with no stretch was not walked, even if it is a sub-reach

    def by_reach(self) -> pd.DataFrame:
        """Give, by `reach_id` and `season`, the `walked_m` at least once and its `share` of the reach.

        The share is 1 if that is nearly all, or if the reach's length is unknown. `usual` is the part of the
        season's stretch that was walked on an average day.
        """
        keys = ["reach_id", "season", "by"]
        table = union_m(self.stretches, keys).to_frame("walked_m")
        whole = self.stretches.groupby(keys)["whole"].max()
        daily = union_m(self.stretches, [*keys, "date"]).groupby(level=keys).mean()
        share = (table["walked_m"] / whole.where(whole > 0)).fillna(1.0)
        table["share"] = share.where(share < WHOLE_SHARE - 1e-9, 1.0)
        table["usual"] = (daily / np.fmin(table["walked_m"], whole)).clip(upper=1).fillna(1.0)
        table = table.reset_index().sort_values(["share", "walked_m"]).drop_duplicates(keys[:2], keep="last")
        table["walked_m"] = table["walked_m"].where(table["by"] != "share")
        return table.drop(columns="by").set_index(keys[:2]).sort_index()

    def shares(self, reaches: ArrayLike, season: str, otherwise: float = 1.0) -> NDArray[np.float64]:
        """Give the share of each of some reaches that was walked in a season, and `otherwise` if it has no stretch."""
        own = Walks(self.stretches[self.stretches["season"] == season]).by_reach()["share"].droplevel("season")
        return np.array(own.reindex(np.asarray(reaches)).fillna(otherwise), dtype=float)

    def miss(self, reaches: ArrayLike, season: str, points: NDArray[np.object_], slack_m: float) -> NDArray[np.bool_]:
        """Find the points, in the system of `lines`, that are known to lie beyond the walked part of their reach."""
        ids, missed = np.asarray(reaches), np.zeros(len(points), dtype=bool)
        own = self.stretches[self.stretches["season"] == season]
        vague = own["reach_id"][own["start"].isna()].unique()
        asked = np.flatnonzero((self.shares(ids, season) < 1) & ~np.isin(ids, vague) & ~shapely.is_missing(points))
        if self.lines is None or not len(asked):
            return missed
        shapes = self.lines.of(ids[asked])
        at = shapely.line_locate_point(shapes, points[asked], normalized=True)
        spots = pd.DataFrame(
            {"point": asked, "reach_id": ids[asked], "at": at, "slack": slack_m / shapely.length(shapes)}
        )
        pairs = spots.merge(own[["reach_id", "start", "end"]].drop_duplicates())
        missed[asked] = True
        missed[pairs["point"][pairs["at"].between(pairs["start"] - pairs["slack"], pairs["end"] + pairs["slack"])]] = (
            False
        )
        return missed
