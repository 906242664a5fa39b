"""Clues to a fish counter's table: the count, its direction, and how long the counter worked."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import counted, listed
from ...questions import Answer
from ..arrays import Floats
from ..fish.clock import seconds_from, starts_of_periods
from ..fish.counter_time import WHOLE_DAY, evident_unit, is_time_lost
from ..fish.counter_ways import ways_in
from ..tables.schema import Column
from ..values.fish_names import is_fish_name, species_within
from ..values.spelling import squeezed
from ..values.vocabulary import SPECIES
from .derived import is_derived, is_serial, is_share
from .leads import Clue, Doubt, Lead, View
from .profile import MOST, Profile, paired, phrase
from .signs import Sign, between, figures, is_codes, is_named, is_vague, numbers_of, parts

COUNTER = ("operating", "downstream")
_DOWN = r"down(?! ?time|load)|dn\b|d ?s\b|aval\b|desc|deval|fall ?back"
_COUNT = (
    r"count|cnt|fish\b|up(?!time|dat|load)|u ?s\b|amont|mont[ae][ei]|net\b|total|passage|live|vivant|nombre|nb\b|qty"
    r"|n$|daily|escapement"
)
_NO_COUNT = rf"{_DOWN}|dead|carc|mort|redd|temp|frame|ping\b|range|tag|id\b"
_TIME = (
    r"hours|hrs?\b|heures|minutes|mins?\b|effort|cover|couvert|up ?time|down ?time|outage|operat(?!or)|fonction|dur[ea]"
)
_WORKED = r"(?:time|hour|day|pct|percent|prop\w*|fraction|share) .*(?:sampl|fish|count|record|monitor|watch|run|day)"
_AT_WORK = (
    r"time|temps|pct|perc|pourc|prop|fraction|share|sampl|fish|record|monitor|watch|run|work|reviewed|video|camera|"
    r"sonar|vaki|counter|weir|trap|lost|miss|off\b|offline|down\b|inop|panne|arret|perdu|un(?:sampl|watch|monit|count)"
)
_OTHER_TIME = r"crew|staff|person|labou?r|volunteer|daylight|process|travel|battery"
_OUTAGE = re.compile(
    r"\b(?:(?:camera|video|counter|sonar|vaki|system|power|weir|trap|dvr) (?:was |is )?(?:down|off|out|fail\w*)|outage|"
    r"(?:not|non) ?(?:operat|work|record|run|fish|count|monitor|function|fonction)\w*|inoperable|off ?line|"
    r"no (?:video|power|footage|recording)|malfunction\w*|panne|hors service)\b|^(?:down|off|out|failed|broken|arret)$"
)
_GOING_DOWN = re.compile(r"\b(?:down ?stream|down ?river|fall ?back|devalaison)")
_ONLY_NUMBERS = "it is the only one that can hold numbers of fish"
_NOT_WHOLE = re.compile(r"\bpart|\bincomplet|intermittent")


def _fish(view: View) -> Floats:
    return numbers_of(view, "count")


def _counted(view: View) -> str:
    return f"the counts add up to {_fish(view).sum():,.0f} fish"


def _is_hour_of_day(view: View, own: Profile) -> bool:
    """Whether the cells run through the hours again each day."""
    days = view.groups("date")
    if days is None or len(own.glance) < 6 or starts_of_periods(own.column).isna().mean() > 1 - MOST:
        return False
    return len(pd.unique(paired(days, own.groups))) >= 0.5 * len(own.glance) * len(pd.unique(days)) > 0


def _is_fish(view: View, own: Profile) -> bool:
    if own.numbers is None or own.is_row_numbers or (own.numbers % 1 > 0).any() or is_share(own):
        return False
    is_hour = not own.says("count") and _is_hour_of_day(view, own)
    return not (own.is_dates or is_named(own, _TIME) or is_hour or is_derived(view, own))


def _is_called_count(own: Profile) -> bool:
    return is_named(own, _COUNT) or squeezed(own.header) in SPECIES


def _is_other_count(own: Profile) -> bool:
    """Whether a header names a kind of fish or a total, and so no direction."""
    name = re.sub(r"\d", "", phrase(own.header))
    return bool(species_within(name)) or is_fish_name(name) or is_named(own, "total")


def may_be_tally(own: Profile) -> bool:
    """Whether a column's numbers are neither labels, nor those of other things than fish going up."""
    if own.numbers is None or own.is_row_numbers or is_named(own, _NO_COUNT) or is_serial(own):
        return False
    return _is_called_count(own) or bool(np.nansum(np.abs(own.numbers)))


def may_be_counts(view: View) -> list[Profile]:
    """List the unread columns that may be the count, with those that are headed as one first."""
    rivals = [
        own for own in view.unread if own.harmless in ("", "the fish") and may_be_tally(own) and _is_fish(view, own)
    ]
    return sorted(rivals, key=lambda own: not _is_called_count(own))


