"""Simulated spawning seasons with a known truth, for the study, the benchmarks and the tests of redd totals.

Nothing here follows an estimator's model. Runs are skewed and shift by year and by reach. Each species has its own
patches of habitat. Redds are built in continuous time, fade faster as they age, and are scoured at once by storms,
which also keep crews out of the water.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reddframe.sampling.draws.chance import Dice
from reddframe.sampling.draws.ranking import ranking

SPECIES = ("chinook", "coho", "steelhead")
PEAK_DAY, SPREAD_DAYS = np.array([50.0, 78.0, 112.0]), np.array([14.0, 15.0, 23.0])
LAST_DAY = 190
DAY_ZERO = np.datetime64("2021-10-20")


@dataclass(frozen=True)
class Scenario:
    """The defaults are a basin like the Mattole."""

    name: str = "Base"
    redds: tuple[float, float, float] = (350, 60, 400)  # expected in the frame
    identified: tuple[float, float, float] = (0.25, 0.25, 0.25)
    frame: int = 80
    surveyed: int = 24
    clumping: float = 1.0  # a multiple of the spread of log density among reaches
    storms: float = 1.5  # expected in a season
    balanced: bool = False
    training_years: int = 0


@dataclass(frozen=True)
class Simulated:
    """One season. Reaches are numbered from 0, and days from `DAY_ZERO`."""

    truth: np.ndarray  # redds built in the frame, by species
    places: np.ndarray  # of the frame's reaches
    sample: np.ndarray
    visits: pd.DataFrame  # reach, day
    redds: pd.DataFrame  # first sightings: reach, day, age, x, y, species (-1 if unknown), true_species
    later: pd.DataFrame  # reach, day, age, redd
    training: pd.DataFrame  # identified redds of earlier years, with year from -1 down


def simulate(scenario: Scenario, seed: int) -> Simulated:
    """Make a basin, any earlier years in it, and the season to be estimated."""
    rng = np.random.default_rng(seed)
    places, habitat = _basin(scenario, rng)
    earlier = []
    for year in range(1, scenario.training_years + 1):
        abundance = np.array([300, 150, 350]) * scenario.frame / 80 * rng.lognormal(0, 0.6, 3)
        redds = _season(scenario, places, habitat, abundance, rng)[3]
        earlier.append(redds[redds["species"] >= 0].assign(year=-year))
    truth, sample, visits, redds, later = _season(scenario, places, habitat, np.array(scenario.redds), rng)
    training = pd.concat(earlier) if earlier else redds.iloc[:0].assign(year=0)
    return Simulated(truth, places, sample, visits, redds, later, training)


def _basin(scenario, rng):
    """Grow a branching network of 2 km reaches, and give each species' relative density in each."""
    size = scenario.frame
    places, heading, depth = np.zeros((size, 2)), np.zeros(size), np.zeros(size)
    patches = np.zeros((size, 4))
    patches[0] = rng.normal(size=4)
    for reach in range(1, size):
        below = reach - 1 if rng.random() < 0.65 else rng.integers(reach)
        heading[reach] = heading[below] + rng.normal(0, 0.3 if below == reach - 1 else 1.3)
        places[reach] = places[below] + 2000 * np.array([np.cos(heading[reach]), np.sin(heading[reach])])
        depth[reach] = depth[below] + 1
        patches[reach] = 0.75 * patches[below] + 0.66 * rng.normal(size=4)
    upstream = (depth - depth.mean()) / depth.std()
    preference = np.outer(upstream, [-0.4, 0.15, 0.15])
    return places, np.exp(scenario.clumping * (preference + 0.45 * patches[:, :1] + 0.4 * patches[:, 1:]))


def _season(scenario, places, habitat, abundance, rng):
    size = scenario.frame
    shape = 6 / scenario.clumping**2
    density = habitat * rng.gamma(shape, size=habitat.shape)
    built = rng.poisson(abundance * density / density.sum(axis=0))
    if scenario.balanced:
        order = ranking("grts", places, np.full(size, scenario.surveyed / size), Dice(int(rng.integers(2**31))))
    else:
        order = rng.permutation(size)
    sample = np.sort(order[: scenario.surveyed])
    return built.sum(axis=0), sample, *surveyed(scenario, places, built, sample, rng)


