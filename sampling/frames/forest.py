"""Sums up and down trees that are stored as one array: what each item flows into."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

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

    @cached_property
    def _plain_powers(self) -> list[sparse.csr_matrix]:
        return list(self._powers(np.ones(len(self.down))))

    def _powers(self, factor: Array) -> Iterator[sparse.csr_matrix]:
        size = len(self.down)
        linked = (self.down >= 0) & (factor != 0)
        rows = np.append(0, np.cumsum(linked))
        links = sparse.csr_matrix((factor[linked].astype(float), self.down[linked], rows), shape=(size, size))
        while links.nnz:
            yield links
            links = links @ links

    def upstream_sum(self, values: Array, factor: Array | None = None) -> Array:
        """Add to each item all that flows into it. What leaves item i is multiplied by `factor[i]`."""
        for links in self._plain_powers if factor is None else self._powers(factor):
            values = values + links.T @ values
        return values

    def downstream_sum(self, values: Array, factor: Array | None = None) -> Array:
        """Add to each item all on its way to the outlet. What reaches item i is multiplied by `factor[i]`."""
        for links in self._plain_powers if factor is None else self._powers(factor):
            values = values + links @ values
        return values

    def at_or_above(self, marked: Array) -> Array:
        """Mark the marked items and everything upstream of them."""
        return self.downstream_sum(marked.astype(float)) > 0 if marked.any() else marked

    def at_or_below(self, marked: Array) -> Array:
        """Mark the marked items and their ways to the outlet."""
        return self.upstream_sum(marked.astype(float)) > 0 if marked.any() else marked

    def first_marked(self, marked: Array) -> Array:
        """Give the first marked item at or below each item, or -1."""
        numbers = np.where(marked, np.arange(len(marked)) + 1.0, 0.0)
        return self.downstream_sum(numbers, ~marked).astype(int) - 1

    def below(self, values: Array, otherwise: float) -> Array:
        """Give each item the value of the one that it flows into."""
        return np.where(self.down >= 0, values[self.down], otherwise)