def _count(view: View, column: Column) -> Iterator[Lead]:
    """Find the count of a counter or of live fish. It is read only if no other column may be fish of the same kind."""
    if not column.required or not (view.expects(*COUNTER) or view.expects("reach_id", "surveyed")):
        return
    rivals = may_be_counts(view)
    for own in rivals:
        if len(rivals) == 1 and not _is_called_count(own) and view.expects(*COUNTER) and _is_daily(view):
            yield Lead(own.header, _ONLY_NUMBERS, sure=True)
        else:
            yield Lead(own.header, "it holds numbers of fish", sure=len(rivals) == 1 and _is_called_count(own))


def _is_daily(view: View) -> bool:
    days = view.groups("date")
    return days is not None and len(pd.unique(days)) == len(days)


def _unnamed_count(view: View) -> None:
    """Ask about a count that is read for its cells alone."""
    if (own := view.read("count")) and view.table.accounts.get(own.header) == ("count", _ONLY_NUMBERS):
        text = f"no column is headed as a count. This one is read as it, since {_ONLY_NUMBERS}, and {_counted(view)}."
        view.table.ask("unnamed_count", None, text, as_read="Count this column", column=own.header)


def said_of_fish(own: Profile) -> bool:
    """Whether a column's words may be about the fish of each row, and not their surroundings."""
    return not own.says("the weather", "the water", "comments")


def is_status(view: View, own: Profile) -> bool:
    """Whether a column that is headed as a camera or ladder says if it worked, and not which one it is."""
    if len(own.glance) > 12 or own.numbers is not None:
        return False
    off = own.where(lambda text: _OUTAGE.search(phrase(text)))
    return (own.flags is not None or bool(off.any())) and not _splits_days(view, own)


def _unwatched(view: View, off: NDArray[np.bool_]) -> str:
    return f"{counted(len(pd.unique(view.days()[off])), 'day')} with an outage will be filled, which adds to that"


def _operating(view: View, column: Column) -> Iterator[Lead]:
    """Find numbers that are mostly a whole day, or words for an outage."""
    now = f"every day with a count is taken as fully watched, and {_counted(view)}."
    for own in view.unread if view.expects(*COUNTER) else ():
        if own.says("the weather", "comments") or is_named(own, _OTHER_TIME):
            continue
        if own.numbers is None:
            lead = _durations(view, own) or _worded_outages(view, own)
        else:
            lead = _time_worked(view, own, own.numbers)
        if lead is not None:
            why, sure, then, codes = lead
            yield Lead(own.header, why, sure, now, f'If "{own.header}" is how long the counter worked, {then}.', codes)


def _may_be_status(own: Profile) -> bool:
    """Whether the header is vague, or is about the equipment or the time, which on a counter are not harmless."""
    return is_vague(own) or own.harmless in ("the method", "the time") or is_named(own, "record(ed|ing)$")


def _durations(view: View, own: Profile) -> tuple[str, bool, str, dict[str, str]] | None:
    """Find hours that are written as on a clock, 24:00 for a whole day."""
    if len(own.glance) > 200 or own.share(lambda text: re.fullmatch(r"24:00(:00)?", text)) < 0.4:
        return None
    hours = {text: seconds_from(text) / 3600 for text in own.rows_by_text}
    if np.isnan(list(hours.values())).any() or len(hours) == 1:
        return None
    codes = {f"operating.{text}": f"{value:g}" for text, value in hours.items()}
    then = (
        f"{counted(int(own.where(lambda text: hours.get(text, 24) < 24).sum()), 'row')} will be made up to whole days"
    )
    return "it holds hours and minutes", is_named(own, f"{_TIME}|{_WORKED}|sampl"), then, codes


