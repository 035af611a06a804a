"""What the parts of the mission benchmark share."""

import multiprocessing
import resource
import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from scripts.benchmarks.report import peak_megabytes
from sensordeploy.missions.simulator import RandomField
from sensordeploy.missions.solve import assign
from sensordeploy.missions.tasking import Tasking
from sensordeploy.numerics import highs_processes

T = TypeVar("T")

TEN_TIMES = RandomField(side=400 * 10**0.5)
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


class Memory(NamedTuple):
    """Peak megabytes."""

    own: float
    highs: float
    """Of HiGHS' process. The system counts it as no less than its parent held when it began."""

    def figure(self, what: str) -> Figure:
        """Against the target for both together."""
        measured = f"{self.own:.0f} MB, and at most {self.highs:.0f} MB for HiGHS"
        return Figure(f"{what}: peak memory", measured, "under 1 GB", self.own + self.highs < 1000)


def in_fresh_process(tasking: Tasking) -> tuple[float, float, Memory]:
    """The profit, the bound and the memory."""
    with multiprocessing.get_context("spawn").Pool(1) as fresh:
        return fresh.apply(_assign_alone, (tasking,))


def _assign_alone(tasking: Tasking) -> tuple[float, float, Memory]:
    allocation = assign(tasking)
    highs_processes.end_idle()  # only a child that has ended is counted
    peaks = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return allocation.profit, allocation.bound or 0, Memory(*map(peak_megabytes, peaks))
