import pandas as pd
import pytest

from reddframe import InputError, estimate_hatchery
from support.counters import RELEASES

TAGS = pd.DataFrame(
    {
        "clipped": ["no", "yes", "yes", "yes", "yes", "unknown"],
        "tag_code": [None, "61001", "06-10-02", "shed", None, None],
        "count": [170, 15, 9, 1, 5, 7],
    }
)


def small_case(folder):
    (folder / "fish.csv").write_text(
        "clipped,tag_code,count\nno,,170\nyes,061001,15\nyes,061002,9\nyes,shed,1\nyes,,5\n"
    )
    (folder / "releases.csv").write_text("tag_code,released,tagged\n061001,400000,100000\n061002,50000,50000\n")
    paths = {name: str(folder / f"{name}.csv") for name in ("fish", "releases")}
    return {**paths, "escapement": 2000, "escapement_se": 200}


def test_hatchery_share_by_hand():
    # 200 fish of known clip stand for 2,000; 25 of 30 heads were read. 15 x 4 x 1.2 x 10 and 9 x 1 x 1.2 x 10.
    result = estimate_hatchery(TAGS, RELEASES, escapement=2000)
    assert result.groups["estimate"].tolist() == pytest.approx([720, 108])
    assert result.totals["estimate"].tolist() == pytest.approx([828, 1172])
    sampling, reading = (0.15 * 9.6 - 0.36**2) / 200, 0.15**2 * (9.6 - 2.4**2) * (1 / 25 - 1 / 30)
    assert result.groups["share_se"][0] ** 2 == pytest.approx(sampling + reading - 0.36 * 0.64 / 2000)
    joined = estimate_hatchery(TAGS, RELEASES.assign(release_group="Coleman"), escapement=2000).groups
    assert joined[["estimate", "tags"]].to_numpy().tolist() == [pytest.approx([828, 24])]


def test_an_unknown_code_stops_or_is_unread():
    with pytest.raises(InputError, match=r"row \d.*06-10-02 is not in"):
        estimate_hatchery(TAGS, RELEASES[:1], escapement=2000)
    result = estimate_hatchery(TAGS, RELEASES[:1], escapement=2000, unknown_tags="unread")
    assert result.totals["estimate"][0] == pytest.approx(15 * 4 * 30 / 16 * 10)


def test_no_tags_and_too_many():
    none = estimate_hatchery(TAGS[:1], RELEASES, escapement=2000)
    assert none.groups.empty and none.totals["estimate"].tolist() == [0, 2000]
    assert none.totals["share_upper"][0] == pytest.approx(4 * 3.8415 / 173.8415, rel=1e-3)
    many = estimate_hatchery(TAGS[:2].assign(count=[70, 30]), RELEASES, escapement=2000)
    assert many.totals["share"].tolist() == pytest.approx([1, 0]) and many.totals["upper"][1] > 0
    assert any("120%" in text for text in many.notes)


@pytest.mark.parametrize(
    ("fish", "releases", "words"),
    [
        (TAGS, RELEASES.assign(tagged=500_000), "more fish are tagged"),
        (TAGS, RELEASES.assign(tag_code=["061001", "61001"]), "more than once"),
        (TAGS.assign(tag_code=None), RELEASES, "no tag was read"),
    ],
)
def test_hatchery_refusals(fish, releases, words):
    with pytest.raises(InputError, match=words):
        estimate_hatchery(fish, releases, escapement=2000)
