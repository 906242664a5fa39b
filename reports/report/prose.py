"""Results and cautions in plain words."""

from __future__ import annotations

import pandas as pd

from ...errors import listed
from ...estimators.redds.counts import effort_changes
from ...estimators.trend import SHORT_SERIES
from ...records.totals import COUNT
from ..wording import number, percent, proper, sentence_case
from .document import Findings

_MOST_HEADLINES = 12
_WIDE_CV = 0.3
_FEW_REACHES = 10
_UNKNOWN = {("species", "unknown"): "species unknown"}
_QUANTITIES = {"kept": "fish kept", "released": "fish released", "caught": "fish caught"}


def _subject(row: pd.Series, keys: list[str]) -> str:
    """Name what a total is of, such as "Chinook, Alder Creek"."""
    names = [
        f"all {key}s" if row[key] == "all" and key != "species" else _UNKNOWN.get((key, row[key])) or proper(row[key])
        for key in keys
        if key != "season" and pd.notna(row.get(key))
    ]
    return ", ".join(names)


def _amount(row: pd.Series, unit: str = "") -> str:
    text = f"{number(row['estimate'])} {unit}".strip()
    if pd.isna(row["lower"]) or pd.isna(row["upper"]):
        return text
    level = f"{percent(row['confidence'])} " if pd.notna(row["confidence"]) else ""
    return f"{text} ({level}confidence interval {number(row['lower'])} to {number(row['upper'])})"


def _count(row: pd.Series, unit: str) -> str:
    text = f"{number(row['estimate'])} {'redd' if (row['estimate'], unit) == (1, 'redds') else unit}".strip()
    length = row.get("length_m")
    return f"{text} counted" + (f" in {number(length / 1000)} km of stream." if pd.notna(length) else ".")


def headlines(findings: Findings) -> list[str]:
    """State each of the season's totals in a sentence, with the comparison's beside it."""
    rows = findings.of_season(findings.totals)
    match = [key for key in findings.keys if key != "season"] + ["quantity"]
    others = rows.iloc[:0] if findings.comparison is None else findings.of_season(findings.comparison)
    several = rows["method"].nunique() > 1
    lines = []
    for _, row in rows.head(_MOST_HEADLINES).iterrows():
        subject = _subject(row, findings.keys)
        unit = _QUANTITIES.get(row["quantity"], row["quantity"].replace("_", " "))
        text = f"{subject}: " if subject else ""
        if row["method"] == COUNT:
            text += _count(row, unit)
        else:
            text += f"an estimated {_amount(row, unit)}" + (f" by the {row['method']} method." if several else ".")
        same = others.reindex(columns=match).fillna("").eq(row[match].fillna("")).all(axis=1) if len(others) else []
        for _, other in others[same].iterrows():
            text += f" The {other['method'] or 'other'} method gives {_amount(other)}."
        lines.append(sentence_case(text))
    if len(rows) > _MOST_HEADLINES:
        lines.append(f"The table has {len(rows) - _MOST_HEADLINES:,} more.")
    return lines


def cautions(findings: Findings) -> list[str]:
    """List what a reader should know before using the totals."""
    rows = findings.of_season(findings.totals)
    counts = rows["method"] == COUNT
    zero = "A count" if findings.of_counts else "An estimate"
    tests = [
        (rows["cv"] > _WIDE_CV, f"Imprecise, with a standard error above {percent(_WIDE_CV)} of the estimate"),
        (rows["lower"] < 0, "The lower limit is below zero, because the interval is symmetric and the total small"),
        (rows["estimate"] == 0, f"{zero} of zero means that none were seen, not that none were there"),
        ((rows["lower"].isna() | rows["upper"].isna()) & ~counts, "No interval was given"),
    ]
    if {"reaches_surveyed", "reaches_in_frame"} <= set(rows.columns):
        few = (rows["reaches_surveyed"] < _FEW_REACHES) & (rows["reaches_surveyed"] < rows["reaches_in_frame"])
        tests.append((few, f"Fewer than {_FEW_REACHES} reaches were surveyed, so the interval is itself uncertain"))
    found = []
    for mask, text in tests:
        names = dict.fromkeys(_subject(row, findings.keys) or row["quantity"] for _, row in rows[mask].iterrows())
        found += [f"{text}: {listed(names, 8)}."] if names else []
    if counts.any():
        found.append(
            "A count is of the redds that crews found in the water that they walked. It is not an estimate of all "
            "the redds or of the fish, and has no confidence interval."
        )
        if "species" in rows and (counts & (rows["species"] == "unknown") & (rows["estimate"] > 0)).any():
            found.append("Some redds are of unknown species, so each species' count is a minimum.")
        found += _uneven_effort(findings)
    elif (rows["quantity"] == "redds").all():
        found.append("These are redds, not fish, and only those built in the reach frame while surveys ran.")
    if "tool" not in findings.settings:
        found.append("The settings of the run were not given, so any warnings that it raised are not shown here.")
    return [*map(sentence_case, findings.cautions), *found]


def _uneven_effort(findings: Findings) -> list[str]:
    if not findings.season:
        return []
    counts = findings.totals[findings.totals["method"] == COUNT].sort_values("year")
    keys = [key for key in findings.keys if key != "season"]
    subjects = counts.apply(lambda row: _subject(row, keys), axis=1)
    changes = {name: ", ".join(effort_changes(series)) for name, series in counts.groupby(subjects)}
    cases = [f"{name} ({text})" if name else text for name, text in changes.items() if text]
    if len(set(changes.values())) == 1:
        cases = [text for text in set(changes.values()) if text]
    return [f"The water surveyed differs between seasons, so their counts do not compare: {listed(cases)}."] * bool(
        cases
    )


def _change(pct: float) -> str:
    return f"{pct:+.1f}%" if round(pct, 1) else "0.0%"


def trend_lines(trends: pd.DataFrame) -> list[str]:
    """State each rate of change, and whether its interval settles the direction."""
    keys = [name for name in trends.columns[: trends.columns.get_loc("seasons")] if name != "quantity"]
    keys = [name for name in keys if name == "species" or trends[name].nunique() > 1]
    lines = []
    for _, row in trends.iterrows():
        verdict = "rising" if row["lower_pct"] > 0 else "falling" if row["upper_pct"] < 0 else "no clear rise or fall"
        subject = _subject(row, keys)
        caution = f" With only {row['seasons']:.0f} seasons, one strong brood can pass for a trend."
        lines.append(
            sentence_case(
                f"{subject}{': ' if subject else ''}{verdict} from {row['first_season']} to {row['last_season']}, at "
                f"{_change(row['change_pct'])} a year ({percent(row['confidence'])} confidence interval "
                f"{_change(row['lower_pct'])} to {_change(row['upper_pct'])})."
            )
            + caution * bool(row["seasons"] < SHORT_SERIES)
        )
    return lines
