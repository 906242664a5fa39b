"""Spatially balanced rankings of one stratum: the first n are the sample, the rest its replacements in order.

Stored draws can be made again from their seeds only while these functions use their dice in the same way.
"""

from __future__ import annotations

from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from ...feedback import progress
from ...records.arrays import Floats, Rows
from .chance import CERTAIN, Dice, inclusion_probabilities

_LEVELS = 15  # of quadrants within quadrants: cells of 3 m in a frame 100 km across
_SHUFFLES = np.array(list(permutations(range(4))), dtype=np.int32)
_CELLS_APART = 4**5  # a level's shuffles repeat among cells this far apart in its address
_TOP_LEVELS = 6  # those with no more cells than that
_BITS = 32  # a probability of 1 is an arc of 2^32 steps
_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
_SPACED = np.sum([(np.arange(2**_LEVELS + 1) >> bit & 1) << 2 * bit for bit in range(_LEVELS + 1)], 0)  # 0b11: 0b101
_GOLDEN = 2654435769  # 0.618... x 2^32
_JITTER = 1e-4  # of the frame's width


def ranking(method: str, where: Floats, chance: Floats, dice: Dice) -> Rows:
    """List the rows from first drawn to last. `where` is x and y, or a rank for stream_order and given."""
    if method == "given":  # rows without a rank follow at random
        return np.lexsort((dice.uniform(len(where)), where))
    n = round(float(chance.sum()))
    path = _stream_path(where, n, dice) if method == "stream_order" else _quadrant_path(where, dice)
    chance = chance[path]
    if method == "pivotal":
        return path[_nested_pivotal(where[path], chance, n, dice)]
    if len(certain := np.flatnonzero(chance >= CERTAIN)):
        free = np.flatnonzero(chance < CERTAIN)
        ranked = np.concatenate([certain, free[_first_hits(chance[free], dice)]])
    else:
        ranked = _first_hits(chance, dice)
    ranked[:n] = _interleaved(np.sort(ranked[:n]), dice)
    return path[ranked]


def _interleaved(rows: Rows, dice: Dice) -> Rows:
    """Reorder rows that lie along a path so that any run of them is spread along it, and any row may come anywhere.

    Each step goes 0.618 of the way round, from a random start: golden-ratio steps leave no long gap at any count.
    """
    steps = np.argsort(np.argsort(np.arange(len(rows), dtype=np.int64) * _GOLDEN % 2**_BITS))
    return rows[(steps + dice.below(len(rows))) % max(len(rows), 1)]


