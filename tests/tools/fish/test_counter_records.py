"""A counter's hours and directions, in the shapes that programmes keep them."""

import numpy as np
import pandas as pd
import pytest

from reddframe import InputError, estimate_auc, estimate_passage
from reddframe.engine import catalog
from reddframe.engine.runner import execute
from reddframe.feedback import Feedback
from support.counters import counts_table

HOURS = pd.date_range("2023-05-01", periods=5 * 24, freq="60min")
OFF = (HOURS.day == 3) & (HOURS.hour >= 6)  # two fish an hour make 240, of which 204 are counted
CLOCKS = {
    "clock": HOURS.strftime("%H:%M"),
    "twelve hours": HOURS.strftime("%I:%M %p"),
    "from 0": HOURS.hour,
    "from 1": HOURS.hour + 1,
    "military": HOURS.strftime("%H%M"),
    "range": HOURS.strftime("%H:00-%H:59"),
    "french": HOURS.strftime("%Hh"),
    "exponent": [f"{hour:.2E}" for hour in HOURS.hour],
    "fraction": HOURS.hour / 24,
}


def run(counts, **options):
    return estimate_passage(counts, replicates=50, seed=1, **options)


def total(counts, **options):
    result = run(counts, **options)
    assert result.warnings == []
    return round(result.totals["estimate"].item(), 6)


def hourly(**columns):
    return pd.DataFrame({"date": HOURS.normalize(), "count": 2.0, **columns})


@pytest.mark.parametrize("clock", CLOCKS)
def test_missing_and_blank_hours_are_made_up_for_under_any_header(clock):
    table = hourly(col7=CLOCKS[clock])
    assert total(table[~OFF]) == total(table.assign(count=np.where(OFF, np.nan, 2))) == 240


@pytest.mark.parametrize("stamps", [HOURS, HOURS.strftime("%Y-%m-%d %H:%M"), HOURS.strftime("%d %b %Y %I:%M %p")])
def test_hours_within_the_date(stamps):
    assert total(hourly(date=stamps)[~OFF]) == 240


def test_the_tally_and_the_account_of_hourly_rows():
    table = hourly(Heure=CLOCKS["clock"])[~OFF]
    result = run(pd.concat([table.assign(direction="up"), table.assign(direction="down", count=1)], ignore_index=True))
    assert result.totals["estimate"].item() == 120
    assert "5 days, 204 fish up, 102 fish down, 102 hours" in result.notes[0]
    assert result.columns_read.set_index("header")["read_as"]["Heure"] == "hour"


@pytest.mark.parametrize("step", ["1s", "1min", "60min"])
def test_a_row_for_each_fish_is_not_an_hour(step):
    minutes = np.random.default_rng(1).uniform(0, 5 * 1440, 150)
    times = (HOURS[0] + pd.to_timedelta(minutes, "min")).floor(step)
    assert total(pd.DataFrame({"date": times, "count": 1})) == 150
    assert total(pd.DataFrame({"date": times.normalize(), "time": times.strftime("%X"), "count": 1})) == 150


def test_a_trap_that_is_checked_twice_a_day_has_no_missing_hours():
    table = hourly(time=CLOCKS["clock"], count=np.arange(120) % 7)[HOURS.hour.isin([8, 16])].iloc[1:]
    assert total(table) == table["count"].sum()


def test_nights_that_no_day_lists_are_a_question():
    table = hourly(hour=HOURS.hour)[(HOURS.hour >= 6) & (HOURS.hour < 18)]
    (warning,) = run(table).warnings
    assert '"hour"' in warning and "gives 120" in warning and "there are 240" in warning
    assert total(table, answers={"counts.missing_hours.hour": "unwatched"}) == 240
    assert total(table, answers={"counts.missing_hours.hour": "as_read"}) == 120


def test_a_table_of_only_the_hours_with_fish_is_not_expanded_unasked():
    table = hourly(hour=HOURS.hour, count=np.random.default_rng(1).poisson(1.5, 120)).query("count > 0")
    result = run(table)
    assert result.totals["estimate"].item() == table["count"].sum() and "not watched" in result.warnings[0]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Hours", [24, 24, 6, 24]),
        ("col7", [24, 24, 6, 24]),
        ("col7", [100, 100, 25, 100]),
        ("Minutes", [1440, 1440, 360, 1440]),
        ("Downtime (h)", [0, 0, 18, 0]),
        ("Hours lost", [None, None, 18, None]),
    ],
)
def test_time_worked_in_any_unit(header, values):
    assert total(counts_table([10, 20, 10, 30], **{header: values}), columns={"operating": header}) == 100


def test_minutes_counted_in_each_hour():
    table = hourly(hour=HOURS.hour, operating=np.where(HOURS.hour % 2, 10, 20))
    assert total(table) == 240 * 4


def test_a_share_of_the_day_on_each_hourly_row_is_applied_once():
    assert total(hourly(hour=HOURS.hour, operating=np.where(HOURS.day == 3, 0.25, 1))[~OFF]) == 240


