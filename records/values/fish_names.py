"""Whether a name that is not among our species is plainly that of a fish. Imports no numerical library."""

from __future__ import annotations

import re
import unicodedata

from .spelling import squeezed
from .vocabulary import NOT_SPECIES, SPECIES


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text.casefold().replace("ø", "o")).encode("ascii", "ignore").decode()
    return re.findall(r"[a-z]+", plain)


_KINDS = frozenset(  # of fish, in the languages of the salmon's range, and their genera
    _words(
        "salmon trout char charr lamprey sucker whitefish grayling shad sturgeon chub minnow dace bass smelt "
        "pikeminnow sunfish walleye carp barbel eulachon cisco alewife herring seatrout "
        "saumon truite omble lamproie ombre alose touladi ouananiche lachs forelle meerforelle bachforelle seeforelle "
        "saibling neunauge asche trucha lamprea salmao truta trota laks lax orret sjoorret oring havsoring lohi zalm "
        "kokanee varden redband rainbow brook brown bull taimen huchen masu sewin cutbow "
        "oncorhynchus salmo salvelinus hucho parahucho thymallus coregonus prosopium lampetra petromyzon "
        "entosphenus catostomus alosa acipenser salar trutta fontinalis"
    )
)
_RUNS = frozenset(_words("spring summer fall autumn winter late early run coastal westslope lahontan yellowstone "
                         "bonneville bright tule upriver sea resident printemps ete automne hiver de d"))  # fmt: skip
_NOT_A_NAME = frozenset(
    _words(
        "probable probably prob possible possibly poss maybe likely presumed suspected unknown unidentified unsure "
        "or and ou et no not non sp spp test false redd redds nest wild hatchery natural jack jacks adult juvenile "
        "male female live dead carcass carcasses mixed other"
    )
)
_LATIN_SHORT = re.compile(r"[a-z]\. ?[a-z]{4,}(?: [a-z]{4,})?")  # S. alpinus
OURS = sorted(set(SPECIES.values()) - set(NOT_SPECIES))


def species_within(name: str) -> list[str]:
    """List our species that a longer name mentions.

    >>> species_within("probable coho"), species_within("coho/king"), species_within("brown trout")
    (['coho'], ['chinook', 'coho'], [])
    """
    words = _words(name)
    phrases = {squeezed("".join(words[start : start + size])) for size in (1, 2) for start in range(len(words))}
    return sorted({SPECIES[phrase] for phrase in phrases if phrase in SPECIES} - set(NOT_SPECIES))


def is_fish_name(name: str) -> bool:
    """Whether a name is that of one kind of fish or one run, with nothing else said.

    >>> [is_fish_name(name) for name in ("brown trout", "truite fario", "S. alpinus", "spring chinook", "saumon coho")]
    [True, True, True, True, True]
    >>> [is_fish_name(name) for name in ("probable coho", "coho (wild)", "test redd", "unoccupied", "trout?")]
    [False, False, False, False, False]
    """
    words = _words(name)
    if re.search(r"[?/+&\d]", name) or not _NOT_A_NAME.isdisjoint(words):
        return False
    if ours := species_within(name):
        others = [word for word in words if not species_within(word) and word not in ours[0].split()]
        return len(ours) == 1 and bool(others) and all(word in _RUNS or word in _KINDS for word in others)
    return not _KINDS.isdisjoint(words) or bool(_LATIN_SHORT.fullmatch(name.lower()))
