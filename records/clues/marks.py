"""Columns that mark rows which should not count: visits that did not take place, and test, false or deleted rows."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import counted, listed
from ...questions import Answer
from ..tables.schema import Column
from ..values.ids import id_key
from .leads import Clue, Doubt, Lead, View
from .profile import MOST_CODES, Profile, paired, phrase

_DONE = r"(survey|sampl|visit|walk|done|complet|conduct|count|access|realis|effectu|relev|inventori|prospect|parcour)"
_CALLED_OFF = re.compile(
    rf"((survey|visit|reach|visite|inventaire) (was )?)?((not|no|non|pas( de?)?|un|in|unable to|could not|did not|"
    r"(could|did) ?n ?t|"
    rf"too \w+ to) ?(be )?(?!complete$){_DONE}\w*|not completed?|"
    r"cancell?ed|aborted|skipped|called off|postponed|annulee?|pas faite?)( today| this week)?"
)
_NOT_REAL = re.compile(
    r"((probabl[ey]|possibl[ey]|likely|maybe) (a )?)?"
    r"(test|trial|practice|training|false|fake|faux|fausse|essai)( (de |d )?(redd|dig|nest|pit|record|entry|data|only|"
    r"scrape|nid|frayere)s?)?|(nid|frayere) (d essai|test)|(not?|non) (a |real |a real )?redd|deleted?|void(ed)?|"
    r"invalid|exclude[ds]?|reject(ed)?|removed|discard(ed)?|ignore|dup(licate)?|do not (use|count)|entered in error|"
    r"supprimee?|exclue?|doublon"
)
_UNSURE = re.compile(
    r"(possible|probable|potential|suspected|questionable|doubtful|unconfirmed|"
    r"incomplete|partial|unfinished|in progress)( redd)?|scra(pe|tch)"
)
_ANY_REDD = re.compile(r"\b(redd|nest|nid|frayere)s?\b")
_REDD = re.compile(rf"(new |true )?{_ANY_REDD.pattern}")
_OBSTACLE = re.compile(r"\b(high|flood\w*|turbid|muddy|blown|unsafe|ice|frozen|snow|denied|refused|closed|crue|haute)")
_SHARE = re.compile("%|pct|perc|pourc|prop", re.IGNORECASE)
_OF_A_VISIT = ("survey", "done", "cancelled", "not", "state", "reach", "site", "name", "reason", "north", "number")
_OUTCOME = r"\b(status|statut|outcome|result)"
_CLAUSE = re.compile(r"[,;:.(/]| - | (?:due|because|as)\b")


def _sightings(view: View) -> NDArray[np.bool_] | None:
    """Tell on which of a table's visits something was seen, by its own counts or the run's table of redds."""
    for name in ("redd_count", "count", "new_redds"):
        if (own := view.read(name)) and own.numbers is not None:
            return own.numbers > 0
    redds = next((other for other in view.others if other.schema.of_sightings and other.read("date")), None)
    if redds is None or view.schema.of_sightings or not view.read("date"):
        return None
    seen = np.ones(len(redds.table.data), dtype=bool) if (own_counts := _sightings(redds)) is None else own_counts
    keys: list[list[np.ndarray]] = [[one.days()] for one in (view, redds)]
    if (here := view.read("reach_id")) and (there := redds.read("reach_id")):
        for key, own in zip(keys, (here, there)):
            key.append(own.cells.spread([id_key(text or "") for text in own.cells.texts]))
    return np.asarray(pd.MultiIndex.from_arrays(keys[0]).isin(pd.MultiIndex.from_arrays(keys[1])[seen].unique()))


def _rows_of(own: Profile, values: list[str]) -> NDArray[np.bool_]:
    return own.where(set(values).__contains__) | (~own.filled if "" in values else False)


def _saying(own: Profile, pattern: re.Pattern[str]) -> list[str]:
    """List the cells that say just this, perhaps beside a reason. In remarks, one word is not enough."""
    remarks = own.says("comments") or len(own.glance) > MOST_CODES
    if own.flags is not None or own.numbers is not None or (remarks and len(own.rows_by_text) > 5000):
        return []
    most = 3 if pattern is _CALLED_OFF else 1  # the reason may come first: "Too turbid, did not survey"
    return [
        text
        for text in own.rows_by_text
        for place, clause in enumerate(map(phrase, _CLAUSE.split(text[:120])[:most]))
        if not (place and re.search("count|sampl", clause))  # "Test dig, not counted" is of the dig
        if pattern.fullmatch(clause) and (not remarks or " " in clause or clause.startswith("cancel"))
    ]


def _flagged(own: Profile, bad: bool) -> list[str]:
    """List the values of a column of yes and no that stand for one of them. A blank among ticks stands for no."""
    flags = own.flags or {}
    blank = not bad and all(flags.values()) and not own.filled.all()
    return [text for text, yes in flags.items() if yes == bad] + [""] * blank


def _denies(own: Profile) -> bool:
    return own.says("not") or phrase(own.header).startswith("no ")


def _called_off(own: Profile) -> list[str]:
    """List the values that say that a visit did not take place, alone or together with their header."""
    if own.flags is None and own.numbers is not None and own.says("survey") and _SHARE.search(own.spelled):
        return [text for text in own.glance if not text.strip("0.,% ")]
    if own.flags is None and (own.numbers is not None or own.is_dates):
        return []
    if own.flags is None and not own.harmless and own.says("cancelled") | (own.says("survey", "done") and _denies(own)):
        return [text for text in own.rows_by_text if phrase(text) not in ("no", "none", "non", "surveyed")]
    if own.flags is not None and own.says("survey", "done", "cancelled"):
        about = own.topics - {
            "the time",
            "survey",
            "done",
            "cancelled",
            "not",
            "number",
            "north",
            "reach",
            "site",
            "state",
        }
        return [] if about else _flagged(own, own.says("cancelled") or _denies(own))
    return _saying(own, _CALLED_OFF)


def _not_real(own: Profile, of_redds: bool) -> list[str]:
    """List the values that say that a row is not to be counted, alone or together with their header."""
    of_the_row = own.harmless in ("", "the record's keeping") or own.says_only("excluded", words="pit|pot")
    if own.flags is not None and own.says("excluded", "included") and of_the_row:
        return _flagged(own, own.says("excluded") != _denies(own))
    if own.flags is not None and of_redds and own.topics - {"north", "number", "not"} in ({"redd"}, {"count"}):
        return _flagged(own, _denies(own))
    if own.is_dates and own.says("excluded") and own.says_only("excluded", "date") and not own.filled.all():
        return list(own.rows_by_text)  # when the row was deleted
    if own.harmless in ("who did the work", "the weather", "the water", "the habitat"):
        return []
    found = _saying(own, _NOT_REAL)
    if of_redds and not own.says("comments") and len(own.glance) <= MOST_CODES and _saying(own, _REDD):
        found += [text for text in own.rows_by_text if not _ANY_REDD.search(phrase(text))]  # carcasses, live fish
    return list(
        dict.fromkeys(found + (_saying(own, _UNSURE) if of_redds and own.harmless in ("", "the method") else []))
    )


def _figures(view: View, out: NDArray[np.bool_]) -> str:
    """Say what the table comes to with some rows and without them."""
    count = next(filter(None, map(view.read, ("redd_count", "count", "new_redds"))), None)
    ids, reaches = view.groups("redd_id"), view.groups("reach_id")

    def figure(rows: NDArray[np.bool_]) -> str:
        if count and count.numbers is not None:
            text = f"{np.nansum(count.numbers[rows]):,.0f} counted on {counted(int(rows.sum()), 'row')}"
        elif view.schema.of_sightings:
            named = np.zeros_like(rows) if ids is None else rows & (ids >= 0)
            distinct = len(pd.unique(paired(ids, reaches)[named])) if named.any() else 0
            return counted(distinct + int((rows & ~named).sum()), "redd")
        else:
            text = counted(int(rows.sum()), "visit" if view.expects("surveyed") else "row")
        walked = "" if reaches is None else f" of {counted(len(pd.unique(reaches[rows])), 'reach', 'reaches')}"
        return text + walked if view.read("date") else text

    return f"With them there are {figure(np.ones_like(out))}; without them, {figure(~out)}."


def _shown(values: list[str]) -> str:
    return listed((f'"{value}"' if value else "a blank" for value in values), 3)


def _ask(view: View, own: Profile, values: list[str], meaning: str) -> None:
    table, out = view.table, _rows_of(own, values)
    if not out.any():
        return
    if view.schema.undated_ok and not view.placed and not any(map(view.read, ("redd_id", "age"))):
        count = view.read("redd_count")
        if count is not None and not count.filled[out].any():
            return  # rows without a count are left out anyway
    view.doubted.add(own.header)
    table.account(own.header, "", f"{_shown(values)} {meaning}")
    drop = Answer("Leave these rows out", {"drop_rows": {f"{table.role}.{own.header}": values}})
    text = f"{_shown(values)} {meaning}. {_figures(view, out)}"
    answers = () if out.all() else (drop,)
    table.ask("marked_rows", table.data.index[out], text, *answers, as_read="Count them", column=own.header)


def _others_barren(view: View, own: Profile, values: list[str]) -> list[str]:
    """List a status column's other rare words, where they too stand only on visits that found nothing."""
    if own.harmless or len(own.glance) > MOST_CODES or (seen := _sightings(view)) is None:
        return []
    others = sorted((text for text in own.rows_by_text if text not in values), key=own.rows_by_text.__getitem__)
    others = others[:-1] if own.filled.mean() > 0.5 else others  # the commonest is the word for a survey made
    return [text for text in others if not seen[_rows_of(own, [text])].any()]


