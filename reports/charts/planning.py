"""The chart of precision and power against the number of reaches."""

from __future__ import annotations

import pandas as pd

from ...palette import BLACK, species_colours
from .canvas import literal, new_figure, png


def planning_chart(
    precision: pd.DataFrame, target_cv: float, target_power: float, trend: str, process_cv: float
) -> bytes:
    """Draw a line per species from its latest season, with its earlier seasons faint behind it."""
    figure, (left, right) = new_figure(1, 2, size=(10, 4.2))
    curves = precision.assign(**{name: "" for name in ("species", "season") if name not in precision})
    colours = species_colours(curves["species"])
    latest = curves.groupby("species")["season"].max()
    for (species, season), curve in curves.groupby(["species", "season"]):
        look = {"color": colours[species], "linewidth": 0.8, "alpha": 0.35}
        if season == latest[species]:
            look.update(linewidth=2, alpha=1, label=literal(f"{species} {season}".strip() or "past season"))
        left.plot(curve["n"], 100 * curve["cv"], **look)
        right.plot(curve["n"], 100 * curve["power"], **look)
    useful = curves["n"][curves["cv"] > target_cv / 2]
    last = min(curves["n"].max(), max(1.2 * useful.max() if len(useful) else 0, 30))
    for axis, target in ((left, target_cv), (right, target_power)):
        axis.axhline(100 * target, color=BLACK, linestyle="--", linewidth=1, label="wanted")
        axis.set(xlabel="Reaches surveyed each year", xlim=(0, last))
    top = max(min(105 * curves["cv"].max(), 100), 130 * target_cv)
    left.set(title="Precision of the total", ylabel="CV (%)", ylim=(0, top))
    right.set(
        title=f"Power to see {trend}", ylim=(0, 102), ylabel=f"Power (%), with a year-to-year CV of {process_cv:g}"
    )
    earlier = "Faint lines: earlier seasons" if (curves["season"] != curves["species"].map(latest)).any() else None
    left.legend(frameon=False, title=earlier, loc="upper right")
    return png(figure)
