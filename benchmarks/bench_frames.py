"""Time and memory of build_frame, from a data frame of lines to its layers."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from measure import measure, show

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))


def prepare(count: int, untidy: bool) -> Callable[[], Any]:
    """A basin of lines with 20 vertices each, half reversed; if untidy, with gaps, copies, Z, barriers and rules."""
    from reddframe import build_frame
    from support.rivers import ORIGIN, dendritic, shuffled

    lines, _ = dendritic(count, seed=1, vertices=20)
    options: dict[str, Any] = {}
    if untidy:
        random = np.random.default_rng(2)
        xy = shapely.get_coordinates(lines.geometry.to_numpy()).reshape(len(lines), -1, 2)
        gapped = random.random(len(lines)) < 0.3
        xy[gapped, -1] += 0.2 * (xy[gapped, -2] - xy[gapped, -1])
        z = (xy[..., 1:] - ORIGIN[1]) * 0.01
        lines = lines.set_geometry(shapely.linestrings(np.concatenate([xy, z], axis=2)), crs=lines.crs)
        high = lines.iloc[len(lines) // 2 :].sample(count // 1000, random_state=3)
        options["barriers"] = high.set_geometry(high.interpolate(0.5, normalized=True)).assign(blocks="chinook")
        options["max_gradient"] = {"chinook": 0.03, "coho": 0.05}
        lines = lines.iloc[np.append(np.arange(len(lines)), random.choice(len(lines), count // 50))].to_crs(4326)
    lines = shuffled(lines, seed=4)
    return lambda: build_frame(streams=lines, **options)


if __name__ == "__main__":
    for untidy, name in ((False, "geometry alone"), (True, "degrees, gaps, copies, rules")):
        show(f"build_frame, 10,000 lines, {name}", measure(prepare, 10_000, untidy))
        large = measure(prepare, 100_000, untidy, repeats=2)
        show(f"build_frame, 100,000 lines, {name}", large, "target 20 s, 600 MB")
    huge = measure(prepare, 1_000_000, True, repeats=2)
    show(f"build_frame, 1,000,000 lines, {name}", huge, f"{huge.cpu_s / large.cpu_s:.1f} times (target 13)")
