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
_SERIAL = re.compile(r"([1-7]\d{4})(?:[.,]\d*)?")
EPOCH_MS = re.compile(r"[12]\d{12}")  # milliseconds since 1970 in UTC, as ArcGIS stores times
_EXCEL_EPOCH = date(1899, 12, 30)
_YEARS = range(1850, 2200)
_PIVOT = 69  # as in C and Excel's neighbourhood: 68 is 2068 and 69 is 1969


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
    for text in filter(None, set(bare)):
        numbers = _THREE_NUMBERS.fullmatch(text) or _RUN_TOGETHER.fullmatch(text)
        if EPOCH_MS.fullmatch(text):
            days[text] = date(1970, 1, 1) + timedelta(milliseconds=int(text))
        elif numbers and len(numbers[1]) == 4:
            days[text] = _day(numbers.groups(), "year_first")
        elif numbers:
            triples[text] = numbers.groups()
        elif serial := _SERIAL.fullmatch(text):
            days[text] = _EXCEL_EPOCH + timedelta(int(serial[1]))
        else:
            days[text] = _worded(text, order)
    if triples:
        order = order if order in _ORDERS else _evident_order(triples)
        days.update({text: _day(numbers, order) for text, numbers in triples.items()})
    return [days.get(text) for text in bare]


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
        return date(full_year, int(month), int(day)) if full_year in _YEARS else None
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
    return one if one == other and one.year in _YEARS else None


def _evident_order(triples: dict[str, tuple[str, ...]]) -> str:
    read = {order: {text: _day(numbers, order) for text, numbers in triples.items()} for order in _ORDERS}
    valid = {order: {text for text, day in days.items() if day} for order, days in read.items()}
    only_month, only_day = valid["month_first"] - valid["day_first"], valid["day_first"] - valid["month_first"]
    order = "day_first" if only_day else "month_first"
    remedy = "Set date_order to month_first, day_first or year_first, or write dates as 2021-01-31."
    if len(valid["year_first"]) == len(triples) > 0 and (only_month or only_day):
        spans = {name: [day for day in days.values() if day] for name, days in read.items()}
        if max(spans["year_first"]) - min(spans["year_first"]) < max(spans[order]) - min(spans[order]):
            raise UnclearOrder(f"the year may come first or last in {{values}}. {remedy}", sorted(triples))
    if only_month and only_day:
        fewer, more = sorted((only_month, only_day), key=len)
        text = f"the dates mix two orders of day and month: {{values}}, but also {min(more)}. Write them all one way."
        raise UnclearOrder(text, sorted(fewer))
    doubtful = [text for text in triples if read["month_first"][text] != read["day_first"][text]]
    if doubtful and not only_month and not only_day:
        raise UnclearOrder(f"day and month cannot be told apart in {{values}}. {remedy}", doubtful)
    return order
