import pytest

import reddframe

TOP = "date,reach,redds,note\n2021-10-04,A,3,\n2021-10-04,B,1,\n2021-10-18,A,5,\n2021-10-18,B,0,\n"


def test_sums_and_remarks_below_a_sheet_are_set_aside_with_a_warning(tmp_path):
    (tmp_path / "r.csv").write_text(TOP + "2 days,,9,\n,,,\n,,2.25,Mean\nWere both banks walked?,Yes,,\n")
    result = reddframe.count_redds(tmp_path / "r.csv")
    assert result.totals["estimate"].tolist() == [9] and result.set_aside["row"].tolist() == [6, 8, 9]
    assert "rows 6, 8, 9" in result.warnings[0]


def test_last_records_that_only_lack_their_date_are_not(tmp_path):
    (tmp_path / "r.csv").write_text(TOP + ",,,\n,C,4,\n,D,2,\n")
    with pytest.raises(reddframe.InputError, match="rows 7, 8"):
        reddframe.check_records(redds=tmp_path / "r.csv", strict=True)
