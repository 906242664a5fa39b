"""When tagged fish were alive, and in which reach (Poxon's comparison method). Times are whole days."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...records.arrays import Floats
from ..intervals import critical_value
from ..regression import Fit, aicc, fit_glm
from .model_choice import subset_designs


@dataclass(frozen=True)
class LifeModel:
    """A linear regression of survey life on some covariates."""

    terms: tuple[str, ...]
    x: Floats  # for every fish, also those whose life is not known
    fit: Fit
    known: int

    @property
    def parameters(self) -> int:
        """The coefficients and the residual variance."""
        return int(self.x.shape[1]) + 1

    @property
    def aicc(self) -> float:
        """Infinite where the fish are too few for the model."""
        return aicc(self.fit.log_likelihood, self.parameters, self.known)

    def predict(self, confidence: float, of_one_fish: bool) -> tuple[Floats, Floats]:
        """Give each fish's expected life, and the half-width of the confidence or prediction interval around it."""
        variance = self.fit.dispersion * (((self.x @ self.fit.unscaled_covariance) * self.x).sum(axis=1) + of_one_fish)
        t = critical_value(confidence, self.known - self.x.shape[1])
        return self.x @ self.fit.coefficients, t * np.sqrt(variance)


def life_models(lives: Floats, covariates: Mapping[str, Floats]) -> list[LifeModel]:
    """Fit every subset of the covariates (a matrix each) to the lives that are not NaN; best AICc first.

    A subset that these fish cannot support is left out.
    """
    known, models = np.isfinite(lives), []
    for terms, x in subset_designs(covariates, len(lives)):
        if known.sum() > x.shape[1] + 2 and np.linalg.matrix_rank(x[known]) == x.shape[1]:
            models.append(LifeModel(terms, x, fit_glm(x[known], lives[known], "gaussian"), int(known.sum())))
    return sorted(models, key=lambda model: model.aicc)


def last_days_alive(earliest: Floats, latest: Floats, last_detected: Floats) -> tuple[Floats, Floats, Floats]:
    """Give the last day surely alive, the last day perhaps alive, and which of the thesis's three rules applied.

    1. Last detected before the range of death dates: alive until the day before it, and perhaps through it.
    2. Last detected within the range: alive until then, and perhaps for the rest of it.
    3. Last detected on or after the range's last day: died that day.

    >>> [part.tolist() for part in last_days_alive(np.full(3, 10), np.full(3, 20), np.array([4, 15, 26]))]
    [[9, 15, 26], [20, 20, 26], [1, 2, 3]]
    """
    rules = np.where(last_detected >= latest, 3, np.where(last_detected >= earliest, 2, 1))
    return np.maximum(earliest - 1, last_detected), np.maximum(latest, last_detected), rules


def stays(moves: pd.DataFrame) -> pd.DataFrame:
    """Turn moves (`tag`, `day`, `time`, `reach_id`) into stays with `first` and `last` day and whether `certain`.

    A fish spends a day where its last move of that day left it. Moves that tie for last leave its reach uncertain.
    """
    last = moves[moves["time"] == moves.groupby(["tag", "day"])["time"].transform("max")]
    last = last[["tag", "day", "reach_id"]].drop_duplicates()
    days = last.groupby(["tag", "day"]).size().rename("places").reset_index()
    days["last"] = days.groupby("tag")["day"].shift(-1).fillna(np.inf) - 1
    joined = last.merge(days).rename(columns={"day": "first"})
    return joined.assign(certain=joined["places"] == 1).drop(columns="places")


def present(surveys: pd.DataFrame, spells: pd.DataFrame) -> tuple[Floats, Floats]:
    """Count the base and high numbers of tagged fish at surveys (`reach_id`, `day`).

    `spells` are stays, each with its fish's last day `surely` alive and `perhaps` alive.
    """
    base, high, all_days = np.zeros(len(surveys)), np.zeros(len(surveys)), surveys["day"].to_numpy()
    visits = surveys.groupby("reach_id").indices
    for reach, own in spells.groupby("reach_id"):
        if reach in visits:
            day = all_days[visits[reach], None]
            there = (own["first"].to_numpy() <= day) & (day <= own["last"].to_numpy())
            base[visits[reach]] = (there & own["certain"].to_numpy() & (day <= own["surely"].to_numpy())).sum(axis=1)
            high[visits[reach]] = (there & (day <= own["perhaps"].to_numpy())).sum(axis=1)
    return base, high
