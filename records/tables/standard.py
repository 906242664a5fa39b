"""The tables that several tools share."""

from __future__ import annotations

from dataclasses import replace

from .schema import Column, Schema

REACH_ID = Column(
    "reach_id",
    "id",
    "The reach's id.",
    aliases=("reach", "reach_name", "location_code", "reach_code", "reach_number", "reach_no", "surveyed_reach"),
)
DATE = Column(
    "date",
    "date",
    "The day of the survey.",
    required=True,
    aliases=("survey_date", "visit_date", "sample_date", "observation_date", "obs_date", "date_surveyed", "date_time"),
)
SPECIES = Column(
    "species",
    "species",
    "The species; blank or unknown where not identified.",
    aliases=("species_code", "species_name", "redd_species", "common_name", "spp", "sp"),
)
SEX = Column("sex", "text", "F or M; blank or U where not known.")
STRATUM = Column(
    "stratum",
    "id",
    "The stratum that the reach belongs to.",
    aliases=("strata", "stratum_id", "stratum_name"),
    hints="strat(um|a)",
)
LENGTH_M = Column("length_m", "number", "The reach's length in metres.", aliases=("reach_length",), minimum=0)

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
HAND_EDITED_FRAME = Schema(
    (replace(REACH_ID, required=True, blank_ok=True), *FRAME.columns[1:]), "line", place_required=True, mended=True
)

_UNIT = "(miles?|mi|km|kms|kilomet(er|re)s?|m|met(er|re)s?|ft|feet)"
_RIVER = rf"(((river|riv|stream|r)?(miles?|mi|km|kilomet(er|re)s?)|rm|pk){_UNIT}?)"


def _end(name: str, help: str, words: str, *others: str) -> Column:
    return Column(name, "number", help, spare="|".join((f"({words}){_RIVER}", f"{_RIVER}({words})", *others)))


_LOWER, _UPPER = (
    "from|start|begin|beg|lower|low|bottom|downstream|down|ds|min|aval|d[eé]but",
    "to|end|stop|upper|high|top|upstream|up|us|max|amont|fin",
)
STREAM = Column(
    "stream",
    "id",
    "The stream that river miles or kilometres are measured along.",
    spare="(stream|river|creek|waterbody|tributary|watercourse|rivi[eè]re|coursdeau)(name)?",
)
RIVER_KM = Column("river_km", "number", "The river mile or kilometre; the header or `units` says which.", spare=_RIVER)
FROM_KM = _end("from_km", "The river mile or kilometre at one end of the stretch walked.", _LOWER)
TO_KM = _end("to_km", "The river mile or kilometre at its other end.", _UPPER)
SURVEYED_M = Column(
    "surveyed_m",
    "number",
    "The length walked, where that may be less than the reach.",
    minimum=0,
    spare=f"((length|len|distance|dist|{_UNIT})(surv(e|ey|eye|eyed)?|walk(e|ed)?|covered)|(survey|surveyed|walked)(length|distance|dist))"
    f"(in)?{_UNIT}?|(surveyed|walked){_UNIT}|(longueur|distance)(parcourue|prospect[eé]e){_UNIT}?",
)
SHARE_WALKED = Column(
    "share_walked",
    "number",
    "The part of the reach that was walked, as a percentage or from 0 to 1.",
    spare="(share|percent|pct|proportion|fraction)(ofreach)?(walked|surveyed)",
)
OBSERVER = Column(
    "observer",
    "id",
    "Who recorded the row, so that two crews' counts of one reach and day are not added unasked.",
    spare="(survey|field|lead)?(observer|observateur|surveyor|crew|team|[eé]quipe|snorkeler)s?(name|id|initials|no|number)?",
)
SURVEY_PASS = Column(
    "survey_pass", "id", "Which pass over the reach on that day.", spare="(survey)?(pass|replicate)(id|no|num|number)?"
)

REDD_FRAME = replace(
    FRAME,
    columns=(
        *FRAME.columns,
        STREAM,
        _end("from_km", "The river mile or kilometre at the reach's lower end.", _LOWER, _RIVER),
        replace(TO_KM, help="The same at its upper end. Without it, the reach's length is added to the lower."),
    ),
)

SURVEYED = Column("surveyed", "flag", "No for a visit that was planned but did not take place.")
_WALKED_REACH = replace(
    REACH_ID,
    help="The reach's id. A span (`from_km`, `to_km`) or a GPS track can stand in for it.",
    required=True,
    stand_ins=(("from_km", "to_km"), ("lines",)),
)
SURVEYS = Schema((_WALKED_REACH, DATE, SURVEYED, STREAM, FROM_KM, TO_KM, SURVEYED_M, SHARE_WALKED))


def _size(name: str, help: str, largest_cm: float, *aliases: str) -> Column:
    if name.startswith("tailspill"):
        spellings = (name.removesuffix("_cm"), *aliases)
        aliases += tuple(text.replace("tailspill", word) for text in spellings for word in ("tail", "ts", "tailspin"))
    return Column(name, "number", help, aliases=aliases, minimum=0, maximum=largest_cm, lenient=True)


REDDS = Schema(
    (
        DATE,
        Column(
            "redd_id",
            "id",
            "The id on the redd's flag.",
            aliases=("redd_name", "redd_number", "redd_no", "flag_id", "flag_number", "sgs_redd_name"),
        ),
        REACH_ID,
        Column(
            "age",
            "age",
            "1 new, 2 measurable, 3 visible, 4 gone, 5 could not be seen.",
            aliases=("redd_age", "age_code", "redd_status", "age_class"),
        ),
        SPECIES,
        Column(
            "redd_count",
            "count",
            "How many new redds the row stands for; 0 for a visit that found none.",
            aliases=("number_of_redds", "n_redds", "new_redds", "count", "redds"),
            minimum=0,
            maximum=100_000,
        ),
        _size("pot_length_cm", "Length of the pot.", 1500),
        _size("pot_width_cm", "Width of the pot.", 1500),
        _size("pot_depth_cm", "Depth of the pot.", 500),
        _size("pot_substrate_cm", "Size of the pot's substrate.", 100),
        _size("tailspill_length_cm", "Length of the tailspill.", 1500),
        _size("tailspill_width1_cm", "First width of the tailspill.", 1500, "tailspill_width"),
        _size("tailspill_width2_cm", "Second width of the tailspill.", 1500, "tailspill_width"),
        _size("tailspill_substrate_cm", "Size of the tailspill's substrate.", 100),
        STREAM,
        RIVER_KM,
        OBSERVER,
        SURVEY_PASS,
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
