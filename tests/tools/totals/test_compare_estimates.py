import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from reddframe.reports.charts import comparison
from support import cases
from support.stated_totals import said, totals


def small_case(folder):
    columns = ["season", "quantity", "method", "estimate", "se", "lower", "upper", "confidence"]
    tables = {
        "totals": [("2021", "fish", "cjs", 1200, 90, 1040, 1400, 0.95)],
        "totals_2": [("2021", "redds", "protocol", 510, 60, 385, 635, 0.95)],
    }
    for name, rows in tables.items():
        pd.DataFrame(rows, columns=columns).to_csv(folder / f"{name}.csv", index=False)
    return {name: str(folder / f"{name}.csv") for name in tables}


def test_redds_are_never_drawn_on_the_axis_of_fish(monkeypatch):
    monkeypatch.setattr(comparison, "png", lambda figure: [figure])
    result = reddframe.compare_estimates(
        totals(quantity="redds", method="protocol", season="2021", estimate=900),
        totals_2=totals(quantity="fish"),
        totals_3=totals(quantity="fish", method="auc_trapezoid", estimate=500, lower=400, upper=600),
    )
    fish, redds = result.chart[0].axes
    assert fish.get_xlabel().startswith("Fish") and redds.get_xlabel().startswith("Redds")
    assert [label.get_text() for label in fish.get_yticklabels()] == ["cjs", "auc trapezoid"]
    assert [list(line.get_xdata()) for line in redds.lines] == [[860, 1175], [900]]
    assert set(result.estimates["season"]) == {"2021"}
    assert [note for note in result.notes if "overlap" in note] == [
        "The intervals for 2021 fish do not overlap: cjs and auc trapezoid."
    ]


def test_the_totals_of_real_tools_can_be_compared(tmp_path):
    tools = ("estimate_carcasses", "estimate_auc", "estimate_recaptures", "estimate_gauc")
    made = [getattr(reddframe, tool)(**cases.arguments(tool, tmp_path / tool)).totals for tool in tools]
    result = reddframe.compare_estimates(
        made[0], totals_2=made[1], totals_3=made[2], totals_4=made[3], labels="a,b,c,d"
    )
    estimates = result.estimates.set_index("label")["estimate"]
    assert estimates[[*"abcd"]].tolist() == [table["estimate"].iloc[-1] for table in made]
    assert result.chart.startswith(b"\x89PNG")


def test_bare_estimates_and_twins_are_told_apart():
    result = reddframe.compare_estimates(totals(), totals_2=totals(), totals_3=pd.DataFrame({"estimate": [5]}))
    assert result.estimates["label"].is_unique and said(result, "bare point") and said(result, "do not say what")
    assert result.chart.startswith(b"\x89PNG")
    assert said(
        reddframe.compare_estimates(totals(season="2021"), totals_2=totals(season="2021-2022")), "No two tables"
    )
    with pytest.raises(InputError, match="2 names for 1 table"):
        reddframe.compare_estimates(totals(), labels="a, b")
