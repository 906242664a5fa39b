"""The tables that several tools share."""

from __future__ import annotations

from .schema import Column, Schema

REACH_ID = Column("reach_id", "id", "The reach's id.", aliases=("reach", "reach_name", "location_code"))
DATE = Column("date", "date", "The day of the survey.", required=True, aliases=("survey_date",))
SPECIES = Column("species", "species", "The species; blank or unknown where not identified.")
STRATUM = Column("stratum", "id", "The stratum that the reach belongs to.")
LENGTH_M = Column("length_m", "number", "The reach's length in metres.", minimum=0)

FRAME = Schema(
    (
        REACH_ID.needed(),
        Column("frame_order", "number", "The reach's place in the frame's order."),
        LENGTH_M,
        STRATUM,
        Column("subreach_of", "id", "For a sub-reach, the reach that it is surveyed with."),
        Column("downstream_id", "id", "The reach that this one flows into."),
        Column("stream_name", "text", "The stream's name."),
        Column("in_*", "flag", "Whether the reach is in the frame of the species named."),
    ),
    place="any",
)

SURVEYS = Schema((REACH_ID.needed(), DATE))

REDDS = Schema(
    (
        DATE,
        Column("redd_id", "id", "The id on the redd's flag."),
        REACH_ID,
        Column("age", "age", "1 new, 2 measurable, 3 visible, 4 gone, 5 could not be seen.", aliases=("redd_age",)),
        SPECIES,
        Column("pot_length_cm", "number", "Length of the pot."),
        Column("pot_width_cm", "number", "Width of the pot."),
        Column("pot_depth_cm", "number", "Depth of the pot."),
        Column("pot_substrate_cm", "number", "Size of the pot's substrate."),
        Column("tailspill_length_cm", "number", "Length of the tailspill."),
        Column("tailspill_width1_cm", "number", "First width of the tailspill."),
        Column("tailspill_width2_cm", "number", "Second width of the tailspill."),
        Column("tailspill_substrate_cm", "number", "Size of the tailspill's substrate."),
    ),
    place="point",
)

TOTALS = Schema(
    (
        Column("estimate", "number", "The estimate.", required=True),
        Column("se", "number", "Its standard error.", minimum=0),
        Column("lower", "number", "Lower limit of the interval."),
        Column("upper", "number", "Upper limit of the interval."),
        Column("cv", "number", "Standard error over estimate."),
        Column("confidence", "number", "The interval's level."),
        Column("method", "text", "The method that gave the estimate."),
        Column("quantity", "text", "What is estimated: redds, females, fish and so on."),
        Column("season", "id", "The season."),
        SPECIES,
    )
)
