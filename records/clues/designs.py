"""Clues to the columns of stream lines, frames, samples and totals, and to the measures that only some runs need."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import listed
from ...questions import Answer
from ..frames.draw_columns import METHODS
from ..tables.schema import Column
from ..values.vocabulary import names_a_fish, species_named
from .attributes import Attribute, Test, is_blank
from .leads import Clue, Doubt, Lead, View
from .profile import MOST, MOST_CODES, Profile, paired, phrase

_LARGEST = 1e5  # no weight or measure, but a coordinate or an id


def _between(low: float, high: float = _LARGEST, varied: bool = False) -> Test:
    def test(view: View, own: Profile) -> bool:
        if own.numbers is None or own.is_dates:
            return False
        least, most = np.nanmin(own.numbers), np.nanmax(own.numbers)
        return bool(low <= least and most <= high and (least < most or not varied))

    return test


def _among(pattern: str, needed: str = "") -> Test:
    """Make the test that every cell is one of some words, and that some cell is one of the `needed`."""

    def test(view: View, own: Profile) -> bool:
        if len(own.glance) > MOST_CODES or own.numbers is not None:
            return False
        texts = [phrase(text) for text in own.glance]
        return all(re.fullmatch(pattern, text) for text in texts) and any(re.match(needed, text) for text in texts)

    return test


def _codes(view: View, own: Profile) -> bool:
    """Whether the cells put every row in one of a few classes."""
    few = 2 <= len(own.glance) <= min(MOST_CODES, max(2, len(own.column) / 2))
    return few and own.filled.mean() >= MOST and not own.is_dates and (own.numbers is None or own.whole is not None)


def _flags(view: View, own: Profile) -> bool:
    return own.flags is not None and (len(set(own.flags.values())) > 1 or not own.filled.all())


def _ranks(view: View, own: Profile) -> bool:
    return own.whole is not None and len(own.rows_by_text) == own.filled.sum() >= MOST * len(own.column)


def _other_reaches(view: View, own: Profile) -> bool:
    """Whether the cells are ids of the table's own reaches, each on another's row."""
    if (ids := view.read("reach_id")) is None or own.flags is not None:
        return False
    if own.numbers is not None and ids.numbers is not None:
        known = ~np.isnan(own.numbers)
        return bool(np.isin(own.numbers[known], ids.numbers).all() and not (own.numbers == ids.numbers).any())
    if (own.numbers is None) != (ids.numbers is None) or not own.glance.keys() <= ids.rows_by_text.keys():
        return False
    return not (own.cells.spread(own.cells.texts) == ids.cells.spread(ids.cells.texts)).any()


def _links_few(view: View, own: Profile) -> bool:
    """Whether a few rows name another reach. Small numbers are the ids of something in most frames."""
    return own.numbers is None and own.filled.mean() <= 0.5 and _other_reaches(view, own)


def _holds_replaced(view: View, own: Profile) -> bool:
    return (lost := view.read("replaces")) is not None and lost.glance.keys() <= own.rows_by_text.keys()


def _sets_weights(view: View, own: Profile) -> bool:
    """Whether the classes are those of another table's strata, or those by which the weights differ."""
    if own.numbers is not None or not _codes(view, own):
        return False
    if any(set(own.glance) == set(theirs.glance) for other in view.others if (theirs := other.read("stratum"))):
        return True
    weights = view.read("weight")
    return weights is not None and len(weights.glance) > 1 and weights.follows(own.groups)


def _frame_size(view: View, own: Profile) -> bool:
    return view.read("draw_order") is not None and list(own.glance) == [str(len(own.column))] and is_blank(own)


def _seasons(view: View, own: Profile) -> bool:
    return not own.is_dates and own.share(lambda text: re.fullmatch(r"(19|20)\d\d(\.0|\D(\d\d){1,2})?", text)) == 1


def _parts_seasons(view: View, own: Profile) -> bool:
    """Whether years part the rows, or say which of another table's seasons they are of."""
    if not _seasons(view, own):
        return False
    if (ids := view.groups("reach_id")) is not None:  # else it is a fact about each reach, such as its first year
        keys = paired(ids, view.groups("species"))
        return len(pd.unique(paired(keys, own.groups))) > len(pd.unique(keys))
    return len(own.glance) > 1 or any(other.read("season") for other in view.others)


