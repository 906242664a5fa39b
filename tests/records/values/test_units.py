"""Sizes and lengths are converted from the unit that a header, cell or option names."""

import pandas as pd
import pytest

from reddframe import InputError
from reddframe.records.tables.schema import Column, Schema
from support.doubts import Run, table
from support.reading import read, read_all


@pytest.mark.parametrize(
    ("header", "cell", "options", "centimetres"),
    [
        ("PotLength (in)", 10, {}, 25.4),
        ("pot_length_ft", 2, {}, 60.96),
        ("POTLENGTHM", 1.5, {}, 150),
        ("pot_length_cm", "2 ft", {}, 60.96),
        ("L (inches)", 10, {"columns": "pot_length_cm=L (inches)"}, 25.4),
        ("pot_length", 10, {"units": "sizes=in"}, 25.4),
    ],
)
def test_units_of_sizes(header, cell, options, centimetres):
    found = read(pd.DataFrame({"date": ["2021-01-01"], header: cell}), **options)
    assert found.data["pot_length_cm"].item() == pytest.approx(centimetres)


def test_lengths_in_miles_and_in_no_stated_unit():
    tables, notes = read_all(frame=pd.DataFrame({"reach_id": [1], "Length (miles)": 2}))
    assert tables["frame"].data["length_m"].item() == pytest.approx(3218.688) and "from mi to m" in notes
    assert "taken as m" in read_all(frame=pd.DataFrame({"reach_id": [1], "Length": 2}))[1]
    with pytest.raises(InputError, match="not a measured column"):
        read_all(frame=pd.DataFrame({"reach_id": [1], "Length": 2}), units="lenght=mi")


def test_no_unit_is_a_warning_only_where_the_values_do_not_suit_it():
    assert not Run(frame=table("reach_id,Length|1,900|2,1400")).warnings
    assert not Run(redds=table("date,pot_length|2021-10-01,1.5|2021-10-01,-3")).warnings
    run = Run(frame=table("reach_id,Length|1,0.9|2,1.4"))
    assert run.answer("frame.units.lengthm").tables["frame"].data["length_m"].tolist() == pytest.approx([900, 1400])


def test_the_unit_that_is_suggested_suits_the_column():
    schemas = {"flow": Schema((Column("discharge_m3s", "number", ""),))}
    assert "discharge_m3s=cfs" in Run(schemas, flow=table("discharge|12")).notes
