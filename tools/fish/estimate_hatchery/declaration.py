"""Declaration of `estimate_hatchery`."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import FIGURES, Method, Output, Tool
from ....engine.parameters import Choice, Input
from ....records.tables.schema import Column, Schema
from ... import options
from ...citations import BERGMAN
from ..counter_options import CLIPPED, ESCAPEMENT, RUN_COLUMNS

_TAG_CODE = Column("tag_code", "id", "The coded-wire tag's code.", True, aliases=("cwt_code", "cwt", "code"))
_FISH = Schema(
    (
        replace(CLIPPED, required=True, blank_ok=True),
        replace(
            _TAG_CODE,
            help="The code read from a clipped fish; shed where the head held no tag; blank or lost where the head "
            "was not taken or the tag could not be read.",
            blank_ok=True,
        ),
        *RUN_COLUMNS,
    )
)
_RELEASES = Schema(
    (
        _TAG_CODE,
        Column("released", "number", "All fish released, tagged or not.", True, aliases=("total_released",), minimum=1),
        Column(
            "tagged",
            "number",
            "Those released with both a clip and a tag, net of shed tags.",
            required=True,
            aliases=("marked", "total_tagged", "total_marked"),
            minimum=1,
        ),
        Column("release_group", "id", "A name under which to add codes together, such as hatchery and brood year."),
    )
)

TOOL = Tool(
    "estimate_hatchery",
    "Estimate the hatchery share",
    "counters",
    "Estimate the hatchery fish in a run, by release group, from coded-wire tags.\n\n"
    "Each tag is expanded for the untagged fish of its release, for clipped fish whose tag was not read, and for the "
    "part of the run that was not examined. What remains is of natural origin, or from releases with no tags.",
    (
        Input("fish", "Fish examined", "A row per fish examined for a clip, clipped or not.", True, schema=_FISH),
        Input("releases", "Releases", "A row per tag code.", required=True, schema=_RELEASES),
        *ESCAPEMENT,
        Choice(
            "unknown_tags",
            "Codes missing from the releases",
            "Whether to stop at such a code, or to treat it as unread and apportion it like the tags that were read.",
            default="stop",
            advanced=True,
            choices=("stop", "unread"),
        ),
        options.CONFIDENCE,
    ),
    (
        Output(
            "totals",
            "Totals",
            "Fish by `origin` (hatchery, natural), with their `share`, `share_se`, `share_lower` and `share_upper`.",
            shown=(*FIGURES, "share"),
        ),
        Output(
            "groups",
            "Release groups",
            "The same for each `release_group` found, with its `tags` and its three expansions: `production_factor`, "
            "`unread_factor` and `sample_factor`.",
        ),
    ),
    page="methods/composition.md",
    methods=(
        Method(
            "coded_wire_tags",
            "Recovered coded-wire tags were expanded for the share of each release that was tagged and the share "
            f"of the run that was sampled ({BERGMAN.short}).",
            (BERGMAN,),
        ),
    ),
)