def _beside_estimate(side: int) -> Test:
    """Make the test that the cells are on one side of the estimate in every row."""

    def test(view: View, own: Profile) -> bool:
        estimate = view.read("estimate")
        if estimate is None or estimate.numbers is None or own.numbers is None:
            return False
        return not (side * (own.numbers - estimate.numbers) < 0).any()

    return test


def _is_level(view: View, own: Profile) -> bool:
    return _between(0.5, 0.999)(view, own) or (own.numbers is not None and set(own.numbers) <= {80, 90, 95, 99})


def _lists_fish(view: View, own: Profile) -> bool:
    if view.table.role == "barriers" and not view.read("blocks"):  # then the list says which are blocked
        return False
    return own.share(lambda text: len(text) > 3 and all(map(names_a_fish, re.split(r"[,;/|&+]| and ", text)))) >= MOST


_STRATUM = Attribute(
    "no column is read as the stratum, so all reaches are taken to have had the same chance.",
    _codes,
    names="strates?|estratos?",
    words="strat|estrat",
    about=("the region",),
    shows=_sets_weights,
)
_SEASON = Attribute(
    "no column is read as the season, so the rows are not told apart by season.",
    _seasons,
    names="saison|temporada",
    about=("the time",),
    shows=_parts_seasons,
)
_SE = Attribute(
    "no column is read as the standard error.",
    _between(0, np.inf),
    names="(std|standard|st) ?err(or)?|stderr|s e|erreur (type|standard)",
    words=r"se\b|sd\b|std|st ?dev|err|ecart",
)
_WEIGHT = Attribute(
    "no column is read as the weight.",
    _between(0),
    names="poids|ponderation|(design|sample|sampling) weight",
    words=r"weight|wgt|wt\b|poids|ponder|expansion",
)
_FRAME = {
    "stratum": _STRATUM,
    "subreach_of": Attribute(
        "no reach is read as a sub-reach, so each is a sampling unit of its own.",
        lambda view, own: not own.filled.all() and _other_reaches(view, own),
        words="sub ?reach|sous|parent|part of",
        about=("the habitat",),
        shows=_links_few,
    ),
    "census": Attribute("no reach is read as a census reach.", _flags, "recensement", "census|recens|exhaust|always"),
    "legacy": Attribute("no reach is read as a legacy reach.", _flags, words="legacy|herit|histori"),
}
_SAMPLE = {
    "reach_id": Attribute(
        "the reaches have no ids, so no replacement can be traced to the reach that it replaces.",
        lambda view, own: False,
        shows=_holds_replaced,
    ),
    "weight": _WEIGHT,
    "inclusion_prob": Attribute(
        "no column is read as the chance of being drawn.", _between(1e-9, 1), words=r"prob|incl|chance|pi\b"
    ),
    "status": Attribute(
        "no column is read as the status, so every row is a base reach.",
        lambda view, own: own.numbers is None and len(own.glance) > 1 and _codes(view, own),
        words="stat(us|ut)|etat|eval",
        shows=_among(
            "base|primary|replacement|over ?(sample|samp)?|reserve|refused|denied|(out of|non) ?target|target",
            "base|replacement|over|refused|out of|non",
        ),
        proves=True,
    ),
    "selection": Attribute(
        "no column says which reaches stand for themselves alone.",
        lambda view, own: False,
        shows=_among("random|census|legacy|certain", "random"),
        proves=True,
    ),
    "draw_method": Attribute(
        "the sample is not known to be spatially balanced.",
        lambda view, own: False,
        about=("the method",),
        shows=_among("|".join(map(phrase, METHODS))),
        proves=True,
    ),
    "stratum": _STRATUM,
    "season": _SEASON,
    "draw_order": Attribute("the replacements have no order.", _ranks, words="order|ordre|rank|rang"),
    "every_years": Attribute(
        "every base reach is taken to be due every year.",
        lambda view, own: own.whole is not None and bool(np.nanmax(own.whole) > 1) and _between(1, 99)(view, own),
        words="every|rotation|interval|tous les|period|freq",
        about=("the time",),
    ),
    "first_year": Attribute(
        "no panel has a first year.",
        lambda view, own: view.read("every_years") is not None and _seasons(view, own),
        words="year|annee|start|debut",
        about=("the time",),
    ),
    "replaces": Attribute(
        "no reach is read as replacing another.",
        lambda view, own: not own.filled.all() and _other_reaches(view, own),
        words="replac|remplac",
        shows=_links_few,
    ),
    "frame_units": Attribute(
        "the sample is not known to be a whole draw.",
        lambda view, own: list(own.glance) == [str(len(own.column))],
        words="unit",
        shows=_frame_size,
    ),
}
_TOTALS = {
    "lower": Attribute(
        "no column is read as the lower limit.",
        _beside_estimate(-1),
        names=r"(lcl|lci|lower( (ci|cl|limit|bound))?|ci (low|lower))( ?95)?|(limite|borne) inf\w*",
        words=r"low|lcl|lci|lwr|l ?[89]\d|inf|min",
    ),
    "upper": Attribute(
        "no column is read as the upper limit.",
        _beside_estimate(1),
        names=r"(ucl|uci|upper( (ci|cl|limit|bound))?|ci (high|upper))( ?95)?|(limite|borne) sup\w*",
        words=r"up|ucl|uci|high|u ?[89]\d|sup|max",
    ),
    "se": _SE,
    "confidence": Attribute(
        "the level of the intervals is not read.",
        _is_level,
        names="(niveau de )?confiance|(conf|confidence|ci) level",
        words="conf|level",
        about=("the method", "the water"),
    ),
    "quantity": Attribute(
        "the totals do not say what they count.",
        lambda view, own: False,
        about=("a measurement", "the fish"),
        shows=_among("redds|females|fish"),
        proves=True,
    ),
    "season": _SEASON,
}
_LINES = {
    "stratum": Attribute("reaches are cut without regard to strata.", _codes, _STRATUM.names, _STRATUM.words),
    "stream_name": Attribute(
        "the streams have no names, so the main stem at each fork is chosen by size.",
        lambda view, own: own.numbers is None and own.flags is None and not own.is_dates,
        names="nom|(nom (de |du )?(la )?)?(riviere|cours d ?eau)|toponyme",
    ),
}
_RANGE = {
    "species": Attribute(
        "no column is read as the species, so each row is taken to be about all species.",
        lambda view, own: own.share(names_a_fish) > 0,
        names="especes?",
        words="species|spp|espece",
        about=("the fish",),
        shows=_lists_fish,
    )
}


