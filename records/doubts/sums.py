"""Which rows of a matrix of counts are sums of others, judged by the numbers alone.

A match is weighed in bits: one of n bits comes about by chance once in 2**n tables. A sum of v from several counts is
matched by chance about once in v, and the less often the more counts it has.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats

LIKELY, SURE = 7.0, 14.0  # bits
_MOST_COLUMNS = 0.6  # the share that must match, since sums that were typed by hand have slips
_MOST_TERMS = 6


@dataclass(frozen=True)
class Sum:
    """A row that holds the sums of others."""

    row: int
    bits: float
    exact: bool  # in every column in which it has a number


def find_sums(counts: Floats) -> list[Sum]:
    """Find the sums of all other rows, or of a run of rows just above or below. NaN is a blank.

    >>> [own.row for own in find_sums(np.array([[31, 12, 40], [5, 44, 9], [36, 56, 49], [7, 2, 30.0]]))]
    [2]
    """
    found: list[Sum] = []
    rows = np.flatnonzero(np.nansum(counts, axis=1) > 0)
    while len(rows) > 2:
        left = counts[rows]
        best = max(_blocks(left, 1), _blocks(left, -1), _single(left), key=lambda sums: [own.bits for own in sums[:1]])
        if not best or best[0].bits < LIKELY:
            break
        found += [Sum(int(rows[own.row]), own.bits, own.exact) for own in best]
        rows = np.delete(rows, [own.row for own in best])
    return found


def _weigh(row: int, own: Floats, parts: Floats, trials: int) -> Sum:
    sums, terms = np.nansum(parts, axis=0), (parts > 0).sum(axis=0)
    telling = ~np.isnan(own) & ((own > 0) | (sums > 0))
    same = telling & (own == sums)
    several = same & (terms > 1)
    if not several.any() or same.sum() < _MOST_COLUMNS * telling.sum():
        return Sum(row, 0.0, False)
    slips = int((telling & ~same).sum())
    bits = np.log2(own[several] / 2).sum() + min(terms[several].max(), _MOST_TERMS) - 1 - math.log2(trials)
    return Sum(row, float(bits - math.log2(math.comb(int(telling.sum()), slips))), not slips)


def _single(counts: Floats) -> list[Sum]:
    """Give the one row that is most surely a sum."""
    return sorted(_candidates(counts), key=lambda own: -own.bits)[:1]


def _candidates(counts: Floats) -> Iterator[Sum]:
    totals, size = np.nansum(counts, axis=1), len(counts)
    largest = int(totals.argmax())
    yield _weigh(largest, counts[largest], np.delete(counts, largest, axis=0), 1 if largest in (0, size - 1) else size)
    edges = np.append(0, np.cumsum(totals))
    for row, total in enumerate(totals):
        start = int(np.abs(edges[row] - edges[: row + 1] - total).argmin())
        end = row + 1 + int(np.abs(edges[row + 1 :] - edges[row + 1] - total).argmin())
        for first, last in ((start, row), (row + 1, end)):
            if last - first > 1 and abs(edges[last] - edges[first] - total) <= total / 4:
                yield _weigh(row, counts[row], counts[first:last], 4 * size)


def _blocks(counts: Floats, step: int) -> list[Sum]:
    """Give the sums that close (or open, with a `step` of -1) blocks which together fill the table."""
    order, plain = np.arange(len(counts))[::step], np.nan_to_num(counts)[::step]
    sums: list[Sum] = []
    start, running = 0, np.zeros(counts.shape[1])
    for place, own in enumerate(plain):
        if (place - start > 1 or (own > 0).sum() > 1) and (own == running).all():
            sums.append(_weigh(int(order[place]), own, plain[start:place], 1))
            start, running = place + 1, np.zeros(len(own))
        else:
            running = running + own
    grand = start == len(plain) - 1 and (2 * plain[-1] == plain[:-1].sum(axis=0)).all()
    if len(sums) < 2 or not (start == len(plain) or grand):
        return []
    return [Sum(own.row, sum(one.bits for one in sums), True) for own in sums]
