"""Dates in the forms that crews write, settling once for a whole column whether day or month comes first."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Optional

from dateutil import parser  # type: ignore[import-untyped]

Day = Optional[date]
_ORDERS = {"month_first": (2, 0, 1), "day_first": (2, 1, 0), "year_first": (0, 1, 2)}  # where year, month and day are
_TIME = re.compile(r"(?:T|,?\s+(?:at\s+)?)\d{1,2}:\d\d[\d:.,]*\s*(?:[ap]\.?m\.?)?\s*(?:[a-z]{1,4})?[\d:+-]*$", re.I)
_WEEKDAY = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]*\s+", re.I)
_THREE_NUMBERS = re.compile(r"(\d{1,4}) ?[-/. ] ?(\d{1,2}) ?[-/. ] ?(\d{1,4})\.?")
_RUN_TOGETHER = re.compile(r"(\d{4})(\d\d)(\d\d)(?:T?\d{4,6}Z?)?")
_YEAR_LAST = re.compile(r"(\d\d?)(\d\d)((?:18|19|20|21)\d\d)(?:\.0+)?")  # 08142031, or 8142031 once it is a number
_SHORT = re.compile(r"(\d\d?)(\d\d)(\d\d)")  # 081431 or 81431
_SERIAL = re.compile(r"([1-7]\d{4})(?:[.,]\d*)?")
EPOCH_MS = re.compile(r"[12]\d{12}")  # milliseconds since 1970 in UTC, as ArcGIS stores times
_EXCEL_EPOCH = date(1899, 12, 30)
YEARS = range(1850, 2200)
_PIVOT = 50  # 49 is 2049 and 50 is 1950
_LIKELY_SERIALS = range(18_264, 54_789)  # 1950 to 2049
_REMEDY = "Set date_order to month_first, day_first or year_first, or write dates as 2021-01-31."


class UnclearOrder(Exception):
    """Day and month cannot be told apart. `texts` show it."""

    def __init__(self, problem: str, texts: Sequence[str]) -> None:
        super().__init__(problem)
        self.texts = texts


def order_in_header(header: str) -> str | None:
    """Give the order that a header such as "Date (dd/mm/yyyy)" states."""
    found = re.search(r"\b(m+\W?d+\W?y+)\b|\b(d+\W?m+\W?y+)\b|\b(y+\W?m+\W?d+)\b", header.lower().replace("_", " "))
    return list(_ORDERS)[(found.lastindex or 1) - 1] if found else None


def days_from(texts: Sequence[str | None], order: str = "detect") -> list[Day]:
    """Read dates, with None for what is not one. A time and its zone are ignored: the day is the one written.

    >>> [str(day) for day in days_from(["13/1/2021", "2/1/21 14:30", "4 Jan 2021", "44200", "2-Jan"])]
    ['2021-01-13', '2021-01-02', '2021-01-04', '2021-01-04', 'None']
    """
    bare = [text and _without_time(text) for text in texts]
    days: dict[str | None, Day] = {}
    triples: dict[str, tuple[str, ...]] = {}
    short = _short_dates(set(filter(None, bare)), order)
    for text in filter(None, set(bare)):
        numbers = _THREE_NUMBERS.fullmatch(text) or _YEAR_LAST.fullmatch(text) or _RUN_TOGETHER.fullmatch(text)
        if EPOCH_MS.fullmatch(text):
            days[text] = date(1970, 1, 1) + timedelta(milliseconds=int(text))
        elif numbers and len(numbers[1]) == 4:
            days[text] = _day(numbers.groups(), "year_first")
        elif numbers:
            triples[text] = numbers.groups()
        elif text in short:
            days[text] = short[text]
        elif serial := _SERIAL.fullmatch(text):
            days[text] = _EXCEL_EPOCH + timedelta(int(serial[1]))
        else:
            days[text] = _worded(text, order)
    if triples:
        order = order if order in _ORDERS else _evident_order(triples)
        days.update({text: _day(numbers, order) for text, numbers in triples.items()})
    return [days.get(text) for text in bare]


def rival_order(texts: Sequence[str | None], days: Sequence[Day]) -> tuple[str, list[Day]] | None:
    """Give the other order and its days, where a few cells settled the order but the rest fit the other far better.

    >>> texts = ["1/2/21", "1/5/21", "1/9/21", "13/1/21"]
    >>> order, days = rival_order(texts, days_from(texts))
    >>> order, [day.day for day in days]
    ('month_first', [2, 5, 9, 13])
    """
    found = {text: _THREE_NUMBERS.fullmatch(_without_time(text)) for text, day in zip(texts, days) if text and day}
    triples = {text: parts.groups() for text, parts in found.items() if parts and len(parts[1]) < 4}
    read = {text: day for text, day in zip(texts, days) if text in triples and day}
    telling = {day: text for text, day in read.items() if day.day > 12}
    open_days = set(read.values()) - set(telling)
    if not 0 < len(telling) <= max(1, len(open_days) // 10):
        return None
    months, rival_months = {(day.year, day.month) for day in open_days}, {(day.year, day.day) for day in open_days}
    if len(months) < max(3, 2 * len(rival_months)):
        return None
    order = "month_first" if int(triples[min(telling.values())][0]) > 12 else "day_first"
    return order, [_day(triples[text], order) or day if text in triples else day for text, day in zip(texts, days)]


def has_wild_year(text: str) -> bool:
    """Whether a text would be a date if its year were among `YEARS`.

    >>> [has_wild_year(text) for text in ("2202-12-20", "3 May 1021", "2021-02-30", "1234")]
    [True, True, False, False]
    """
    tame = re.sub(r"(?<!\d)\d{4}(?!\d)", "2000", text, count=1)
    years = re.findall(r"(?<!\d)\d{4}(?!\d)", text)
    return bool(years) and int(years[0]) not in YEARS and any(days_from([tame], order)[0] for order in _ORDERS)


def _short_dates(texts: set[str], order: str) -> dict[str, Day]:
    """Read 011521, which a spreadsheet shows as 11521, in a column where such numbers are not its own day numbers."""
    triples = {text: (parts[1].zfill(2), parts[2], parts[3]) for text in texts if (parts := _SHORT.fullmatch(text))}
    orders = [order] if order in _ORDERS else ["month_first", "day_first", "year_first"]
    fitting = [own for own in orders if all(_day(numbers, own) for numbers in triples.values())]
    unlike_serials = any(int(text) not in _LIKELY_SERIALS for text in triples)
    of_one_year = len(triples) > 2 and len({numbers[2] for numbers in triples.values()}) == 1
    if not fitting or not (unlike_serials or of_one_year):
        return {}
    if order not in _ORDERS:
        if fitting == ["year_first"] and all(len(text) == 5 for text in triples):
            return {}
        text = "{values} may be a date without its slashes (011521 for 1/15/21), or a spreadsheet's day number."
        raise UnclearOrder(f"{text} {_REMEDY}", sorted(triples))
    return {text: _day(numbers, order) for text, numbers in triples.items()}


def _without_time(text: str) -> str:
    if text[10:11] in ("T", " ") and text[4] == text[7] == "-" and text[13:14] == ":":
        return text[:10]
    text = _TIME.sub("", text) if ":" in text else text
    return (_WEEKDAY.sub("", text, 1) if text[:1].isalpha() else text).removeprefix("'")


def _day(numbers: Sequence[str], order: str) -> Day:
    year, month, day = (numbers[place] for place in _ORDERS[order])
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    full_year = int(year) if len(year) == 4 else int(year) + (1900 if int(year) >= _PIVOT else 2000)
    try:
        return date(full_year, int(month), int(day)) if full_year in YEARS else None
    except ValueError:
        return None


def _worded(text: str, order: str) -> Day:
    """Read a date with a month's name. It must state year, month and day: two different defaults must agree."""
    if len(text) > 40 or not re.search("[a-z]{3}", text, re.I):
        return None
    try:
        one, other = (
            parser.parse(text, default=datetime(*default), ignoretz=True, yearfirst=order == "year_first").date()
            for default in ((2000, 1, 1), (2004, 3, 3))
        )
    except (ValueError, OverflowError, ArithmeticError):
        return None
    if one != other:
        return None
    if str(one.year) not in text:  # two digits, whose century dateutil takes from today's date
        return _day((f"{one.year % 100:02}", str(one.month), str(one.day)), "year_first") if one.year > 1900 else None
    return one if one.year in YEARS else None