def _attributes(view: View) -> dict[str, Attribute]:
    """Give the attributes of a kind of table, which is known by the columns that it may have."""
    if view.expects("drainage_km2"):
        return _FRAME | _LINES if view.read("reach_id") else _LINES
    if view.schema.of_a_draw:
        return _SAMPLE
    if view.expects("frame_order"):
        return _FRAME
    if view.expects("estimate", "weight"):  # reach totals, to plan by
        return {"weight": _WEIGHT, "stratum": _STRATUM, "season": _SEASON, "se": _SE}
    if view.expects("estimate", "lower"):
        return _TOTALS
    if view.expects("redds_inside") or view.table.role == "sexes":
        return {"season": _SEASON}
    return _RANGE if view.table.role in ("distribution", "additions", "removals", "barriers") else {}


def _by_attribute(view: View, column: Column) -> Iterable[Lead]:
    attribute = _attributes(view).get(column.name)
    return attribute(view, column) if attribute else ()


def _ranges(view: View) -> None:
    """Ask about a column of yes and no that may be a species' range, though it is not headed in_<species>."""
    for own in view.unread if view.expects("in_*") and not view.schema.of_a_draw else ():
        words = phrase(own.header).split()
        fish = next((species_named(word) for word in words if len(word) > 3 and names_a_fish(word)), "")
        if not (fish or is_blank(own)) or not _flags(view, own):
            continue
        if any(column.name == f"in_{fish}" for column in view.chosen):
            continue
        outside = len(own.column) - int(own.where((own.flags or {}).get).sum())
        theirs = (one for other in view.others if (one := other.read("species")) and len(one.glance) <= MOST_CODES)
        names = (
            [fish]
            if fish
            else sorted({species_named(text) for one in theirs for text in one.glance if names_a_fish(text)})
        )
        names = [name for name in names if not any(column.name == f"in_{name}" for column in view.chosen)]
        role = view.table.role
        view.doubted.add(own.header)
        view.table.account(own.header, "", "may be a species' range")
        view.table.ask(
            "range",
            None,
            f"its yes and no may mark the range of {listed(names) or 'a species'}. Unread, all {len(own.column):,} "
            f"rows are taken as habitat; if it is a range, {outside:,} are not, and it should be headed in_<species>.",
            *(
                Answer(f"Read it as the range of {name}", {"columns": {f"{role}.in_{name}": own.header}})
                for name in names
            ),
            as_read="Leave it unread",
            column=own.header,
        )


