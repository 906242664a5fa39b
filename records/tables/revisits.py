"""Which columns of a table are later visits to the record on their row: by their headers, or else by their cells."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import counted, listed
from ...questions import Answer
from ..values.cells import Cells
from ..values.dates import UnclearOrder, days_from
from ..values.ids import id_key
from ..values.spelling import squeezed
from ..values.vocabulary import age_named
from .column_choice import mapped_header
from .headers import guess_header, likeness
from .schema import Column, Schema
from .standard import DATE
from .table import Table

Visits = list[dict[str, str]]  # for each visit, the user's column under each stem, the date's first

DAY = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2,4}.*|\w{3,9} \d\d?,? \d{4}|[3-6]\d{4}")
VISIT = Column("date", "date", "", aliases=(*DATE.aliases, "visit", "survey", "revisit", "resurvey", "visite"))
_WORDS = re.compile(r"\d+(?:st|nd|rd|th|ere|er|re|eme|e)(?![a-z])|\d+|[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W\d_]+")
_ORDINALS = {
    word: number
    for words in (
        "first second third fourth fifth sixth seventh eighth ninth",
        "premiere deuxieme troisieme quatrieme cinquieme sixieme septieme huitieme neuvieme",
    )
    for number, word in enumerate(words.split(), 1)
}
_OCCASION = re.compile(r"(?:re)?(?:visite?|survey|check)|v|pass(?:age)?|round|trip|obs|releve|sortie")
_JOINING = {"of", "the", "on", "at", "no", "n", "re", "de", "du", "la", "le", "au", "a"}
_OFFICE_WORK = re.compile("qc|qa|ent(?:er|ry)|edit|creat|updat|modif|load|review|saisi")
_SAMPLE_ROWS = 2000
_UNNUMBERED = -1


@dataclass(frozen=True)
class _Entry:
    number: int
    position: int
    name: str
    stem: str


def _unaccented(text: str) -> str:
    return "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))


@lru_cache(maxsize=4096)
def numbered(header: str) -> tuple[str, int] | None:
    """Split a header into what it holds and the number of its visit.

    >>> [numbered(text) for text in ("Date Visit 2", "3rd age", "Âge de la 2e visite", "Visit 4", "Depth 2 (ft)", "12")]
    [('Date', 2), ('age', 3), ('Age', 2), ('Visit', 4), ('Depth ft', 2), None]
    """
    words = _WORDS.findall(_unaccented(header))
    places = [place for place, word in enumerate(words) if word[0].isdigit() or word.lower() in _ORDINALS]
    if not places or len(words) < 2:
        return None
    after_occasion = [place for place in places if place and _OCCASION.fullmatch(words[place - 1].lower())]
    place = (after_occasion or places[-1:])[0]
    number = _ORDINALS.get(words[place].lower()) or int(re.sub(r"\D", "", words[place])[:3])
    rest = words[:place] + words[place + 1 :]
    kept = [word for word in rest if not _OCCASION.fullmatch(word.lower()) and word.lower() not in _JOINING]
    return (" ".join(kept or rest), number) if number < 100 else None


def find_revisits(table: Table, schema: Schema, names: Sequence[str]) -> Visits:
    """Give the visits that run across a table, or none. Columns that only repeat them are taken out of it."""
    visits = _Headers(table, schema, names).visits()
    if schema.of_sightings and len(table.data):
        visits = _with_unnumbered(table, schema, visits)
    return visits


class _Headers:
    """The series of headers that differ only by the number of a visit."""

    def __init__(self, table: Table, schema: Schema, names: Sequence[str]) -> None:
        self.table, self.schema = table, schema
        self.own = {key.removeprefix(f"{table.role}."): header for key, header in table.reading.columns.items()}
        self.wanted = {name: squeezed(_unaccented(_stem(name, header))) for name, header in self.own.items()}
        self.series: dict[str, list[_Entry]] = {}
        for position, name in enumerate(names):
            header = table.spelled.get(name, name)
            stem, number = (None if self.held(header) else numbered(header)) or (header, _UNNUMBERED)
            key = self.held(stem) or squeezed(_unaccented(stem))
            self.series.setdefault(key, []).append(_Entry(number, position, name, stem))

    def held(self, stem: str) -> str | None:
        """Give the column of the schema that a stem names."""
        stem = _unaccented(stem)
        columns = (VISIT if column.name == "date" else column for column in self.schema.all_columns)
        named = (c.name for c in columns if self.wanted.get(c.name) == squeezed(stem) or likeness(c, stem) is not None)
        return next(named, None)

    def filled(self, entry: _Entry) -> bool:
        return not Cells.of(self.table.data[entry.name], self.table.name).blank.all()

    def visits(self) -> Visits:
        series, table = self.series, self.table
        dates = [own for own in series.get("date", ()) if own.number >= 0 or likeness(VISIT, own.stem) is not None]
        dates = [
            own for own in dates if own.number >= 0 or "date" in self.wanted or likeness(DATE, own.stem) is not None
        ]
        dates = dates or list(series.get("date", ()) if "date" in self.wanted else ())
        if not any(own.number >= 0 for own in dates):  # the same headers over again: Date, Age, Date, Age
            if len(dates) < 2 or len({own.stem for own in dates}) > 1 or len(series.get("age", ())) != len(dates):
                return []
            series = {key: [replace(own, number=n) for n, own in enumerate(found)] for key, found in series.items()}
            series = {key: found for key, found in series.items() if found[1:]}
            dates = series["date"]
        spare: dict[_Entry, _Entry] = {}
        by_number = self._one_each(dates, {}, spare)
        if any(self.filled(own) for own in spare):
            return []
        stem, first = by_number[min(by_number)].stem, min(by_number)
        visits = {number: {stem: own.name} for number, own in sorted(by_number.items())}
        for key, found in series.items():
            turns = [own.number for own in found]
            if key == "age":
                found = [own for own in found if own.number in by_number or own.number < 0]
            elif key == "date" or len(set(turns)) < len(turns) or not set(turns) <= {_UNNUMBERED, *by_number}:
                continue
            if found and (max(turns) >= 0 or key == "age"):
                chosen = self._one_each(found, by_number, spare)
                for number, own in sorted(chosen.items(), reverse=True):
                    visits[first if number < 0 else number].setdefault(chosen[min(chosen)].stem, own.name)
        if not self._truly_spread(list(visits.values())):
            return []
        self._settle_spares(spare, [own for own in series.get("age", ()) if own.number not in (*visits, _UNNUMBERED)])
        table.usual_headers["date"] = stem
        stems = {self.held(own): own for visit in visits.values() for own in visit}
        table.usual_headers |= {"age": stems["age"]} if "age" in stems else {}
        mapped = {
            f"{table.role}.{name}": stems[name] for name in ("date", "age") if self.own.get(name) and name in stems
        }
        table.reading = replace(table.reading, columns={**table.reading.columns, **mapped})
        return list(visits.values())

    def _one_each(
        self, found: list[_Entry], dates: dict[int, _Entry], spare: dict[_Entry, _Entry]
    ) -> dict[int, _Entry]:
        """Choose among columns with one number: a filled one, then the one named, then the nearest to the date."""
        chosen = {}
        for number in dict.fromkeys(own.number for own in found):
            rivals, beside = [own for own in found if own.number == number], dates.get(number)
            if rivals[1:]:
                rivals.sort(
                    key=lambda own: (
                        not self.filled(own),
                        own.name not in self.own.values(),
                        abs(own.position - beside.position) if beside else 0,
                    )
                )
            chosen[number] = rivals[0]
            spare.update(dict.fromkeys(rivals[1:], rivals[0]))
        return chosen

    def _truly_spread(self, visits: Visits) -> bool:
        """Tell revisits from a second date that is a copy, or another fact about the same record."""
        data, spread = self.table.data, {self.held(stem) for visit in visits[len(visits) > 1 :] for stem in visit}
        required = (own for own in self.schema.columns if own.required and own.kind in ("count", "number"))
        if any(own.name not in spread for own in required):
            return False
        first, *others = (next(iter(visit.values())) for visit in visits)
        if others and all(data[first].equals(data[name]) for name in others) and spread == {"date"}:
            return False
        return not (self.schema.of_sightings and spread == {"date"} and numbered(first) is None)

    def _settle_spares(self, spare: dict[_Entry, _Entry], undated: list[_Entry]) -> None:
        """Take out a second series of ages and ages of visits that have no date, saying where they would differ."""
        table = self.table
        for own, used in spare.items():
            one, other = (_texts(table.data[entry.name]) for entry in (own, used))
            table.account(own.name, "", f'repeats "{used.name}"' if self.filled(own) else "empty")
            text = f'the ages differ from those under "{used.name}", which are read. Remove the column that is wrong.'
            differing = table.data.index[pd.notna(one) & (one != other)]
            table.report("warning", "two_columns", differing, text, own.name)
        for own in undated:
            table.account(own.name, "", "no column has the date of its visit" if self.filled(own) else "empty")
            text = f"these ages are not read, since no column has the date of visit {own.number}. Add one."
            rows = table.data.index[pd.notna(_texts(table.data[own.name]))]
            table.report("warning", "unread_column", rows, text, own.name)
        table.data = table.data.drop(columns=[own.name for own in (*spare, *undated)])


def _texts(column: pd.Series) -> NDArray[np.object_]:
    cells = Cells.of(column)
    return cells.spread(cells.texts)


def _stem(name: str, header: str) -> str:
    """Take "Date 1", picked as the date, to stand for Date 2 and the rest as well."""
    parts = numbered(header) if name in ("date", "age") else None
    return parts[0] if parts and squeezed(parts[0]) not in ("col", "column", "field", "x", "v") else header


def _with_unnumbered(table: Table, schema: Schema, visits: Visits) -> Visits:
    """Add the revisits that only their cells show: dates after the first, beside codes like ages."""
    names = [str(name) for name in table.data.columns if name != "geometry"]
    columns = {column.name: column for column in schema.columns}
    own = {
        name: mapped_header(table, name, names) or guess_header(columns[name], names)
        for name in ("date", "age")
        if name in columns
    }
    known = visits or [{header: header for header in own.values() if header}]
    if not (visits or own["date"]) or "age" not in columns or mapped_header(table, "age", names) == "":
        return visits
    date_stem, first_date = next(iter(known[0].items()))
    age_stem = table.usual_headers.get("age") if visits else own["age"]
    taken = {*(name for visit in known for name in visit.values()), *table.reading.columns.values(), *table.accounts}
    free = [name for name in names if name not in taken and all(likeness(c, name) is None for c in schema.all_columns)]
    sample = table.data.iloc[:: len(table.data) // _SAMPLE_ROWS + 1]
    pairs = _later_pairs(table, sample, first_date, known[0].get(age_stem or ""), names, free)
    if not pairs:
        return visits
    plain = [[squeezed(_unaccented(name)) for name in pair] for pair in pairs]
    if not all("date" in date and re.search("^age|age$", age) for date, age in plain):
        rows = sum(int((~Cells.of(table.data[date]).blank).sum()) for date, _ in pairs)
        shown = listed((f'"{date}" with "{age}"' for date, age in pairs), 8)
        text = (
            f"later dates stand beside codes like ages, and are not read: {shown}. "
            f"If they are revisits of the redd on their row, they add {counted(rows, 'sighting')}."
        )
        answer = Answer("Read them as revisits", word="revisits")
        if table.ask("revisits", None, text, answer, as_read="Leave them unread") != "revisits":
            for name in (name for pair in pairs for name in pair):
                table.rule_out(name, "may be a revisit")
            return visits
    if not age_stem:  # the first age stands to its date as the later ones do to theirs
        place = names.index(first_date) + names.index(pairs[0][1]) - names.index(pairs[0][0])
        beside = [name for name in names[max(place, 0) : place + 1] if name in free and name not in sum(pairs, ())]
        age_stem = beside[0] if beside and _like_ages(table, _texts(sample[beside[0]]), set()) else pairs[0][1]
        known[0] |= {age_stem: age_stem} if age_stem in beside else {}
        table.usual_headers["age"] = age_stem
    return [*known, *({date_stem: date, age_stem: age} for date, age in pairs)]


def _later_pairs(
    table: Table, sample: pd.DataFrame, first_date: str, first_age: str | None, names: list[str], free: list[str]
) -> list[tuple[str, str]]:
    texts = {name: _texts(sample[name]) for name in free}
    dated = [name for name in free if _like_dates(texts[name]) and not _OFFICE_WORK.search(squeezed(name))]
    if not dated:
        return []
    codes = set(filter(None, _texts(sample[first_age]))) if first_age else set()
    aged = [name for name in free if name not in dated and _like_ages(table, texts[name], codes)]
    pairs = []
    for date in dated:
        try:
            days = np.array(days_from([*_texts(sample[first_date]), *texts[date]], table.reading.date_order), "M8[D]")
        except UnclearOrder:
            continue
        filled = pd.notna(texts[date])
        if (days[len(sample) :] > days[: len(sample)])[filled].mean() < 0.7:
            continue
        steps = {name: names.index(name) - names.index(date) for name in aged}
        for age in sorted(aged, key=lambda name: (abs(steps[name]), steps[name] < 0)):
            own = pd.notna(texts[age])
            if (own & filled).sum() >= 0.8 * (own | filled).sum() and (abs(steps[age]) == 1 or not filled.all()):
                pairs.append((date, age))
                aged.remove(age)
                break
    return pairs


def _like_dates(texts: NDArray[np.object_]) -> bool:
    some = texts[pd.notna(texts)][:20]
    return (
        len(some) > 0
        and sum(bool(DAY.fullmatch(text) or re.fullmatch(r"\d{8}", text)) for text in some) > len(some) / 2
    )


def _like_ages(table: Table, texts: NDArray[np.object_], codes: set[str]) -> bool:
    given = {id_key(key.removeprefix("age.")) for key in table.reading.codes if key.startswith("age.")}
    distinct = set(filter(None, texts))
    if not 0 < len(distinct) <= 10:
        return False
    known = {text for text in distinct if id_key(text) in given or (age_named(text) or "").isdigit()}
    return len(known) > len(distinct) / 2 or bool(distinct & codes)
