"""Whatever is done to a text, our parsers read it or raise InputError, and nothing else."""

import contextlib
import datetime as dt
import math
import random

import pytest

import reddframe
from reddframe import InputError
from reddframe.records.files.delimited import decoded, text_grid
from reddframe.records.values.dates import YEARS, UnclearOrder, days_from, has_wild_year, rival_order
from reddframe.records.values.numerals import decimal_marks, degrees_from, number_from

pytestmark = pytest.mark.slow

PIECES = [
    *"\"',;|\t\r\n\0 .-+/:%#()=eET0189°²٣é\u2212\ufeff\u2028",
    "",
    "NA",
    "1e999",
    "9" * 25,
    "inf",
    "sep=",
    "Total",
]
DATES = ["2021-01-14", "1/14/21", "14.01.2021 14:30", "Thu, 14 Jan 2021", "01142021", "11521", "44210.5", "1-Jan-70"]
NUMBERS = ["1,234.5", "1.234,5", "(12)", "2 ft", "50%", "1e-3", "1 234"]
ANGLES = ["37-44-39.1", "120° 50' 24.1\" W", "-122.5", "N 45 30,5"]
FILES = [
    "redd_id,reach_id,date,age,species,latitude,longitude,pot_length\n"
    'a1,"Mill, upper",2021-01-14,1,coho,40.5,-123.5,120\na1,2,1/28/2021,2,,40-30-01,123 30 W,2 ft\n',
    "sep=;\nreach;date;count;easting;northing\n1;14.01.2021;3;500100,5;4500000\n2;28.01.2021;4;;\nSum;;7;;\n",
    "reach\tdate\tcount\nA\t12202020\t2\nA\t01032020\t1.000\nB\t01172021\t0\nB\t01172021\t0\n",
]
FRAME = "reach_id,length_m,in_coho\n1,900,Y\n2,1200.5,N\n3,400,Y\nAll,2500.5,\n"


def damaged(text, rng):
    """Put in, replace, cut out or double a few stretches."""
    for _ in range(rng.randint(1, 3)):
        start = rng.randint(0, len(text))
        stop = start + rng.choice((0, 0, 1, 1, 2, 8))
        text = text[:start] + rng.choice([*PIECES, text[start:stop] * 2]) + text[stop:]
    return text


def test_delimited_text():
    rng, read = random.Random(1), 0
    for _ in range(600):
        content = damaged(rng.choice(FILES), rng).encode(rng.choice(("utf-8", "utf-16", "cp1252")), "replace")
        with contextlib.suppress(InputError):
            grid, delimiter = text_grid(decoded(content[: rng.choice((None, None, rng.randrange(99)))], "f"), "f")
            assert grid.ndim == 2 and len(delimiter) == 1
            read += 1
    assert read > 200


@pytest.mark.parametrize("stated", ['"', "é", "\u2028"])
def test_a_stated_separator_that_cannot_be_one(stated):
    with pytest.raises(InputError, match="cannot be one"):
        text_grid(f"sep={stated}\na{stated}b\n1{stated}2\n", "f")


def test_dates():
    rng = random.Random(2)
    for _ in range(4000):
        texts = [damaged(rng.choice(DATES), rng) or None, rng.choice(DATES)]
        assert has_wild_year(texts[0] or "") in (True, False)
        with contextlib.suppress(UnclearOrder):  # which the reader turns into InputError
            days = days_from(texts, rng.choice(("detect", "month_first", "day_first", "year_first")))
            assert all(day is None or (isinstance(day, dt.date) and day.year in YEARS) for day in days), texts
            assert rival_order(texts, days) is None


def test_numbers_and_angles():
    rng = random.Random(3)
    for _ in range(6000):
        text = damaged(rng.choice(NUMBERS + ANGLES), rng)
        numbers = [number_from(text, rng.choice(".,"), rng.choice((None, "cm"))), degrees_from(text)]
        assert decimal_marks([text]) <= {".", ","}
        assert any(map(str.isdigit, text)) or all(map(math.isnan, numbers)), text


@pytest.mark.parametrize(
    ("tool", "role", "texts"),
    [("check_records", "redds", FILES), ("count_redds", "redds", FILES), ("check_records", "frame", [FRAME])],
)
def test_through_the_tools(saved, tool, role, texts, rounds=40):
    rng, read = random.Random(f"{tool} {role}"), 0
    for _ in range(rounds):
        text = rng.choice(texts)
        body = text.index("\n", 8) if rng.random() < 0.8 else 0
        text = text[:body] + damaged(text[body:], rng)
        try:
            read += getattr(reddframe, tool)(**{role: saved(text)}).notes[0].startswith("Tally")
        except InputError:
            pass
        except Exception as error:
            raise AssertionError(repr(text)) from error
    assert read >= rounds / 10
