"""Saving small files for the tests of the reader."""

import openpyxl
import pytest


@pytest.fixture
def saved(tmp_path):
    """Save text, or a workbook given as rows by sheet, and give its path."""

    def save(content, name="redds.csv", encoding="utf-8"):
        path = tmp_path / name
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content.encode(encoding))
        return path

    return save
