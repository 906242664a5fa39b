"""What a run says, and in what order."""

import pandas as pd
import pytest

import reddframe
from reddframe import cli
from reddframe.feedback import Feedback, Gravity, ask, gather, listening, note, warn
from reddframe.questions import Answer

REDDS = pd.DataFrame(
    {
        "redd_id": ["a", "a", "b", "c", "c"],
        "reach_id": [1, 1, 1, 2, 2],
        "date": ["2021-01-04", "2021-01-14", "2021-01-14", "2021-01-14", "2021-01-14"],
        "age": [1, 2, 1, 1, 1],
        "species": ["coho", "coho", "coho", "Cohoe", "Cohoe"],
    }
)
DROP = Answer("Drop them", word="drop")


def test_warnings_come_gravest_first_and_leave_out_plain_notes():
    with listening() as heard:
        warn("narrow", Gravity.INTERVAL)
        note("read in feet")
        warn("a row", Gravity.ROWS)
        warn("a column", Gravity.MISREAD)
    assert heard.warnings == ["a column", "a row", "narrow"] and len(heard.notes) == 4


def test_a_run_opens_with_its_tally_and_then_its_warnings():
    result = reddframe.check_records(redds=REDDS)
    assert result.notes[0] == "Tally. Redds: 5 rows read, 1 set aside; 4 sightings, 3 redds, 2 reaches, 3 visits."
    assert result.warnings and result.notes[1 : 1 + len(result.warnings)] == result.warnings


def test_strict_stops_at_the_gravest_warning_and_writes_nothing(tmp_path):
    gravest = reddframe.check_records(redds=REDDS).warnings[0]
    with pytest.raises(reddframe.InputError) as stop:
        reddframe.check_records(redds=REDDS, strict=True, out=tmp_path)
    assert str(stop.value).startswith(gravest) and not list(tmp_path.iterdir())
    assert reddframe.check_records(redds=REDDS[:3], strict=True).warnings == []


def test_the_command_prints_every_note_after_the_same_word(tmp_path, capsys):
    REDDS.to_csv(tmp_path / "redds.csv", index=False)
    assert cli.main(["check-records", "--redds", str(tmp_path / "redds.csv")]) == 0
    lines = [line[6:] for line in capsys.readouterr().err.splitlines() if line.startswith("note: ")]
    assert lines == reddframe.check_records(redds=tmp_path / "redds.csv").notes


def test_a_question_is_a_warning_until_it_is_answered():
    with listening() as heard:
        assert ask("redds.twice", "Two rows repeat.", DROP, as_read="Keep them") == "as_read"
    assert heard.warnings == [
        "Two rows repeat. To drop them, set answers: redds.twice=drop. To keep them, set answers: redds.twice=as_read."
    ]
    for word in ("drop", "as_read"):
        with listening(Feedback(answers={"redds.twice": word})) as heard:
            assert ask("redds.twice", "Two rows repeat.", DROP, as_read="Keep them") == word
        assert heard.notes and not heard.warnings and not heard.questions
    with listening(Feedback(answers={"redds.twice": "x"})), pytest.raises(reddframe.InputError, match="drop or as_"):
        ask("redds.twice", "Two rows repeat.", DROP, as_read="Keep them")


def test_a_harmless_case_does_not_take_a_grave_one_out_of_the_warnings():
    with listening() as heard:
        gather("Left out in {cases}.", "2021", Gravity.ROWS)
        gather("Left out in {cases}.", "2022")
    assert heard.warnings == heard.notes == ["Left out in 2021; 2022."]
