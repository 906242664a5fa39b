"""Tables that were misread without a word. Each gives its right figure, or a warning that names the column.

The figures are worked by hand from the files in `cases`. Each holds with its deciding headers replaced too.
"""

import shutil
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe.engine import catalog
from reddframe.engine.runner import execute
from reddframe.feedback import Feedback

CASES = Path(__file__).with_name("cases")


@dataclass
class Case:
    folder: str
    tool: str
    right: list  # the estimates; for a map, the redds on it
    french: dict = field(default_factory=dict)  # by deciding header
    files: dict = field(default_factory=dict)  # by role, those not named after it
    says: str = ""  # in the warning, where no column decides


REDDS, MAP, COUNT, PASSAGE = "estimate_redds", "map_redds", "count_redds", "estimate_passage"
EVERY_CASE = [
    Case("cancelled-visit-counted", REDDS, [18], {"No_Survey_Reason": "Motif d'annulation"}),
    Case("count-column-wrong-hint", MAP, [15], {"Redds_in_section": "Frayères du tronçon", "Total_redds": "Cumul"}),
    Case("count-header-unread", REDDS, [100], {"Redds observed": "Nids observés"}),
    Case("count-with-place", MAP, [27], {"Redds": "Frayères"}),
    Case("dates-mmddyyyy", COUNT, [5], {"DATE": "Jour du relevé"}),
    Case("false-redds-counted", MAP, [6], {"FalseRedd": "Fausse frayère"}),
    Case("false-redds-counted", MAP, [6], {"Feature": "Élément"}, {"redds": "redds_class.csv"}),
    Case("first-seen-at-age-2", MAP, [8], {"Redd Age": "Âge de la frayère"}),
    Case("frame-footer-is-reach", REDDS, [16], {"length_m": "Longueur"}),
    Case("id-and-status-unread", MAP, [5], {"rdd_nm_": "Nom", "srvy_dt": "Jour", "rdd_st_": "État"}),
    Case("id-header-unread", REDDS, [16], {"Flag": "Repère"}),
    Case("index-reaches-expanded", COUNT, [32], {"redds": "nids"}),
    Case("january-old-year", REDDS, [36, 36], {"date": "jour"}, says="2023-01-04"),
    Case("not-surveyed-is-zero", REDDS, [16], {"Surveyed Y/N": "Parcouru O/N"}),
    Case("not-surveyed-is-zero", REDDS, [16], {"Surveyed": "Fait"}, {"surveys": "ticks.csv"}),
    Case("not-surveyed-is-zero", REDDS, [16], {"Visibility": "Visibilité"}, {"surveys": "visibility.csv"}),
    Case("numbers-restart-each-visit", REDDS, [32], {"redd_id": "numéro"}, says="redd"),
    Case("revisit-columns-ignored", COUNT, [8], {"Date Visit 2": "Date de visite 2", "Age Visit 2": "Âge visite 2"}),
    Case("revisit-columns-ignored", COUNT, [8], {"Survey 2 Age": "Âge relevé 2"}, {"redds": "redds_two_series.csv"}),
    Case("same-id-different-places", MAP, [12], {"Redd #": "N° de nid"}, says="redd_id="),
    Case("second-sheet-dropped", REDDS, [16], files={"redds": "field.xlsx"}, says="Redds (2)"),
    Case("tally-pasted-twice", REDDS, [100], {"Count": "Nombre"}, says="repeat"),
    Case("test-redds-counted", REDDS, [10], {"Test redd": "Nid d'essai"}),
    Case("unknown-becomes-species", REDDS, [16], {"species": "espèce"}),
    Case("utm-under-latitude", MAP, [6], {"Latitude mN": "Nord", "Longitude mE": "Est"}),
    Case("counter-headers-unread", PASSAGE, None, {"Hours recorded": "Heures filmées"}),
    Case("counter-headers-unread", PASSAGE, None, {"Dir": "Sens"}, {"counts": "dir.csv"}),
    Case("passage-direction-header", PASSAGE, [90], {"passage_direction": "sens du passage"}),
    Case("passage-hours-ignored", PASSAGE, [135], {"hours_sampled": "heures échantillonnées"}),
    Case("passage-hours-ignored", PASSAGE, [240], {"hour": "heure"}, {"counts": "hourly.csv"}),
    Case("passage-hours-ignored", PASSAGE, [240], {"hour": "heure"}, {"counts": "hourly_blank.csv"}),
]
HEADERS = {
    "as written": lambda header, place, french: header,
    "meaningless": lambda header, place, french: f"col{7 + place}",
    "stump": lambda header, place, french: header[:10] if place == 0 else header[:8] + f"_{place}",
    "French": lambda header, place, french: french,
}