def surveyed(scenario, places, built, sample, rng):
    """Give the visits to the `sample` and its first and later sightings, from the redds built by reach and species."""
    slot, species = np.divmod(np.repeat(np.arange(3 * len(sample)), built[sample].ravel()), 3)

    peak = PEAK_DAY + rng.normal(0, 6) + rng.normal(0, 4, 3)
    skewed = (rng.gamma(9, size=len(slot)) - 9) / 3
    day = peak[species] + rng.normal(0, 4, len(sample))[slot] + SPREAD_DAYS[species] * skewed
    day = np.clip(day, 1, LAST_DAY - 20)
    exposure = rng.lognormal(0, 0.35, len(sample))
    gone = day + rng.gamma(1.6, 32 / exposure[slot])
    storms = rng.uniform(20, 160, rng.poisson(scenario.storms))
    for storm in storms:
        scoured = (day < storm) & (rng.random(len(slot)) < 1 - rng.uniform(0.25, 0.8) ** exposure[slot])
        gone = np.where(scoured, np.minimum(gone, storm), gone)

    walks = np.cumsum(np.column_stack([rng.integers(0, 12, len(sample)), rng.integers(10, 17, (len(sample), 19))]), 1)
    since_storm = walks[:, :, None] - storms
    held = (walks <= LAST_DAY) & ~((since_storm >= 0) & (since_storm < 4)).any(axis=2)
    visits = pd.DataFrame({"reach": sample[np.nonzero(held)[0]], "day": walks[held]})

    days, held = walks[slot], held[slot]
    visible = held & (days >= day[:, None]) & (days < gone[:, None])
    seen = visible.any(axis=1)
    days, held, visible, slot, species, gone = (part[seen] for part in (days, held, visible, slot, species, gone))
    opening = visible & (visible.cumsum(axis=1) == 1)
    vanished = held & (days >= gone[:, None])
    again = (visible & ~opening) | (vanished & (vanished.cumsum(axis=1) == 1))
    redd = np.nonzero(again)[0]
    later = pd.DataFrame(
        {"reach": sample[slot[redd]], "day": days[again], "age": 4.0 - 2 * visible[again], "redd": redd}
    )
    x, y = (places[sample[slot]] + rng.normal(0, 400, (len(slot), 2))).T
    known = np.where(rng.random(len(slot)) < np.array(scenario.identified)[species], species, -1)
    redds = pd.DataFrame(
        {
            "reach": sample[slot],
            "day": days[opening],
            "age": 1.0,
            "x": x,
            "y": y,
            "species": known,
            "true_species": species,
        }
    )
    return visits, redds, later


def as_tables(season: Simulated) -> dict[str, pd.DataFrame]:
    """Lay a season out as the inputs of `estimate_redds`."""
    names = np.array([*SPECIES, "unknown"], dtype=object)

    def sightings(rows, ids, years=0):
        dates = DAY_ZERO + (rows["day"].to_numpy() + 365 * np.asarray(years)).astype("timedelta64[D]")
        table = pd.DataFrame({"redd_id": ids, "reach_id": rows["reach"].to_numpy() + 1, "date": dates})
        for column, name in (("age", "age"), ("x", "easting"), ("y", "northing")):
            table[name] = rows[column].to_numpy() if column in rows else np.nan
        return table.assign(species=names[rows["species"].to_numpy()] if "species" in rows else "unknown")

    frame = pd.DataFrame(season.places, columns=["easting", "northing"])
    first = sightings(season.redds, np.arange(len(season.redds)))
    tables = {
        "frame": frame.assign(reach_id=frame.index + 1, length_m=2000.0),
        "surveys": sightings(season.visits, 0)[["reach_id", "date"]],
        "redds": pd.concat([first, sightings(season.later, season.later["redd"].to_numpy())], ignore_index=True),
    }
    if len(season.training):
        tables["training"] = sightings(season.training, np.arange(len(season.training)), season.training["year"])
    return tables
