"""Numbers as people write them: 1,234.5, 1.234,5, 120 cm, and angles in degrees, minutes and seconds."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from .units import factor, unit_named

_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FRACTION = re.compile(r"[+-]?\d*[.,]\d*[1-9]\d*")
_FORMS = {
    ".": re.compile(r"[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, ']\d{3})+)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,\d*)?|,\d+)(?:[eE][+-]?\d+)?"),
}
_PLAIN = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
_TYPESET = str.maketrans("\u2212\u2013\u202f\u2009\u2019", "--  '")
_WITH_UNIT = re.compile(r"(.*?\d\.?)\s*([^\d\s.,].{0,12})")
_PART = r"(\d+(?:[.,]\d*)?)"
_GAP = "[-\\s:*°º˚'\"`´\u2018\u2019\u201d\u2032\u2033dm]"  # noqa: RUF001
_ANGLE = re.compile(rf"([NSEW+-]?)\s*{_PART}(?:{_GAP}+{_PART}(?:{_GAP}+{_PART})?)?{_GAP}*([NSEW]?)", re.IGNORECASE)


def _figures(text: str) -> tuple[str, str]:
    """Split a cell into its figures and whatever follows them."""
    text = text.translate(_TYPESET).removeprefix("'")
    if text[:1] == "(" and text[-1:] == ")":  # an accountant's minus
        text = "-" + text[1:-1]
    parts = None if text[-1:].isdigit() else _WITH_UNIT.fullmatch(text)
    return (parts[1], parts[2]) if parts else (text, "")


def is_ambiguous(text: str) -> bool:
    """Whether a number's mark may be a decimal one or may part the thousands, as in 1,234."""
    return bool(_EITHER_WAY.fullmatch(_figures(text)[0]))


def is_fraction(text: str) -> bool:
    """Whether a text is a number that is not whole, as 46.6 is and the code 46.0 is not."""
    return bool(_FRACTION.fullmatch(text))


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """Give the decimal marks that some of the texts show beyond doubt.

    >>> decimal_marks(["1,5", "1.234", "12", "a, b"])
    {','}
    """
    marks: set[str] = set()
    for text in texts:
        if len(text) < 40 and ("," in text or "." in text):
            figures = _figures(text)[0]
            fits = [mark for mark, form in _FORMS.items() if form.fullmatch(figures)]
            marks.update(fits if len(fits) == 1 else ())
    return marks


def number_from(text: str, mark: str, unit: str | None = None) -> float:
    """Read a number with the given decimal mark, in `unit` if the cell names its own. NaN if it is none.

    >>> number_from("1.234,5", ","), number_from("2 m", ".", "cm"), number_from("58/34", ".")
    (1234.5, 200.0, nan)
    """
    figures, rest = _figures(text)
    if not _FORMS[mark].fullmatch(figures):
        mark = "," if mark == "." else "."
        if not _FORMS[mark].fullmatch(figures):
            return math.nan
    number = float(figures.translate(_PLAIN[mark]))
    if not rest:
        return number
    own = unit_named(rest)
    if own == "pct" and unit is None:
        return number / 100
    return number * ((own and unit and factor(own, unit)) or math.nan)


def degrees_from(text: str) -> float:
    """Read an angle in decimal degrees, or in degrees, minutes and perhaps seconds. NaN if it is none.

    >>> [round(degrees_from(text), 4) for text in ("37-44-39.1", "120* 50' 24.1", "122 30.5 W", "37-61-00")]
    [37.7442, 120.84, -122.5083, nan]
    """
    parts = _ANGLE.fullmatch(text.translate(_TYPESET).removeprefix("'"))
    if not parts:
        return math.nan
    degrees, *rest = (float(part.replace(",", ".")) for part in parts.group(2, 3, 4) if part)
    if any(part >= 60 for part in rest) or any(part % 1 for part in (degrees, *rest)[:-1]):
        return math.nan
    size = degrees + sum(part / 60**power for power, part in enumerate(rest, 1))
    return -size if {parts[1].upper(), parts[5].upper()} & {"-", "S", "W"} else size


def percent_in(text: str) -> float:
    """Give the number in a cell such as 50, 50% or 0,5; NaN if there is none."""
    return number_from(text.rstrip("% ").replace(",", "."), ".")