def _stream_path(order: Floats, n: int, dice: Dice) -> Rows:
    """Follow the frame's order, shuffling it within stretches a quarter as long as the gap between sampled units."""
    rank = (np.argsort(np.argsort(order, kind="stable")) + dice.below(len(order))) % len(order)
    stretch = max(2, len(order) // (4 * max(n, 1)))
    return np.argsort(rank // stretch + dice.uniform(len(order)), kind="stable")


def _quadrant_address(places: Floats, dice: Dice) -> Rows:
    """Give each place a base-4 digit per level of quadrants, on a grid laid at random (Stevens and Olsen 2004)."""
    x, y = (axis - axis.min() for axis in places.T)
    width = max(x.max(), y.max()) or 1.0
    for axis, shift in zip((x, y), dice.uniform(2)):
        axis /= width
        axis += shift
        axis *= 2 ** (_LEVELS - 1)
    return _SPACED.take(x.astype(np.intp)) | _SPACED.take(y.astype(np.intp)) << 1


def _quadrant_path(places: Floats, dice: Dice) -> Rows:
    """Order the rows by address after shuffling the four quadrants of every cell. Rows in one cell fall at random."""
    address = _quadrant_address(places, dice)
    cells = [min(4**level, _CELLS_APART) for level in range(_LEVELS)]
    digits = _SHUFFLES.take(dice.below(len(_SHUFFLES), sum(cells)), axis=0).ravel()
    top, start = np.zeros(1, dtype=np.int32), 0
    for count in cells[:_TOP_LEVELS]:  # these are worked out for each cell, not for each row
        top, start = top.repeat(4) << 2 | digits[start : start + 4 * count], start + 4 * count
    cell = address >> 2 * (_LEVELS - _TOP_LEVELS)
    key = top.take(cell)
    for below in reversed(range(_LEVELS - _TOP_LEVELS)):
        np.right_shift(address, 2 * below, out=cell)
        cell &= 4 * _CELLS_APART - 1
        key <<= 2
        key |= digits[start:].take(cell, mode="clip")
        start += 4 * _CELLS_APART
    path, luck = _sorting(key), dice.uniform(len(key))
    key = key.take(path)
    shared = np.flatnonzero(key[1:] == key[:-1])
    shared = np.union1d(shared, shared + 1)
    path[shared] = path[shared][np.lexsort((np.floor(luck[path[shared]] * 2**_BITS), key[shared]))]
    return path


def _sorting(keys: NDArray[np.int32]) -> Rows:
    """Give the stable order of whole numbers by sorting on each half of their bits, which numpy does by radix."""
    order = np.argsort(keys.astype(np.uint16), kind="stable")
    return order.take(np.argsort((keys >> 16).astype(np.uint16).take(order), kind="stable"))


def _mirrored(numbers: Rows) -> NDArray[np.uint64]:
    """Reverse the bits. Sorting 0, 1, 2, ... by this puts them in reverse hierarchical order."""
    mirrored = numbers.astype("<i8", copy=False).tobytes().translate(_MIRRORED)
    return np.frombuffer(mirrored, ">u8").astype(np.uint64)


def _first_hits(chance: Floats, dice: Dice) -> Rows:
    """Rank units laid round a circle, each on an arc as long as its chance, by the first point that falls on them.

    The first n points are one apart: a systematic sample. The next n halve the gaps, the next 2n halve them
    again, and so on. The whole pattern is turned at random, so every point falls on a unit in proportion to its arc.
    """
    if not len(chance):
        return np.zeros(0, dtype=np.int64)
    reach = np.zeros(len(chance) + 1)
    np.cumsum(chance, out=reach[1:])
    circle = max(round(float(reach[-1])), 1) << _BITS
    reach /= reach[-1]
    reach *= circle
    edges = np.rint(reach, out=reach).astype(np.int64)
    edges += dice.below(circle)
    # The earliest point on an arc is its roundest binary number, set by the highest bit in which its ends differ.
    bits = np.frexp(np.minimum(edges[:-1] ^ edges[1:], 1 << _BITS))[1]
    point = edges[1:]
    point[np.searchsorted(point, circle) :] -= circle
    point >>= np.minimum(bits, _BITS)
    turn = _mirrored(point)
    turn >>= np.uint64(6)
    turn |= (_BITS + 1 - bits).astype(np.uint64) << np.uint64(58)
    return np.argsort(turn, kind="stable")


def _nested_pivotal(places: Floats, chance: Floats, n: int, dice: Dice) -> Rows:
    """Thin the frame to ..., 4n, 2n and n units, each a pivotal sample of the one before. The last to go rank first."""
    # The jitter settles equal distances by the dice, where rounding in a projection would otherwise settle them.
    width = np.ptp(places, axis=0).max() or 1.0
    places = (places - places.min(axis=0)) / width + _JITTER * dice.uniform(places.size).reshape(-1, 2)
    kept, before, blocks = np.arange(len(chance)), np.ones(len(chance)), []
    for doublings in reversed(range(((len(chance) - 1) // n).bit_length())):
        progress(1 - len(kept) / len(chance))
        after = inclusion_probabilities(chance, n << doublings)
        stay = _pivotal_sample(places[kept], after[kept] / before[kept], dice)
        blocks.append(_interleaved(kept[~stay], dice))
        kept, before = kept[stay], after
    return np.concatenate([_interleaved(kept, dice), *reversed(blocks)])


def _pivotal_sample(places: Floats, chance: Floats, dice: Dice) -> NDArray[np.bool_]:
    """Let mutual nearest neighbours contest their probability until each has 0 or 1 (Grafstrom et al. 2012, LPM 1)."""
    from scipy.spatial import KDTree

    chance, undecided = chance.copy(), np.flatnonzero(chance < CERTAIN)
    while len(undecided) > 1:
        here, rows = places[undecided], np.arange(len(undecided))
        nearest = KDTree(here, balanced_tree=False).query(here, k=[2])[1][:, 0]
        mutual = (nearest[nearest] == rows) & (rows < nearest)
        if not mutual.any():  # a ring of exactly equal distances
            mutual[0], nearest[0] = True, max(nearest[0], 1)
        one, other = undecided[mutual], undecided[nearest[mutual]]
        both = chance[one] + chance[other]
        high = np.minimum(both, 1)
        low = both - high
        wins = dice.uniform(len(one)) * (high - low) < chance[one] - low
        chance[one], chance[other] = np.where(wins, high, low), np.where(wins, low, high)
        undecided = undecided[(chance[undecided] > 1e-12) & (chance[undecided] < CERTAIN)]
    return chance > 0.5
