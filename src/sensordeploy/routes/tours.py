"""Sharing the stops among the teams and ordering them, so that the longest tour is as short as can be.

PyVRP's local search shortens the sum of all tours, not the longest. So it is given a shift a little shorter
than the longest tour so far, and pays dearly for overtime. That moves work off the busiest teams. Each time
the longest tour falls, the shift falls with it. The search is counted in iterations, so the clock can cut it
short but cannot steer it.
"""

from collections import deque
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.numerics.threads import on_every_core
from sensordeploy.schema.errors import InputError

try:
    import pyvrp
    from pyvrp import search
except ImportError:
    raise InputError(
        "routes need PyVRP, which an Intel Mac must build with Xcode's command line tools: "
        "pip install 'pyvrp>=0.14,<0.15'"
    ) from None

_LARGEST_COST = 10**7
"""PyVRP counts in whole numbers. The dearest leg is scaled to this."""
_CHAINS = 2
"""The searches that run side by side, on any number of cores."""
_SHIFTS = ((0.03, 3), (0.01, 10), (0.05, 1), (0.003, 30))
"""The rounds take turns: the share by which the shift is shortened, and the weight of overtime."""
_STRICT_WEIGHT = 1000
_ITERATIONS_PER_STOP = 4
_LEAST_ITERATIONS, _MOST_ITERATIONS = 40, 600
_LATENESS = 60
"""A tour is accepted if it beats the one that was held this many iterations ago."""
_PATIENCE = 4
"""The search has converged after this many rounds without progress, and one more for every two stops."""
_TIDYING_SHARE = 0.04


@dataclass(frozen=True, eq=False)
class TourProblem:
    """Teams and stops between which every way is open."""

    legs: Floats
    """The cost from each place to each: the teams' starts first, and then the stops."""
    work: Floats
    """The cost of each stop itself."""
    is_carried: Flags
    """Whether each stop takes one of the sensors that the team carries."""
    team_count: Ints
    """How many alike teams set out from each start."""
    carry: list[int | None]


class Tour(NamedTuple):
    """What one team does."""

    start: int
    trips: list[list[int]]
    """Its stops in order. It is back at its start after each trip."""


class _Found(NamedTuple):
    """Tours that PyVRP holds. They compare by their longest and then by their sum."""

    longest: int
    total: int
    solution: pyvrp.Solution


def plan_tours(problem: TourProblem, deadline: Deadline, seed: int) -> tuple[list[Tour], bool]:
    """Return a tour for each team that walks, and whether the time limit cut the search short."""
    model = _TourModel(problem)
    seeds = np.random.default_rng(seed)
    searching = Deadline(deadline.remaining * (1 - _TIDYING_SHARE))
    best = model.found(model.first_solution())
    leaders = [best] * _CHAINS

    idle = rounds = 0
    patience = _PATIENCE + len(problem.work) // 2
    while idle < patience and best.longest > model.bound and not searching.passed:
        shortening, weight = _SHIFTS[rounds % len(_SHIFTS)]
        run = partial(_search_below, model, shortening, weight, searching)
        leaders = on_every_core(run, zip(leaders, seeds.integers(2**31, size=_CHAINS).tolist(), strict=True))
        leader = min(leaders, key=_merit)
        idle = 0 if leader.longest < best.longest else idle + 1
        best = min(best, leader, key=_merit)
        rounds += 1
        # The last chain starts afresh now and then, so that the search does not stay in one valley.
        if idle and idle % (3 * len(_SHIFTS)) == 0:
            leaders = [best, *[model.found(model.first_solution(int(seeds.integers(2**31))))] * (_CHAINS - 1)]
    timed_out = searching.passed and idle < patience and best.longest > model.bound

    # Shorten the other teams' tours, without making the longest any longer.
    best = model.improved(best, best.longest, _STRICT_WEIGHT, seed, deadline)
    return [_tour(route) for route in best.solution.routes()], timed_out


def _merit(found: _Found) -> tuple[int, int]:
    return found.longest, found.total


