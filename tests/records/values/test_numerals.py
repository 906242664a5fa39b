"""Numbers as crews write them, with either decimal mark."""

import pytest

from reddframe import InputError
from reddframe.records.tables.schema import Column, Schema
from support.reading import read

VALUE = Schema((Column("size", "number", ""),))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('size,n\n"1,234",1\n"-1,234.5",1\n', [1234, -1234.5]),
        ("size;n\n1.234;1\n2,5;1\n", [1234, 2.5]),
        ("size;n\n1,234;1,5\n", [1.234]),
        ("size;n\n1.234;1.5\n", [1.234]),
        ("size,n\n\u22123,1\n1 234,1\n1e-3,1\n", [-3, 1234, 0.001]),
    ],
)
def test_numbers(saved, text, expected):
    assert read(saved(text), VALUE).data["size"].tolist() == expected


def test_an_unclear_decimal_mark_is_asked_about(saved):
    path = saved("size;n\n1,234;1\n")
    with pytest.raises(InputError, match="Set decimal_mark"):
        read(path, VALUE)
    assert [read(path, VALUE, decimal_mark=mark).data["size"].item() for mark in ("point", "comma")] == [1234, 1.234]
    with pytest.raises(InputError, match="inf is not a finite number"):
        read(saved("size,n\ninf,1\n"), VALUE)
