"""The algorithm `proposals` beside the central ones, by profit and by messages. Nothing here is timed."""

import math
from statistics import fmean

from scripts.benchmarks.report import Report
from sensordeploy.missions.gap_fptas import gap_fptas
from sensordeploy.missions.greedy import ordered_greedy
from sensordeploy.missions.ilp import lp_bound
from sensordeploy.missions.proposals.exchange import proposals
from sensordeploy.missions.simulator import RandomField
from sensordeploy.numerics.deadline import Deadline

SENSORS, MISSIONS, FIELDS = 1000, 100, 10
EPSILON = 0.01


def main() -> None:
    report = Report()
    never = Deadline(math.inf)
    problems = [RandomField().problem(SENSORS, MISSIONS, seed=0, run=run) for run in range(FIELDS)]
    bounds = [lp_bound(problem) for problem in problems]

    def percent(allocations: list) -> float:
        cases = zip(problems, allocations, bounds, strict=True)
        return fmean(100 * problem.earned(chosen) / bound for problem, chosen, bound in cases)

    report.table("Algorithm", "% of the LP bound", "Messages a sensor", "Rounds")
    greedy = percent([ordered_greedy(problem) for problem in problems])
    report.row("`ordered-greedy`", f"{greedy:.1f}", "", "")
    report.row(
        "`gap-fptas`", f"{percent([gap_fptas(each, EPSILON, never).chosen for each in problems]):.1f}", "", ""
    )
    for loss in (0.0, 0.2):
        found = [proposals(problem, EPSILON, never, loss=loss) for problem in problems]
        share = percent([each.chosen for each in found])
        messages = fmean(each.messages / SENSORS for each in found)
        rounds = fmean(each.rounds for each in found)
        report.row(f"`proposals`, {loss:.0%} lost", f"{share:.1f}", f"{messages:.1f}", f"{rounds:.0f}")
        broken = sum(
            problem.takers(each.chosen).max() > 1 or any(map(len, problem.overfull(each.chosen)))
            for problem, each in zip(problems, found, strict=True)
        )
        report.target(f"Fields with a broken rule, {loss:.0%} lost", str(broken), "0", not broken)
        if not loss:
            report.target(
                "Points above `ordered-greedy`", f"{share - greedy:.1f}", "1 or more", share - greedy >= 1
            )
            report.target("Messages a sensor", f"{messages:.1f}", "at most 10", messages <= 10)
    report.finish()


if __name__ == "__main__":
    main()
