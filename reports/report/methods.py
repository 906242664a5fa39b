"""A report's methods paragraphs, written from the totals' `method` and the settings of the run."""

from __future__ import annotations

import re

from ..wording import percent
from .document import Findings, Section

_RICKER = "Ricker et al. 2014"
_BERGMAN = "Bergman et al. 2012"
_GALLAGHER = "Gallagher and Gallagher 2005"
_STEVENS = "Stevens and Olsen 2003"

REFERENCES = {
    _BERGMAN: "Bergman, J. M., R. M. Nielson and A. Low. 2012. Central Valley Chinook salmon in-river escapement "
    "monitoring plan. California Department of Fish and Game, Fisheries Branch Administrative Report 2012-1.",
    _GALLAGHER: "Gallagher, S. P. and C. M. Gallagher. 2005. Discrimination of Chinook salmon, coho salmon, and "
    "steelhead redds and evaluation of the use of redd data for estimating escapement in several unregulated "
    "streams in northern California.",
    "Poxon": "Poxon, B. An investigation into the efficiency of observers to visually detect adult salmon spawning "
    "in the Prairie Creek watershed, Humboldt County, California. Master's thesis, Humboldt State University.",
    _RICKER: "Ricker, S., K. Lindke and C. Thompson. 2014. Results of regional spawning ground surveys and estimates "
    "of total salmonid redd construction in Mattole River, Humboldt and Mendocino Counties California, 2012. "
    "California Department of Fish and Wildlife.",
    "See 2020": "See, K. 2020. Estimates of Wenatchee steelhead redds in 2018. Biomark.",
    _STEVENS: "Stevens, D. L. and A. R. Olsen. 2003. Variance estimation for spatially balanced samples of "
    "environmental resources. Environmetrics 14: 593-610.",
}

# A clause in [brackets] is written only if the settings hold every {name} in it.
_METHODS = {
    "protocol": f"Redd totals follow California's coastal monitoring protocol ({_RICKER}). "
    "[{species_rule} ]Each reach's count "
    "was raised for redds built and lost between visits, by the survival of its flagged redds, and the reaches were "
    "expanded to the frame[ with the weights of the stored draw, {sample}]. Variance within reaches came from a "
    "bootstrap[ of {replicates} replicates]. The interval is symmetric and treats the assigned species as known.",
    "calibrated": f"The calibrated totals start from the same field protocol ({_RICKER}), but share each "
    "unidentified redd among the species by its modelled probabilities. The uncertainty of those probabilities and "
    "of redd survival is carried into the total. The interval allows for skewed counts "
    "and never falls below the redds identified in the field.",
    "stratified_index": "The stratified index multiplies each stratum's density in the surveyed reaches by its length "
    f"of habitat, and converts redds to females and fish ({_GALLAGHER}).[ Females per redd were set by: "
    "{females_per_redd}.][ There were taken to be {males_per_female} males per female.]",
    "gauc": "Each reach's redds are the area under a Gaussian curve fitted to its counts of new redds, or its count "
    "where no curve fits, divided by the observers' modelled net error (See 2020).[ The net error model was fitted to "
    "the trials in {trials}.]",
    "local": "The total is the weighted sum of the surveyed reaches[' {value}], with the local neighbourhood variance "
    f"of a spatially balanced sample ({_STEVENS}).",
    "srs": "The total is the weighted sum of the surveyed reaches[' {value}], with the variance of a simple random "
    f"sample in each stratum ({_RICKER}).",
    "auc_trapezoid": "Live counts were joined by straight lines, and the fish-days under them divided by residence "
    "time[ ({residence_days} days)] and observer efficiency[ ({efficiency})], as in the thesis of Poxon.",
    "auc_gaussian": "A Gaussian curve was fitted to the live counts, and the fish-days under it divided by residence "
    "time[ ({residence_days} days)] and observer efficiency[ ({efficiency})], as in the thesis of Poxon.",
    "cjs": "Escapement comes from the superpopulation Cormack-Jolly-Seber model of tagged and chopped carcasses "
    f"({_BERGMAN}).[ The terms tried were {{capture}} for capture and {{survival}} for survival.]"
    "[ Bootstrap replicates: {replicates}.]",
    "jolly_seber": f"Escapement comes from the Jolly-Seber model of tagged and chopped carcasses ({_BERGMAN})."
    "[ Bootstrap replicates: {replicates}.]",
    "petersen": f"Abundance is Chapman's form of the Petersen estimate, for a closed population ({_BERGMAN}).",
    "schnabel": f"Abundance is Schnabel's estimate over several occasions, for a closed population ({_BERGMAN}).",
    "schaefer": f"Abundance is the modified Schaefer estimate ({_BERGMAN}).",
    "aerial": f"The total was expanded for spawning outside the surveyed section by aerial redd counts ({_BERGMAN}).",
    "sex_ratio": f"Females were expanded to all fish by the sex ratio ({_BERGMAN}).",
    "smooth": "Net daily counts[, corrected for detection by the trials in {trials},] were expanded for partial days, "
    f"and outages were filled by a smooth model of the run ({_BERGMAN}).[ The interval is from {{replicates}} "
    "replicates of the season.]",
    "bayesian": "Net daily counts[, corrected for detection by the trials in {trials},] were expanded for partial "
    f"days, and outages were filled by Bayesian posterior prediction ({_BERGMAN}).[ The interval is from "
    "{replicates} replicates of the season.]",
    "creel": "Effort from angler counts was multiplied by catch rates from interviews, and expanded by section, month "
    f"and day type ({_BERGMAN}).",
    "shares": f"The shares among the fish sampled were applied to the escapement ({_BERGMAN}).",
    "coded_wire_tags": "Recovered coded-wire tags were expanded for the share of each release that was tagged and "
    f"the share of the run that was sampled ({_BERGMAN}).",
}


