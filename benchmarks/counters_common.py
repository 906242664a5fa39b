"""What the counter, harvest and make-up studies share: their data, and Markdown tables."""

import os
import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from support import counters as simulated  # noqa: E402, F401

DATA = Path(os.environ.get("REDDFRAME_REFERENCE_DATA", ROOT.parent / "shared" / "data"))


def reference(name):
    """Give the path of a folder of agency data, or stop."""
    if not (DATA / name).exists():
        sys.exit(f"The reference data {name} is absent. Set REDDFRAME_REFERENCE_DATA.")
    return DATA / name


def header(*names):
    print("\n| " + " | ".join(names) + " |\n|" + "---|" * len(names))


def line(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def scores(results):
    """Give bias, coverage and the shares of truths below and above, from rows of truth, estimate, lower, upper."""
    truth, estimate, lower, upper = np.array(results, dtype=float).T
    below, above = (truth < lower).mean(), (truth > upper).mean()
    return f"{estimate.sum() / truth.sum() - 1:+.1%}", f"{1 - below - above:.1%}", f"{below:.1%}", f"{above:.1%}"