def _measure(without: str, words: str, *about: str) -> Attribute:
    return Attribute(without, _between(0), words=words, about=("a measurement", *about))


_POT, _TAIL = r"(pot|pit|cuvette|fosse)", r"(tail|ts\b|dome|queue|monticule)"
_LONG, _WIDE = r"(l\b|len|long)", r"(w\b|w ?\d|wid|larg)"


def _size(part: str, measure: str) -> Attribute:
    return _measure(
        "redds' sizes are worked out without it.", rf"{part}.*\b{measure}|{measure}.*\b{part}", "the habitat"
    )


def _of_the_crew(view: View, own: Profile) -> bool:
    """Whether a trial's numbers could be seasons of experience, and are not said to count or name anything."""
    other = own.harmless or own.says("redd", "count", "number", "name", "reach", "site", "survey", "excluded")
    return not other and not own.is_row_numbers and _between(0, 200, varied=True)(view, own)


_UNCORRECTED = "net error is modelled without it."
_UNSEEN = "observer efficiency is not worked out from the conditions of the surveys."
# Columns that only some runs use, and that are asked about by the tool: see `accounting.question_unread`.
ON_DEMAND = {
    "easting": Attribute("the reaches have no place.", _between(1e5, 3e6), words=r"x\b|e\b|east|est\b"),
    "northing": Attribute("the reaches have no place.", _between(1e5, 1e7), words=r"y\b|n\b|nor(th|d)"),
    "length_m": _measure("no column is read as the length.", r"len|long|dist|miles|km\b"),
    "frame_order": Attribute(
        "the order of the reach ids is taken as the streams' order.", _ranks, words="order|ordre|rank|rang|seq"
    ),
    "draw_order": Attribute("the frame has no order of its own.", _ranks, words="order|ordre|rank|rang|seq|draw|grts"),
    "downstream_id": Attribute(
        "the lines are taken as drawn with the flow.",
        _other_reaches,
        words="down|aval|next|to",
        shows=lambda view, own: own.numbers is None and _other_reaches(view, own),
    ),
    "pot_length_cm": _size(_POT, _LONG),
    "pot_width_cm": _size(_POT, _WIDE),
    "pot_substrate_cm": _size(_POT, "sub"),
    "tailspill_length_cm": _size(_TAIL, _LONG),
    "tailspill_width1_cm": _size(_TAIL, _WIDE),
    "tailspill_width2_cm": _size(_TAIL, _WIDE),
    "discharge_m3s": _measure(_UNSEEN, "disch|flow|debit|cfs|cms", "the water"),
    "visibility_m": _measure(_UNSEEN, "vis|secchi|clarity", "the water"),
    "experience": replace(_measure(_UNCORRECTED, "exp", "who did the work"), shows=_of_the_crew),
    "discharge_cfs": _measure(_UNCORRECTED, "disch|flow|debit|cfs|cms", "the water"),
    "thalweg_cv_pct": _measure(_UNCORRECTED, "th?alweg|complexit", "the habitat"),
    "density_per_km": _measure(_UNCORRECTED, "densit|per km"),
    "drainage_km2": _measure("the size of streams is not known.", "drain|catchment|bassin|upstream area", "the region"),
    "width_m": _measure("the width of streams is not known.", "wid|larg|bankfull", "the habitat"),
    "gradient": _measure("the gradient is not known.", "grad|slope|pente", "the habitat"),
    "stream_order": Attribute(
        "the order is worked out from the lines.",
        lambda view, own: own.whole is not None and _between(1, 12)(view, own),
        words="order|ordre|strahler",
    ),
}

CLUES: dict[str, Clue] = dict.fromkeys({**_FRAME, **_SAMPLE, **_TOTALS, **_LINES, **_RANGE}, _by_attribute)
DOUBTS: tuple[Doubt, ...] = (_ranges,)
