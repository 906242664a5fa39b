"""Declaration of `estimate_redds`."""

from dataclasses import replace

from ....engine.declaration import FIGURES, Output, Tool
from ....engine.parameters import Choice
from ....records.tables import standard
from ... import options
from ..species import options as species_options
from ..species.options import ASSUME_SPECIES
from .paragraphs import CALIBRATED, PROTOCOL

# For redds that are the visits too.
_OF_A_VISIT = (standard.FROM_KM, standard.TO_KM, standard.SURVEYED_M, standard.SHARE_WALKED)

TOOL = Tool(
    "estimate_redds",
    "Estimate redd totals",
    "redds",
    "Estimate how many redds each species built in the whole frame, season by season, with intervals.\n\n"
    "Unknown redds are given a species. Each surveyed reach's count is raised for the redds that were built and "
    "lost between visits, judged by how many flagged redds stayed visible. The reaches are then expanded to the "
    "frame, or to a species' own frame where there is a column such as in_coho. A reach without visits is never "
    "taken as zero.",
    (
        options.REDD_FRAME,
        replace(
            options.SURVEYS,
            help=f"{options.SURVEYS.help} Leave it out if the redds have a row for each visit, with its count.",
            required=False,
            keeps_position=True,
        ),
        replace(options.REDDS, schema=replace(standard.REDDS, columns=(*standard.REDDS.columns, *_OF_A_VISIT))),
        options.SAMPLE,
        species_options.TRAINING,
        replace(ASSUME_SPECIES, advanced=True),
        Choice(
            "method",
            "Method",
            "protocol: as in California's coastal monitoring (Ricker and others 2014), for continuing an agency's "
            "series. calibrated: also allows for species having been guessed and for skewed counts; choose it for a "
            "scarce species.",
            default="protocol",
            choices=("protocol", "calibrated"),
        ),
        Choice(
            "variance",
            "Variance between reaches",
            "srs: as for a simple random sample, the protocol's own. local: compares each reach with its neighbours, "
            "which is narrower where redds follow a trend in space; it needs a spatially balanced sample.",
            default="srs",
            advanced=True,
            choices=("srs", "local"),
        ),
        Choice(
            "species_method",
            "How the protocol assigns species",
            "knn: a vote of the nearest identified redds. logistic: from redd size, substrate and date.",
            default="knn",
            advanced=True,
            choices=("knn", "logistic"),
        ),
        species_options.K,
        species_options.CANDIDATES,
        species_options.REFIT,
        species_options.DAY_ONE,
        options.SEASON_START,
        options.MAX_SNAP_M,
        options.UNSURVEYED,
        replace(options.REPLICATES, help="How many times the protocol resamples survival. Calibrated needs none."),
        options.CONFIDENCE,
        options.SEED,
    ),
    (
        Output(
            "totals",
            "Redd totals",
            "A row per `season` and `species`: the `estimate` with its `se` and interval; `reaches_surveyed` of "
            "`reaches_in_frame`; `redds_counted` in them (for calibrated, a sum of probabilities), of which "
            "`redds_identified` in the field. `within_variance` "
            "(summed over reaches), `between_variance` (of one reach) and their `within_pct` and `between_pct` follow "
            "the protocol's reports. `within_pct_of_total` and `between_pct_of_total` are the shares of the total's "
            "own variance: read these to see whether more visits or more reaches would help.",
            shown=(*FIGURES, "reaches_surveyed", "redds_counted"),
        ),
        Output(
            "reaches",
            "Redds by reach",
            "A row per season, species and surveyed reach, its sub-reaches included: `visits`, `redds_counted`, "
            "`redds_identified`, `flags_at_risk` and `flags_survived`, `survival` from one visit to the next (blank "
            "where there is none to estimate), `estimate`, `se`, `weight` in the total (0 outside the species' frame), "
            "and `length_m` and `redds_per_km` (blank where the frame has no lengths). With spans, tracks or "
            "lengths walked, also `share_walked`.",
            geometry="any",
            style="reaches",
        ),
        species_options.REDDS,
        replace(species_options.ACCURACY, secondary=True),
        species_options.CONFUSION,
    ),
    page="methods/redd-totals.md",
    methods=(PROTOCOL, CALIBRATED),
)
