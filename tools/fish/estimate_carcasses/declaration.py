"""Escapement from a carcass mark-recapture survey."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from typing import Any

from ....engine.declaration import FIGURES, Method, Output, Tool
from ....engine.parameters import Choice, Input, Names
from ....records.tables.schema import Column, Schema
from ....records.tables.standard import DATE
from ... import options
from ...citations import BERGMAN
from ..survey_options import CHOPS, HISTORIES, OCCASION, TAG, TRAITS


def _is_source(item: Any) -> bool:
    """Tell a file or a table in a list from a length, which may be written as text."""
    return isinstance(item, os.PathLike) or hasattr(item, "columns") or bool(re.search(r"\.[a-z]{3}", str(item), re.I))


@dataclass(frozen=True)
class _Lengths(Input):
    """A table that Python callers may give as a list of lengths."""

    also_takes = "Iterable[float]"

    def parse(self, value: Any) -> Any:
        if isinstance(value, (list, tuple)) and value and all(map(_is_source, value)):
            return value
        if isinstance(value, (list, tuple)) or getattr(value, "ndim", None) == 1:
            import pandas as pd

            return pd.DataFrame({"interval": list(value)})
        return value


_TERMS = (
    "constant, time (its own value on each occasion), trend, or a covariate such as sex or length. Join terms with +, "
    "as in sex+length. List several, as in constant, sex, length, to compare them by AICc."
)

TOOL = Tool(
    name="estimate_carcasses",
    label="Escapement from carcasses",
    group="fish",
    help="Estimate escapement from tagged and recaptured carcasses, with the superpopulation Cormack-Jolly-Seber "
    "model.\n\n"
    "Every pairing of the capture and survival models that you list is fitted, and the one with the lowest AICc gives "
    "the estimate. If none can be fitted, the Jolly-Seber estimator stands in and a note says so. The four files kept "
    "for R's escapeMR are read as they are.\n\n"
    "Surveys must start before carcasses begin to leave the river and go on until none arrives.",
    parameters=(
        HISTORIES,
        CHOPS,
        Input(
            "covariates",
            "Covariates",
            "A row per tag with sex, length or anything else measured. They may be columns of the histories instead.",
            schema=Schema((TAG, *TRAITS)),
        ),
        _Lengths(
            "intervals",
            "Intervals between occasions",
            "Where surveys are not evenly spaced: the time between them in any unit, in one row or one column, or the "
            "date of each. Further columns, such as flow, can be named as covariates.",
            schema=Schema(
                (
                    Column(
                        "interval",
                        "number",
                        "The time from one occasion to the next.",
                        aliases=("days", "weeks", "interval_days", "interval_weeks", "intervals", "length"),
                    ),
                    replace(DATE, required=False, help="The day of each occasion, instead of the intervals."),
                    replace(OCCASION, help="The order of the rows, where they are not in order."),
                )
            ),
        ),
        Names("capture", "Chance of finding a carcass depends on", _TERMS, default="constant"),
        Names("survival", "Chance that a carcass stays depends on", _TERMS, default="constant"),
        Choice(
            "method",
            "Method",
            "cjs is the Cormack-Jolly-Seber model. jolly_seber needs no fitting but takes no covariates.",
            default="cjs",
            choices=("cjs", "jolly_seber"),
        ),
        replace(
            options.REPLICATES,
            help="How many times to resample the carcasses for the interval. 0 gives a quick, approximate interval.",
            default=1000,
            minimum=0,
        ),
        options.CONFIDENCE,
        options.SEED,
    ),
    outputs=(
        Output(
            "totals",
            "Escapement",
            "The estimate and its interval, the `capture` and `survival` models behind it, the carcasses `handled`, "
            "the `recaptures`, and how many of the `replicates` were `failed_replicates`.",
            shown=(*FIGURES, "handled", "recaptures"),
        ),
        Output(
            "models",
            "Models",
            "Each model, best first: `parameters`, `log_likelihood`, `aicc`, `delta_aicc`, `aicc_weight`, its "
            "`estimate` and approximate `se`, and whether it is `chosen` or why it cannot be (`problem`).",
        ),
        Output(
            "occasions",
            "Occasions",
            "For each occasion: carcasses `handled`, `recaptured`, `released` and `chopped`, the `capture_prob`, the "
            "`abundance` of carcasses, and `survival_prob`, `births` and `adjusted_births` up to the next. Blank where "
            "the method gives no value.",
        ),
        Output(
            "coefficients",
            "Coefficients",
            "Each model's terms on the logit scale, with standard errors. A slope is per unit of its covariate, and "
            "intercepts are at the covariates' means.",
            secondary=True,
        ),
    ),
    page="methods/carcasses.md",
    methods=(
        Method(
            "cjs",
            "Escapement comes from the superpopulation Cormack-Jolly-Seber model of tagged and chopped carcasses "
            f"({BERGMAN.short}).[ The terms tried were {{capture}} for capture and {{survival}} for survival.][ "
            "Bootstrap replicates: {replicates}.]",
            (BERGMAN,),
        ),
        Method(
            "jolly_seber",
            f"Escapement comes from the Jolly-Seber model of tagged and chopped carcasses ({BERGMAN.short}).[ "
            "Bootstrap replicates: {replicates}.]",
            (BERGMAN,),
        ),
    ),
)
