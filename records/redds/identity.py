"""Which sightings are of the same redd, when crews reuse names from reach to reach or week to week."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...feedback import stop_if_cancelled

SAME_PLACE_M = 50.0  # two hand-held fixes of one redd under trees can be this far apart
NEW, GONE, UNSEEN = 1, 4, 5


def redd_numbers(marks: Mapping[str, np.ndarray]) -> NDArray[np.int64]:
    """Give sightings of one redd the same number, and -1 to a re-sighting without an id.

    `marks` is in order of date, with `name` (a number per season and id, -1 for none), `reach` (a number, -1
    for none), `day`, `age`, and `x` and `y` in metres. A redd's number is the position of its first sighting.
    """
    name, age = marks["name"], marks["age"]
    numbers = np.arange(len(name))
    numbers[(name < 0) & (age > NEW)] = -1
    named = np.flatnonzero(name >= 0)
    reach, x, y = (marks[column] for column in ("reach", "x", "y"))
    _, start, group = np.unique(
        name[named] * (reach.max(initial=0) + 2) + reach[named], return_index=True, return_inverse=True
    )
    first = numbers[named] = named[start][group]

    # A name stands for one redd in each reach, unless something casts doubt on that.
    doubt = (age[named] == NEW) & (named != first)
    doubt |= np.hypot(x[named] - x[first], y[named] - y[first]) > SAME_PLACE_M
    doubt |= np.isnan(x[first]) & ~np.isnan(x[named])
    shared = np.bincount(name[named[start]])[name[named]] > 1
    doubt |= shared & ((reach[named] < 0) | (age[first] != NEW))
    doubtful = named[np.isin(name[named], name[named[doubt]])]
    register = _Register(followed=bool((age[named] > NEW).any()))
    columns = (marks[column][doubtful].tolist() for column in ("name", "reach", "day", "age", "x", "y"))
    for done, (position, *mark) in enumerate(zip(doubtful.tolist(), *columns)):
        if done % 50_000 == 49_999:
            stop_if_cancelled()
        numbers[position] = register.enter(position, *mark)
    return numbers


def first_with(redd: Any, present: Any) -> np.ndarray:
    """Give for each sighting the position of its redd's first one that has a value; its own if there is none."""
    redd = np.asarray(redd)
    found = np.flatnonzero(np.asarray(present) & (redd >= 0))[::-1]
    first = np.full(redd.max(initial=0) + 2, -1)
    first[redd[found]] = found  # of repeated positions, the last assigned stands
    return np.where(first[redd] < 0, np.arange(len(redd)), first[redd])


@dataclass
class _Redd:
    number: int
    reach: int
    day: int  # of its latest sighting
    x: float = math.nan
    y: float = math.nan
    gone: bool = False


class _Register:
    """The redds met so far, found by name together with reach or place."""

    def __init__(self, followed: bool) -> None:
        self.followed = followed  # whether the crews record old redds at all
        self.by_name: dict[int, list[_Redd]] = {}
        self.by_reach: dict[tuple[int, int], list[_Redd]] = {}
        self.by_cell: dict[tuple[int, float, float], list[_Redd]] = {}

    def enter(self, position: int, name: int, reach: int, day: int, age: float, x: float, y: float) -> int:
        """Give the number of the redd that a sighting is of, starting a new one if need be."""
        redd = self._near(name, reach, day, age, x, y) or self._listed(name, reach, age, x)
        if redd is None or (age == NEW and day > redd.day and (redd.gone or not self.followed)):
            redd = _Redd(position, -1, day)
            self.by_name.setdefault(name, []).append(redd)
        if redd.reach < 0 <= reach:
            redd.reach = reach
            self.by_reach.setdefault((name, reach), []).append(redd)
        if math.isnan(redd.x) and not math.isnan(x):
            redd.x, redd.y = x, y
            self.by_cell.setdefault((name, x // (2 * SAME_PLACE_M), y // (2 * SAME_PLACE_M)), []).append(redd)
        redd.day, redd.gone = day, age == GONE or (redd.gone and age == UNSEEN)
        return redd.number

    def _near(self, name: int, reach: int, day: int, age: float, x: float, y: float) -> _Redd | None:
        """Find the nearest redd of this name. One of another reach counts only if seen before and not called new."""
        if math.isnan(x):
            return None
        west, south = (x - SAME_PLACE_M) // (2 * SAME_PLACE_M), (y - SAME_PLACE_M) // (2 * SAME_PLACE_M)
        found = []
        for cell in ((west, south), (west + 1, south), (west, south + 1), (west + 1, south + 1)):
            for redd in self.by_cell.get((name, *cell), ()):
                distance = math.hypot(redd.x - x, redd.y - y)
                elsewhere = reach != redd.reach and min(reach, redd.reach) >= 0
                if distance <= SAME_PLACE_M and not (elsewhere and (age == NEW or day == redd.day)):
                    found.append((elsewhere, redd.gone, distance, -redd.number, redd))
        return min(found)[-1] if found else None

    def _listed(self, name: int, reach: int, age: float, x: float) -> _Redd | None:
        """Find the latest redd of this name in the reach, unless coordinates show a sighting to be of another."""
        namesakes = self.by_name.get(name, [])
        same_reach = self.by_reach.get((name, reach))
        if same_reach:
            redd = same_reach[-1]
        elif namesakes and (reach < 0 or namesakes[-1].reach < 0):
            redd = namesakes[-1]
        else:
            return None
        apart = not (math.isnan(x) or math.isnan(redd.x))
        return None if apart and not (same_reach and age > NEW) else redd
