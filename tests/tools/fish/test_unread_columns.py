"""No fish tool gives another figure in silence because a header is strange, or a warning because a column is extra."""

import re

import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from reddframe.engine import catalog
from support.cases import arguments
from support.fish_tables import fish_cases

pytestmark = pytest.mark.slow

TOOLS = ["compare_observers", "plan_trials"]
TOOLS += [f"estimate_{name}" for name in ("auc", "carcasses", "composition", "efficiency", "harvest", "hatchery")]
TOOLS += ["estimate_passage", "estimate_recaptures"]
FULLER = fish_cases()
CASES = [*((tool, "small") for tool in TOOLS), *FULLER]
PAIRS = """
    age âge, anglers pêcheurs, arrival_date arrivée, base_present présents_sûrs, chopped coupée, clipped ablation,
    condition état, count nombre, counter échelle, date jour, day_length_h durée_du_jour, death_date mort_le,
    direction sens, discharge_cfs débit, DiscTag étiquette, downstream aval, effort_share part_effort,
    estimate estimation, examined examinés, fork_length_mm longueur, high_present présents_possibles, hour heure,
    hours heures, interview_type type_entrevue, kept gardés, length longueur, marked marqués, observer observateur,
    occasion sortie, operating fonctionnement, reach_id tronçon, recaptured recapturés, recording enregistrement,
    release_group lot, released relâchés, removed retirés, removed_marked marqués_retirés, se erreur_type,
    season saison, section secteur, sex sexe, spawned frayée, species espèce, surveyed relevé, tag étiquette,
    tag_code code_étiquette, tagged marqués, tagged_seen marqués_vus, target cible, time heure,
    true_count nombre_réel, turbidity_ntu turbidité"""
FRENCH = dict(pair.split() for pair in PAIRS.split(","))
RENAMINGS = {
    "meaningless": lambda header: "col7",
    "stump": lambda header: f"{header}_as_noted"[:10].upper(),
    "french": lambda header: FRENCH.get(header, f"passage {header}").capitalize(),
}


def case_of(tool, name, folder):
    case = FULLER[tool, name] if name != "small" else arguments(tool, folder)
    case = {key: pd.read_csv(own, dtype=str) if str(own).endswith(".csv") else own for key, own in case.items()}
    case = {key: own.reset_index(drop=True) if isinstance(own, pd.DataFrame) else own for key, own in case.items()}
    return case | ({"replicates": 0} if tool == "estimate_carcasses" else {})


def tables_of(case):
    return {role: table for role, table in case.items() if isinstance(table, pd.DataFrame)}


def run(tool, case):
    result = getattr(reddframe, tool)(**case)
    outputs = [own.name for own in catalog.find(tool).outputs if own.name in ("groups", "totals")]
    tables = [getattr(result, name) for name in outputs or [catalog.find(tool).outputs[0].name]]
    return result, [
        table.select_dtypes("number").astype(float).round(6).fillna(-1).to_numpy().tolist() for table in tables
    ]


def harmless_columns(size):
    rng = np.random.default_rng(2)

    def one_of(*values):
        return rng.choice(values, size)

    return {
        "Crew": one_of("AB", "CD", "SH", "CO"),
        "Surveyor": one_of("Ann Lee", "Bo King"),
        "Weather": one_of("sunny", "rain", "overcast"),
        "Cloud cover (%)": one_of(0, 25, 100, 100),
        "Wind direction": one_of("upstream", "downstream"),
        "Rain": one_of(0, 0, 1),
        "Water temperature": rng.integers(6, 15, size),
        "Air temp (F)": rng.uniform(30, 70, size).round(1),
        "Stream flow": rng.integers(80, 900, size),
        "Gauge height": rng.uniform(0.2, 1, size).round(2),
        "Water turbidity": one_of(0, 1, 2),
        "Visibility": one_of("good", "fair", "poor"),
        "Substrate": one_of("gravel", "cobble"),
        "Comments": one_of("", "", "bear on the bank", "water is down", "2 otters"),
        "Entered by": one_of("F", "M"),
        "Date entered": one_of("2024-01-15", "2024-01-16"),
        "QC checked": one_of("yes", "no"),
        "Row": np.arange(1, size + 1),
        "Photo number": rng.integers(1000, 2000, size),
        "Agency": "WDFW",
    }


@pytest.mark.parametrize(
    "renaming", ["meaningless", *(pytest.param(own, marks=pytest.mark.slow) for own in ("stump", "french"))]
)
@pytest.mark.parametrize(("tool", "name"), CASES)
def test_a_renamed_column_gives_the_same_figures_or_is_named(tool, name, renaming, tmp_path):
    case = case_of(tool, name, tmp_path)
    clean, figures = run(tool, case)
    silent = []
    for role, table in tables_of(case).items():
        for header in table:
            new = RENAMINGS[renaming](header)
            try:
                result, now = run(tool, case | {role: table.rename(columns={header: new})})
                said = [text for text in result.warnings if text not in clean.warnings]
            except InputError as error:
                now, said = None, [str(error)]
            if now != figures and not any(re.search(rf"\b{re.escape(new)}\b", text) for text in said):
                silent.append((role, header, new, said))
    assert not silent, silent


@pytest.mark.parametrize(("tool", "name"), CASES)
def test_twenty_harmless_columns_change_nothing(tool, name, tmp_path):
    case = case_of(tool, name, tmp_path)
    clean, figures = run(tool, case)
    for role, table in tables_of(case).items():
        result, now = run(tool, case | {role: table.assign(**harmless_columns(len(table)))})
        assert (role, result.warnings, now) == (role, clean.warnings, figures)


@pytest.mark.parametrize(("tool", "name"), CASES)
def test_clean_tables_are_read_whole_and_tallied_with_no_doubt(tool, name, tmp_path):
    case = case_of(tool, name, tmp_path)
    result, _ = run(tool, case)
    unread = result.columns_read.query("read_as == ''")
    assert set(unread["header"]) <= {"Survey"}  # the label of a row of chops
    doubts = [text for text in result.warnings if "answers:" in text and "drawn at random" not in text]
    assert len(result.warnings) <= 2 and doubts == [], result.warnings
    tallied = [part.partition(":")[0].lower() for part in result.notes[0].split(". ") if ";" in part]
    assert set(tables_of(case)) - set(tallied) <= {"totals", "frame"}
