"""The algorithms for the SUM model, by name."""

from sensordeploy.missions.best.search import best
from sensordeploy.missions.gap_fptas import gap_fptas
from sensordeploy.missions.greedy import GREEDY
from sensordeploy.missions.ilp import ilp
from sensordeploy.missions.problem import ChosenOffers, MissionProblem
from sensordeploy.numerics.deadline import Deadline


def solve_sum(
    problem: MissionProblem, algorithm: str, deadline: Deadline, *, epsilon: float, seed: int
) -> ChosenOffers:
    """Run the named algorithm. `epsilon` is for gap-fptas, which `best` runs too."""
    match algorithm:
        case "best":
            return best(problem, epsilon, seed, deadline)
        case "ilp":
            return ilp(problem, deadline)
        case "gap-fptas":
            return gap_fptas(problem, epsilon, deadline)
        case _:
            return ChosenOffers(GREEDY[algorithm](problem))
