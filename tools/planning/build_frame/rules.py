"""The inclusion rules of `build_frame`, species by species, from its layers and options."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....errors import InputError, counted, listed
from ....feedback import Gravity, gather, note, warn
from ....questions import Answer
from ....records.clues.accounting import missing_columns, question_unread
from ....records.frames.barriers import BLOCKS, PASSES, UNCERTAIN, read_passage
from ....records.tables.table import Table
from ....records.values.vocabulary import names_a_fish, species_named
from ....sampling.frames.findings import Findings
from ....sampling.frames.gradients import Rise, mean_gradients, steepness
from ....sampling.frames.inclusion import Rules
from ....sampling.frames.lines import Array
from ....sampling.frames.points import barriers_aside, record_barriers
from ....sampling.frames.streams import Streams
from .declaration import STREAMS
from .inputs import Hydrography
from .ranges import Layer, lay_on_streams, report_gaps, set_aside_astray

OTHERS = ""  # stands for every species that no rule names
_NEEDED_BY = {"drainage_km2": "min_drainage_km2", "width_m": "min_width_m", "gradient": "max_gradient"}
_NEGLIGIBLE = 0.01  # of the length of the streams
_STEEPEST = 0.3  # no limit for a salmon or trout is likely to be steeper
_SIZE_COLUMNS = {"min_drainage_km2": "drainage_km2", "min_stream_order": "stream_order", "min_width_m": "width_m"}


@dataclass(frozen=True)
class RuleInputs:
    """The parameters of `build_frame` that decide what is in the frame."""

    barriers: Table | None
    layers: Mapping[str, Table | None]  # distribution, additions and removals
    limits: Mapping[str, Any]  # by option: None, a number, or a number by species
    species: list[str] | None
    gradient_distance_m: float
    uncertain_barriers: str
    max_snap_m: float
    adopt: bool
    range_gaps: str = "fill"


def _about(names: list[frozenset[str]], species: str) -> Array:
    return np.array([not own or species in own for own in names], dtype=bool)


def species_rules(
    hydrography: Hydrography, streams: Streams, given: RuleInputs, gradient: tuple[str, Rise] | None, found: Findings
) -> dict[str, Rules]:
    """Give each species' rules. Stream is in the frame if it is in for any of them."""
    limits = {
        option: {species_named(name): own for name, own in limit.items()} if isinstance(limit, dict) else limit
        for option, limit in given.limits.items()
        if limit is not None
    }
    layers = {role: Layer.of(hydrography, table) for role, table in given.layers.items() if table}
    wanted = {name for limit in limits.values() if isinstance(limit, dict) for name in limit}
    wanted.update(*(layers["distribution"].names if "distribution" in layers else ()))
    chosen = {species_named(name) for name in given.species or ()}
    columns = _range_columns(hydrography.table, wanted | chosen, given.adopt)
    wanted.update(() if given.adopt else columns)  # an adopted reach stays, whichever species it lacks
    named = wanted.union(columns, *(own for layer in layers.values() for own in layer.names))
    barriers, blocked = _barriers(hydrography, streams, given, named | chosen, found)
    named.update(*blocked)
    laid = lay_on_streams(streams, layers, barriers, given.max_snap_m, found)
    if chosen and named - chosen:
        note(f"The rules for {listed(sorted(named - chosen))} are not used, because species does not list them.")
    # A barrier to one species must not take stream from those that nobody has named.
    everyone = sorted(chosen or (named if wanted else {*named, OTHERS}))

    _check_measures(hydrography.table, [option for option in limits if option != "max_gradient" or gradient is None])
    steep = _steep_places(streams, limits.get("max_gradient"), gradient, given.gradient_distance_m)
    sizes = {option: _size(hydrography, streams, option) for option in _SIZE_COLUMNS if option in limits}
    rules = {}
    for species in everyone:
        own: dict[str, Any] = {
            option: limit.get(species) if isinstance(limit, dict) else limit for option, limit in limits.items()
        }
        for option in (option for option, limit in own.items() if limit is None):
            gather(
                f"{{cases}}: {option} gives no value for this species, so that limit does not apply to it.",
                species or "Other species",
            )
        marks = {}
        for role, layer in layers.items():
            if _about(layer.names, species).any():
                marks[role] = laid[role].of(_about(layer.names, species))
            elif role == "distribution":
                gather(
                    "{cases}: the known distribution says nothing of this species, so only the other rules limit its "
                    "frame, which may be too large.",
                    species or "Other species",
                    Gravity.ASSUMED,
                )
        rules[species] = Rules(
            barriers[_about(blocked, species)],
            steep.get(own.get("max_gradient")),
            [(size, own[option]) for option, size in sizes.items() if own[option] is not None],
            hydrography.numbers(columns[species]) if species in columns else None,
            known=marks.get("distribution"),
            additions=marks.get("additions"),
            removals=marks.get("removals"),
            fill=given.range_gaps == "fill",
        )
        report_gaps(streams, species, rules[species], 2 * given.max_snap_m, found)
    return rules