def methods_section(findings: Findings) -> Section:
    """Describe each method in the totals and the comparison, and list the works cited."""
    texts = dict.fromkeys(findings.totals["method"], findings.settings)
    if findings.comparison is not None:
        texts.update({name: {} for name in findings.comparison["method"] if name not in texts})
    paragraphs = [_described(method, settings) for method, settings in texts.items() if method]
    levels = findings.totals["confidence"].dropna().unique()
    closing = [f"Intervals are at the {percent(levels[0])} level."] if len(levels) == 1 else []
    closing += [_filled("[The random seed was {seed}.]", findings.settings)]
    paragraphs = [text for text in (*paragraphs, " ".join(closing).strip()) if text]
    return Section("Methods", paragraphs, [full for short, full in REFERENCES.items() if short in " ".join(paragraphs)])


def _described(method: str, settings: dict[str, str]) -> str:
    """Describe a method, or a chain of them such as cjs+aerial."""
    steps = method.split("+")
    settings = {**settings, "species_rule": _species_rule(settings)}
    if settings.get("variance") == "local" and steps[0] in ("protocol", "calibrated"):
        steps.insert(1, "local")
    return " ".join(
        _filled(_METHODS[step], settings) if step in _METHODS else f'The totals were made by the method "{step}".'
        for step in steps
    )


def _species_rule(settings: dict[str, str]) -> str:
    """Say how the protocol's unidentified redds got their species."""
    if settings.get("assume_species", "unknown").lower() != "unknown":
        rule = f"were all taken to be {settings['assume_species']}, and are counted with the identified ones"
    elif settings.get("species_method") == "logistic":
        rule = f"were given a species by logistic regression on their size and date ({_GALLAGHER})"
    else:
        rule = _filled("took the species of their[ {k}] nearest identified neighbours in place and date", settings)
    return f"Redds not identified in the field {rule}."


def _filled(text: str, settings: dict[str, str]) -> str:
    """Keep the bracketed clauses whose settings are known.

    >>> _filled("A bootstrap[ of {replicates}][, seed {seed}].", {"seed": "7"})
    'A bootstrap, seed 7.'
    """
    plain = {name: re.sub(r'[\[\]"]|\.0$', "", value) for name, value in settings.items()}

    def clause(match: re.Match[str]) -> str:
        known = all(name in plain for name in re.findall(r"{(\w+)}", match[1]))
        return match[1].format_map(plain) if known else ""

    return re.sub(r"\[(.*?)\]", clause, text)
