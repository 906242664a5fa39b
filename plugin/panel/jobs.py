"""The panel's steps, the jobs in each, and which job's output is which job's input."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from qgis.core import QgsApplication, QgsProcessingAlgorithm

from ...engine import catalog
from ..common import PROVIDER_ID, tr

BUILD, EDIT = "build_frame", "edit_frame"
DRAWS = DRAW, UPDATE = "draw_sample", "update_sample"
_FRAMES = ("build_frame.FRAME", "edit_frame.FRAME_OUT")
_DRAWS = ("draw_sample.SAMPLE", "update_sample.SAMPLE_OUT")


@dataclass(frozen=True)
class Job:
    """One button of a step. Where it has several algorithms, a list offers them and the first is the usual one."""

    title: str
    action: str
    algorithms: tuple[str, ...]
    hint: str = ""
    shown: tuple[str, ...] = ()  # the first algorithm's optional parameters that are always in view
    feeds: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by input, outputs as "algorithm.OUTPUT"
    follows: tuple[str, ...] = ()  # algorithms whose last run gives every input, by name, so that they all agree
    guessed: tuple[str, ...] = ()  # inputs that are still guessed where that run lacks them
    leads_on: bool = False  # the next job opens when the usual algorithm has run
    names_columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by option, of which inputs
    reveals: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # by column picker, the choice that needs it
    spent: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by algorithm, options for one run only
    amends: str = ""  # the algorithm whose result this job corrects. It is passed over unless the user opens it
    folder: str = ""  # among the results, for a job that is run very often

    def feeders(self, key: str) -> dict[str, str]:
        """Give, by algorithm, the output that fills an input."""
        outputs = {"FRAME": _FRAMES, "SAMPLE": _DRAWS, **self.feeds}.get(key, ())
        return {name: output for name, _, output in (each.partition(".") for each in outputs)}


@dataclass(frozen=True)
class Step:
    """One tab."""

    key: str
    title: str
    guide: str
    first: str  # the algorithm that is open at first
    jobs: tuple[Job, ...]


def _estimators() -> tuple[str, ...]:
    """Name every tool that gives totals from field records, the usual one first."""
    tools = [tool for tool in catalog.tools() if tool.outputs[0].name == "totals" and tool.group != "report"]
    return tuple(sorted((tool.name for tool in tools), key=lambda name: name != "estimate_redds"))


_ESTIMATORS = _estimators()
_YEARS_REACHES = {"REACHES": (*_DRAWS, "select_reaches.REACHES")}

STEPS = (
    Step(
        "plan",
        tr("Plan"),
        "guides/planner.md",
        "build_frame",
        (
            Job(
                tr("Frame"),
                tr("Build the frame"),
                ("build_frame",),
                tr("Cut stream lines into reaches to survey."),
                shown=("DEM", "BARRIERS", "REACH_LENGTH_M"),
                feeds={"PREVIOUS": _FRAMES},
                names_columns={"CARRY": ("STREAMS", "AREAS")},
                leads_on=True,
            ),
            Job(
                tr("Correct"),
                tr("Apply the edits"),
                (EDIT,),
                feeds={"FRAME": _FRAMES[:1], "EDITS": ("edit_frame.EDITS_OUT",)},
                amends=BUILD,
                folder="Edits",
            ),
            Job(
                tr("Sample"),
                tr("Draw the sample"),
                ("draw_sample", "select_reaches", "update_sample", "plan_sample"),
                shown=("METHOD",),
                feeds={"REACHES": ("estimate_redds.REACHES",)},
                reveals={"FRAME_DRAW_ORDER_FIELD": ("METHOD", "given")},
                # Or a later change would be backdated, or given this one's reaches and reason.
                spent={UPDATE: ("REFUSED", "OUT_OF_TARGET", "REASON", "CHANGES", "ADD_REACHES", "FIRST_YEAR", "SEED")},
                leads_on=True,
            ),
            Job(
                tr("Field pack"),
                tr("Make the field pack"),
                ("make_field_pack",),
                tr("Forms for QField or Mergin Maps, and a GPX file."),
                feeds=_YEARS_REACHES,
                leads_on=True,
            ),
            Job(
                tr("Atlas"),
                tr("Print the atlas"),
                ("print_atlas",),
                tr("A PDF with a page for each reach to survey."),
                shown=("TITLE",),
                feeds=_YEARS_REACHES,
            ),
        ),
    ),
    Step(
        "map",
        tr("Map"),
        "guides/analyst.md",
        "map_redds",
        (
            Job(
                tr("Check"),
                tr("Check the records"),
                ("check_records",),
                tr("List the problems. Choose one to zoom to it."),
                shown=("REDDS", "SURVEYS", "FRAME"),
            ),
            Job(
                tr("Species"),
                tr("Assign species"),
                ("assign_species",),
                tr("Predict the species of unknown redds, and see how often that is right."),
                leads_on=True,
            ),
            Job(
                tr("Map"),
                tr("Map the redds"),
                ("map_redds",),
                tr("Put each redd on its reach, and show redds per kilometre."),
                shown=("FRAME", "SURVEYS"),
                feeds={"REDDS": ("assign_species.REDDS_OUT",)},
                leads_on=True,
            ),
            Job(
                tr("Print"),
                tr("Print the map"),
                ("print_map",),
                tr("A page with title, legend and scale."),
                shown=("REDDS", "REACHES", "SEASON", "TITLE"),
                follows=("map_redds", "assign_species"),
            ),
        ),
    ),
    Step(
        "estimate",
        tr("Estimate"),
        "guides/manager.md",
        "estimate_redds",
        (
            Job(
                tr("Count"),
                tr("Count the redds"),
                ("count_redds",),
                tr("The redds found, by stream and season. It needs no frame or sample."),
                shown=("SURVEYS", "FRAME"),
            ),
            Job(
                tr("Totals"),
                tr("Estimate"),
                tuple(name for name in _ESTIMATORS if name != "count_redds"),
                shown=("SURVEYS", "METHOD"),
                feeds={"TOTALS": tuple(f"{name}.TOTALS" for name in _ESTIMATORS)},
            ),
            Job(
                tr("Report"),
                tr("Save the report"),
                ("write_report",),
                tr("The last totals as a web page and a workbook."),
                shown=("TITLE",),
                feeds={"TRENDS": ("estimate_trend.TRENDS",)},
                follows=_ESTIMATORS,
                guessed=("FISH", "FLOW"),
            ),
            Job(
                tr("Trend"),
                tr("Estimate the trend"),
                ("estimate_trend",),
                tr("The yearly rate of change over several seasons."),
                follows=_ESTIMATORS,
            ),
        ),
    ),
)


def algorithm(name: str) -> QgsProcessingAlgorithm:
    """Find one of the plugin's algorithms; QGIS gives None for a name that it does not know."""
    return QgsApplication.processingRegistry().algorithmById(f"{PROVIDER_ID}:{name}")


def job_of(name: str) -> Job:
    """Find the job that offers an algorithm."""
    return next(job for step in STEPS for job in step.jobs if name in job.algorithms)
