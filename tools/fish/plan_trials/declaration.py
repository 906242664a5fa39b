"""Declaration of `plan_trials`."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Output, Tool
from ....engine.parameters import Input, Number
from ....records.tables.schema import Schema
from ... import options
from ..counter_options import PAIRED_COUNTS

TOOL = Tool(
    "plan_trials",
    "Plan calibration trials",
    "counters",
    "Find how many calibration trials are needed to detect a given error in a fish counter.\n\n"
    "The trials made so far show how the device's counts scatter about the true counts. Further trials are assumed "
    "to be like them.",
    (
        Input("trials", "Trials so far", "A row per trial; at least three.", True, schema=Schema(PAIRED_COUNTS)),
        Number(
            "effect",
            "Error to detect",
            "The change in the slope of counted on true fish to detect: 0.1 for one fish in ten missed.",
            default=0.1,
            minimum=0,
            maximum=1,
            exclusive=True,
        ),
        replace(options.TARGET_POWER, label="Power", help="The chance wanted of detecting that error."),
        replace(options.CONFIDENCE, help="One less the significance level of the one-sided test: 0.95 for 5%."),
    ),
    (
        Output(
            "plan",
            "Plan",
            "`trials_needed` in all, `trials_done`, `trials_to_add`, `power_now`, `power_then`, and the regression's "
            "`slope`, `slope_se` and `mse`.",
        ),
        Output("curve", "Power curve", "The `power` of each number of `trials`.", secondary=True),
    ),
    page="methods/counter-checks.md",
)
