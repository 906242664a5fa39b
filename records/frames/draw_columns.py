"""The columns of a stored draw. Imports no numerical library."""

from __future__ import annotations

import re
from dataclasses import replace

from ..tables.schema import Column, Schema
from ..tables.standard import REACH_ID, SPECIES, STRATUM

# A draw is stored in the oldest format that holds it. Add one when an older release would misread a new draw.
FORMAT = 1
DATED_FORMAT = 2  # has opened_year, closed_year or earlier
NEWEST_FORMAT = DATED_FORMAT
METHODS = ("grts", "stream_order", "pivotal")  # those that are spatially balanced
GIVEN = "given"  # the method that keeps the frame's own order
BASE, REPLACEMENT, REFUSED, OUT_OF_TARGET = "base", "replacement", "refused", "out_of_target"
UNSTRATIFIED = "all"
STATUSES = {  # by each word for them, without spaces or punctuation
    word: status
    for status, words in {
        BASE: "base primary selected sampled surveyed target legacy census",
        REPLACEMENT: "replacement over oversample oversamp reserve",
        REFUSED: "refused denied accessdenied noaccess inaccessible nonresponse notsurveyed notsampled "
        "targetnotsampled landownerdenial ld physicalbarrier pb unsampleable otherwiseunsampleable",
        OUT_OF_TARGET: "outoftarget nontarget nt",
    }.items()
    for word in words.split()
}

CENSUS = Column("census", "flag", "Yes for a reach that is surveyed every year, outside the random sample.")
SEASON = Column("season", "id", "The season, where a reach has a row for each.")
WEIGHT = Column("weight", "number", "How many reaches of the frame this one stands for.", aliases=("wgt",), minimum=0)

_DESIGN = (
    STRATUM,
    Column("draw_order", "count", "The reach's rank in the draw."),
    Column("status", "text", "base, replacement, refused or out_of_target.", aliases=("siteuse",)),
    Column("panel", "text", "The panel that says in which years the reach is surveyed."),
    Column("inclusion_prob", "number", "The chance of being drawn.", aliases=("ip",), minimum=0, maximum=1),
    Column("selection", "text", "random; or census, legacy or certain for a reach that stands for itself alone."),
    Column("every_years", "count", "The years from one survey of the reach's panel to the next.", minimum=1),
    Column("first_year", "count", "The year in which the first season of the reach's panel starts."),
    Column("opened_year", "count", "For habitat added after the draw, the year in which its first season starts."),
    Column("closed_year", "count", "For habitat that was lost, the year in which the first season without it starts."),
    Column("replaces", "text", "For a replacement brought in, the id of the reach that it replaces."),
    Column("draw_method", "text", "grts, stream_order or pivotal, which say that the sample is spatially balanced."),
    Column("frame_units", "count", "How many sampling units the frame had at the draw."),
    Column("draw_format", "count", "The version of the stored draw's format."),
    Column("eval_status", "text", "spsurvey's record of a site: NotEval, Sampled, NonTarget, Landowner_Denial ..."),
    Column("size_cv", "number", "In a year's list, how unsure the share of the frame in target is.", minimum=0),
)

SAMPLE = Schema((REACH_ID.needed(), WEIGHT, *_DESIGN), place="any")
# A sample that carries its own values needs no ids.
WEIGHTED_SAMPLE = Schema(
    (replace(WEIGHT, required=True, blank_ok=True), REACH_ID, SEASON, SPECIES, *_DESIGN), place="any"
)


def added_stratum(stratum: str, year: int, again: int = 1) -> str:
    """Name the stratum of the reaches added to one of the frame's in a year, perhaps for the second time.

    >>> added_stratum("all", 2027), added_stratum("river", 2027, 2)
    ('added 2027', 'river added 2027 (2)')
    """
    return f"{'' if stratum == UNSTRATIFIED else stratum} added {year}{f' ({again})' if again > 1 else ''}".strip()


def stratum_in_frame(stratum: str) -> str:
    """Undo `added_stratum`."""
    return re.sub(r"(^| )added \d{4}( \(\d+\))?$", "", stratum) or UNSTRATIFIED
