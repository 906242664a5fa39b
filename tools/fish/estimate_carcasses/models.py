"""From the words that name carcass models to their fits, ranked by AICc."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ....errors import InputError, counted, listed
from ....estimators.fish.cjs import Fit, Model, Terms, standardised, trend_times
from ....estimators.fish.model_choice import akaike_weights
from ....estimators.fish.superpopulation import Histories
from ....feedback import note, progress
from ....records.arrays import Floats
from ....records.fish.covariates import indicator_columns, values_by_carcass, values_by_interval
from ....records.fish.histories import Captures
from ....records.tables.table import Table, find_header

_MODEL_COLUMNS = ["capture", "survival", "parameters", "log_likelihood", "aicc", "estimate", "se", "problem"]
_COEFFICIENT_COLUMNS = ["capture", "survival", "rate", "term", "estimate", "se"]


@dataclass(frozen=True)
class Formula:
    """The terms of one rate, with the name and the standard deviation of each covariate's column."""

    name: str
    terms: Terms
    scales: dict[str, float]


@dataclass(frozen=True)
class Candidate:
    """A fitted pair of formulas."""

    capture: Formula
    survival: Formula
    fit: Fit

    @property
    def problem(self) -> str:
        """Why the model gives no estimate, or nothing."""
        if not self.fit.converged:
            return "the fit did not converge"
        if math.isinf(self.fit.aicc):
            return "too few carcasses for its parameters"
        return "too few recaptures to settle its rates" if math.isnan(self.fit.total[0]) else ""


class Covariates:
    """Finds each term in the users' tables, centred and scaled so that its unit does not matter."""

    def __init__(
        self, captures: Captures, sources: list[tuple[Table, pd.Series]], intervals: Table | None, lengths: Floats
    ) -> None:
        self.captures, self.sources, self.intervals, self.lengths = captures, sources, intervals, lengths
        self._of_carcass: dict[str, pd.DataFrame] = {}

    def _model_inputs(self, text: str, rate: str) -> tuple[str, bool, pd.DataFrame, pd.DataFrame]:
        """Give a formula's name, whether it varies by time, and its columns by interval and by carcass."""
        words = [word.strip().lower() for word in text.lstrip("~").split("+")]
        words = [word for word in dict.fromkeys(words) if word not in ("constant", "1", ".", "")]
        of_interval = [pd.DataFrame(index=range(len(self.lengths)))]
        of_carcass = [pd.DataFrame(index=range(len(self.captures.weights)))]
        for word in words:
            if word == "time":
                continue
            carcass = self._carcass_columns(word)
            if carcass is None:
                of_interval.append(self._interval_columns(word, rate))
            else:
                of_carcass.append(carcass)
        by_interval = pd.concat(of_interval, axis=1)
        if "time" in words and by_interval.shape[1]:
            raise InputError(f"{rate} is {text!r}, but time already gives each occasion its own rate. Drop one term.")
        return "+".join(words) or "constant", "time" in words, by_interval, pd.concat(of_carcass, axis=1)

    def _carcass_columns(self, word: str) -> pd.DataFrame | None:
        for table, owners in self.sources:
            header = find_header(table, word)
            if header and word not in self._of_carcass:
                values = values_by_carcass(table, header, owners, len(self.captures.weights))
                if values.nunique() < 2:
                    raise table.error("every carcass has the same value. Leave it out of the model.", column=header)
                unknown = int(self.captures.weights[values.isna().to_numpy()].sum())
                if unknown:
                    note(f"{counted(unknown, 'carcass', 'carcasses')} without a {word}, chops included, take the mean.")
                self._of_carcass[word] = indicator_columns(values, word)
        return self._of_carcass.get(word)

    def _interval_columns(self, word: str, rate: str) -> pd.DataFrame:
        header = find_header(self.intervals, word)
        if self.intervals is not None and header and word != "length":
            values = values_by_interval(self.intervals, header, len(self.lengths), rate == "capture")
            if values.nunique() < 2:
                raise self.intervals.error("the value never changes. Leave it out of the model.", column=header)
            if values.isna().any():
                note(f"{self.intervals.where(values.index[values.isna()], header)}: a blank takes the mean.")
            return indicator_columns(values, word).reset_index(drop=True)
        if word == "trend":
            return pd.DataFrame({"trend": trend_times(self.lengths, rate == "capture")})
        tables = [table for table, _ in self.sources] + ([self.intervals] if self.intervals else [])
        taken = {*self.captures.occasions, "tag", "date", "occasion", "chopped", "count", "interval"}
        known = [name for table in tables for name in table.data if name not in {*taken, table.headers.get("tag")}]
        raise InputError(
            f"{rate} names {word!r}, which is not a column of the histories, covariates or intervals. Give a "
            f"covariates table that has it, or use {listed(['constant', 'time', 'trend', *known], 20)}, joined by +."
        )

    def candidate(self, capture: str, survival: str) -> Candidate:
        """Fit one pair of formulas to histories that are merged on only the covariates that it uses."""
        formulas, weights = [], self.captures.weights
        traits: list[Floats] = []
        for rate, text in (("capture", capture), ("survival", survival)):
            name, by_time, interval_table, carcass_table = self._model_inputs(text, rate)
            of_interval, interval_scales = standardised(
                interval_table.to_numpy(dtype=float), np.ones(len(self.lengths))
            )
            of_carcass, carcass_scales = standardised(carcass_table.to_numpy(dtype=float), weights)
            if any(part.size and np.linalg.matrix_rank(part) < part.shape[1] for part in (of_interval, of_carcass)):
                raise InputError(f"{rate} is {text!r}, whose terms repeat one another. Drop one of them.")
            places = tuple(range(len(traits), len(traits) + of_carcass.shape[1]))
            traits += list(of_carcass.T)
            scales = dict(zip([*interval_table, *carcass_table], interval_scales + carcass_scales))
            formulas.append(Formula(name, Terms(by_time, of_interval, places), scales))
        histories = Histories.merged(self.captures.codes, weights, np.column_stack(traits) if traits else None)
        model = Model(histories, self.lengths, formulas[0].terms, formulas[1].terms)
        return Candidate(formulas[0], formulas[1], model.fit())

    def candidates(self, capture: list[str], survival: list[str]) -> list[Candidate]:
        """Fit every pairing. Those that give an estimate come first, by AICc."""
        pairs, fitted = list(product(capture or ["constant"], survival or ["constant"])), {}
        for done, pair in enumerate(pairs):
            progress(done / len(pairs), "Fitting the models")
            candidate = self.candidate(*pair)
            fitted[candidate.capture.name, candidate.survival.name] = candidate
        return sorted(fitted.values(), key=lambda candidate: (bool(candidate.problem), round(candidate.fit.aicc, 6)))


