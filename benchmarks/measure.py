"""Time and peak memory of one call, each in a process of its own."""

from __future__ import annotations

import multiprocessing
import resource
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Cost:
    """The best of some repeats. The peak is the whole process's, libraries and inputs included."""

    cpu_s: float
    wall_s: float
    peak_mb: float


def _child(prepare: Callable[..., Callable[[], Any]], arguments: tuple[Any, ...], repeats: int) -> Cost:
    call = prepare(*arguments)
    times = []
    for _ in range(repeats):
        cpu, wall = time.process_time(), time.perf_counter()
        call()
        times.append((time.process_time() - cpu, time.perf_counter() - wall))
    return Cost(*map(min, zip(*times)), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def measure(prepare: Callable[..., Callable[[], Any]], *arguments: Any, repeats: int = 3) -> Cost:
    """Time the call that `prepare(*arguments)` returns. `prepare` must be a module's top-level function."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_child, (prepare, arguments, repeats))


def show(case: str, cost: Cost, remark: str = "") -> None:
    """Print one line of the benchmark's table."""
    print(f"{case:<58} {cost.cpu_s:8.3f} s CPU {cost.wall_s:8.3f} s wall {cost.peak_mb:6.0f} MB  {remark}", flush=True)
