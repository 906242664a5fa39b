"""Twelve years with a dam removed, a slide, splits and refusals. The full study is in benchmarks/."""

import pandas as pd
import pytest

import reddframe


def test_a_census_finds_every_redd_once_in_every_year(benchmark):
    results = benchmark("study_programme").programme(1, census=True)
    assert len(results) == 36
    assert results["expanded"].tolist() == pytest.approx(results["truth"].tolist())


def test_each_seasons_weights_share_out_that_years_units_in_each_stratum(benchmark, monkeypatch):
    study, frames, made = benchmark("study_programme"), [], []
    pack, estimate = reddframe.make_field_pack, reddframe.estimate_redds

    def packed(reaches, frame):
        frames.append(frame.assign(reach_id=frame["reach_id"].astype(str)))
        return pack(reaches, frame=frame)

    def estimated(*given, **options):
        made.append(estimate(*given, **options))
        return made[0]

    monkeypatch.setattr(reddframe, "make_field_pack", packed)
    monkeypatch.setattr(reddframe, "estimate_redds", estimated)
    study.programme(1)
    frame_of = dict(zip(study.YEARS, frames))
    units = {year: set(own["reach_id"][own["subreach_of"].isna()]) for year, own in frame_of.items()}
    first, added = units[study.YEARS[0]], units[study.DAM_OUT] - set(frame_of[study.DAM_OUT - 1]["reach_id"])
    assert added and first - units[study.SLIDE]
    seasons = made[0].reaches.groupby(["season", "species"])
    assert seasons.ngroups == 36
    for (season, _), reaches in seasons:
        habitat = set(frame_of[int(season[:4])]["reach_id"])
        for stratum in (first & habitat, added & habitat):
            weights = reaches["weight"][reaches["reach_id"].astype(str).isin(stratum)]
            assert weights.sum() == pytest.approx(len(stratum))
            assert weights.nunique() == bool(stratum)
        assert reaches["weight"].sum() == pytest.approx(len((first | added) & habitat))


def test_a_few_programmes_agree_with_the_truth_as_far_as_so_few_can_tell(benchmark):
    study = benchmark("study_programme")
    results = pd.concat(map(study.programme, range(1, 7)))
    figures = study.summary(results)
    assert results["estimate"].notna().all()
    assert abs(figures["bias"][0]) < 0.03 + 3 * figures["bias"][1]
    assert figures["coverage"][0] > 0.92 - 3 * figures["coverage"][1]
