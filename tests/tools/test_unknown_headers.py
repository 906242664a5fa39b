"""Under any header, a column gives the same figures or is named in a warning or error. Harmless ones raise nothing."""

import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from support.header_cases import OWN, figures, header_cases, run, tables_of
from support.rivers import layer

pytestmark = pytest.mark.slow

NAMES = [
    *OWN,
    *(f"{tool}-fuller" for tool in ("build_frame", "assign_species", "estimate_index", "update_sample")),
    *(
        f"{tool}-rich"
        for tool in ("draw_sample", "estimate_total", "plan_sample", "estimate_gauc", "estimate_index", "expand_total")
    ),
    "estimate_index-conditions",
    "assign_species-sizes",
]
FRENCH = dict(
    pair.split("=")
    for pair in """
    reach_id=Tronçon, date=Jour, species=Espèce, age=Stade, redd_id=Frayère, stream=Rivière, stream_name=Cours d'eau,
    index=Témoin, new_redds=Nouvelles frayères, visible_redds=Frayères visibles, experience=Ancienneté, name=Nom,
    discharge_cfs=Débit, discharge_m3s=Débit, thalweg_cv_pct=CV du talweg, length_m=Longueur, stratum=Strate,
    weight=Poids, status=Statut, draw_order=Rang du tirage, panel=Cohorte, inclusion_prob=Probabilité, seed=Graine,
    selection=Choix, every_years=Périodicité, first_year=Première année, draw_method=Méthode de tirage, se=Erreur type,
    draw_settings=Réglages, frame_fingerprint=Empreinte, frame_units=Unités de la base, draw_format=Version du tirage,
    easting=Est, northing=Nord, frame_order=Ordre, subreach_of=Rattaché à, downstream_id=Tronçon aval,
    lower=Borne basse, river_km=Point kilométrique,
    upper=Borne haute, confidence=Confiance, estimate=Estimation, quantity=Grandeur, method=Méthode, season=Année,
    redds=Frayères, redds_inside=Frayères dedans, redds_outside=Frayères dehors, males=Nb de mâles, females=Femelles,
    blocks=Infranchissable, gradient=Pente, drainage_km2=Bassin versant, census=Recensé, legacy=Hérité, reason=Motif,
    in_coho=Aire du coho, replaces=Remplace, visibility_m=Visibilité, reported_redds=Frayères déclarées,
    true_visible_redds=Frayères réelles, min_area_m2=Surface minimale, pot_length_cm=Longueur de la cuvette,
    pot_width_cm=Largeur de la cuvette, pot_substrate_cm=Substrat de la cuvette, tailspill_length_cm=Longueur du dôme,
    tailspill_width1_cm=Largeur du dôme 1, tailspill_width2_cm=Largeur du dôme 2
    """.strip()
    .replace(",\n    ", ", ")
    .split(", ")
)
RENAMED = {"meaningless": lambda header: "col7", "stump": lambda header: header[:10], "french": FRENCH.__getitem__}


@pytest.fixture(scope="module")
def all_cases(tmp_path_factory):
    return header_cases(tmp_path_factory.mktemp("cases"))


@pytest.mark.parametrize("kind", RENAMED)
@pytest.mark.parametrize("name", NAMES)
def test_a_renamed_column_changes_no_figure_in_silence(name, kind, all_cases, tmp_path):
    arguments, silent = all_cases[name], []
    right = figures(name, getattr(reddframe, name.partition("-")[0])(**arguments))
    for role, table in tables_of(name, arguments).items():
        for header in table.columns.difference(["geometry"]):
            other = RENAMED[kind](header)
            if other == header:
                continue
            given = arguments | {option: other for option in ("value", "by") if arguments.get(option) == header}
            try:
                result = run(name, given, role, table.rename(columns={header: other}), tmp_path)
                said = [other] if figures(name, result) == right else result.warnings
            except InputError as error:
                said = [str(error)]
            if not any(other in text for text in said):
                silent.append(f"{role}.{header} as {other}: {said[:1]}")
    assert not silent, "\n".join(silent)