def arguments(case, folder):
    tool = catalog.find(case.tool)
    found = {own.name: path for own in tool.inputs for path in folder.glob(f"{own.name}.*")}
    found |= {role: folder / name for role, name in case.files.items()}
    return found | ({"seed": 1, "replicates": 20} if case.tool in (REDDS, PASSAGE) else {})


def figures(case, given):
    """Give the figures, the warnings but for the assumptions, and the questions."""
    heard = Feedback()
    result = execute(catalog.find(case.tool), given, heard)
    found = [len(result.redds)] if case.tool == MAP else result.totals["estimate"].tolist()
    return found, [text for text in result.warnings if heard.gravities[text].name != "ASSUMED"], heard.questions


def same(found, right):
    return len(found) == len(right) and np.allclose(found, right)


def right_figures(case):
    if case.right is not None:
        return case.right
    control = CASES / case.folder / ("dir_control.csv" if case.files else "control.csv")  # under our own headers
    return figures(case, arguments(case, CASES / case.folder) | {"counts": control})[0]


def renamed(case, folder, how):
    shutil.copytree(CASES / case.folder, folder)
    names = {header: HEADERS[how](header, place, french) for place, (header, french) in enumerate(case.french.items())}
    for path in folder.glob("*.csv"):
        top, _, rest = path.read_text("utf-8").partition("\n")
        path.write_text(",".join(names.get(header, header) for header in top.split(",")) + "\n" + rest, "utf-8")
    return list(names.values())


def answered(case, given, depth=2):
    """Yield the figures that a user can reach by answering the questions."""
    found, _, questions = figures(case, given)
    yield found
    for question in questions if depth else ():
        for answer in question.answers[:-1]:
            more = {name: given.get(name, {}) | entries for name, entries in question.settings(answer).items()}
            yield from answered(case, given | more, depth - 1)


@pytest.mark.parametrize(
    "how", ["as written", *(pytest.param(how, marks=pytest.mark.slow) for how in list(HEADERS)[1:])]
)
@pytest.mark.parametrize("case", EVERY_CASE, ids=lambda case: "-".join([case.folder, *case.files.values()]))
def test_the_figure_is_right_or_a_question_leads_to_it(case, how, tmp_path):
    headers, right = renamed(case, tmp_path / "case", how), right_figures(case)
    given = arguments(case, tmp_path / "case")
    found, warnings, _ = figures(case, given)
    if not same(found, right):
        assert any(word in text for text in warnings for word in [*(f'"{one}"' for one in headers), case.says] if word)
        assert any(same(figure, right) for figure in answered(case, given))


def test_every_folder_is_tried():
    apart = {"gauc-one-refusal-at-a-time", "misleading-messages", "one-day-seasons-flagged"}  # below
    assert {case.folder for case in EVERY_CASE} | apart == {folder.name for folder in CASES.iterdir()}


def test_index_reaches_are_expanded_only_with_a_warning():
    case = Case("index-reaches-expanded", REDDS, [96])
    result = reddframe.estimate_redds(**arguments(case, CASES / case.folder))
    assert any("random" in text and "count_redds" in text for text in result.warnings)


