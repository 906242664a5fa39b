"""Sums up and down trees that are stored as one array: what each item flows into."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .lines import Array


@dataclass(frozen=True)
class Forest:
    """Item i flows into `down[i]`, or nowhere if that is negative.

    With A the matrix of those links, a sum along all paths is (I + A)(I + A^2)(I + A^4)...,
    so a tree of depth d takes log2(d) sparse products.

    >>> fork = Forest(np.array([-1, 0, 0, 2]))
    >>> fork.upstream_sum(np.ones(4)).tolist(), fork.downstream_sum(np.ones(4)).tolist()
    ([4.0, 1.0, 2.0, 1.0], [1.0, 2.0, 2.0, 3.0])
    """

    down: Array

    def _powers(self, factor: Array | None) -> Iterator[sparse.csr_matrix]:
        """Give A, A^2, A^4 and so on. Each row has one entry at most, so squaring is following a link twice."""
        size = len(self.down)
        down = np.append(self.down if factor is None else np.where(factor != 0, self.down, -1), -1).astype(np.int32)
        weight = None if factor is None else np.append(factor, 0).astype(float)
        ones, rows = np.ones(size), np.zeros(size + 1, dtype=np.int32)
        while (linked := down >= 0).any():
            np.cumsum(linked[:-1], out=rows[1:])
            own = np.flatnonzero(linked)
            below = down[own]
            yield sparse.csr_matrix((ones[: len(own)] if weight is None else weight[own], below, rows), (size, size))
            down[own] = down[below]
            if weight is not None:
                weight[own] *= weight[below]
                down[weight == 0] = -1

    def upstream_sum(self, values: Array, factor: Array | None = None) -> Array:
        """Add to each item all that flows into it. What leaves item i is multiplied by `factor[i]`."""
        for links in self._powers(factor):
            values = values + links.T @ values
        return values

    def downstream_sum(self, values: Array, factor: Array | None = None) -> Array:
        """Add to each item all on its way to the outlet. What reaches item i is multiplied by `factor[i]`."""
        for links in self._powers(factor):
            values = values + links @ values
        return values

    def at_or_above(self, marked: Array) -> Array:
        """Mark the marked items and everything upstream of them."""
        return self.first_marked(marked) >= 0 if marked.any() else marked

    def at_or_below(self, marked: Array) -> Array:
        """Mark the marked items and their ways to the outlet."""
        if not marked.any():
            return marked
        # A way need be followed only as far as the next marked item. The last item stands for nowhere.
        reached = np.append(marked, True)
        down = np.append(np.where(reached[self.down], -1, self.down), -1).astype(np.int32)
        own = np.flatnonzero(down >= 0)
        while len(own):
            below = down[own]
            reached[below[reached[own]]] = True
            down[own] = down[below]
            own = own[down[own] >= 0]
        return reached[:-1]

    def first_marked(self, marked: Array) -> Array:
        """Give the first marked item at or below each item, or -1."""
        first = np.where(marked, np.arange(len(marked)), self.down)
        settled = np.append(marked, True)
        own = np.flatnonzero(~settled[first])
        while len(own):
            first[own] = below = first[first[own]]
            own = own[~settled[below]]
        return first

    def below(self, values: Array, otherwise: float) -> Array:
        """Give each item the value of the one that it flows into."""
        return np.where(self.down >= 0, values[self.down], otherwise)
