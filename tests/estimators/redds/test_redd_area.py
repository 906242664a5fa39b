"""Females by the area of a redd."""

import numpy as np

from reddframe.estimators.redds.redd_area import FEMALE_CLASSES, females_by_area


def test_the_published_classes():
    areas = [1.51, 1.52, 2.04, 2.05, 3.05, 4.59, 4.61, 5.04, 5.05]
    assert list(4 * females_by_area(areas, FEMALE_CLASSES["steelhead"])) == [1, 2, 2, 2, 3, 3, 4, 4, 4]
    assert list(4 * females_by_area(areas, FEMALE_CLASSES["coho"])) == [1, 1, 1, 2, 2, 2, 2, 2, 4]
    assert list(females_by_area([0.5, np.nan], FEMALE_CLASSES["chinook"])) == [1, 1]
