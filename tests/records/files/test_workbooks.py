"""Excel workbooks give the same table as a clean text file."""

import datetime as dt
from importlib.util import find_spec
from pathlib import Path

import openpyxl
import pytest

from reddframe import InputError
from reddframe.records.files import books
from support.reading import ROWS, check_clean, read


def test_excel_with_typed_cells_and_a_choice_of_sheet(saved):
    typed = [
        ["Redds"],
        [],
        ROWS[0],
        ["a", "Peña 1", dt.datetime(2020, 12, 3, 14), 1, "coho", 120.5],
        ["b", 7, 44210, 2],
    ]
    check_clean(read(saved({"Notes": [["About"]], "Data": typed}, "one fits.xlsx")))
    check_clean(read(saved({"2019": ROWS[:2], "Redds": typed}, "named.xlsx")))
    path = saved({"2019": ROWS[:2], "2020": typed}, "two.xlsx")
    check_clean(read(f"{path}|layername=2020"))
    with pytest.raises(InputError, match=r"It has 2019, 2020. Name one: two.xlsx\|layername="):
        read(path)
    with pytest.raises(InputError, match='no layer or sheet "2021"'):
        read(f"{path}|layername=2021")


def test_excel_without_openpyxl(saved, monkeypatch):
    monkeypatch.setattr(books, "find_spec", lambda name: None)
    check_clean(read(saved({"Data": ROWS}, "plain.xlsx")))
    check_clean(read(saved({"Data": [["Redds of 2020"], *ROWS]}, "titled.xlsx")))


def test_merged_cells_are_filled_and_unsaved_formulas_refused(saved):
    path = saved({"Data": [["reach_id", "date"], [7, "2021-01-01"], [None, "2021-01-08"]]}, "merged.xlsx")
    book = openpyxl.load_workbook(path)
    book.active.merge_cells("A2:A3")
    book.save(path)
    assert read(path).data["reach_id"].tolist() == ["7", "7"]
    with pytest.raises(InputError, match="cell B2 holds a formula with no saved value"):
        read(saved({"Data": [["date", "age"], ["2021-01-01", "=1+1"]]}, "formula.xlsx"))


def test_an_old_workbook_through_xlrd_or_gdal(monkeypatch):
    path = Path(__file__).parent / "samples" / "titled.xls"
    if find_spec("xlrd"):
        check_clean(read(path))
    monkeypatch.setattr(books, "find_spec", lambda name: None)
    if books.has_driver("XLS"):
        check_clean(read(path))
    monkeypatch.setattr(books, "has_driver", lambda name: False)
    with pytest.raises(InputError, match=r"needs the Python package xlrd.*save it from Excel as .xlsx"):
        read(path)