def _search_below(
    model: "_TourModel", shortening: float, weight: int, deadline: Deadline, chain: tuple[_Found, int]
) -> _Found:
    start, seed = chain
    even_share = start.total // model.team_count
    # While the tours are very unequal, aim at once for an even share of the work.
    shift = min(int(start.longest * (1 - shortening)), (start.longest + 3 * even_share) // 4)
    return model.improved(start, max(shift, model.bound), weight, seed, deadline)


class _TourModel:
    """A tour problem in PyVRP's terms."""

    def __init__(self, problem: TourProblem) -> None:
        self._problem = problem
        starts = len(problem.team_count)
        scale = _LARGEST_COST / max(problem.legs.max(), problem.work.max(), 1e-9)
        legs = np.rint(problem.legs * scale).astype(np.int64)
        np.fill_diagonal(legs, 0)
        work = np.rint(problem.work * scale).astype(np.int64)
        self.team_count = int(problem.team_count.sum())
        alone = legs[:starts, starts:] + work + legs[starts:, :starts].T
        self.bound = int(alone.min(axis=0).max())
        """No tours are shorter than the dearest trip to a single stop."""
        self._legs = legs

        clients = [
            pyvrp.Client(starts + stop, delivery=[int(is_carried)], service_duration=int(work[stop]))
            for stop, is_carried in enumerate(problem.is_carried.tolist())
        ]
        self._data = pyvrp.ProblemData(
            locations=[pyvrp.Location(0, 0) for _ in legs],
            clients=clients,
            depots=[pyvrp.Depot(start) for start in range(starts)],
            vehicle_types=[self._team(start) for start in range(starts)],
            distance_matrices=[legs],
            duration_matrices=[legs],
        )
        self._neighbours = search.compute_neighbours(self._data, search.NeighbourhoodParams())
        self._iterations = min(max(_ITERATIONS_PER_STOP * len(work), _LEAST_ITERATIONS), _MOST_ITERATIONS)
        # Carrying one too many must cost more than the trip back for it, even in overtime.
        self._costs = pyvrp.CostEvaluator([8.0 * _LARGEST_COST * _STRICT_WEIGHT], 0, 0)

    def first_solution(self, seed: int | None = None) -> pyvrp.Solution:
        """Build valid tours: the team that is free first takes the nearest stop that is left.

        With a seed, the distances are blurred so that another solution comes out.
        """
        problem, starts = self._problem, len(self._problem.team_count)
        blur = np.random.default_rng(seed).uniform(1, 1 if seed is None else 3, len(problem.work))
        start_of = np.repeat(np.arange(starts), problem.team_count).tolist()
        place, load = start_of.copy(), [0] * len(start_of)
        busy = np.zeros(len(start_of))
        visits: list[list[pyvrp.Activity]] = [[] for _ in start_of]
        is_left = np.ones(len(problem.work), dtype=bool)
        while is_left.any():
            team = int(busy.argmin())
            start = start_of[team]
            if load[team] == problem.carry[start]:
                visits[team].append(pyvrp.Activity(pyvrp.ActivityType.DEPOT, start))
                busy[team] += problem.legs[place[team], start]
                place[team], load[team] = start, 0
            stop = int(np.where(is_left, problem.legs[place[team], starts:] * blur, np.inf).argmin())
            visits[team].append(pyvrp.Activity(pyvrp.ActivityType.CLIENT, stop))
            busy[team] += problem.legs[place[team], starts + stop] + problem.work[stop]
            place[team], is_left[stop] = starts + stop, False
            load[team] += int(problem.is_carried[stop])
        routes = [
            pyvrp.Route(self._data, own, start) for own, start in zip(visits, start_of, strict=True) if own
        ]
        return pyvrp.Solution(self._data, routes)

    def found(self, solution: pyvrp.Solution) -> _Found:
        """Measure a solution."""
        return _Found(max(route.duration() for route in solution.routes()), solution.duration(), solution)

    def improved(self, start: _Found, shift: int, weight: int, seed: int, deadline: Deadline) -> _Found:
        """Run one round of iterated local search with late acceptance, and return the best tours met."""
        teams = [
            team.replace(shift_duration=shift, max_overtime=2**56, unit_overtime_cost=weight)
            for team in self._data.vehicle_types()
        ]
        data = self._data.replace(vehicle_types=teams)
        local_search = search.LocalSearch(data, pyvrp.RandomNumberGenerator(seed), self._neighbours)
        for operator in search.OPERATORS:
            if operator.supports(data):
                local_search.add_operator(operator(data))

        routes = [
            pyvrp.Route(data, list(route)[1:-1], route.vehicle_type()) for route in start.solution.routes()
        ]
        best, current = start, pyvrp.Solution(data, routes)
        current_cost = self._costs.penalised_cost(current)
        history = deque([current_cost], maxlen=_LATENESS)
        for iteration in range(self._iterations):
            if deadline.passed:
                break
            candidate = local_search(current, self._costs, exhaustive=not iteration)
            cost = self._costs.penalised_cost(candidate)
            if candidate.is_feasible() and candidate.is_complete():
                best = min(best, self.found(candidate), key=_merit)
                if cost <= max(current_cost, history[0]):
                    current, current_cost = candidate, cost
            history.append(current_cost)
        return best

    def _team(self, start: int) -> pyvrp.VehicleType:
        carry = self._problem.carry[start]
        must_return = carry is not None and carry < len(self._problem.work)
        return pyvrp.VehicleType(
            num_available=int(self._problem.team_count[start]),
            capacity=[carry or len(self._problem.work)],
            start_depot=start,
            end_depot=start,
            reload_depots=[start] if must_return else [],
        )


def _tour(route: pyvrp.Route) -> Tour:
    trips: list[list[int]] = []
    for activity in route:
        if activity.is_depot():
            trips.append([])
        else:
            trips[-1].append(activity.idx)
    return Tour(route.vehicle_type(), [trip for trip in trips if trip])
