"""The candidate models that a set of covariates gives, and the support for each."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from ...records.arrays import Floats


def design_matrix(covariates: Mapping[str, Floats], terms: tuple[str, ...], rows: int) -> Floats:
    """Give an intercept and the columns of some terms. Each covariate is a matrix."""
    return np.column_stack([np.ones(rows), *(covariates[term] for term in terms)])


def subset_designs(covariates: Mapping[str, Floats], rows: int) -> Iterator[tuple[tuple[str, ...], Floats]]:
    """Give each subset of the covariates with its design matrix, the smallest first.

    >>> [terms for terms, _ in subset_designs({"flow": np.ones((3, 1)), "sex": np.ones((3, 1))}, 3)]
    [(), ('flow',), ('sex',), ('flow', 'sex')]
    """
    for size in range(len(covariates) + 1):
        for terms in combinations(covariates, size):
            yield terms, design_matrix(covariates, terms, rows)


def akaike_weights(delta_aicc: Floats) -> Floats:
    """Give exp(-delta / 2) as a share of its sum. A model whose delta is NaN has no weight.

    >>> akaike_weights(np.array([0, 2 * np.log(3), np.nan])).round(2).tolist()
    [0.75, 0.25, nan]
    """
    likelihoods = np.exp(-delta_aicc / 2)
    return np.asarray(likelihoods / np.nansum(likelihoods))
