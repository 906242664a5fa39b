"""Calibrated species probabilities: a multinomial logit on date, place and size, with effects of season and reach."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from ...records.arrays import Floats, Ints
from ..nested import Errors, Posterior, Prior, Rows, best_posterior

# Prior standard deviations of one species' log odds. Time is in months of 30 days, place in SDs of the redds' spread.
_SHARE_SD = 10.0  # in effect no prior: a scarce species is not pulled towards an equal share
_TIMING_SD = (4.0, 0.7)  # normal runs with SDs of 15 to 25 days, a month or two apart, give such slopes and curves
_SEASON_SD = (2.0, 0.5)  # a share may change manyfold between years, and a run may shift by ten days
_PLACE_SD = (0.7, 0.3)
_SIZE_SD = 1.5  # per unit of log area or log substrate
_CLUMPING_SDS = (0.2, 0.4, 0.8, 1.4)  # of a reach, and again of a reach in one season; the data choose
_USUAL_CLUMPING = 0.6
_BARRED = -40.0
_SQUARE_M = 2000.0  # about a reach's length: redds with a place but no reach are grouped in squares of this side


@dataclass(frozen=True)
class Traits:
    """An entry per redd. Any value of `places` (x, y) or `sizes` may be NaN."""

    days: Floats
    seasons: Ints
    reaches: Ints
    places: Floats
    sizes: Floats


@dataclass(frozen=True)
class SpeciesModel:
    """A fit, with what it says of each redd before its own species is considered."""

    rows: Rows
    posterior: Posterior
    probabilities: Floats  # of an identified redd: with that redd left out
    contrasts: Floats

    def errors(self, redds: Ints, species: int, weights: Floats) -> Errors:
        """Describe, by reach, the error in sum(weight x probability) over some unknown redds that the fit brings."""
        chances = self.probabilities[redds]
        slopes = (weights * chances[:, species])[:, None] * (self.contrasts[species] - chances @ self.contrasts)
        return self.posterior.errors(self.rows.take(redds), slopes)


def reaches_or_squares(reaches: Ints, places: Floats) -> Ints:
    """Number the redds' reaches from 0. A redd with a place but no reach (-1) takes the square that it lies in."""
    reaches = reaches.copy()
    loose = (reaches < 0) & ~np.isnan(places[:, 0])
    if loose.any():
        squares = np.floor((places[loose] - places[loose].mean(axis=0)) / _SQUARE_M)
        reaches[loose] = reaches.max() + 1 + np.unique(squares, axis=0, return_inverse=True)[1].ravel()
    return np.unique(reaches, return_inverse=True)[1]


