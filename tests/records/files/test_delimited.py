"""Text files in any encoding give the same table, or a message that says what to do."""

import pytest

from reddframe import InputError
from support.reading import CLEAN, check_clean, read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(saved, encoding, ending):
    check_clean(read(saved(CLEAN.replace("\n", ending), encoding=encoding)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("reach_id,day\n1,Monday\n", "no date column among reach_id, day"),
        ('date,note,age\n2021-01-01,"deep,1\n2021-01-02,x,1\n', "row 2: a quotation mark"),
        ('date,note,age\n2021-01-01,"deep,1\n2021-01-02,x,1\n2021-01-02,y",1\n', "row 2: a quotation mark"),
        ("date,note,age\n2021-01-01,x,1\n2021-01-01,deep, wide,1\n", "row 3: the row has more cells"),
        ("date,age\n2021-01-01,1\n,1\n", 'row 3, column "date": the cell is blank'),
        ("date,date\n2021-01-01,2021-01-02\n", "could both be the date"),
        ("date,reach,reach_name\n2021-01-01,1,Mill\n", "could both be the reach_id"),
        ("date,age\n2021-01-01,7\n", "7 is not an age"),
        ("\x00\x01\x02binary\x00 data, of some length", "not a table"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(saved, text, message):
    with pytest.raises(InputError, match=message):
        read(saved(text))


def test_a_remark_over_two_lines_is_one_cell(saved):
    table = read(saved('date,note,age\n2021-01-01,"deep,\nand wide",1\n2021-01-02,,1\n'))
    assert table.data["note"].tolist() == ["deep,\nand wide", None]
