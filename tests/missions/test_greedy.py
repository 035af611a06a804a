"""Each greedy algorithm against its rule, written out as plain loops."""

import pytest

from sensordeploy.missions.greedy import GREEDY
from sensordeploy.missions.simulator import RandomField


def by_the_rule(name, problem):
    offers = range(problem.offer_count)
    profit, utility = problem.profit, problem.utility
    if name == "mission-greedy":
        missions = sorted(range(problem.mission_count), key=lambda j: -problem.priority[j])
        turns = [
            sorted((k for k in offers if problem.mission[k] == j), key=lambda k: -utility[k])
            for j in missions
        ]
    else:
        own = ([k for k in offers if problem.sensor[k] == i] for i in range(problem.sensor_count))
        turns = [sorted(its, key=lambda k: -profit[k]) for its in own if its]
        if name == "ordered-greedy":
            turns.sort(key=lambda its: -profit[its[0]])
        if name == "ratio-greedy":
            turns.sort(key=lambda its: -max(round(profit[k] / utility[k], 9) for k in its))
    room, taken = problem.demand.copy(), {}
    for turn in turns:
        for k in turn:
            if problem.sensor[k] not in taken and utility[k] <= room[problem.mission[k]]:
                room[problem.mission[k]] -= utility[k]
                taken[problem.sensor[k]] = k
    return sorted(taken.values())


@pytest.mark.parametrize("name", GREEDY)
@pytest.mark.parametrize("seed", range(3))
def test_it_follows_its_rule(name, seed):
    problem = RandomField(side=100).problem(120, 15, seed)
    assert GREEDY[name](problem).nonzero()[0].tolist() == by_the_rule(name, problem)


def test_those_fields_tell_the_four_apart():
    problem = RandomField(side=100).problem(120, 15, 0)
    assert len({problem.earned(greedy(problem)) for greedy in GREEDY.values()}) == 4
