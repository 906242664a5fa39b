"""Twelve years with a dam removed, a slide, splits and refusals. The full study is in benchmarks/."""

import pandas as pd
import pytest


def test_a_census_finds_every_redd_once_in_every_year(benchmark):
    results = benchmark("study_programme").programme(1, census=True)
    assert len(results) == 36
    assert results["expanded"].tolist() == pytest.approx(results["truth"].tolist())


def test_a_few_programmes_agree_with_the_truth_as_far_as_so_few_can_tell(benchmark):
    study = benchmark("study_programme")
    results = pd.concat(map(study.programme, range(1, 7)))
    figures = study.summary(results)
    assert results["estimate"].notna().all()
    assert abs(figures["bias"][0]) < 0.03 + 3 * figures["bias"][1]
    assert figures["coverage"][0] > 0.92 - 3 * figures["coverage"][1]