def _kinds_of_redd(view: View, own: Profile) -> None:
    """Ask about a "Redd type" with a few codes that are the programme's own."""
    coded = own.numbers is None and 1 < len(own.glance) <= 4 and max(map(len, own.glance)) <= 3
    if coded and not view.read("redd_count"):
        rarer = sorted(own.rows_by_text, key=own.rows_by_text.__getitem__)[:-1]
        _ask(view, own, rarer, "is another kind than most, and may be one that does not count (test digs, say)")


def _marked_rows(view: View) -> None:
    """Ask about each column whose words, or whose yes and no under a telling header, rule rows out."""
    of_redds, dated = view.schema.of_sightings, view.expects("date")
    if not (dated or view.expects("count") or view.table.role == "frame"):
        return
    for own in view.unread:
        if own.header in view.doubted:
            continue
        if dated and (values := _called_off(own)) and not _is_of_something_else(view, own, values):
            values = list(dict.fromkeys(values + _others_barren(view, own, values)))
            _ask(view, own, values, "may mean that the survey did not take place, which is not a count of zero")
        elif (values := _not_real(own, of_redds)) and not (own.flags and _rows_of(own, values).all()):
            _ask(view, own, values, f"may mark {'what is not a redd' if of_redds else 'rows that should not count'}")
        elif of_redds and own.topics == {"redd", "state"}:
            _kinds_of_redd(view, own)
        elif of_redds and (values := _counted_before(view, own)):
            _ask(view, own, values, "may mark redds that were counted before")
        elif not own.harmless and own.topics <= {"state", "flag", "reason", "name", "survey"}:
            _unexplained(view, own)


