"""The experiment's result: each algorithm's mean over the runs of each size."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

from sensordeploy.missions.experiment.trial import Score


@dataclass(frozen=True)
class Mean:
    """One point of a plot."""

    sensors: int
    missions: int
    algorithm: str
    percent_of_lp: float
    seconds: float
    runs: int
    messages: float | None = None


def means(scores: Iterable[Score]) -> list[Mean]:
    """Average the runs of each size and algorithm."""
    runs = defaultdict(list)
    for score in scores:
        runs[score.sensors, score.missions, score.algorithm].append(score)
    return [_mean(scored) for scored in runs.values()]


def _mean(runs: list[Score]) -> Mean:
    first = runs[0]
    return Mean(
        first.sensors,
        first.missions,
        first.algorithm,
        percent_of_lp=fmean(run.percent_of_lp for run in runs),
        seconds=fmean(run.seconds for run in runs),
        runs=len(runs),
        messages=None if first.messages is None else fmean(run.messages or 0 for run in runs),
    )
