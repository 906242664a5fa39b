"""The superpopulation Jolly-Seber estimator (Bergman, Nielson and Low 2012, chapter 3, equations 1 to 4)."""

from __future__ import annotations

import numpy as np

from ...records.arrays import Floats
from .superpopulation import Flags, Histories, Season, escapement, influence_se


class JollySeber:
    """The closed-form estimates for one set of histories, under any weights."""

    def __init__(self, histories: Histories, lengths: Floats) -> None:
        self.weights, self.lengths = histories.weights, lengths
        found_again = histories.released & histories.seen_later
        flags = (histories.handled, histories.recaptured, histories.released, found_again, histories.missed)
        self._rows = np.stack(flags, axis=1).astype(float)  # n, m, R, r and z of one carcass of each row

    def counts(self, weights: Floats) -> Floats:
        """Give n, m, R, r and z, a row each."""
        return np.tensordot(weights, self._rows, axes=1)

    def season(self) -> tuple[Season, Flags]:
        """Give the estimates by occasion, and the occasions on which a pooled rate stood in."""
        return season_from_counts(self.counts(self.weights), self.lengths)

    def estimate(self, weights: Floats) -> float:
        """Give the escapement, or NaN where no tag was known to be in the river on occasions 2 to S - 1."""
        return float(self._estimates(self.counts(weights)))

    def se(self) -> float:
        """Give the jackknife standard error."""
        counts = self.counts(self.weights)
        whole = self._estimates(counts)
        influence = whole - self._estimates(counts - self._rows)
        influence = np.where(np.isfinite(influence), influence, self._estimates(counts + self._rows) - whole)
        return influence_se(influence, self.weights, float(whole))

    def _estimates(self, counts: Floats) -> Floats:
        return escapement(season_from_counts(counts, self.lengths)[0])


def season_from_counts(counts: Floats, lengths: Floats) -> tuple[Season, Flags]:
    """Apply equations 1 to 4 to n, m, R, r and z, which lie along the last axis but one.

    M~ = m + (R + 1) z / (r + 1), M^ = m + R z / r, phi_j = M~_(j+1) / (M^_j + R_j - m_j), N = M~ (n + 1) / (m + 1).
    Where r is 0, M~ stands in for M^. Where M~ is 0, the equations give no abundance on that occasion and no survival
    up to it; the season's pooled rates stand in, and the second result marks the occasion.
    """
    n, m, released, r, z = np.moveaxis(counts, -2, 0)
    marked = m + (released + 1) * z / (r + 1)
    leaving = (np.where(r > 0, m + released * z / np.maximum(r, 1), marked) + released - m)[..., :-1]
    inner = np.ones(n.shape[-1], dtype=bool)
    inner[[0, -1]] = False
    thin = inner & (marked == 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        all_marked = marked[..., inner].sum(axis=-1, keepdims=True)
        all_leaving = leaving[..., :-1].sum(axis=-1, keepdims=True)
        usual_length = (leaving * lengths)[..., :-1].sum(axis=-1, keepdims=True) / all_leaving
        pooled_survival = np.where(all_marked > 0, all_marked / all_leaving, np.nan) ** (lengths / usual_length)
        pooled_capture = (m[..., inner].sum(axis=-1, keepdims=True) + 1) / (all_marked + 1)
        survival = np.where(thin[..., 1:], pooled_survival, marked[..., 1:] / leaving)
        abundance = np.where(inner, np.where(thin, n / pooled_capture, marked * (n + 1) / (m + 1)), np.nan)
        capture = np.where(inner, np.where(thin, pooled_capture, m / marked), np.nan)
    survival[..., -1] = np.nan
    return Season(abundance, capture, survival, n - released), thin
