"""What the parts of the mission benchmark share."""

import multiprocessing
import resource
import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from scripts.benchmarks.report import peak_megabytes
from sensordeploy.missions.simulator import Field
from sensordeploy.missions.solve import assign
from sensordeploy.missions.tasking import Tasking
from sensordeploy.numerics import highs_processes

T = TypeVar("T")

TEN_TIMES = Field(side=400 * 10**0.5)
"""Holds ten times the sensors and missions at the thesis' density."""


class Figure(NamedTuple):
    """One row of the report."""

    what: str
    measured: str
    target: str = ""
    met: bool = True


def timed(work: Callable[..., T], *arguments: object) -> tuple[T, float]:
    """The result, and the seconds that it took."""
    began = time.perf_counter()
    return work(*arguments), time.perf_counter() - began


def in_fresh_process(tasking: Tasking) -> tuple[float, float, float]:
    """The profit, the bound, and the peak megabytes of the process and of HiGHS' together."""
    with multiprocessing.get_context("spawn").Pool(1) as fresh:
        return fresh.apply(_assign_alone, (tasking,))


def _assign_alone(tasking: Tasking) -> tuple[float, float, float]:
    allocation = assign(tasking)
    highs_processes.end_idle()  # only a child that has ended is counted
    peaks = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return allocation.profit, allocation.bound or 0, peak_megabytes(sum(peaks))