def _time_worked(view: View, own: Profile, values: Floats) -> tuple[str, bool, str, dict[str, str]] | None:
    header = phrase(own.header)
    named = is_named(own, f"{_TIME}|{_WORKED}") or header in ("coverage", "percent coverage", "pct coverage")
    top, fish = np.nanmax(values), _fish(view)
    usual = (values == top).sum() >= 0.4 * own.filled.sum()
    whole_days = usual and (top in (24, 1440) or (top in (1, 100) and _may_be_status(own)))
    if not (named or is_vague(own) or whole_days) or not between(own, 0, 1440) or _is_hour_of_day(view, own):
        return None
    if is_derived(view, own):
        return None
    unit = evident_unit(own.header, pd.Series(values))
    whole = 1 if unit == "share" else WHOLE_DAY.get(unit or "", 24 if top <= 24 else 100 if top <= 100 else 1440)
    lost = named and is_time_lost(own.header) and np.nanmedian(values) < whole / 2
    share = 1 - np.nan_to_num(values) / whole if lost else values / whole
    idle = not fish[share == 0].any()
    if not named:
        fractions = top <= 1 and (values % 1 > 0).any()
        if top > whole or not (share < 1).any() or not (fractions or (usual and top > 1) or (top == 1 and idle)):
            return None
        if not fractions and top != whole and (len(own.glance) == 1 or not idle or top < 6):
            return None
    days = view.groups("date")
    by_period = days is not None and unit in ("minutes", None) and top <= 60 and len(days) >= 6 * (days.max() + 1)
    share = values / 60 if by_period and not lost else share
    then = f"they stand for {np.divide(fish, share, out=fish.copy(), where=share > 0).sum():,.0f}"
    if (share == 0).any():
        then += f", and {_unwatched(view, share == 0)}"
    named = named and own.says_only("count", "number", "not", "date", "survey", words=f"{_TIME}|{_AT_WORK}")
    sure = named and top <= whole and (lost or (usual and top == whole) or (by_period and unit == "minutes"))
    return "it holds the time that the counter worked" if not lost else "it holds the time lost", bool(sure), then, {}


def _worded_outages(view: View, own: Profile) -> tuple[str, bool, str, dict[str, str]] | None:
    if len(own.glance) > 12 or own.is_dates or own.says("the water", "the habitat") or own.topics == {"the fish"}:
        return None
    fish, texts = _fish(view), own.rows_by_text
    said = [text for text in texts if _OUTAGE.search(phrase(text))]
    if own.flags is not None and is_named(
        own, rf"{_TIME}|camera|counter|working|running|recording|fishing|online|down|off\b|panne"
    ):
        said = [text for text, yes in own.flags.items() if yes == is_time_lost(own.header)]
    barren = [text for text in list(texts)[:4] if not fish[own.where(text.__eq__)].any()]
    coded = is_codes(own, 4) and (is_vague(own) or (own.flags is not None and _may_be_status(own)))
    values = said or [text for text in barren if coded and _amid_run(view, own.where(text.__eq__))]
    off = own.where(set(values).__contains__)
    if not values or off.all() or _is_two_way(view, own):
        return None
    if fish[off].any() and all(squeezed(text) in SPECIES for text in values):  # "not recorded" is only a blank
        return None
    if not said and (count := view.read("count")) and np.isnan(figures(count)[off]).all():  # outages already
        return None
    sure = bool(said) and not fish[off].any() and not any(_NOT_WHOLE.search(phrase(text)) for text in texts)
    codes = {f"operating.{text}": "0" if text in values else "1" for text in texts}
    return f"{listed(values, 3)} marks outages", sure, _unwatched(view, off), codes


def _amid_run(view: View, rows: NDArray[np.bool_]) -> bool:
    """Whether some rows lie between days with fish, where a zero is a surprise."""
    days = view.days()
    busy = days[(_fish(view) != 0) & ~np.isnat(days)]
    return bool(len(busy) and ((days[rows] > busy.min()) & (days[rows] < busy.max())).any())


def _is_two_way(view: View, own: Profile) -> bool:
    """Whether the cells are up and down, and speak of fish: a camera that is down counts none, and has no twin row."""
    if len(own.glance) > 12 or (ways := ways_in(own.column)).notna().sum() < MOST * own.filled.sum():
        return False
    down, days = (ways == "down").to_numpy(), view.days()
    return bool(_fish(view)[down].any() or np.isin(days[down], days[~down]).any())


def _splits_days(view: View, own: Profile) -> bool:
    """Whether a column gives each day a row for each of its few values."""
    days = view.groups("date")
    if days is None or not is_codes(own, 4) or not own.filled.all():
        return False
    rest = paired(days, *map(view.groups, ("direction", "species", "counter")))
    rows = len(pd.unique(paired(rest, own.groups)))
    return rows >= 0.75 * len(own.glance) * len(pd.unique(rest)) and rows >= MOST * len(days)


