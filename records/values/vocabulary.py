"""The words that crews write for species, ages, yes and no, and nothing. Imports no numerical library."""

from __future__ import annotations

import difflib
import re

from .spelling import squeezed

UNKNOWN, NO_REDDS, NO_FISH, OLD_REDD = "unknown", "no redds", "no fish", "old redd"
NOT_SPECIES = (UNKNOWN, NO_REDDS, NO_FISH, OLD_REDD)

MISSING = frozenset(("", "na", "n/a", "#n/a", "n.a.", "nan", "nat", "null", "<null>", "<na>", "(null)", "nodata"))
MISSING |= {"-", "--", "---", "\u2013", "\u2014", "\u2212", "-9999", "-9999.0", "-9999.00", "-9999,0", "-9999,00"}
NO_VALUE = frozenset((".", "?", "nd", "n.d.", "nr", "nm", "no data", "missing", "unknown", "unk", "not measured"))
NO_VALUE |= {"ns", "n/s", "n.s.", "n/c", "not surveyed", "no survey", "nc", "no count", "not counted"}
NO_VALUE |= {"n/s", "n/c", "n/d"}

NO_ID = NO_VALUE | {"none", "no id", "no flag", "not flagged", "unflagged", "unmarked", "unnamed", "no number", "tbd"}


def _meanings(spellings: dict[str, str]) -> dict[str, str]:
    return {squeezed(word): meaning for meaning, words in spellings.items() for word in (meaning, *words.split(","))}


_NOTHING = {NO_REDDS: "no redd, no new redds, no redds seen, no redds found, no redds observed, dummy, dummy redd"}
SPECIES = _meanings(
    {
        "chinook": "chinook salmon, king, king salmon, chin, chn, ck, chk, o. tshawytscha, oncorhynchus tshawytscha",
        "coho": "coho salmon, silver, silver salmon, co, coh, o. kisutch, oncorhynchus kisutch",
        "steelhead": "steelhead trout, steel head, sh, sth, sthd, stl, o. mykiss, oncorhynchus mykiss, o. m. irideus",
        "chum": "chum salmon, dog salmon, o. keta, oncorhynchus keta",
        "pink": "pink salmon, o. gorbuscha, oncorhynchus gorbuscha",
        "sockeye": "sockeye salmon, o. nerka, oncorhynchus nerka",
        "cutthroat": "cutthroat trout, o. clarkii, o. clarki, oncorhynchus clarkii",
        "bull trout": "s. confluentus, salvelinus confluentus",
        "pacific lamprey": "p. lamprey, pl, e. tridentatus, entosphenus tridentatus, lampetra tridentata",
        UNKNOWN: "unk, unkn, un, u, unid, unidentified, undetermined, unassigned, not identified, not recorded, "
        "no data, unknown species, unknown salmonid, unknown salmon, unidentified salmonid, salmonid, salmonid sp, "
        "salmonid spp, salmonid species, salmon sp, oncorhynchus sp, oncorhynchus spp, o. sp",
        OLD_REDD: "old, previous redd",
        NO_FISH: "none, no fish seen, no fish observed, nothing, nothing seen",
        **_NOTHING,
    }
)
AGES = _meanings(
    {
        "1": "new, new redd, nr, new since last survey, first time redd encountered",
        "2": "measurable, still measurable, visible and measurable, sv, still visible",
        "3": "visible, not measurable, no longer measurable, old, old redd",
        "4": "gone, nv, not visible, no longer visible, flag only, obscured",
        "5": "could not be seen, poor conditions, poor visibility",
        UNKNOWN: "unk, not recorded, no data, none",
        **_NOTHING,
    }
)
_FISH = re.compile(
    r"chinook|coho|steelhead|chum|pink|sockeye|kokanee|cutthroat|rainbow|redband|trout|salmo|char$|lamprey|varden|"
    r"grayling|whitefish|sturgeon"
)
_DOUBT = re.compile(
    r"\b(?:un(?:known|kn?|sure|certain|clear|id|ident\w*|determined|specified|assigned|confirmed)|ind[e\u00e9]t\w*"
    r"|(?:not|can ?not|can.?t|could ?n.?t|could not|do ?n.?t|do not|unable to) (?:be )?"
    r"(?:sure|certain|known?|tell|id\w*|determin\w*|specified|assigned)"
    r"|no id|inconnue?|non identifi\w*|desconocid[oa])\b"
)
_SAYS_NO_SPECIES = re.compile(
    r"\b(?:redds?|species|spp?|fish|salmon|salmonids?|anadromous|oncorhynchus|of|esp[e\u00e8]ce|salmonid\u00e9s?)\b|[\W_]"
)
WHOLLY = frozenset(("f", "c", "full", "all", "whole", "entire", "complete", "complet"))  # of a reach that was walked
FLAGS = dict.fromkeys(("1", "true", "t", "y", "yes", "x"), True) | dict.fromkeys(("0", "false", "f", "n", "no"), False)


def is_word_of_doubt(text: str) -> bool:
    """Whether a text says that the species is not known, and nothing more.

    >>> [is_word_of_doubt(text) for text in ("Not sure", "unknown anadromous salmonid", "unknown lamprey", "salmon")]
    [True, True, False, False]
    """
    rest, found = _DOUBT.subn("", " ".join(text.lower().replace("_", " ").split()))
    return bool(found) and not _SAYS_NO_SPECIES.sub("", rest)


def species_named(text: str) -> str:
    """Give a species' usual name, one of `NOT_SPECIES`, or else the text in lower case.

    >>> [species_named(text) for text in ("COHO SALMON", "O. mykiss", "SALMONID SP", "Coho (O. kisutch)", "Kokanee")]
    ['coho', 'steelhead', 'unknown', 'coho', 'kokanee']
    """
    plain = squeezed(text)
    if not plain:
        return UNKNOWN
    if plain not in SPECIES and is_word_of_doubt(text):
        return UNKNOWN
    parts = {SPECIES.get(squeezed(part)) for part in re.split(r"[()]", text) if part.strip()}
    return SPECIES.get(plain) or (len(parts) == 1 and parts.pop()) or " ".join(text.lower().split())


def names_a_fish(text: str) -> bool:
    """Tell whether some words name a fish whose redds are surveyed, even with a slip of the pen.

    >>> [names_a_fish(text) for text in ("CK", "winter_steelhead", "chinok", "park", "network")]
    [True, True, True, False, False]
    """
    known = set(SPECIES.values()) - set(NOT_SPECIES)
    name = species_named(text)
    return bool(name in known or _FISH.search(name) or difflib.get_close_matches(name, known, 1, 0.8))


def age_named(text: str) -> str | None:
    """Give an age's code from "1" to "5", `UNKNOWN` or `NO_REDDS`; None for anything else.

    >>> [age_named(text) for text in ("2.0", "NV", "1 - New", "1-2", "6")]
    ['2', '4', '1', None, None]
    """
    if coded := re.fullmatch(r"(?:age ?)?0*([1-5])(?:[.,]0+)?(?:[\s:=(-]+([a-z][a-z ,]{2,})\)?)?", text.lower()):
        worded = AGES.get(squeezed(coded[2] or ""), coded[1])
        return coded[1] if worded == coded[1] or {worded, coded[1]} == {"2", "3"} else None
    return None if re.search(r"\d", text) else AGES.get(squeezed(text) or UNKNOWN)