def fit_species(traits: Traits, species: Ints, allowed: NDArray[np.bool_]) -> SpeciesModel:
    """Fit to the redds whose `species` is not -1. `allowed` marks, per redd, which of two or more species it can be."""
    x, sds = _terms(traits)
    cells, inner = np.unique(traits.reaches * (traits.seasons.max() + 1) + traits.seasons, return_inverse=True)
    rows = Rows(x, inner, cells // (traits.seasons.max() + 1))
    priors = [Prior(sds, sd, sd, -((np.log(sd / _USUAL_CLUMPING) / 0.7) ** 2) / 2) for sd in _CLUMPING_SDS]
    return fit_multinomial(rows, species, allowed, priors, traits.seasons)


def fit_multinomial(
    rows: Rows, species: Ints, allowed: NDArray[np.bool_], priors: list[Prior], seasons: Ints
) -> SpeciesModel:
    """Fit a multinomial logit in which no species is the baseline, so that their order does not matter."""
    kinds, known = allowed.shape[1], species >= 0
    contrasts = linalg.helmert(kinds).T
    squares = (contrasts[:, :, None] * contrasts[:, None, :]).reshape(kinds, -1)
    offsets = np.where(allowed, 0.0, _BARRED)
    taught, observed, barred = rows.take(known), species[known], offsets[known]

    def likelihood(eta: Floats, which: Any = slice(None)) -> tuple[float, Floats, Floats]:
        logs = _log_shares(eta @ contrasts.T + barred[which])
        shares = np.exp(logs)
        mean = shares @ contrasts
        information = (shares @ squares).reshape(-1, kinds - 1, kinds - 1) - mean[:, :, None] * mean[:, None, :]
        seen = observed[which]
        return float(logs[np.arange(len(logs)), seen].sum()), contrasts[seen] - mean, information

    posterior = best_posterior(taught, likelihood, kinds - 1, priors)
    eta = posterior.predictors(rows)
    # One Newton step takes each identified redd out of the fit.
    _, gradient, information = likelihood(eta[known])
    spread = posterior.covariances(taught)
    eta[known] -= np.linalg.solve(np.eye(kinds - 1) - spread @ information, spread @ gradient[:, :, None])[:, :, 0]
    # A fit clings to the few redds of a scarce species, and so expects too few of it elsewhere. Each season's
    # log odds are moved until the left-out probabilities add up to what the fitted ones did.
    _, left_out, information = likelihood(eta[known])
    for season in np.unique(seasons[known]):
        own = seasons[known] == season
        stiffness = information[own].sum(axis=0) + np.eye(kinds - 1) / _SEASON_SD[0] ** 2
        eta[~known & (seasons == season)] += np.linalg.solve(stiffness, (left_out - gradient)[own].sum(axis=0))
    shares = np.exp(_log_shares(eta @ contrasts.T + offsets)) * allowed
    return SpeciesModel(rows, posterior, shares / shares.sum(axis=1, keepdims=True), contrasts)


def likeliest(chances: Floats, species: Ints) -> Ints:
    """Choose by probability. The only redd of a species cannot be recognised once it is left out."""
    alone = np.bincount(species[species >= 0], minlength=chances.shape[1]) == 1
    return np.asarray(np.where(alone & (species[:, None] == np.arange(len(alone))), -1, chances).argmax(axis=1))


def _log_shares(logits: Floats) -> Floats:
    logits = logits - logits.max(axis=1, keepdims=True)
    return np.asarray(logits - np.log(np.exp(logits).sum(axis=1, keepdims=True)))


def _terms(traits: Traits) -> tuple[Floats, Floats]:
    """Give the covariates and the prior SD of each one's coefficient. A missing value stands at the mean."""
    months = np.clip((traits.days - traits.days.mean()) / 30, -4, 4)
    terms = [(np.ones(len(months)), _SHARE_SD), (months, _TIMING_SD[0]), (months**2 - months.var(), _TIMING_SD[1])]
    seasons = np.unique(traits.seasons)
    for season in seasons if len(seasons) > 1 else ():
        within = (traits.seasons == season).astype(float)
        terms += [(within, _SEASON_SD[0]), (within * months, _SEASON_SD[1])]
    placed = ~np.isnan(traits.places[:, 0])
    if placed.any():
        offsets = traits.places[placed] - np.median(traits.places[placed], axis=0)
        distances = np.hypot(*offsets.T)
        scale = max(float(np.quantile(distances, 0.75)) / 1.5, 500.0)
        x, y = offsets.T / np.maximum(scale, distances / 3)  # a stray point is drawn in, not extrapolated to
        for values, sd in zip((x, y, x * x, y * y, np.sqrt(2) * x * y), np.repeat(_PLACE_SD, (2, 3))):
            column = np.zeros(len(placed))
            column[placed] = values - values.mean()
            terms.append((column, sd))
    for size in np.log(traits.sizes.T):
        measured = ~np.isnan(size)
        if measured.any():
            terms.append((np.where(measured, np.clip(size - size[measured].mean(), -3, 3), 0), _SIZE_SD))
            terms.append((measured - measured.mean(), _SIZE_SD))
    return np.column_stack([column for column, _ in terms]), np.array([sd for _, sd in terms])
