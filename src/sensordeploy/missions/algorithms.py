"""The algorithms for the SUM model, by name."""

from sensordeploy.missions.best.search import best
from sensordeploy.missions.gap_fptas import GRACE_SECONDS, gap_fptas
from sensordeploy.missions.greedy import GREEDY
from sensordeploy.missions.ilp import ilp
from sensordeploy.missions.problem import ChosenOffers, MissionProblem
from sensordeploy.missions.proposals.exchange import proposals
from sensordeploy.numerics.deadline import Deadline


def solve_sum(
    problem: MissionProblem, algorithm: str, deadline: Deadline, *, epsilon: float, seed: int
) -> ChosenOffers:
    """Run the named algorithm. `epsilon` is for the knapsacks of gap-fptas, proposals and best."""
    match algorithm:
        case "best":
            return best(problem, epsilon, seed, deadline)
        case "ilp":
            return ilp(problem, deadline)
        case "gap-fptas":
            return gap_fptas(problem, epsilon, deadline)
        case "proposals":
            return proposals(problem, epsilon, Deadline(deadline.remaining + GRACE_SECONDS))
        case _:
            return ChosenOffers(GREEDY[algorithm](problem))
