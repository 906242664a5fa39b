"""The hatchery share of a run, from coded-wire tags."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ....errors import counted, listed
from ....estimators.fish.composition import Estimate, remainder, tagged_share, within_run
from ....feedback import Gravity, note, progress, warn, warn_if
from ....records.fish.traits import known_text, trait_classes
from ....records.tables.table import Table
from ....records.values.spelling import squeezed
from ..sampled_runs import SampledRun, count_fish, sampled_runs

_NO_TAG = ("shed", "notag", "nocwt")
_UNREAD = ("", "lost", "taglost", "unread", "unreadable", "nohead")
_METHOD = "coded_wire_tags"
_EXPANSIONS = ["tags", "production_factor", "unread_factor", "sample_factor"]


def run(
    fish: Table,
    releases: Table,
    totals: Table | None,
    escapement: float | None,
    escapement_se: float | None,
    select: dict[str, str] | None,
    unknown_tags: str,
    confidence: float,
) -> dict[str, Any]:
    """Expand each release group's tags to the run."""
    codes = _release_codes(releases)
    count_fish(fish)
    _read_tags(fish, codes, releases.name, unknown_tags)
    runs = sampled_runs(fish, totals, escapement, escapement_se, select, confidence)
    origins, groups = [], []
    for number, sampled in enumerate(runs):
        progress(number / len(runs))
        own_origins, own_groups = _expanded(sampled, codes, fish, confidence)
        origins += own_origins
        groups += own_groups
    table = pd.DataFrame(origins)
    columns = ["release_group" if name == "origin" else name for name in table] + _EXPANSIONS
    return {"totals": table, "groups": pd.DataFrame(groups, columns=columns)}


def _code(values: pd.Series) -> pd.Series:
    """Spell codes alike: spreadsheets drop the zero of 061234, and crews write 06-12-34."""
    return known_text(values).fillna("").map(lambda text: squeezed(text).lstrip("0") or squeezed(text))


def _release_codes(releases: Table) -> pd.DataFrame:
    data = releases.data
    if data.empty:
        raise releases.error("there are no releases. Give a row for each tag code.")
    code = _code(data["tag_code"])
    releases.refuse(code.isin(_NO_TAG + _UNREAD), "{values} is not a tag code. Correct it.", "tag_code")
    releases.refuse(code.duplicated(keep=False), "{values} is listed more than once. Keep one row each.", "tag_code")
    releases.refuse(data["tagged"] > data["released"], "more fish are tagged than released. Correct it.", "tagged")
    releases.tally |= {"tag code": len(data), "released fish": round(data["released"].sum())}
    group = data["release_group"].fillna(data["tag_code"]) if "release_group" in releases else data["tag_code"]
    return pd.DataFrame({"group": group, "factor": data["released"] / data["tagged"]}).set_axis(code)


def _read_tags(fish: Table, codes: pd.DataFrame, source: str, unknown_tags: str) -> None:
    """Make `clipped` true or false, and add `code` and `read`: whether the head gave a code or surely had none."""
    fish.data["clipped"] = trait_classes(fish, "clipped")
    fish.set_aside(fish.data["clipped"].isna(), "the clip is unknown, so the fish is not part of the sample")
    data = fish.data
    clipped, code = data["clipped"] == "clipped", _code(data["tag_code"])
    coded = ~code.isin(_NO_TAG + _UNREAD)
    if (stray := coded & ~clipped).any():
        note(
            f"{fish.where(data.index[stray], 'tag_code')}: tags in unclipped fish are not expanded, since production "
            "factors already stand for every unclipped hatchery fish."
        )
    unknown = clipped & coded & ~code.isin(codes.index)
    if unknown_tags == "stop":
        problem = f"{{values}} is not in {source}. Correct the code, add its release, or set unknown_tags to unread."
        fish.refuse(unknown, problem, "tag_code")
    elif unknown.any():
        warn(
            f"Tag codes not in {source} are treated as unread: {listed(sorted(set(data['tag_code'][unknown])))}.",
            Gravity.ROWS,
        )
    read = clipped & ~unknown & ~code.isin(_UNREAD)
    fish.tally |= {"clipped fish": int(data["count"] @ clipped), "tag": int(data["count"] @ (read & coded))}
    fish.data = data.assign(clipped=clipped, read=read, code=code.where(read & coded))


def _expanded(
    sampled: SampledRun, codes: pd.DataFrame, source: Table, confidence: float
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    fish, name = sampled.fish, ", ".join(sampled.keys.values()) or "the run"
    examined, clipped, read = fish["count"].sum(), fish["count"] @ fish["clipped"], fish["count"] @ fish["read"]
    if clipped and not read:
        raise source.error(f"no tag was read from the clipped fish of {name}. Add their codes.", column="tag_code")
    if read < clipped:
        warn_if(
            clipped > 2 * read,
            f"In {name}, {counted(int(clipped - read), 'clipped fish', 'clipped fish')} with no tag read are "
            f"apportioned like the {read:,.0f} whose heads were read. Write shed where a head held no tag.",
            Gravity.ASSUMED,
        )
    if clipped == examined:
        warn(
            f"Every fish of {name} is clipped. Check that the table has all fish examined, not only recoveries.",
            Gravity.MISREAD,
        )
    found = codes.join(fish.groupby("code")["count"].sum().rename("tags"), how="inner").sort_index()

    def share(own: pd.DataFrame) -> Estimate:
        sizes = {"read": read, "clipped": clipped, "examined": examined, "population": sampled.population}
        return tagged_share(own["factor"].to_numpy(), own["tags"].to_numpy(), **sizes, confidence=confidence)

    if found.empty:
        warn(f"No tag was found in {name}. The upper limit assumes the least-tagged of the releases.", Gravity.INTERVAL)
    whole = share(found if len(found) else codes.assign(tags=0.0))
    if whole.value > 1 + 1e-9:
        warn(
            f"The tags of {name} expand to {whole.value:.0%} of the run, which chance allows where most fish are from "
            "hatcheries. The groups are scaled down to 100%; check the releases if the excess is large.",
            Gravity.ASSUMED,
        )
    hatchery = within_run(whole, whole)
    origins = [
        sampled.row(part, confidence, _METHOD, origin=origin)
        for origin, part in (("hatchery", hatchery), ("natural", remainder(hatchery)))
    ]
    groups = []
    for group, own in found.groupby("group", sort=False):
        tags = own["tags"].sum()
        factors = (int(tags), own["factor"] @ own["tags"] / tags, clipped / read, sampled.escapement.value / examined)
        row = sampled.row(within_run(share(own), whole), confidence, _METHOD, release_group=group)
        groups.append({**row, **dict(zip(_EXPANSIONS, factors))})
    return origins, groups
