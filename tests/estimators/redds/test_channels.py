"""Reach lines cut into pieces."""

import numpy as np
import pytest
import shapely
from shapely.ops import substring

from reddframe.estimators.redds.channels import Channels


def test_pieces_match_shapelys_substrings():
    lines = shapely.linestrings(np.random.default_rng(1).normal(0, 90, (20, 15, 2)).cumsum(axis=1))
    channels = Channels.of(lines)
    pieces = channels.cut(170)
    for reach, start, length, piece in zip(pieces.reach, pieces.along, pieces.lengths, pieces.lines):
        assert piece.equals_exact(substring(channels.lines[reach], start, start + length), 1e-6)
    assert np.bincount(pieces.reach, pieces.lengths) == pytest.approx(shapely.length(lines))
