"""One random field, and what each algorithm earns on it."""

import math
import time
from dataclasses import dataclass

from sensordeploy.missions.algorithms import solve_sum
from sensordeploy.missions.ilp import lp_bound
from sensordeploy.missions.simulator import RandomField
from sensordeploy.numerics.deadline import Deadline


@dataclass(frozen=True)
class Trial:
    """Everything that the scores depend on."""

    field: RandomField
    sensors: int
    missions: int
    run: int
    seed: int
    algorithms: tuple[str, ...]
    epsilon: float
    time_limit: float
    """The limit for each of `best` and `ilp`. The other algorithms run to their end."""


@dataclass(frozen=True)
class Score:
    """What one algorithm earned in one trial."""

    sensors: int
    missions: int
    run: int
    algorithm: str
    profit: float
    lp_bound: float
    percent_of_lp: float
    """The profit as a percentage of the linear bound, or 100 where there is nothing to earn."""
    optimal: bool
    seconds: float
    messages: int | None = None
    """The messages that `proposals` sent."""


def run_trial(trial: Trial) -> list[Score]:
    """Draw the field, and run each algorithm on it."""
    problem = trial.field.problem(trial.sensors, trial.missions, trial.seed, trial.run)
    relaxed = lp_bound(problem)
    scores = []
    for algorithm in trial.algorithms:
        began = time.perf_counter()
        deadline = Deadline(trial.time_limit if algorithm in ("best", "ilp") else math.inf)
        solution = solve_sum(problem, algorithm, deadline, epsilon=trial.epsilon, seed=trial.seed)
        seconds = round(time.perf_counter() - began, 6)
        profit = problem.earned(solution.chosen)
        percent = 100 * profit / relaxed if relaxed else 100.0
        case = trial.sensors, trial.missions, trial.run
        scores.append(
            Score(*case, algorithm, profit, relaxed, percent, solution.proved, seconds, solution.messages)
        )
    return scores
