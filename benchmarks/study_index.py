"""Bias and coverage of the stratified index over repeated samples from Newaukum's mapped redds.

python benchmarks/study_index.py [SAMPLES]
"""

from __future__ import annotations

import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from support.index_samples import population, repeated_totals  # noqa: E402


def main(samples: int) -> None:
    folder = Path(os.environ.get("REDDFRAME_REFERENCE_DATA", ROOT.parent / "shared" / "data"), "newaukum")
    if not folder.exists():
        sys.exit("The Newaukum data is absent; set REDDFRAME_REFERENCE_DATA.")
    print("| Units | Surveyed | `density` | True total | Bias (its SE) | Coverage | Median width / truth |")
    print("|---|---|---|---|---|---|---|")
    exact = []
    for segments, sizes in ((True, (20, 50, 100)), (False, (9, 25))):
        units = population(folder, segments)
        truth, name = units["redds"].sum(), f"{len(units)} {'segments' if segments else 'reaches'}"
        strata = units.assign(density=units["redds"] / units["length_m"]).groupby("stratum")
        exact.append(f"{(strata['density'].mean() @ strata['length_m'].sum()) / truth - 1:+.1%} on the {name}")
        for n in sizes:
            for density in ("mean",) if segments else ("mean", "pooled"):
                totals = repeated_totals(units, n, samples, seed=n, density=density)
                errors = totals["estimate"] / truth - 1
                held = (totals["lower"] <= truth) & (truth <= totals["upper"])
                width = (totals["upper"] - totals["lower"]).median() / truth
                bias = f"{errors.mean():+.1%} ({errors.sem():.1%})"
                print(f"| {name} | {n} | {density} | {truth} | {bias} | {held.mean():.1%} | {width:.2f} |", flush=True)
    print(f"\nOver all possible samples, the bias of `mean` is {' and '.join(exact)}.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
