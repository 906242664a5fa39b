"""Observers' net error: redds reported over redds truly visible (See 2020, after Murdoch et al. 2018)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...records.arrays import Floats
from ..regression import fit_glm

COVARIATES = ("experience", "discharge_cfs", "thalweg_cv_pct", "density_per_km")


@dataclass(frozen=True)
class NetErrorModel:
    """A linear model on standardised covariates; experience enters as ln(experience + 1)."""

    covariates: tuple[str, ...]
    coefficients: Floats  # the intercept first
    covariance: Floats
    means: Floats
    sds: Floats
    lowest: Floats  # the range of the trials, in the units of the records
    highest: Floats

    def predict(self, surveys: pd.DataFrame) -> pd.DataFrame:
        """Give each survey's `net_error` x'b and `net_error_se` sqrt(x'Vx), NaN where a covariate is blank."""
        x = _with_intercept((_transformed(surveys, self.covariates) - self.means) / self.sds)
        variance = np.maximum(((x @ self.covariance) * x).sum(axis=1), 0)
        return pd.DataFrame({"net_error": x @ self.coefficients, "net_error_se": np.sqrt(variance)}, surveys.index)

    def outside(self, surveys: pd.DataFrame) -> pd.DataFrame:
        """Tell, for each survey and covariate, whether it lies beyond the trials."""
        values = surveys[list(self.covariates)]
        return (values < self.lowest) | (values > self.highest)

    def table(self) -> pd.DataFrame:
        """List the terms."""
        terms = [f"log_{name}" if name == "experience" else name for name in self.covariates]
        scaling = {"mean": self.means, "sd": self.sds, "lowest": self.lowest, "highest": self.highest}
        return pd.DataFrame(
            {"term": ["intercept", *terms], "estimate": self.coefficients, "se": np.sqrt(np.diag(self.covariance))}
        ).assign(**{name: np.append(np.nan, values) for name, values in scaling.items()})


# Murdoch et al.'s (2018) fit to 43 trials of two-person steelhead crews in the Methow basin, as See (2020) applies
# it. Trials by the Washington Department of Fish and Wildlife (CC0).
PUBLISHED = NetErrorModel(
    COVARIATES,
    np.array([0.681650002125527, 0.115174535171587, 0.115971601222574, -0.168762975263381, 0.277154852522652]),
    np.array(
        [
            [1.51225891374541e-3, 0, 0, 0, 0],
            [0, 1.7408330921287e-3, -1.64085779690672e-4, 3.15282672673322e-4, -6.88353308108309e-4],
            [0, -1.64085779690672e-4, 2.28573318733041e-3, -2.46684803169396e-4, 1.40407919344013e-3],
            [0, 3.15282672673322e-4, -2.46684803169396e-4, 1.8374176537246e-3, -8.62430796097286e-4],
            [0, -6.88353308108309e-4, 1.40407919344013e-3, -8.62430796097286e-4, 2.82173994737988e-3],
        ]
    ),
    means=np.array([3.42792640309472, 1069.23255813953, 37.453488372093, 1.90232558139535]),
    sds=np.array([0.865552733810455, 704.349779084001, 13.4723588070999, 1.7987414081456]),
    lowest=np.array([6.3, 273.0, 24.2, 0.0]),
    highest=np.array([111.4, 3170.0, 58.2, 7.1]),
)


def fit_net_error(trials: pd.DataFrame, ratios: Floats, covariates: tuple[str, ...]) -> NetErrorModel | None:
    """Fit the trials' net errors by least squares. None where the covariates' effects cannot be told apart."""
    values = _transformed(trials, covariates)
    means, sds = values.mean(axis=0), values.std(axis=0, ddof=1)
    fit = fit_glm(_with_intercept((values - means) / sds), ratios, "gaussian")
    if not fit.converged:
        return None
    raw = trials[list(covariates)].to_numpy(dtype=float)
    covariance = fit.unscaled_covariance * fit.dispersion
    return NetErrorModel(covariates, fit.coefficients, covariance, means, sds, raw.min(axis=0), raw.max(axis=0))


def _transformed(records: pd.DataFrame, covariates: tuple[str, ...]) -> Floats:
    values = records[list(covariates)].to_numpy(dtype=float, copy=True)
    logged = np.array([name == "experience" for name in covariates], dtype=bool)
    values[:, logged] = np.log1p(values[:, logged])
    return values


def _with_intercept(values: Floats) -> Floats:
    return np.column_stack([np.ones(len(values)), values])
