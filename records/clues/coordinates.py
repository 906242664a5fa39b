"""Clues to coordinates, which show by their size and by how little they vary."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats
from ..tables.schema import Column
from .leads import Clue, Lead, View
from .profile import Profile

# The values that each can have where salmon spawn, and how far one programme's may spread.
_RANGES = {
    "easting": (1e5, 3e6, 5e5),
    "northing": (1e5, 1e7, 5e5),
    "longitude": (-180, 180, 10),
    "latitude": (-60, 75, 10),
}
_PARTNER = {"easting": "northing", "northing": "easting", "longitude": "latitude", "latitude": "longitude"}


def _middle(own: Profile) -> Floats | None:
    """Give the bounds of most of a column's values, leaving out the zeros that stand for no place."""
    if own.numbers is None or own.is_row_numbers or not (known := own.numbers[np.nan_to_num(own.numbers) != 0]).size:
        return None
    return np.percentile(known, [10, 90])


def _could_be(view: View, own: Profile, axis: str) -> bool:
    across = axis in ("easting", "longitude")
    said, gainsaid = (own.says(topic) for topic in (("east", "north") if across else ("north", "east")))
    if (not said and (gainsaid or own.harmless not in ("", "the method"))) or (middle := _middle(own)) is None:
        return False
    low, high, spread = _RANGES[axis]
    if not (low <= middle[0] and middle[1] <= high and middle[1] - middle[0] < spread):
        return False
    if axis in ("longitude", "latitude"):
        fine = own.share(lambda text: len(text.replace(",", ".").partition(".")[2]) > 2) > 0.5
        return fine and (said or bool(np.abs(middle).min() > (75 if across else 30)))
    return not own.is_dates and (said or (middle[0] < 1e6 if across else middle[0] >= 1e6))


def _axis(view: View, column: Column) -> Iterator[Lead]:
    """Find a redd's coordinates. A reach has more than one pair, so only the other half of a known one is sought."""
    axis, partner = column.name, _PARTNER[column.name]
    other_pair = all(view.read(name) for name in _RANGES if name not in (axis, partner))
    wanted = view.schema.place == "point" or view.read(partner) is not None
    if not wanted or view.table.has_place or other_pair or view.declined(partner):
        return
    found = [own for own in view.unread if _could_be(view, own, axis)]
    partners = [own for own in view.unread if own not in found and _could_be(view, own, partner)]
    if not partners and not view.read(partner):
        return
    for own in found:
        sure = len(found) == 1 and (len(partners) == 1 or view.read(partner) is not None)
        if sure or not view.read("reach_id"):
            now = "the rows have no place."
            yield Lead(own.header, f"its values are those of {axis}s", sure, now, f'"{own.header}" may be the {axis}.')


CLUES: dict[str, Clue] = dict.fromkeys(_RANGES, _axis)