def _range_columns(lines: Table, known: Collection[str], adopt: bool) -> dict[str, str]:
    """Give the `in_<species>` columns by species. One such as in_park is a range only if the user says so."""
    mapped = {key.rpartition(".")[2] for key in lines.reading.columns}
    columns = {}
    for name in [name for name in lines.headers if name.startswith("in_")]:
        species, header = species_named(name[3:]), lines.headers[name]
        if species in known or name in mapped or names_a_fish(species):
            columns[species] = name
            continue
        lines.account(header, "", "it names no known fish")
        if not adopt and (outside := int((~lines.data[name].fillna(True).astype(bool)).sum())):
            lines.ask(
                "range",
                None,
                f'"{species}" is no fish that Reddframe knows, so the column takes no stream out of the frame. If it '
                f"is a species' range, {outside:,} of the {len(lines.data):,} lines are outside it.",
                Answer(f'Read "{header}" as a range', {"columns": {f"streams.{name}": header}}),
                as_read="Leave it unread",
                column=name,
            )
    return columns


def _check_measures(lines: Table, options: Collection[str]) -> None:
    """Name at once every column that the limits need and the lines lack."""
    needs = {name: option for name, option in _NEEDED_BY.items() if option in options and name not in lines}
    if needs:
        other = (
            " (without the column, max_gradient needs a dem or Z values on the lines)" if "gradient" in needs else ""
        )
        columns = [column for column in STREAMS.columns if column.name in needs]
        raise missing_columns(lines, columns, f", for {' and '.join(needs.values())}{other}")


def _size(hydrography: Hydrography, streams: Streams, option: str) -> Array:
    column = _SIZE_COLUMNS[option]
    size = hydrography.numbers(column)
    if column == "stream_order" and column not in hydrography.table:
        question_unread(hydrography.table, column)
        np.fmax.at(size, streams.source, streams.strahler())
    elif np.isnan(size).all():
        raise hydrography.table.error(f"{option} needs values in a {column} column. Fill them in.")
    unknown_km = streams.length_m[np.isnan(size[streams.source])].sum() / 1000
    if unknown_km:
        text = f"{unknown_km:,.1f} km of stream have no {column}. They are too small only if a line below them is."
        _say_untested(text, unknown_km * 1000 / streams.length_m.sum())
    return size


def _say_untested(text: str, share: float) -> None:
    """Say that a rule could not be applied to some share of the streams."""
    if share > _NEGLIGIBLE:
        warn(f"{text} The frame may be too large.", Gravity.ROWS)
    else:
        note(text)