def _evident_order(triples: dict[str, tuple[str, ...]]) -> str:
    read = {order: {text: _day(numbers, order) for text, numbers in triples.items()} for order in _ORDERS}
    valid = {order: {text for text, day in days.items() if day} for order, days in read.items()}
    only_month, only_day = valid["month_first"] - valid["day_first"], valid["day_first"] - valid["month_first"]
    order = "day_first" if only_day else "month_first"
    if len(valid["year_first"]) == len(triples) > 0 and (only_month or only_day):
        spans = {name: [day for day in days.values() if day] for name, days in read.items()}
        if max(spans["year_first"]) - min(spans["year_first"]) < max(spans[order]) - min(spans[order]):
            raise UnclearOrder(f"the year may come first or last in {{values}}. {_REMEDY}", sorted(triples))
    if only_month and only_day:
        fewer, more = sorted((only_month, only_day), key=len)
        text = f"the dates mix two orders of day and month: {{values}}, but also {min(more)}. Write them all one way."
        raise UnclearOrder(text, sorted(fewer))
    doubtful = [text for text in triples if read["month_first"][text] != read["day_first"][text]]
    if doubtful and not only_month and not only_day:
        raise UnclearOrder(f"day and month cannot be told apart in {{values}}. {_REMEDY}", doubtful)
    return order
