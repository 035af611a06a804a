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


def means(scores: Iterable[Score]) -> list[Mean]:
    """Average the runs of each size and algorithm."""
    runs = defaultdict(list)
    for score in scores:
        runs[score.sensors, score.missions, score.algorithm].append(score)
    return [
        Mean(
            *case,
            fmean(run.percent_of_lp for run in scored),
            fmean(run.seconds for run in scored),
            len(scored),
        )
        for case, scored in runs.items()
    ]
