"""Logs of single fish, tables that run across, and what stands beside a counter's counts."""

import numpy as np
import pandas as pd
import pytest

from reddframe import InputError, estimate_auc, estimate_passage

DAYS = pd.date_range("2023-06-10", periods=12)
FISH = np.array([0, 3, 9, 30, 41, 26, 33, 12, 17, 6, 3, 0])  # 180


def run(counts, **options):
    return estimate_passage(counts, replicates=20, seed=1, **options)


def total(counts, **options):
    result = run(counts, **options)
    assert result.warnings == []
    return round(result.totals["estimate"].sum(), 6)


def doubt(counts, counted, **options):
    result = run(counts, **options)
    assert result.totals["count"].sum() == counted
    (warning,) = result.warnings
    return warning


def daily(**columns):
    return pd.DataFrame({"date": DAYS, "count": FISH, **columns})


def sonar_log():
    """Three days of hourly files of 20 minutes. Every sixth has three fish, which makes 36."""
    rows = []
    for start in pd.date_range("2023-07-01", periods=72, freq="60min"):
        file = {"Date": f"{start:%Y-%m-%d}", "Temp": 12 + start.hour // 3, "Start": f"{start:%H}:00:00"}
        file["End"] = f"{start:%I}:19:59"
        fish = [{"Total": n, "Frame": 97 * n + start.hour, "Dir": "Up", "N": 1} for n in (1, 2, 3)]
        rows += [file | one for one in fish] if start.hour % 6 == 0 else [file]
    return pd.DataFrame(rows)


BESIDE = {
    "count_10yr_avg": FISH // 2,
    "Mean 2013-2022": FISH // 2,
    "Last year": FISH[::-1] // 2,
    "count_2022": FISH[::-1] // 2,
    "Total": FISH.cumsum(),
    "Fish to date": FISH.cumsum(),
    "col7": (FISH.cumsum() / 180).round(3),
    "% of run": (100 * FISH / 180).round(),
    "Run": ["spring"] * 8 + ["not recorded"] * 4,
}


@pytest.mark.parametrize("header", BESIDE)
@pytest.mark.parametrize("count", ["count", "Daily"])
def test_what_stands_beside_a_count_is_no_count_and_no_time(header, count):
    assert total(daily(**{header: BESIDE[header]}).rename(columns={"count": count})) == 180


def test_the_only_numbers_are_counted_with_a_question():
    assert '"col7": no column is headed as a count' in doubt(daily().rename(columns={"count": "col7"}), 180)
    assert total(daily().rename(columns={"count": "Sockeye"})) == 180


@pytest.mark.parametrize("word", [None, "holding"])
def test_fish_without_a_direction_are_asked_about(word):
    table = daily(direction=["up"] * 8 + [word, "down", "up", "up"])
    assert "151 without them, and 168 if they went up" in doubt(table, 151)
    assert total(table, answers={"counts.no_direction.direction": "up"}) == 168


def test_blanks_go_up_where_only_down_is_marked():
    table = daily(direction=[None] * 9 + ["down", None, None])
    assert "taken as going up" in doubt(table, 168)
    assert total(table.assign(direction=None)) == 180


def test_directions_that_are_mostly_unknown_words_are_refused():
    with pytest.raises(InputError, match="north is not a direction"):
        run(daily(direction=["north"] * 11 + ["up"]))


def test_a_blank_for_one_direction_of_a_day():
    down = daily(direction="down").assign(count=[1] * 4 + [np.nan] + [1] * 7)
    table = pd.concat([daily(direction="up"), down], ignore_index=True)
    assert "add up to 169" in doubt(table, 169)
    assert run(table, answers={"counts.part_blank.count": "outage"}).totals["days_filled"].item() == 1
    assert total(table.assign(count=table["count"].replace(0, 2))) == 173


def test_a_log_of_targets_in_sampled_minutes():
    blanks, minutes = run(sonar_log()).warnings
    assert "the 36 counted" in blanks and "20 minutes in every 60" in minutes and "stand for 108" in minutes
    answers = {"counts.blank_in_log.count": "as_read", "counts.sampled_minutes.end": "expand"}
    assert total(sonar_log(), answers=answers) == 108


def test_a_log_without_counts_has_a_fish_in_each_row_that_describes_one():
    log = sonar_log().drop(columns=["N", "End"])
    assert "one fish, which makes 36" in doubt(log, 36)
    log = log.assign(Reviewed="First 30", Time=np.where(log["Dir"].isna(), "no fish", None))
    answers = {"counts.row_per_fish": "as_read", "counts.sampled_minutes.reviewed": "expand"}
    assert total(log, answers=answers) == 72


def test_like_fish_in_a_log_are_no_repeats():
    log = pd.DataFrame({"date": DAYS.repeat(FISH + 1), "count": [2] + [1] * 191})
    assert total(log) == 193


def test_missing_days_of_a_log_are_asked_about_though_it_has_a_zero():
    log = pd.DataFrame({"date": DAYS[[0, 1, 1, 3, 3, 5, 7, 7, 8]], "count": [0] + [1] * 8})
    assert "3 days without a row" in run(log).warnings[0]
    assert total(log, answers={"counts.missing_days": "zero"}) == 8
    sparse = run(log.drop_duplicates())  # a row for each day is no log, however few the fish
    assert not any("without a row" in warning for warning in sparse.warnings)


def test_a_second_date_that_is_filled_only_beside_fish(tmp_path):
    path = tmp_path / "log.csv"
    rows = [f"{day:%Y-%m-%d},{fish},{f'{day:%Y-%m-%d}' if fish else ''}" for day, fish in zip(DAYS, FISH)]
    path.write_text("\n".join(["Date,count,Date", *rows]))
    assert total(path) == 180


@pytest.mark.parametrize(("on", "off"), [("OK", "down"), ("on", "off"), ("Y", "N")])
def test_a_camera_that_is_on_or_off_is_one_camera(on, off):
    table = daily(Camera=[on] * 5 + [off] + [on] * 6).assign(count=[10] * 5 + [0] + [10] * 6)
    assert run(table).totals["estimate"].item() == pytest.approx(120, abs=1)


def test_answers_name_a_column_in_plain_words():
    warning = doubt(daily(col7=[24] * 10 + [12, 24]), 180)
    assert 'read "col7" as the time that the counter worked' in warning


def test_kinds_of_row_that_did_not_pass_upstream():
    table = daily(kind=["Counted live"] * 8 + ["Downstream migration", "Carcass count", "Estimated", "Counted live"])
    down, dead = run(table).warnings
    assert "the net count is 146" in down and "174 without" in dead


def test_two_methods_on_one_day_are_not_added_in_silence():
    table = pd.concat([daily(method="weir"), daily(method="sonar").assign(count=FISH + 1)], ignore_index=True)
    assert "180 for weir, 192 for sonar" in doubt(table, 372)
    assert total(table, keep_rows={"counts.method": ["weir"]}) == 180


PARTS = {
    "some with a year": {"Date": [*DAYS[:4].strftime("%d-%b"), *DAYS[4:].strftime("%m/%d/%Y")]},
    "day of year": {"Julian": DAYS.day_of_year},
}


@pytest.mark.parametrize("parts", PARTS)
def test_a_date_in_parts(parts):
    result = run(pd.DataFrame({"Year": 2023, **PARTS[parts], "count": FISH}))
    assert list(result.days["date"]) == list(DAYS) and list(result.days["count"]) == list(FISH)
    assert result.warnings == []


def test_days_without_a_year_run_on_past_new_year():
    days = pd.date_range("2022-12-26", periods=12)
    result = run(pd.DataFrame({"Date": days.strftime("%d-%b"), "2022": FISH, "2021": FISH}))
    assert list(result.days["date"])[12:] == list(days)


@pytest.mark.parametrize("days", [DAYS.strftime("%d-%b"), DAYS])
def test_a_column_for_each_year(days):
    years = {"2021": [np.nan, *FISH[1:] * 2], "2022": FISH, "Average": FISH * 1.5}
    table = pd.DataFrame({"Date": days, "Day": range(1, 13), **years})
    result = run(pd.concat([table, pd.DataFrame({"2021": [365], "2022": [199]})], ignore_index=True))
    assert dict(result.totals[["season", "estimate"]].values) == {"2021": 360, "2022": 180}
    assert result.warnings == []


def test_earlier_years_beside_this_years_count_are_not_stacked():
    assert total(pd.DataFrame({"Date": DAYS, "Daily count": FISH, "2022": FISH * 2, "2021": FISH * 3})) == 180


def by_species(**columns):
    result = run(pd.DataFrame({"Date": DAYS, **columns}))
    return dict(result.totals[["species", "count"]].values), result.warnings


def test_columns_for_species_and_directions():
    columns = {"Coho Up": FISH, "Coho Down": FISH // 10, "Shad": FISH * 2, "TempC": FISH % 5}
    assert by_species(**columns) == ({"coho": 166, "shad": 360}, [])


def test_jacks_beside_adults_are_kept_apart_and_parts_of_a_total_are_not_added():
    found, (warning,) = by_species(**{"Chinook": FISH, "Jack Chinook": FISH // 10})
    assert found == {"chinook": 180, "jack chinook": 14} and "jack chinook" in warning
    parts = {"Coho total": FISH, "Coho wild": FISH // 3, "Coho hatchery": FISH - FISH // 3, "Chum": FISH}
    assert by_species(**parts) == ({"chum": 180, "coho": 180}, [])


@pytest.mark.parametrize("cell", ["c0ho", "xx salmon", "s. almon", "all"])
def test_a_garbled_species_in_live_counts_is_asked_about(cell):
    table = pd.DataFrame({"reach": "A", "date": DAYS, "count": FISH, "species": ["coho"] * 4 + [cell] + ["coho"] * 7})
    assert sum(f'"{cell}" is counted as' in own for own in estimate_auc(table, residence_days=10).warnings) == 1
    mended = estimate_auc(table, residence_days=10, codes={f"species.{cell}": "coho"})
    assert mended.totals["estimate"].item() == pytest.approx(18)
