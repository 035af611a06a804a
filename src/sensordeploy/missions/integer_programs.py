"""Solving the models' integer programs exactly, although HiGHS computes within tolerances.

Rows are rounded so that they forbid nothing that is allowed, and what then slips through is cut off. Gains
too small for HiGHS to see beside the largest get a solve of their own.
"""

import math
from dataclasses import replace
from typing import Protocol

import numpy as np

from sensordeploy.missions import decimals
from sensordeploy.missions.problem import SLACK, ChosenOffers, MissionProblem
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.numerics.highs import Rows, maximise

ROW_BITS = 10
"""HiGHS' tolerances are absolute, so rows are brought near 2 to this power."""
_GRID_BITS = 19
"""HiGHS can lose the optimum among sums that differ by under a millionth. On this grid none do."""
_VISIBLE = 2.0**-26
"""The least gain that HiGHS surely sees, as a share of the largest."""
_VISIBLE_IF_DIVISIBLE = 2.0**-16
"""The same share where columns that earn need not be whole, so that HiGHS' tolerance on them earns too."""
_DISTINCT = 2.0**-33
"""Gains that differ by less than this share of the largest are equal to HiGHS."""
_LAST_DIGITS = 2.0**-50
"""Gains that differ by less than this share differ only by the rounding of floats."""


class OfferProgram(Protocol):
    """A model whose first columns are the offers. Taking none of them keeps its rules."""

    objective: Floats
    whole: Flags
    rules: list[Rows]

    @property
    def problem(self) -> MissionProblem:
        """The problem that the program models."""

    def read(self, values: Floats) -> tuple[Flags, list[Rows]]:
        """Return the allocation in these values, mended if it breaks an exact rule, and cuts against that."""

    def earnings(self, chosen: Flags) -> Floats:
        """Return what each column truly earns in an allocation."""


def solve_program(
    program: OfferProgram, deadline: Deadline, nodes: int | None = None, start: Flags | None = None
) -> ChosenOffers:
    """Find the best allocation by the deadline, or within this many nodes of each of HiGHS' trees.

    While some gains are too light to be seen, the heaviest tier is held at what it earns, and left out.
    """
    objective, rules = program.objective, list(program.rules)
    visible = _VISIBLE if program.whole[objective > 0].all() else _VISIBLE_IF_DIVISIBLE
    found = _with_cuts(program, objective, rules, deadline, nodes, start)
    unseen = objective[objective < objective.max() * visible].sum()
    bound = (found.bound or 0) + unseen + objective.max() * visible
    sound = not _blurred(objective)
    while found.proved and objective[objective < objective.max() * visible].any():
        tier = objective >= objective.max() * visible**0.5
        held, lighter = program.earnings(found.chosen), np.where(tier, 0, objective)
        # If the tier keeps its profit even when it may give up all that the lighter ones are worth, then no
        # trade between them pays, and the proof stands.
        for allowance in lighter.sum(), 0:
            holding = [*rules, _earning_at_least(objective, tier, held[tier].sum() - allowance)]
            rival = _with_cuts(program, lighter, holding, deadline, nodes)
            if _lead(program.earnings(rival.chosen)[tier], held[tier]) >= -SLACK * objective.max():
                break
            sound = False
        if _lead(program.earnings(rival.chosen), held) < 0:
            rival = replace(rival, chosen=found.chosen)
        found, objective, rules = rival, lighter, holding
        sound = sound and not _blurred(objective)
    if found.proved and sound:
        return ChosenOffers(found.chosen, math.fsum(program.earnings(found.chosen)), proved=True)
    return ChosenOffers(found.chosen, bound, timed_out=found.timed_out, exhausted=found.proved)


def _lead(earnings: Floats, others: Floats) -> float:
    """Return the difference of the two sums, with no rounding on the way."""
    return math.fsum([*earnings.tolist(), *(-others).tolist()])


def _with_cuts(
    program: OfferProgram,
    objective: Floats,
    rules: list[Rows],
    deadline: Deadline,
    nodes: int | None,
    start: Flags | None = None,
) -> ChosenOffers:
    """Solve again for as long as the optimum breaks an exact rule. The cuts are added to `rules`."""
    best, most, bound = program.problem.nothing(), -1.0, math.inf
    while True:
        answer = maximise(objective, rules, deadline, whole=program.whole, nodes=nodes, start=start)
        if answer.values is None:
            return ChosenOffers(best, bound, timed_out=answer.timed_out)
        chosen, cuts = program.read(answer.values)
        bound = min(bound, answer.bound)
        if not cuts and answer.proved:
            return ChosenOffers(chosen, bound, proved=True)
        if (earned := math.fsum(program.earnings(chosen))) > most:
            best, most = chosen, earned
        if not answer.proved:
            return ChosenOffers(best, bound, timed_out=answer.timed_out)
        rules += cuts


def _blurred(objective: Floats) -> bool:
    """Tell whether two gains look equal to HiGHS, though they differ by half of 1 or of the lightest."""
    gains = np.unique(objective[objective > 0])
    gaps = np.diff(gains[gains >= gains[-1] * _VISIBLE])
    notable = max(min(gains[0], 1) / 2, gains[-1] * _LAST_DIGITS)
    return bool(((gaps < gains[-1] * _DISTINCT) & (gaps >= notable)).any())


def _earning_at_least(objective: Floats, tier: Flags, earned: float) -> Rows:
    exponent = ROW_BITS - math.frexp(objective.max())[1]
    limit = math.ldexp(earned * (1 - SLACK), exponent)
    return Rows.single(np.flatnonzero(tier), -np.ldexp(objective[tier], exponent), -limit)


def one_mission_per_sensor(problem: MissionProblem) -> Rows:
    """Σ x ≤ 1 over each sensor's offers."""
    offers = np.arange(problem.offer_count)
    return Rows(problem.sensor, offers, np.ones(problem.offer_count), np.ones(problem.sensor_count))


def within_limits(mission: Ints, offers: Ints, amount: Floats, limit: Floats) -> Rows:
    """Σ amount × x ≤ limit for each mission, rounded down. Powers of two keep whole amounts whole."""
    exponent = _GRID_BITS - np.frexp(limit)[1]
    amount = np.floor(np.ldexp(amount, exponent[mission]))
    limit = np.floor(np.ldexp(limit * (1 + SLACK), exponent))
    return Rows(mission, offers, *(np.ldexp(each, ROW_BITS - _GRID_BITS) for each in (amount, limit)))


def not_together(offers: Ints, amount: Floats, limit: float) -> Rows:
    """Write a cut against offers that together exceed the limit. It forbids the fewest of them that do."""
    order = np.argsort(-amount, kind="stable")
    cover = offers[order[: decimals.fitting(amount[order].tolist(), limit) + 1]]
    return Rows.single(cover, np.ones(len(cover)), len(cover) - 1)