def with_harmless(table):
    rng = np.random.default_rng(1)
    columns = {header: rng.choice(np.array(values), len(table)) for header, values in HARMLESS.items()}
    if "date" in table:  # two observers of one visit are not harmless
        columns["Observer"] = np.array(HARMLESS["Observer"])[pd.factorize(table["date"])[0] % 3]
    return table.assign(**columns, OBJECTID=range(1, len(table) + 1))


HARMLESS = {
    "Observer": ["AB", "CO", "SH"],
    "Crew size": [1, 2, 3],
    "Weather": ["Sunny", "Rain", "Overcast"],
    "Cloud cover %": [0, 25, 50, 100],
    "Water temp (C)": [0, 4, 7, 9],
    "AirTemp": [3.5, 12.0, 1.0],
    "Substrate": [1, 2, 3, 4],
    "Turbidity": [0, 1, 2],
    "Habitat type": ["Riffle", "Pool tail", "Glide"],
    "Comments": ["", "High water last week", "Bear sign"],
    "Photo taken": ["Y", "N"],
    "Landowner": ["Smith", "State"],
    "County": ["Lake", "Pine"],
    "Elevation": [120, 340, 515],
    "Canopy": [0.6, 0.9],
    "GPS accuracy": [1, 3, 5],
    "Start time": ["08:30", "10:15"],
    "Entered by": ["kb", "rs"],
    "Date entered": ["2033-02-01", "2033-02-08"],
}


@pytest.mark.parametrize("name", NAMES)
def test_twenty_harmless_columns_change_nothing_and_raise_nothing(name, all_cases, tmp_path):
    arguments = all_cases[name]
    before = getattr(reddframe, name.partition("-")[0])(**arguments)
    assert not [text for text in before.warnings if "set columns" in text]
    for role, table in tables_of(name, arguments).items():
        after = run(name, arguments, role, with_harmless(table), tmp_path)
        assert (role, after.warnings) == (role, before.warnings)
        assert figures(name, after) == figures(name, before)


def test_a_national_network_s_attributes_raise_nothing_in_its_frame_or_its_draw():
    lines = layer([[(x, 0), (x + 1500, 0)] for x in range(0, 18_000, 1500)])
    rng, outlet = np.random.default_rng(1), layer([[(0, 0), (1, 0)]]).centroid.to_frame("geometry")
    codes = "FCode FType FlowDir Resolution StreamLeve StreamCalc Divergence StartFlag TerminalFl MainPath InNetwork "
    codes += "Enabled VPUIn VPUOut DnDrainCou RtnDiv Thinner Tidal"
    ids = "COMID NHDPlusID FromNode ToNode HydroSeq LevelPathI DnHydroSeq UpHydroSeq GNIS_ID ReachCode"
    measures = "ArbolateSu PathLength AreaSqKm DivDASqKm MaxElevSmo MinElevSmo SlopeLenKm QA_MA"
    columns = {name: rng.integers(0, 2 + len(name) % 3, 12) for name in codes.split()}
    columns |= {name: 5_000_000 + rng.permutation(12) for name in ids.split()}
    columns |= {name: rng.uniform(0.1, 90, 12) for name in measures.split()}
    nhd = lines.assign(
        **columns,
        LengthKM=1.5,
        Shape_Leng=0.017,
        GNIS_Name="Elk River",
        FDate=pd.Timestamp("2012-03-01"),
        WBArea_Per=None,
    )
    assert reddframe.build_frame(nhd, outlets=outlet).warnings == []
    adopted = reddframe.build_frame(nhd.assign(reach_id=range(1, 13)), outlets=outlet)
    assert adopted.warnings == reddframe.draw_sample(adopted.frame, 4, seed=1).warnings == []


def test_the_conditions_that_net_error_needs_are_named_at_once_with_their_likely_headers(all_cases, tmp_path):
    theirs = {"experience": "EXP_Total", "discharge_cfs": "MeanDischarge", "thalweg_cv_pct": "MeanThalwegCV"}
    surveys = pd.read_csv(all_cases["estimate_gauc"]["surveys"]).rename(columns=theirs)
    surveys.to_csv(tmp_path / "surveys.csv", index=False)
    with pytest.raises(InputError, match=", ".join(map("=".join, theirs.items())) + r"\.$"):
        reddframe.estimate_gauc(tmp_path / "surveys.csv")