def model_table(candidates: list[Candidate]) -> pd.DataFrame:
    """Make the `models` output."""
    rows = [
        (c.capture.name, c.survival.name, c.fit.model.size, c.fit.log_likelihood, c.fit.aicc, *c.fit.total, c.problem)
        for c in candidates
    ]
    models = pd.DataFrame(rows, columns=_MODEL_COLUMNS).astype({"aicc": float, "parameters": int})
    usable = models["problem"] == ""
    models["aicc"] = models["aicc"].where(np.isfinite(models["aicc"]))
    delta = models["aicc"].where(usable) - models["aicc"][usable].min()
    models.insert(5, "delta_aicc", delta)
    models.insert(6, "aicc_weight", akaike_weights(delta.to_numpy()))
    models.insert(9, "chosen", usable & (models.index == 0))
    return models


def coefficient_table(candidates: list[Candidate], occasions: list[str]) -> pd.DataFrame:
    """Make the `coefficients` output, in the covariates' own units."""
    rows: list[tuple[Any, ...]] = []
    for candidate in candidates:
        fit, terms = candidate.fit, []
        for name, formula, rate, labels in (
            ("capture", candidate.capture, fit.model.capture, np.array(occasions[1:])),
            ("survival", candidate.survival, fit.model.survival, np.array(occasions[:-1])),
        ):
            for period in range(rate.intercepts):
                shared = "occasion " + ", ".join(labels[rate.periods == period])
                terms.append((name, shared if formula.terms.by_time else "intercept", 1.0))
            terms += [(name, term, scale) for term, scale in formula.scales.items()]
        for (name, term, scale), value, se in zip(terms, fit.coefficients, np.sqrt(np.diag(fit.covariance))):
            rows.append((candidate.capture.name, candidate.survival.name, name, term, value / scale, se / scale))
    return pd.DataFrame(rows, columns=_COEFFICIENT_COLUMNS)
