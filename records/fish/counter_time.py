"""How long a counter worked: a share, a percentage, hours or minutes, of a day, a shift or an hour."""

from __future__ import annotations

import re

import pandas as pd

from ...feedback import Gravity
from ...questions import Answer
from ..tables.table import Table
from .counter_periods import DAY_S, Periods, find_periods, sampled_part, share_of_day

WHOLE_DAY = {"percent": 100, "hours": 24, "minutes": 1440}
_UNIT_WORDS = {"percent": r"%|pct|perc|pourc", "minutes": r"\bmins?\b|minut", "hours": r"hour|hrs?\b|heure|\bh\b"}
_LOST = (
    r"down(?! ?(?:stream|river|load))|lost|miss(?:ed|ing)|outage|\boff(?:line|time)?\b|\bnot\b|"
    r"\bun(?:sampl|watch|monit|count)|inop|panne|arr[eê]t|perdu"
)
_DAY = ["counter", "date"]


def _spaced(header: str) -> str:
    return re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", header).lower()


def is_time_lost(header: str) -> bool:
    """Whether a header speaks of the time that the counter did not work."""
    return bool(re.search(_LOST, _spaced(header)))


def evident_unit(header: str, values: pd.Series) -> str | None:
    """Give "share" or a unit of `WHOLE_DAY`, where the header names it or the largest value is a whole day of it."""
    named = next((unit for unit, words in _UNIT_WORDS.items() if re.search(words, _spaced(header))), None)
    if not values.max() > 1 and not (named in ("hours", "minutes") and is_time_lost(header)):
        return "share"
    return named or next((unit for unit, whole in WHOLE_DAY.items() if values.max() == whole), None)


def operating_shares(counts: Table, rows: pd.DataFrame) -> pd.Series:
    """Give each row the share of its day that the counter worked. A blank count means not at all."""
    periods, made = find_periods(counts, rows), rows["count"].notna()
    if "operating" not in counts:
        if periods is None:
            return made.astype(float)
        return share_of_day(counts, rows, periods, made.astype(float) * sampled_part(counts, rows, periods))
    unit = _unit(counts, periods)
    share = counts.data["operating"] / WHOLE_DAY.get(unit, 1)
    lost = is_time_lost(counts.headers["operating"]) and share.fillna(0.0).median() < 0.5
    counts.refuse(share > 1 + 1e-9, "{values} is more than a whole day. Correct it.", "operating")
    if unit != "share" or lost:
        text = f"read as the {unit} of the day that the counter {'was off' if lost else 'worked'}."
        counts.report("info", "units", None, text, "operating")
    if not lost and not any(key.startswith("operating.") for key in counts.reading.codes):
        text = "blank beside a count, so the counter is taken to have worked throughout."
        counts.report("warning", "blank", rows.index[share.isna() & made], text, "operating")
    timed, day = unit in ("hours", "minutes"), [rows[key] for key in _DAY]
    by_period = periods is not None and _is_by_period(share, timed, made, day, periods)
    if by_period and timed and periods is not None:
        share = share * DAY_S / periods.length_s
    elif timed and periods is None and not lost:
        share = _shifts_added(counts, rows, share.where(made, 0.0))
    share = (1 - share if lost else share).fillna(1.0).where(made, 0.0)
    if by_period and periods is not None:
        return share_of_day(counts, rows, periods, share)
    return share if periods is None else share.groupby(day).transform("max")


def _unit(counts: Table, periods: Periods | None) -> str:
    values = counts.data["operating"]
    unit = evident_unit(counts.headers["operating"], values)
    if unit is None and periods is not None and values.max() <= periods.length_s / 60:
        unit = "hours" if values.max() == periods.length_s / 3600 else "minutes"
    if unit is not None and (unit == "share" or is_time_lost(counts.headers["operating"]) or values.mode().max() != 1):
        return unit
    fitting = [name for name in ("hours", "percent", "minutes") if values.max() <= WHOLE_DAY[name]]
    if not fitting or (values[values > 0] <= 1).mean() >= 0.5:
        problem = "{values} is above 1. Give every row in one unit: the share of the day, or its hours."
        counts.refuse(values > 1, problem, "operating")
    totals = {name: (counts.data["count"] * WHOLE_DAY[name] / values.where(values > 0)).sum() for name in fitting}
    word = counts.ask(
        "time_unit",
        None,
        f"no unit is named, so it is read as {fitting[0]}. Whole days would have "
        f"{', or '.join(f'{total:,.0f} fish if it is {name}' for name, total in totals.items())}.",
        *(Answer(f"Read it as {name}", word=name) for name in fitting[1:]),
        as_read=f"Read it as {fitting[0]}",
        column="operating",
    )
    return word if word in fitting else fitting[0]


def _is_by_period(share: pd.Series, timed: bool, made: pd.Series, day: list[pd.Series], periods: Periods) -> bool:
    """Tell the time of each row's own period from that of its whole day, written again on each row."""
    if timed:
        return bool(share.max() * DAY_S <= periods.length_s + 1e-6)
    listed = periods.starts.groupby(day).transform("nunique") * periods.length_s / DAY_S
    if (share[made].groupby([key[made] for key in day]).nunique() > 1).any():
        return True
    return not ((share < 1) & (listed < 1) & ((share - listed).abs() < 0.05)).any()


def _shifts_added(counts: Table, rows: pd.DataFrame, share: pd.Series) -> pd.Series:
    """Add up the hours of a day's shifts. Rows for its other species or directions repeat them."""
    day = [rows[key] for key in _DAY]
    shifts = share.groupby([*day, rows["species"], rows["way"]])
    added = shifts.transform("sum").groupby(day).transform("max")
    if shifts.size().max() == 1 or added.max() > 1 + 1e-9 or share.isna().any():
        return share
    if shifts.nunique().max() > 1:
        counts.report("info", "hours", None, "the hours of each day's rows are added up.", "operating")
        return added
    once, summed = ((rows["count"] / own.where(own > 0)).sum() for own in (share, added))
    word = counts.ask(
        "shifts",
        None,
        f"a day's rows have the same hours, read as those of the whole day, which gives {once:,.0f} fish. If each "
        f"row is a shift with its own hours, there are {summed:,.0f}.",
        Answer("Add up the hours", word="add"),
        as_read="Count the hours once",
        column="operating",
        gravity=Gravity.MISREAD,
    )
    return added if word == "add" else share
