"""Small random taskings, and their optima by trying everything in exact arithmetic."""

import itertools
import math
import random
from dataclasses import replace
from fractions import Fraction
from functools import cache

from sensordeploy.missions.tasking import Tasking

FAMILIES = ("field", "whole", "tenths")


class Glances:
    """A deadline that passes once it has been looked at so many times, however fast the machine is."""

    def __init__(self, count):
        self._left = count

    @property
    def passed(self):
        self._left -= 1
        return self._left < 0

    @property
    def remaining(self):
        return math.inf if self._left > 0 else 0


def small_tasking(family, seed, **options):
    """`field` has real utilities, `whole` any profits, and `tenths` many sums that meet a demand exactly."""
    draw = random.Random(f"{family} {seed}")
    utility, demand, profit = {
        "field": (lambda: 1 / (1 + draw.uniform(0, 15)), lambda: draw.uniform(0.1, 1), lambda: None),
        "whole": (lambda: draw.randint(0, 12), lambda: draw.randint(5, 20), lambda: draw.randint(-3, 20)),
        "tenths": (lambda: draw.randint(1, 5) / 10, lambda: draw.randint(3, 9) / 10, lambda: None),
    }[family]
    missions = [{"demand": demand(), "priority": draw.expovariate(1)} for _ in range(draw.randint(1, 3))]
    pairs = list(itertools.product(range(draw.randint(3, 7)), range(len(missions))))
    offers = [
        {"sensor": sensor, "mission": mission, "utility": utility(), "profit": profit()}
        for sensor, mission in draw.sample(pairs, round(0.8 * len(pairs)))
    ]
    return Tasking(missions=missions, offers=offers, **options)


def capped_tasking(family, seed, **options):
    """Each of thresholds, budgets, costs and fusion is used or not, by one bit of the seed."""
    draw = random.Random(seed)
    plain = small_tasking(family, seed)
    gated, budgeted, priced, fused = (seed >> bit & 1 for bit in range(4))
    scale = 12 if fused and family == "whole" else 1
    missions = [
        replace(
            each,
            demand=each.demand / scale,
            threshold=gated * draw.choice((0, 0.5, 1, draw.random())),
            budget=draw.choice((None, 0, 0.3, 1, 2, 3.5)) if budgeted else None,
        )
        for each in plain.missions
    ]
    sensors = [{"id": n, "cost": draw.choice((0, 0.1, 0.2, 1, 1.7)) if priced else 1} for n in range(7)]
    offers = [replace(each, utility=each.utility / scale, profit=None) for each in plain.offers]
    fusion = "independent" if fused else "sum"
    return Tasking(missions, sensors, offers, model="capped", fusion=fusion, **options)


def offering(demands, utilities, priorities=None, profits=None, **options):
    """Row i of `utilities` is what sensor i offers to each mission, or None."""
    missions = [{"demand": d, "priority": priorities[j] if priorities else 1} for j, d in enumerate(demands)]
    offers = [
        {"sensor": i, "mission": j, "utility": utility, "profit": profits[i][j] if profits else None}
        for i, row in enumerate(utilities)
        for j, utility in enumerate(row)
        if utility is not None
    ]
    return Tasking(missions=missions, offers=offers, **options)


def served(allocation):
    """The mission of each serving sensor, as numbers."""
    return {int(each.sensor): int(each.mission) for each in allocation.assignments}


def worth(tasking, taken):
    """The profit of these offers or assignments, or None if they break a rule."""
    if len({each.sensor for each in taken}) < len(taken):
        return None
    total = 0
    for mission in tasking.missions:
        its = [each for each in taken if each.mission == mission.id]
        surplus = sum(_exact(each.utility) for each in its) - _exact(mission.demand)
        if tasking.model == "capped":
            costs = [_exact(tasking.sensors[int(each.sensor)].cost) if tasking.sensors else 1 for each in its]
            if mission.budget is not None and sum(costs) > _exact(mission.budget):
                return None
            total += _exact(mission.priority) * capped_share(tasking, mission, [each.utility for each in its])
        elif tasking.model == "smd":
            total += _exact(mission.priority) * (surplus >= 0)
        elif surplus > 0:
            return None
        else:
            rate = mission.priority / mission.demand
            total += sum(_exact(each.utility * rate if each.profit is None else each.profit) for each in its)
    return total


def capped_share(tasking, mission, utilities):
    exact = list(map(_exact, utilities))
    received = sum(exact) if tasking.fusion == "sum" else 1 - math.prod(1 - each for each in exact)
    share = min(1, received / _exact(mission.demand))
    return share if share >= _exact(mission.threshold) else 0


def optimum(tasking):
    choices = {}
    for offer in tasking.offers:
        choices.setdefault(offer.sensor, [None]).append(offer)
    return max(worth(tasking, list(filter(None, each))) or 0 for each in itertools.product(*choices.values()))


@cache
def _exact(number):
    return Fraction(str(number))