def _is_of_something_else(view: View, own: Profile, values: list[str]) -> bool:
    """Whether a no under "Peak survey", or the like, is on visits that plainly took place."""
    if own.flags is None or own.says_only(*_OF_A_VISIT) or (seen := _sightings(view)) is None:
        return False
    return bool(seen[_rows_of(own, values)].any())


def _counted_before(view: View, own: Profile) -> list[str]:
    """List the values that set old redds apart in a column of ticks, whose blanks no code can make an age."""
    if own.flags is None or own.says("new") == own.says("old") or any(map(view.read, ("redd_id", "age"))):
        return []
    return _flagged(own, own.says("old")) if own.says_only("new", "old", "redd", "count", "flag", "north") else []


def _unexplained(view: View, own: Profile) -> None:
    """Ask about a mark on some rows whose header does not say what it is."""
    if len(own.glance) > MOST_CODES or own.is_dates or (own.numbers is not None and own.flags is None):
        return
    if view.expects("surveyed") and (seen := _sightings(view)) is not None and seen.any():
        # A visit that did not take place finds nothing.
        barren = [text for text in own.rows_by_text if not seen[_rows_of(own, [text])].any()]
        if own.flags is not None and not barren and not seen[~own.filled].any() and not own.filled.all():
            barren = [""]
        elif own.flags is None and not own.says("reason"):
            usual = max(own.rows_by_text, key=own.rows_by_text.__getitem__)
            outcome = re.search(_OUTCOME, own.wording) and usual not in barren
            barren = [text for text in barren if outcome or _OBSTACLE.search(phrase(text))]
        if barren:
            _ask(view, own, barren, "is only on visits that found nothing, and may mean that they did not take place")
    elif view.schema.of_sightings and own.flags is not None:
        yes = _rows_of(own, _flagged(own, True))
        if yes.any() and not yes.all():
            values = _flagged(own, bool(yes.mean() <= 0.5))
            _ask(view, own, values, "sets some rows apart, and the header does not say if they count (test digs, say)")


def _surveyed(view: View, column: Column) -> Iterator[Lead]:
    """Read as `surveyed` a column that plainly says which visits did not take place, if nothing was seen on them."""
    if (seen := _sightings(view)) is None:
        return
    for own in view.unread:
        values = _called_off(own)
        if not own.says_only(*_OF_A_VISIT, words="outcome|result"):
            continue
        if not values or "" in values or own.says("comments") or len(own.rows_by_text) > MOST_CODES:
            continue
        out = _rows_of(own, values)
        if not seen[out].any() and not out.all() and own.filled[~out].all() and not _others_barren(view, own, values):
            codes = {f"surveyed.{text}": "no" if text in values else "yes" for text in own.rows_by_text}
            yield Lead(own.header, f"{_shown(values)} marks visits that did not take place", True, codes=codes)


CLUES: dict[str, Clue] = {"surveyed": _surveyed}
DOUBTS: tuple[Doubt, ...] = (_marked_rows,)