def test_the_hours_of_shifts_are_added():
    shifts = counts_table([9, 11, 8, 12], date=np.repeat(["2023-05-01", "2023-05-02"], 2), Hours=[12, 12, 8, 4])
    assert total(shifts, columns={"operating": "Hours"}) == 60
    alike = run(shifts.assign(Hours=12), columns={"operating": "Hours"})
    assert "gives 80 fish" in alike.warnings[0] and "there are 40" in alike.warnings[0]
    with pytest.raises(InputError, match="more than a whole day"):
        run(shifts.assign(Hours=30), columns={"operating": "Hours"})


@pytest.mark.parametrize("words", [("U", "D"), ("+", "-"), ("Amont", "Aval"), (1, -1), ("u/s", "d/s")])
def test_words_for_directions(words):
    table = pd.DataFrame({"date": np.repeat(["2023-05-01", "2023-05-02"], 2), "count": [10, 2, 20, 5]})
    assert total(table.assign(direction=words * 2)) == 23


WORKED = np.array([24, 24, 24, 12, 24, 0, 24, 24, 24])
TEN_A_DAY = counts_table(10 * WORKED / 24)  # 90 passed, and 75 were counted
OUTAGE = counts_table(10 * (WORKED > 0))


@pytest.mark.parametrize(
    ("table", "header", "values"),
    [
        *((TEN_A_DAY, header, WORKED) for header in ("Hours", "Hours fished", "Video hours", "Effort", "HOURS_RECO")),
        (TEN_A_DAY, "Coverage", WORKED / 24),
        (TEN_A_DAY, "Coverage", WORKED / 0.24),
        (TEN_A_DAY, "Minutes", WORKED * 60),
        (TEN_A_DAY, "Downtime", 24 - WORKED),
        (TEN_A_DAY, "Sampling time", [f"{hours}:00" for hours in WORKED]),
        (OUTAGE, "Status", np.where(WORKED, "ok", "camera down")),
        (OUTAGE, "Status", np.where(WORKED, "up", "down")),
        (OUTAGE, "col7", np.where(WORKED, None, "en panne")),
    ],
)
def test_the_time_worked_is_read_where_header_and_cells_agree(table, header, values):
    result = run(table.assign(**{header: values}))
    assert result.totals["estimate"].item() == pytest.approx(90, abs=0.5)
    assert result.columns_read.set_index("header")["read_as"][header] == "operating"


@pytest.mark.parametrize(
    ("table", "header", "values"),
    [
        (TEN_A_DAY, "col7", WORKED),
        (TEN_A_DAY, "col7", WORKED / 24),
        (TEN_A_DAY, "Temps de comptage", WORKED),
        (OUTAGE, "col7", np.where(WORKED, "A", "B")),
        (OUTAGE, "Video", np.where(WORKED, "Y", "N")),
        (OUTAGE, "Comments", np.where(WORKED, "", "power outage all day")),
    ],
)
def test_where_only_the_cells_speak_the_first_answer_gives_the_total(table, header, values):
    table, heard = table.assign(**{header: values}), Feedback()
    result = execute(catalog.find("estimate_passage"), {"counts": table}, heard)
    (question,) = heard.questions
    assert result.totals["estimate"].item() == table["count"].sum() and f'"{header}"' in question.text
    answered = run(table, **question.settings(question.answers[0]))
    assert answered.totals["estimate"].item() == pytest.approx(90, abs=0.5)


def test_a_calendar_and_the_hour_of_a_fish_are_not_the_time_worked():
    table = counts_table([0, 0, 3, 9, 12, 8, 4, 1], start="2022-09-29")
    assert total(table.assign(Month=table["date"].dt.month, Season=table["date"].dt.strftime("%Y"))) == 37
    assert total(table.assign(Month=table["date"].dt.strftime("%b"), Stage=["before"] * 2 + ["run"] * 6)) == 37


def test_fish_up_and_down_in_columns_of_their_own():
    table = pd.DataFrame({"date": ["2023-05-01", "2023-05-02"], "Amont": [10, 20], "Aval": [2, 5]})
    assert total(table) == total(table.rename(columns={"Amont": "Fish up", "Aval": "Fish down"})) == 23


def test_dead_fish_among_live_counts_are_a_question():
    counts = counts_table([0, 8, 3, 0], reach_id="A", col7=["live", "live", "dead", "live"])
    warning = estimate_auc(counts, residence_days=10).warnings[0]
    assert '"col7"' in warning and "among 11 live fish. Without them there are 8" in warning


def test_a_log_without_its_empty_days_is_a_question():
    log = counts_table([1, 2, 1, 3, 1, 1, 2]).drop([2, 4])
    assert "the 9 counted" in run(log).warnings[0]
    assert total(log, answers={"counts.missing_days": "zero"}) == 9


@pytest.mark.parametrize("placeholder", [-99, 999, 9999])
def test_a_placeholder_is_not_summed_in_silence(placeholder):
    table = counts_table([10] * 9 + [placeholder] + [10] * 9)
    assert f"{placeholder} may stand for no value" in run(table).warnings[0]
    blank = run(table, answers={"counts.placeholder.count": "blank"})
    assert blank.totals["estimate"].item() == pytest.approx(190, abs=1)
    assert total(counts_table([400, 999, 700])) == 2099
