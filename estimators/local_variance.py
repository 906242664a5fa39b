"""The local neighbourhood variance of a total from a spatially balanced sample (Stevens and Olsen 2003)."""

from __future__ import annotations

import numpy as np

from ..records.arrays import Floats, Rows

NEIGHBOURS = 4  # each site's own neighbourhood, itself included
_TIED = 4  # further sites looked at, in case they are as near as the last neighbour


def local_variance(places: Floats, weights: Floats, values: Floats) -> float:
    """Give sum_i sum_j w_ij (z_j - m_i)^2, where z = weight x value and m_i = sum_j w_ij z_j. It can be negative."""
    order = np.lexsort((values, weights, places[:, 1], places[:, 0]))  # so that ties do not follow the rows' order
    site, neighbour, share = neighbour_weights(places[order], weights[order])
    expanded = (weights * values)[order]
    expanded = expanded - expanded[0]
    means = np.bincount(site, share * expanded[neighbour])
    return float(share @ (expanded[neighbour] - means[site]) ** 2)


def neighbour_weights(places: Floats, weights: Floats) -> tuple[Rows, Rows, Floats]:
    """Give each pair of neighbours i and j and its w_ij, which sum to 1 over i and over j."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components
    from scipy.sparse.linalg import spsolve

    n = len(places)
    site, neighbour = _neighbours(places)
    size = np.bincount(site)
    rank = np.arange(len(site)) - (np.cumsum(size) - size)[site]
    start = (1 - rank / size[site]) * weights[neighbour]
    start /= np.bincount(site, start)[site]

    # Add a_i + b_j so that columns sum to 1 too. A constant can pass from b to a within each connected group of
    # sites without changing any w, so holding one b in each at 0 gives what the published pseudo-inverse gives.
    links = sparse.csr_matrix((np.ones(len(site)), (site, neighbour)), shape=(n, n))
    held = np.zeros(n)
    held[np.unique(connected_components(links)[1], return_index=True)[1]] = 1
    system = sparse.diags(size + held) - links @ sparse.diags(1 / size) @ links
    b = spsolve(system.tocsc(), 1 - np.bincount(neighbour, start))
    a = -(links @ b) / size
    return site, neighbour, start + a[site] + b[neighbour]


def _neighbours(places: Floats) -> tuple[Rows, Rows]:
    """Pair each site with its nearest, and them with it; by site, then itself first, then by distance and row."""
    from scipy.spatial import KDTree

    n = len(places)
    distance, near = KDTree(places).query(places, k=min(n, NEIGHBOURS + _TIED))
    own = np.arange(n)[:, None]
    distance = np.where(near == own, np.inf, distance.round(6))
    near = np.hstack([own, np.take_along_axis(near, np.lexsort((near, distance))[:, : NEIGHBOURS - 1], axis=1)])
    site, neighbour = np.divmod(np.union1d(own * n + near, near * n + own), n)
    apart = np.hypot(*(places[site] - places[neighbour]).T).round(6)
    order = np.lexsort((neighbour, apart, site != neighbour, site))
    return site[order], neighbour[order]
