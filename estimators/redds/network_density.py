"""Smoothing counts along a stream network by diffusion, so that nothing crosses land."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from ...records.arrays import Floats

_STEPS = 20  # the kernel's peak is then within 2% of the Gaussian's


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