def test_every_missing_column_is_named_at_once_with_its_likely_header():
    surveys = CASES / "gauc-one-refusal-at-a-time" / "surveys.csv"
    columns = {"experience": "EXP_Total", "discharge_cfs": "MeanDischarge", "thalweg_cv_pct": "MeanThalwegCV"}
    with pytest.raises(reddframe.InputError) as refusal:
        reddframe.estimate_gauc(surveys)
    assert all(f"{name}={header}" in str(refusal.value) for name, header in columns.items())
    result = reddframe.estimate_gauc(surveys, columns=columns)
    assert any("row 7" in text for text in result.warnings) and "cfs=ft" not in " ".join(result.notes)


def test_refusals_name_their_cause():
    folder = CASES / "misleading-messages"
    with pytest.raises(reddframe.InputError, match="1850 to 2199"):
        reddframe.estimate_redds(folder / "frame.csv", folder / "surveys.csv", folder / "redds.csv")


def test_a_season_of_one_day_at_the_usual_time_is_no_stray():
    assert reddframe.check_records(redds=CASES / "one-day-seasons-flagged" / "redds.csv").warnings == []


def harmless(rows, seed):
    rng = np.random.default_rng(seed)
    choices = {
        "Observer": ["AB", "CO", "SH", "J. Test"],
        "Crew size": [1, 2, 3],
        "Weather": ["Sunny", "Rain", "Overcast"],
        "Cloud cover %": [0, 25, 50, 100],
        "Water temp (C)": [0, 4, 7, 9],
        "AirTemp": [3.5, 12.0, -1.0],
        "Substrate": [1, 2, 3, 4],
        "Flow": ["Low", "High", "Normal"],
        "Turbidity": [0, 1, 2],
        "Visibility": ["good", "fair", "poor"],
        "Habitat type": ["Riffle", "Pool tail", "Glide"],
        "Comments": [None, "test dig nearby, not counted", "High water last week", "Bear sign", "false start"],
        "Photo taken": ["Y", "N"],
        "Fish on redd": [True, False],
        "Live fish": [0, 0, 1, 5],
        "GPS accuracy": [1, 3, 5],
        "Start time": ["08:30", "10:15"],
        "Entered by": ["kb", "rs"],
        "Date entered": ["2033-02-01", "2033-02-08"],
    }
    columns = {header: rng.choice(np.array(values, dtype=object), rows) for header, values in choices.items()}
    return pd.DataFrame(columns).assign(OBJECTID=range(1, rows + 1))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("case", "role", "file"),
    [
        (Case("count-header-unread", REDDS, [100]), "redds", "control.csv"),
        (Case("id-header-unread", REDDS, [16]), "redds", "control.csv"),
        (Case("dates-mmddyyyy", COUNT, [5]), "redds", "redds.csv"),
        (Case("utm-under-latitude", MAP, [6]), "redds", "redds.csv"),
        (Case("not-surveyed-is-zero", REDDS, [16]), "surveys", "control.csv"),
        (Case("frame-footer-is-reach", REDDS, [16]), "frame", "control.csv"),
        (Case("counter-headers-unread", PASSAGE, None), "counts", "control.csv"),
    ],
)
def test_twenty_harmless_columns_change_nothing_and_raise_nothing(case, role, file, seed, tmp_path):
    given = arguments(case, CASES / case.folder) | {role: CASES / case.folder / file}
    clean = pd.read_csv(given[role], dtype=str)
    clean.join(harmless(len(clean), seed)).to_csv(tmp_path / file, index=False)
    tool = getattr(reddframe, case.tool)
    before, after = tool(**given), tool(**given | {role: tmp_path / file})
    assert after.warnings == before.warnings
    assert same(figures(case, given | {role: tmp_path / file})[0], right_figures(case))
    assert set(harmless(1, seed)) <= set(after.columns_read.query("table == @role and why != ''")["header"])
