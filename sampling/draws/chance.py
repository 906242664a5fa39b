"""Inclusion probabilities, the sharing out of whole numbers, and random numbers that never change."""

from __future__ import annotations

import zlib

import numpy as np
from numpy.typing import ArrayLike, NDArray

CERTAIN = 1 - 1e-9  # a probability from here up counts as 1


class Dice:
    """Uniform numbers from PCG64's raw output, which numpy holds fixed (its `Generator` methods it does not)."""

    def __init__(self, seed: int, name: str = "") -> None:
        self._bits = np.random.PCG64(np.random.SeedSequence([seed, zlib.crc32(name.encode())]))

    def uniform(self, size: int) -> NDArray[np.float64]:
        """Give numbers from 0 up to 1."""
        raw = np.asarray(self._bits.random_raw(size))
        raw >>= np.uint64(11)
        return raw.view(np.int64) * 2.0**-53

    def below(self, limit: int, size: int = 1) -> NDArray[np.int64]:
        """Give whole numbers from 0 up to `limit`."""
        return (self.uniform(size) * limit).astype(np.int64)


def inclusion_probabilities(sizes: ArrayLike, n: float) -> NDArray[np.float64]:
    """Give probabilities in proportion to positive sizes that sum to n, holding at 1 those that would pass it.

    >>> inclusion_probabilities([1, 1, 2, 20], 2).tolist()
    [0.25, 0.25, 0.5, 1.0]
    """
    size = np.asarray(sizes, dtype=float)
    if len(size) and (chance := size * n / size.sum()).max() < CERTAIN:
        return chance
    chance, free = np.ones(len(size)), np.ones(len(size), dtype=bool)
    while free.any():
        chance[free] = size[free] * (n - np.count_nonzero(~free)) / size[free].sum()
        full = free & (chance >= CERTAIN)
        if not full.any():
            break
        chance[full], free = 1.0, free & ~full
    return chance


def apportioned(total: int, shares: ArrayLike, least: ArrayLike = 0, most: ArrayLike = np.inf) -> NDArray[np.int64]:
    """Split a whole number as nearly in proportion to shares as limits allow. Ties favour the earlier part.

    >>> apportioned(10, [70, 25, 5], least=2).tolist()
    [6, 2, 2]
    """
    share = np.asarray(shares, dtype=float)
    quota = total * share / share.sum()
    parts = np.clip(np.floor(quota + 1e-9), least, most).astype(np.int64)
    while parts.sum() < total:
        parts[np.where(parts < most, np.round(quota - parts, 9), -np.inf).argmax()] += 1
    while parts.sum() > total:
        parts[np.where(parts > least, np.round(parts - quota, 9), -np.inf).argmax()] -= 1
    return parts
