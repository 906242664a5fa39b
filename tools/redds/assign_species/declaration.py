"""Declaration of `assign_species`."""

from ....engine.declaration import Tool
from ....engine.parameters import Choice
from ... import options
from ..species import options as species_options

TOOL = Tool(
    "assign_species",
    "Assign species to redds",
    "redds",
    "Predict the species of each redd that was not identified in the field.\n\n"
    "The predictions come from the redds that were identified, in these records and in any training redds from "
    "other years. A field identification is never changed. Read the accuracy table before you rely on the result: "
    "it tells how often each species is recognised.",
    (
        options.REDDS,
        species_options.TRAINING,
        Choice(
            "method",
            "Method",
            "knn: a vote of the nearest identified redds in place and date, as in California's coastal monitoring. "
            "logistic: from redd size, substrate and date. calibrated: probabilities that add up to the right "
            "number of redds, for a scarce species too.",
            default="knn",
            choices=("knn", "logistic", "calibrated"),
        ),
        species_options.K,
        species_options.CANDIDATES,
        species_options.REFIT,
        species_options.DAY_ONE,
        options.SEASON_START,
    ),
    (species_options.REDDS, species_options.ACCURACY, species_options.CONFUSION),
    page="methods/species.md",
)
