"""Redds counted on pieces of stream, and smoothed along the network by diffusion, so that nothing crosses land."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from ...feedback import progress
from ...records.arrays import Floats, Ints
from .channels import Pieces

_STEPS = 20  # the kernel's peak is then within 2% of the Gaussian's


def counts_by_place(places: Ints, groups: Ints, shape: tuple[int, int]) -> Floats:
    """Count redds in a table with a row per place and a column per group.

    >>> counts_by_place(np.array([0, 0, 1]), np.array([1, 1, 0]), (2, 2)).tolist()
    [[0.0, 2.0], [1.0, 0.0]]
    """
    return np.bincount(places * shape[1] + groups, minlength=shape[0] * shape[1]).reshape(shape).astype(float)


def densities(
    counts: Floats, lengths_m: Floats, surveyed: NDArray[Any], walked: Floats | float = 1.0
) -> dict[str, NDArray[Any]]:
    """Give `redds` and `redds_per_km` by place and group, beside `surveyed`. Water not surveyed is blank, never 0.

    `walked` is the share of its length that was surveyed.
    """
    redds = np.where(surveyed, counts, np.nan)
    return {"surveyed": surveyed, "redds": redds, "redds_per_km": redds / (lengths_m[:, None] * walked) * 1000}


def counts_by_piece(pieces: Pieces, reach: Ints, along: Floats, groups: Ints, walked: NDArray[np.bool_]) -> Floats:
    """Count redds by piece and group. Those with no position `along` their reach share its `walked` pieces."""
    placed, lengths, group_count = ~np.isnan(along), pieces.channels.lengths, walked.shape[1]
    holding = pieces.holding(reach[placed], along[placed])
    counts = counts_by_place(holding, groups[placed], (len(pieces.reach), group_count))
    loose = counts_by_place(reach[~placed], groups[~placed], (len(lengths), group_count))
    own, whole = pieces.lengths[:, None] * walked, np.zeros(loose.shape)
    np.add.at(whole, pieces.reach, own)
    return counts + np.divide(loose, whole, out=whole, where=whole > 0)[pieces.reach] * own


def smoothed_per_km(
    pieces: Pieces, counts: Floats, surveyed: NDArray[np.bool_], seasons: Sequence[Ints], bandwidth_m: float
) -> Floats:
    """Give redds per kilometre by piece and group, smoothed within the surveyed reaches and NaN beyond them.

    `surveyed` is by piece and group. Each of `seasons` lists groups that have the same surveyed pieces.
    """
    a, b = pieces.neighbours()
    density = np.full(counts.shape, np.nan)
    for columns in seasons:
        progress(columns[0] / counts.shape[1])
        walked = surveyed[:, columns[0]]
        if walked.any():
            number, linked = np.cumsum(walked) - 1, walked[a] & walked[b]
            cells = np.ix_(walked, columns)
            pairs = number[a[linked]], number[b[linked]]
            density[cells] = 1000 * diffuse(counts[cells], pieces.lengths[walked], pairs, bandwidth_m)
    return density.round(3)  # the kernel's tails never quite end, and would hide true zeros


def diffuse(counts: Floats, lengths: Floats, pairs: tuple[NDArray[Any], NDArray[Any]], bandwidth: float) -> Floats:
    """Give counts per unit length after the heat equation has run for bandwidth^2 / 2.

    `counts` has a row per piece and a column per group; `pairs` are the pieces that adjoin. On an unbranched
    stream this is a Gaussian kernel with standard deviation `bandwidth`. It divides at confluences and turns
    back at ends, so the total is kept and an even density stays even. Each implicit step solves
    (M + dt L) u' = M u, with the lengths in M and conductances 2 / (length + length) in the Laplacian L.

    >>> pairs = np.array([0]), np.array([1])
    >>> diffuse(np.array([[4.0], [0.0], [1.0]]), np.ones(3), pairs, 100).round(6).ravel().tolist()
    [2.0, 2.0, 1.0]
    """
    a, b = pairs
    flow = bandwidth**2 / (2 * _STEPS) * 2 / (lengths[a] + lengths[b])
    links = sparse.coo_matrix((flow, (a, b)), shape=(len(lengths),) * 2)
    diagonal = lengths + np.bincount(a, flow, len(lengths)) + np.bincount(b, flow, len(lengths))
    solver = splu(sparse.csc_matrix(sparse.diags(diagonal) - links - links.T))
    density = counts / lengths[:, None]
    for _ in range(_STEPS):
        density = solver.solve(density * lengths[:, None])
    return density
