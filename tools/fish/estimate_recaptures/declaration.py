"""Mark-recapture for a closed population."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Method, Output, Tool
from ....engine.parameters import Choice, Input, Number
from ....records.tables.schema import Column, Schema
from ....records.tables.standard import DATE
from ... import options
from ...citations import BERGMAN
from ..survey_options import CHOPS, HISTORIES, OCCASION

_MARKED = "Fish newly tagged and released."
_EXAMINED = "Fish checked for tags, those with a tag included."
_RECAPTURED = "Fish found with a tag."

TOOL = Tool(
    name="estimate_recaptures",
    label="Closed mark-recapture",
    group="fish",
    help="Estimate a closed population from tagged fish, by the Chapman-Petersen, Schnabel or modified Schaefer "
    "method.\n\n"
    "Give three numbers (marked, examined, recaptured), or a table of counts by occasion, or capture histories.\n\n"
    "These methods assume that no fish arrives or leaves while the samples are taken. Carcasses do both, which "
    "biases the estimate: for a carcass survey, use Escapement from carcasses.",
    parameters=(
        Number("marked", "Fish tagged", f"For two samples. {_MARKED}", whole=True, minimum=1),
        Number("examined", "Fish examined later", f"For two samples. {_EXAMINED}", whole=True, minimum=1),
        Number("recaptured", "Tagged fish among them", f"For two samples. {_RECAPTURED}", whole=True, minimum=0),
        Input(
            "occasions",
            "Counts by occasion",
            "A row per occasion, the first tagging included.",
            schema=Schema(
                (
                    replace(OCCASION, help="The occasion's number. Give this or date."),
                    replace(DATE, required=False, help="The occasion's day."),
                    Column("examined", "count", _EXAMINED, True, aliases=("caught", "handled"), minimum=0),
                    Column("recaptured", "count", _RECAPTURED, True, aliases=("recaptures",), minimum=0),
                    Column("marked", "count", _MARKED, True, aliases=("tagged", "newly_marked"), minimum=0),
                    Column("removed", "count", "Untagged fish killed or chopped.", minimum=0),
                    Column("removed_marked", "count", "Recaptures killed or chopped.", minimum=0),
                    Column(
                        "from_*",
                        "count",
                        "For Schaefer: recaptures last released on the first occasion (from_1), the second, and so on.",
                        minimum=0,
                    ),
                )
            ),
        ),
        replace(HISTORIES, required=False),
        CHOPS,
        Choice(
            "method",
            "Method",
            "petersen is Chapman's form, with the occasions pooled if there are more than two. schnabel suits tagging "
            "on every occasion. schaefer is the modified form once used for Central Valley carcass surveys.",
            default="petersen",
            choices=("petersen", "schnabel", "schaefer"),
        ),
        replace(options.REPLICATES, help="For Schaefer: how many times to resample for the standard error."),
        options.CONFIDENCE,
        options.SEED,
    ),
    outputs=(
        Output(
            "totals", "Population", "The estimate and its interval, with the `marked`, `examined` and `recaptured`."
        ),
    ),
    page="methods/closed-recapture.md",
    methods=(
        Method(
            "petersen",
            f"Abundance is Chapman's form of the Petersen estimate, for a closed population ({BERGMAN.short}).",
            (BERGMAN,),
        ),
        Method(
            "schnabel",
            f"Abundance is Schnabel's estimate over several occasions, for a closed population ({BERGMAN.short}).",
            (BERGMAN,),
        ),
        Method("schaefer", f"Abundance is the modified Schaefer estimate ({BERGMAN.short}).", (BERGMAN,)),
    ),
)
