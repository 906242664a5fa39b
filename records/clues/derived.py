"""Numbers that stand beside a count and are not fish that passed: averages, running sums, shares, other years."""

from __future__ import annotations

import re

import numpy as np

from .leads import View
from .profile import Profile, phrase

_WORKED_OUT = re.compile(
    r"\b(?:av[eg]\b|averag|mean|median|moyenne|cum|accum|running (?:total|sum|count)|to ?date|ytd|so far|histor|"
    r"(?:season|year|annual)\w* total|\d+ ?(?:yr|year|ans)|(?:last|prev\w*|prior) (?:year|yr|season)|forecast|goal|"
    r"percentile|of (?:the )?(?:run|total|season))|\d(?:yr|year)|avg\b"
)
_SHARE = re.compile(r"\b(?:percent|pct|perc|pourc|prop|ratio|fraction|share)")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_FEWEST_STEPS = 5  # to show that numbers run on
_IN_STEP = 0.98  # a correlation that leaves room for rounding


def is_derived(view: View, own: Profile) -> bool:
    """Whether a column is worked out from counts, or holds those of another year."""
    if is_worked_out(own):
        return True
    if years := _YEAR.findall(own.header):
        days = view.days()
        if years[-1] not in np.unique(days[~np.isnat(days)].astype("datetime64[Y]")).astype(str):
            return True
    return _is_running_sum(view, own)


def is_worked_out(own: Profile) -> bool:
    """Whether the header speaks of an average, a sum to date or another year."""
    return own.says("running") or _WORKED_OUT.search(phrase(own.header)) is not None


def is_share(own: Profile) -> bool:
    """Whether the header says that the numbers are parts of a whole."""
    return "%" in own.header or _SHARE.search(phrase(own.header)) is not None


def is_serial(own: Profile) -> bool:
    """Whether the cells number the fish of each file or day: 1, 2, 3, 1, 1, 2."""
    if own.whole is None:
        return False
    numbers = own.whole[own.whole > 0]
    follows = (np.diff(numbers) == 1)[numbers[1:] > 1]
    return bool(
        len(follows) >= _FEWEST_STEPS and follows.mean() >= 0.97 and (numbers == 1).sum() > 1 < numbers.max() - 1
    )


def _is_running_sum(view: View, own: Profile) -> bool:
    """Whether each step from row to row is in proportion to another column, as in a sum or a share to date."""
    if own.numbers is None:
        return False
    steps = np.diff(own.numbers)
    rises = steps > 0
    if rises.sum() < _FEWEST_STEPS or (steps < 0).sum() > rises.sum() / 4 or np.ptp(steps[rises]) == 0:
        return False
    for other in map(view.profile, view.headers):
        if other is not own and other.numbers is not None:
            added = np.nan_to_num(other.numbers[1:][rises])
            if np.ptp(added) > 0 and np.corrcoef(added, steps[rises])[0, 1] > _IN_STEP:
                return True
    return False
