"""The SUM model as an integer program, with one 0/1 variable for each offer, and its linear relaxation."""

import math

import numpy as np

from sensordeploy.missions.problem import Problem, Solution
from sensordeploy.numerics.arrays import Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.numerics.highs import Rows, maximise
from sensordeploy.schema.errors import SensorDeployError


def ilp(problem: Problem, deadline: Deadline, nodes: int | None = None) -> Solution:
    """The best allocation that HiGHS finds by the deadline, or within so many nodes of its tree."""
    offers = np.flatnonzero(problem.worthwhile())
    if not len(offers):
        return Solution(problem.nothing(), 0.0, proved=True)
    model = problem.only(offers)
    rules = [one_mission_per_sensor(model), _demands_not_exceeded(model)]
    best, bound, proved = model.nothing(), float(model.most_per_sensor(model.profit).sum()), False
    while True:
        answer = maximise(model.profit, rules, deadline, nodes=nodes)
        if answer.values is None:
            break
        chosen = answer.values > 0.5
        best = max(model.trimmed(chosen), best, key=model.earned)
        bound = min(bound, answer.bound)
        # HiGHS lets a demand be exceeded by a millionth. Such bundles are forbidden, and it solves again.
        overfull = [_not_all_of(bundle[model.utility[bundle] > 0]) for bundle in model.overfull(chosen)]
        proved = answer.proved and not overfull
        if proved or not answer.proved:
            break
        rules += overfull
    notes = () if best.any() else ("The integer program found no allocation within the time limit.",)
    return Solution(problem.taking(offers[best]), bound, proved, notes)


def lp_bound(problem: Problem) -> float:
    """The most that sensors could earn if they could be divided. Offers above their demand then count too."""
    model = problem.only(np.flatnonzero(problem.profit > 0))
    if not model.offer_count:
        return 0.0
    rules = [one_mission_per_sensor(model), _demands_not_exceeded(model)]
    answer = maximise(model.profit, rules, Deadline(math.inf), whole=False)
    if not answer.proved:
        raise SensorDeployError("HiGHS could not solve the linear relaxation")
    return answer.bound


def one_mission_per_sensor(problem: Problem) -> Rows:
    offers = np.arange(problem.offer_count)
    return Rows(problem.sensor, offers, np.ones(problem.offer_count), np.ones(problem.sensor_count))


def _demands_not_exceeded(problem: Problem) -> Rows:
    # Each row is brought near 1,000 by a power of two, which keeps whole utilities whole to HiGHS.
    exponent = 10 - np.frexp(problem.demand)[1]
    utility = np.ldexp(problem.utility, exponent[problem.mission])
    return Rows(problem.mission, np.arange(problem.offer_count), utility, np.ldexp(problem.demand, exponent))


def _not_all_of(offers: Ints) -> Rows:
    return Rows.single(offers, np.ones(len(offers)), len(offers) - 1)