def _steep_places(
    streams: Streams, limit: Any, gradient: tuple[str, Rise] | None, distance_m: float
) -> dict[Any, Array]:
    """Give the places at which streams are too steep, for each limit."""
    if limit is None:
        return {}
    limits = set(limit.values()) if isinstance(limit, dict) else {limit}
    if max(limits, default=0) >= 1:
        raise InputError(f"max_gradient is {max(limits):g}. Give rise over run, below 1: 0.08 for 8%.")
    if gradient is None:
        raise InputError("max_gradient needs a dem, Z values on the lines, or a gradient column. Supply one of them.")
    _doubt_percent(streams, max(limits, default=0), gradient)
    profile = steepness(streams, gradient[1], limits, distance_m)
    unknown = profile.unknown_m / (streams.high - streams.low).sum()
    if unknown > 1 - 1e-9:
        raise InputError(f"max_gradient cannot be applied: no stream has a value in {gradient[0]}. Check its extent.")
    note(f"max_gradient was applied over {distance_m:g} m, with {gradient[0]}.")
    if unknown:
        km = profile.unknown_m / 1000
        _say_untested(
            f"{km:,.1f} km of stream have no value in {gradient[0]}, and were not tested for gradient.", unknown
        )
    if len(profile.pits):
        note(f"The streams cross {counted(len(profile.pits), 'pit')} in {gradient[0]}, left out of the gradient.")
    return profile.places


def _doubt_percent(streams: Streams, limit: float, gradient: tuple[str, Rise]) -> None:
    """Warn of a limit, or of a column, that is too steep for a ratio but below 1, and so may be in percent."""
    if limit > _STEEPEST:
        warn(
            f"max_gradient is rise over run, so {limit:g} means {100 * limit:g}%, which is steeper than salmon climb "
            f"and leaves out little or no stream. If {limit:g}% is meant, give {limit / 100:g}.",
            Gravity.MISREAD,
        )
    if "column" in gradient[0]:
        own = mean_gradients(gradient[1], streams.low, streams.high)
        if streams.length_m[own > _STEEPEST].sum() > streams.length_m[own <= _STEEPEST].sum():
            warn(
                f"By the gradient column, most of the streams are steeper than {_STEEPEST:.0%}. If it is in percent, "
                "the frame is far too small: name it as gradient_pct in columns.",
                Gravity.MISREAD,
            )


def _barriers(
    hydrography: Hydrography, streams: Streams, given: RuleInputs, known: Collection[str], found: Findings
) -> tuple[Array, list[frozenset[str]]]:
    """Give the places of the barriers that block, and the species that each blocks (none for all)."""
    table = given.barriers
    if table is None:
        return np.empty(0), []
    if not len(table.data):
        warn(f"{table.name} has no rows, so nothing is blocked.", Gravity.ASSUMED)
        return np.empty(0), []
    if not table.has_place:
        raise table.error("the barriers have no place. Give a layer, or easting and northing columns.")
    shapes = hydrography.shapes_of(table)
    places, apart = streams.lines.nearest(shapes, given.max_snap_m)
    aside = barriers_aside(shapes, apart, given.max_snap_m, found)
    table.set_aside(aside, "on a channel that is left out")
    shapes, places, apart = shapes[~aside], places[~aside], apart[~aside]
    on_stream = ~np.isnan(places)
    set_aside_astray(table, ~on_stream, given.max_snap_m)
    shapes, places, apart = shapes[on_stream], streams.settled(places[on_stream]), apart[on_stream]
    if not len(places):
        return places, []

    table.tally = {"barrier": len(places)}
    passages = read_passage(table, known)
    verdicts = np.array([passage.verdict for passage in passages])
    blocking = (verdicts == BLOCKS) | ((verdicts == UNCERTAIN) & (given.uncertain_barriers == "block"))
    xy = streams.lines.point(places)
    note(
        f"{table.name}: of {counted(len(places), 'barrier')} on the streams, {np.sum(verdicts == BLOCKS):,} block and "
        f"{np.sum(verdicts == PASSES):,} are passable."
    )
    if (unsure := verdicts == UNCERTAIN).any():
        effect = "taken to block" if given.uncertain_barriers == "block" else "taken as passable"
        warn(
            f"{table.where(table.data.index[unsure])}: passage is partial, unknown or disputed, and is {effect}. "
            "The option uncertain_barriers changes that.",
            Gravity.ASSUMED,
        )
        found.add("uncertain barrier", xy[unsure], f"Passage is partial, unknown or disputed, and is {effect}.")
    names = [passage.species for passage, blocks in zip(passages, blocking) if blocks]
    record_barriers(streams, shapes[blocking], places[blocking], apart[blocking], names, found)
    return places[blocking], names
