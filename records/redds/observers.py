"""Two observers, or two passes, of one reach on one day."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ...errors import counted, listed
from ...questions import Answer
from ..arrays import Ints
from ..tables.standard import OBSERVER, STREAM, SURVEY_PASS
from ..tables.table import Table
from ..values.ids import id_ranks
from .river_miles import ROUNDING_M, has_spans, spans_m
from .spare_columns import spare_cells
from .walks import union_m

_SAME_REDD_M = 20.0  # between two observers' fixes
_SOME_ALIKE = 0.25  # of the lesser observer's redds
_MOSTLY = 0.75  # of the visits with several observers
_REPEATED = Answer("Keep the observer who found most, as they walked the same water", word="repeated")


def observer_codes(redds: Table) -> Ints:
    """Number the observers, each pass apart, in the order of their names. A row that names neither has -1."""
    codes = np.zeros(len(redds.data), dtype=np.int64)
    for column in (OBSERVER, SURVEY_PASS):
        if column.name in redds.spare:
            own = id_ranks(spare_cells(redds, column), merge=True) + 1
            codes = codes * (own.max(initial=0) + 1) + own
    return codes - 1


def without_second_observers(redds: Table, marks: pd.DataFrame) -> pd.DataFrame:
    """Count once a redd that several observers recorded under one id on one day, and mark it as `shared`."""
    if "observer" not in marks:
        return marks
    named = marks.loc[marks["name"] >= 0, ["redd", "day", "observer", "species_code"]]
    named = named[named.duplicated(["redd", "day"], keep=False)]
    second = named.duplicated(["redd", "day"]) & ~named.duplicated(["redd", "day", "observer"])
    marks["shared"] = marks.index.isin(named.index[second.groupby([named["redd"], named["day"]]).transform("any")])
    kinds = named["species_code"].where(named["species_code"] >= 0).groupby([named["redd"], named["day"]])
    rows = named.index[second & (kinds.transform("nunique") < 2)]  # a dispute over the species is left to be reported
    text = "another observer or pass has the same redd on this day, so it counts once."
    redds.report("info", "two_observers", rows, text)
    redds.drop(rows, "another observer recorded the same redd on the same day")
    return marks[~marks.index.isin(rows)].copy() if len(rows) else marks


def settle_observers(redds: Table, marks: pd.DataFrame) -> pd.DataFrame:
    """Ask whether observers of one reach and day split it or repeated it, and give the sightings that then count."""
    if "observer" not in marks or marks["observer"].nunique() < 2:
        return marks
    rows = marks[["day", "observer", "x", "y", "redd", "species_code"]]
    rows = rows.assign(new=(marks["redd"] >= 0) & ~marks["redd"].duplicated())
    places = marks["reach_id"]
    if places.isna().any():
        streams = spare_cells(redds, STREAM).loc[marks.index]
        places = pd.Series(np.where(places.notna(), places, np.where(streams.notna(), streams, "")), marks.index)
    rows["visit"] = rows.groupby([pd.factorize(places)[0], rows["day"].to_numpy()]).ngroup()
    common_ids = rows["visit"].isin(rows["visit"][marks["shared"]]) & (marks["name"] >= 0)
    rows = rows[(rows["observer"] >= 0) & ~common_ids]
    new = _of_several(rows[rows["new"]])
    if len(new):
        apart = new["visit"].isin([*_apart_by_place(new), *_apart_by_span(redds, new)])
        text = "several observers recorded one reach on one day, but in different places, so their redds are added."
        redds.report("info", "two_observers", new.index[apart], text)
        paired = new["x"].notna().all() and apart.mean() <= 1 - _MOSTLY
        new = new[~apart] if paired or _kept_own_lists(redds, new) else new[:0]
    if not len(new):
        return marks
    most = new.groupby(["visit", "observer"]).size().sort_values(ascending=False, kind="stable").reset_index()
    best = rows["visit"].map(most.drop_duplicates("visit").set_index("visit")["observer"])
    lesser = rows[best.notna() & (rows["observer"] != best)]
    total = marks["redd"][marks["redd"] >= 0].nunique()
    visits = new.drop_duplicates("visit").index
    where = listed(
        (f"{place} on {day:%Y-%m-%d}".strip() for place, day in zip(places[visits], marks["date"][visits])), 3
    )
    text = (
        f"more than one observer or pass recorded redds, with no id in common, in {counted(len(visits), 'visit')} "
        f"({where}). Added together, there are {counted(total, 'redd')} in all. If they walked the same water and "
        f"saw the same redds, there are {total - lesser['new'].sum():,}."
    )
    column = next(column.name for column in (OBSERVER, SURVEY_PASS) if column.name in redds.spare)
    word = redds.ask(
        "two_observers", new.index, text, _REPEATED, as_read="Add them, as they split the reach", column=column
    )
    if word != _REPEATED.word:
        return marks
    repeats = marks["redd"].isin(lesser["redd"][lesser["new"]]) | marks.index.isin(lesser.index[lesser["redd"] < 0])
    redds.drop(marks.index[repeats], "another observer counted the same reach on that day")
    return marks[~repeats]


def _of_several(new: pd.DataFrame) -> pd.DataFrame:
    """Give the redds of visits on which several observers may have had the same species."""
    if not len(new):
        return new
    visits = new.groupby("visit")
    alike = new.groupby(["visit", "species_code"])["observer"].transform("nunique") > 1
    alike = (alike | (new["species_code"] < 0)).groupby(new["visit"]).transform("any")
    return new[(alike & (visits["observer"].transform("nunique") > 1)).to_numpy()]


def _kept_own_lists(redds: Table, new: pd.DataFrame) -> bool:
    """Tell observers who each made a count from a crew that took turns to write, whose names alternate down a list."""
    if "redd_count" in redds.headers or SURVEY_PASS.name in redds.spare:
        return True
    listed_in_turn = new.iloc[np.argsort(redds.row_numbers(new.index), kind="stable")].groupby("visit")["observer"]
    runs = listed_in_turn.diff().ne(0).groupby(new["visit"]).sum()
    in_blocks = (runs == listed_in_turn.nunique()) & (listed_in_turn.size() > runs)
    telling = listed_in_turn.size() > 2
    if not (telling.any() and in_blocks[telling].mean() >= _MOSTLY):
        text = "several observers recorded one reach on one day, in turns, so their redds are added."
        redds.report("info", "two_observers", new.index, text)
        return False
    return True


def _apart_by_place(new: pd.DataFrame) -> NDArray[np.int64]:
    """Find the visits whose redds all have coordinates, and seldom lie beside one of another observer."""
    new = new[~new["visit"].isin(new["visit"][new["x"].isna()])]
    if not len(new):
        return np.zeros(0, dtype=np.int64)
    points = np.column_stack([new["x"], new["y"], new["visit"] * 2 * _SAME_REDD_M])  # which keeps visits apart
    near = KDTree(points).query(points, k=list(range(2, 8)), distance_upper_bound=_SAME_REDD_M)[1]
    observer = np.append(new["observer"], -1)
    alike = ((observer[near] != observer[:-1, None]) & (observer[near] >= 0)).any(axis=1)
    share = pd.Series(alike, new.index).groupby([new["visit"], new["observer"]]).mean().groupby(level=0).max()
    return np.asarray(share.index[share < _SOME_ALIKE])


def _apart_by_span(redds: Table, new: pd.DataFrame) -> NDArray[np.int64]:
    """Find the visits whose rows all have spans of river, of which no two observers walked the same."""
    if not has_spans(redds):
        return np.zeros(0, dtype=np.int64)
    spans = new.join(spans_m(redds, redds.data.loc[new.index]))
    spans = spans[~spans["visit"].isin(spans["visit"][spans["low"].isna()])]
    twice = union_m(spans, ["visit", "observer"]).groupby(level=0).sum() - union_m(spans, ["visit"])
    return np.asarray(twice.index[twice < ROUNDING_M / 2])
