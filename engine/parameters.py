"""The kinds of parameter that a tool can declare. Each accepts a Python value or the text of a command line."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from ..errors import InputError
from ..records.tables.schema import Schema


@dataclass(frozen=True)
class Parameter:
    """An input or option. One that is neither required nor given reaches `run` as its default."""

    name: str
    label: str
    help: str
    required: bool = False
    default: Any = None
    advanced: bool = False
    also_takes: ClassVar[str] = ""  # for the stub: a Python type that a subclass takes besides those of its kind

    def parse(self, value: Any) -> Any:
        """Check a value that is not None, and give it in the form that `run` takes."""
        return value

    def refusal(self, value: Any, wanted: str) -> InputError:
        """Make the error for an unusable value."""
        return InputError(f"{self.name} is {str(value)[:80]!r}. Give {wanted}.")


@dataclass(frozen=True)
class Input(Parameter):
    """A table or layer. `run` gets a `records.tables.table.Table`."""

    schema: Schema = Schema(())  # noqa: RUF009 (frozen)
    keeps_position: bool = False  # it was released as required, so a function still takes it by position
    without: tuple[str, Schema] | None = None  # another input, and the schema of this one where that is not given

    def schema_in(self, values: Mapping[str, Any]) -> Schema:
        """Give the schema by which the table is read in a run with these values."""
        return self.without[1] if self.without and values.get(self.without[0]) is None else self.schema


@dataclass(frozen=True)
class Raster(Parameter):
    """An elevation model. `run` gets its path or, in QGIS, a function.

    The function takes arrays of x and y and the WKT of their system ("" for the raster's own),
    and gives a float array with NaN where the raster has no value.
    """


@dataclass(frozen=True)
class Number(Parameter):
    """A finite number within limits, which are allowed values unless `exclusive`."""

    whole: bool = False
    minimum: float | None = None
    maximum: float | None = None
    exclusive: bool = False

    def parse(self, value: Any) -> Any:
        low = -math.inf if self.minimum is None else self.minimum
        high = math.inf if self.maximum is None else self.maximum
        try:
            number = math.nan if isinstance(value, bool) else float(value)
        except (TypeError, ValueError):
            number = math.nan
        inside = low < number < high if self.exclusive else low <= number <= high
        if not (inside and math.isfinite(number)) or (self.whole and not number.is_integer()):
            raise self.refusal(value, self.wanted)
        return int(number) if self.whole else number

    @property
    def wanted(self) -> str:
        """The allowed values, in words."""
        words = ("above", "below") if self.exclusive else ("at least", "at most")
        limits = [
            f"{word} {limit:,.12g}" for word, limit in zip(words, (self.minimum, self.maximum)) if limit is not None
        ]
        return ", ".join(filter(None, ["a whole number" if self.whole else "a number", " and ".join(limits)]))


@dataclass(frozen=True)
class Numbers(Number):
    """One number for all, or a number by name: `25` or `river=10, tributary=15`."""

    def parse(self, value: Any) -> Any:
        if isinstance(value, Mapping) or (isinstance(value, str) and re.search("[={]", value)):
            return {key: Number.parse(self, item) for key, item in parsed_pairs(self, value).items()}
        return Number.parse(self, value)


@dataclass(frozen=True)
class Choice(Parameter):
    """One of a few words. QGIS models store their positions, so add new choices at the end."""

    choices: tuple[str, ...] = ()

    def parse(self, value: Any) -> Any:
        word = str(value).strip().lower()
        if word not in self.choices:
            raise self.refusal(value, "one of " + ", ".join(self.choices))
        return word


@dataclass(frozen=True)
class Switch(Parameter):
    """Yes or no."""

    default: bool = False

    def parse(self, value: Any) -> Any:
        word = str(value).strip().lower()
        if word not in ("true", "yes", "1", "false", "no", "0"):
            raise self.refusal(value, "true or false")
        return word in ("true", "yes", "1")


@dataclass(frozen=True)
class Text(Parameter):
    """Free text."""

    def parse(self, value: Any) -> Any:
        return str(value).strip()


@dataclass(frozen=True)
class Field(Text):
    """The name of a column in the input called `table`."""

    table: str = ""


@dataclass(frozen=True)
class Crs(Parameter):
    """A coordinate system. `run` gets text that pyproj reads."""

    def parse(self, value: Any) -> Any:
        from pyproj import CRS
        from pyproj.exceptions import CRSError

        try:
            return CRS.from_user_input(value).to_string()
        except CRSError:
            raise self.refusal(value, "a coordinate system such as EPSG:26910") from None


@dataclass(frozen=True)
class Names(Parameter):
    """A list of words: `a, b`. `run` gets a list of text."""

    def parse(self, value: Any) -> Any:
        if isinstance(value, str):
            value = value.split(",")
        items = value if isinstance(value, Iterable) else [value]
        return [text for item in items if (text := str(item).strip())]


@dataclass(frozen=True)
class Pairs(Parameter):
    """A mapping: `a=x, b=y`, or JSON where a name holds a comma. `run` gets a dict of text."""

    def parse(self, value: Any) -> Any:
        return {key: str(item) for key, item in parsed_pairs(self, value).items()}


def split_pairs(text: str) -> list[str]:
    """Part a text at each comma that starts another pair.

    >>> split_pairs("a=x, b=dig, no eggs,")
    ['a=x', ' b=dig, no eggs']
    """
    items: list[str] = []
    for piece in filter(str.strip, text.split(",")):
        if items and "=" not in piece:
            items[-1] += f",{piece}"
        else:
            items.append(piece)
    return items


def parsed_pairs(parameter: Parameter, value: Any) -> dict[str, Any]:
    """Read a mapping, JSON or `a=x, b=y`, leaving the values as they are."""
    pairs = value
    if isinstance(value, str):
        try:
            if value.lstrip().startswith("{"):
                pairs = json.loads(value)
            else:
                items = [item.split("=", 1) for item in split_pairs(value)]
                pairs = {key.strip(): item.strip() for key, item in items}
                if len(pairs) < len(items):
                    raise parameter.refusal(value, "each name once")
        except InputError:
            raise
        except ValueError:
            pairs = None
    if not isinstance(pairs, Mapping):
        raise parameter.refusal(value, "pairs such as name=value, other=value")
    return {str(key): item for key, item in pairs.items()}
