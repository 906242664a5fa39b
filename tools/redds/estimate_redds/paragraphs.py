"""How a report describes the two methods, which depends on the settings of the run."""

from __future__ import annotations

import re

from ....engine.declaration import Method
from ...citations import GALLAGHER, LOCAL_VARIANCE, RICKER, STEVENS


def _protocol(settings: dict[str, str]) -> str:
    return (
        f"Redd totals follow California's coastal monitoring protocol ({RICKER.short}). "
        f"Redds not identified in the field {_species_rule(settings)}. Each reach's count "
        "was raised for redds built and lost between visits, by the survival of its flagged redds, and the reaches "
        "were expanded to the frame[ with the weights of the stored draw, {sample}]. Variance within reaches came "
        "from a bootstrap[ of {replicates} replicates]. The interval is symmetric and treats the assigned species as "
        f"known.{_variance(settings)}"
    )


def _calibrated(settings: dict[str, str]) -> str:
    return (
        f"The calibrated totals start from the same field protocol ({RICKER.short}), but share each "
        "unidentified redd among the species by its modelled probabilities. The uncertainty of those probabilities and "
        "of redd survival is carried into the total. The interval allows for skewed counts "
        f"and never falls below the redds identified in the field.{_variance(settings)}"
    )


def _species_rule(settings: dict[str, str]) -> str:
    if settings.get("assume_species", "unknown").lower() != "unknown":
        species = re.sub(r'[\[\]"]', "", settings["assume_species"])  # brackets would open a clause
        return f"were all taken to be {species}"
    if settings.get("species_method") == "logistic":
        return f"were given a species by logistic regression on their size and date ({GALLAGHER.short})"
    return "took the species of their[ {k}] nearest identified neighbours in place and date"


def _variance(settings: dict[str, str]) -> str:
    return f" {LOCAL_VARIANCE}" if settings.get("variance") == "local" else ""


PROTOCOL = Method("protocol", _protocol, (RICKER, GALLAGHER, STEVENS))
CALIBRATED = Method("calibrated", _calibrated, (RICKER, STEVENS))
