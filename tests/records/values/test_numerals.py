"""Numbers as crews write them, with either decimal mark."""

import pytest

from reddframe import InputError
from reddframe.records.tables.schema import Column, Schema
from support.doubts import Run, table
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


def test_a_count_is_no_share():
    with pytest.raises(InputError, match="100% is not a count"):
        Run(redds=table("date,count|2021-10-01,100%"))


def test_a_point_in_a_count_may_part_the_thousands():
    run = Run(redds=table("date,count|2021-10-01,850|2021-10-08,1.000"))
    assert "851" in run.warnings[0] and len(run.answer("redds.thousands.reddcount").redds) == 1850
    run = Run(redds=table("date,count|2021-10-01,3.000|2021-10-08,1.000|2021-10-15,12.000"))
    assert len(run.redds) == 16 and not run.warnings
