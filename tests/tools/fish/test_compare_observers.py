import pandas as pd
import pytest

from reddframe import InputError, compare_observers


def small_case(folder):
    rows = "A,1,9\nA,1,11\nA,2,20\nA,2,20\nB,1,12\nB,1,12\nB,2,18\nB,2,22\n"
    (folder / "viewings.csv").write_text("observer,recording,count\n" + rows)
    return {"viewings": str(folder / "viewings.csv")}


def viewings(**counts):
    rows = [(key[0], key[1], count) for key, own in counts.items() for count in own]
    return pd.DataFrame(rows, columns=["observer", "recording", "count"])


def test_observers_by_hand():
    result = compare_observers(viewings(a1=[9, 10, 11], a2=[20, 20, 20], b1=[10, 14, 18], b2=[20, 20, 20], b3=[0, 0]))
    table = result.variation.set_index("observer")
    assert table["cv"].to_dict() == pytest.approx({"a": 0.1 / 2, "b": 4 / 14 / 2, "all": 8**0.5 / 12 / 2})
    assert table.loc["all", "ape_pct"] == pytest.approx(100 * 2 / 12 / 2)
    assert table.loc["b", "difference_pct"] == pytest.approx(100 * 2 / 32)
    assert table["too_variable"].tolist() == [False, True, True]
    assert any("Every count is 0 in 1" in text for text in result.notes)


def test_single_viewings_give_only_the_variation_between():
    result = compare_observers(viewings(a1=[10], b1=[12]))
    assert result.variation["recordings"].tolist() == [0, 0, 1]
    assert any("no CV within" in text for text in result.notes)
    with pytest.raises(InputError, match="counted twice"):
        compare_observers(viewings(a1=[10], b2=[12]))