def _direction(view: View, column: Column) -> Iterator[Lead]:
    """Find up and down by the cells. Of two unknown codes, the one with few fish may be down."""
    fish = _fish(view)
    for own in view.unread if view.expects(*COUNTER) else ():
        if not said_of_fish(own):
            continue
        named, codes = is_named(own, r"dir|sens\b|move|travel|heading|up ?down|way\b"), {}
        if known := _is_two_way(view, own):
            down = (ways_in(own.column) == "down").to_numpy()
        elif is_codes(own, 12) and (going := [text for text in own.rows_by_text if _GOING_DOWN.search(phrase(text))]):
            down, fewer = own.where(going.__contains__), listed(going, 3)
            codes = {f"direction.{text}": "down" if text in going else "up" for text in own.rows_by_text}
            if not fish[down].any() or view.read("downstream"):
                continue
        elif len(own.glance) == 2 and (named or (is_vague(own) and _splits_days(view, own))):
            fewer, more = sorted(own.rows_by_text, key=lambda text: fish[own.where(text.__eq__)].sum())[:2]
            down, codes = own.where(fewer.__eq__), {f"direction.{fewer}": "down", f"direction.{more}": "up"}
            if not named and (view.read("downstream") or fish[down].sum() > fish.sum() / 4):
                continue
        else:
            continue
        net = np.where(down, -np.abs(fish), fish).sum()
        yield Lead(
            own.header,
            "it holds up and down" if known else f"{fewer} may be down",
            sure=known
            and (named or (own.numbers is None and own.harmless in ("", "the fish") and not own.says("site")))
            and (
                own.says_only("the fish", words="dir|sens|up|down|move")
                or len(pd.unique(view.days())) < MOST * len(fish)
            ),
            now=f"all fish are taken as going upstream, and {_counted(view)}.",
            then=f'If "{own.header}" is their direction{"" if known else f", and {fewer} is down"}, the net count is '
            f"{net:,.0f}.",
            codes=codes,
        )


def _outage_remarks(view: View) -> None:
    """Ask about zeros beside a remark that the counter was off."""
    if not view.expects(*COUNTER) or (count := view.read("count")) is None or count.numbers is None:
        return
    zero = (count.numbers == 0) & (numbers_of(view, "operating", 1.0) > 0)
    for own in view.unread if zero.any() else ():
        if own.header in view.doubted or own.numbers is not None or own.harmless not in ("", "comments"):
            continue
        said = {text for text in own.rows_by_text if " " in text and _OUTAGE.search(phrase(text))}
        said -= set(own.cells.spread(own.cells.texts)[~zero])
        if said:
            off, values = own.where(said.__contains__), sorted(said)
            view.doubted.add(own.header)
            view.table.ask(
                "outage_remarks",
                view.table.data.index[off],
                f'the count is 0 beside "{values[0]}", and {_counted(view)}. If the counter was off, '
                f"{_unwatched(view, off)}.",
                Answer("Take these rows as outages", {"drop_rows": {f"{view.table.role}.{own.header}": values}}),
                as_read="Count them as zeros",
                column=own.header,
            )


def _condition(name: str, meaning: str, words: str) -> Clue:
    """Make the clue to a condition that the trials or the counts have, and the other may have under another header."""

    def clue(view: View, column: Column) -> Iterator[Lead]:
        twin = next((other for other in view.others if other.expects(name)), None)
        if twin is None:
            return
        known = twin.read(name)
        for own in view.unread:
            named = re.search(words, phrase(own.header)) is not None
            theirs = known or next((one for one in twin.unread if named and one.header == own.header), None)
            if own.numbers is None or theirs is None or theirs.numbers is None or own.is_row_numbers:
                continue
            alike = np.nanmin(theirs.numbers) <= np.nanmedian(figures(own)) <= np.nanmax(theirs.numbers)
            if named or (is_vague(own) and alike):
                now = f"detection is not allowed to depend on {meaning}."
                yield Lead(own.header, f"it is like {meaning}", now=now, then=f'If "{own.header}" is that, it may.')

    return clue


CLUES: dict[str, Clue] = {
    "count": _count,
    "direction": _direction,
    "operating": _operating,
    "counter": Sign(
        COUNTER,
        "the ladder or camera",
        r"ladder|fishway|echelle|passe\b|compteur|counter(?! ?(?:count|hours|status))|camera",
        lambda view, own: _splits_days(view, own) and not is_status(view, own),
        lambda view: "the rows of a day are taken as one counter's, so a missing row is not filled",
        parts,
        reads=False,
    ),
    "downstream": Sign(
        COUNTER,
        "the fish going downstream",
        _DOWN,
        lambda view, own: _is_fish(view, own) and np.nansum(np.abs(figures(own))) > 0 and not view.read("direction"),
        lambda view: f"no fish going downstream is subtracted, and {_counted(view)}",
        lambda view, own: f"the net count is {_fish(view).sum() - np.nansum(np.abs(figures(own))):,.0f}",
        beside="going|moving|passage|passed|stream|daily",
        likely=lambda view, own: (
            not _is_other_count(own) and len(own.glance) > 1 and np.nansum(figures(own)) < _fish(view).sum()
        ),
    ),
    "discharge_cfs": _condition("discharge_cfs", "the flow", r"flow|disch|debit|\bq\b"),
    "turbidity_ntu": _condition("turbidity_ntu", "the turbidity", r"turb|ntu"),
}
DOUBTS: tuple[Doubt, ...] = (_unnamed_count, _outage_remarks)
