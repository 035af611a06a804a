"""The agents agree on a valid allocation, even when their messages are lost."""

import math
from dataclasses import replace

import pytest

from sensordeploy import Client, assign
from sensordeploy.missions.formulation import formulate
from sensordeploy.missions.greedy import ordered_greedy
from sensordeploy.missions.proposals import exchange
from sensordeploy.missions.simulator import RandomField
from sensordeploy.numerics.deadline import Deadline
from tests.missions.oracle import offering

NEVER = Deadline(math.inf)


def test_a_mission_lets_a_sensor_go_for_a_better_one_which_then_finds_another():
    # Sensor 1 is refused by mission 0, and displaces sensor 2 from mission 1, which goes to mission 2.
    utilities = [[1, 9, 9], [1, 1, 9], [9, 1, 1]]
    profits = [[10, 0, 0], [9, 8, 0], [0, 5, 4]]
    allocation = assign(offering([1, 1, 1], utilities, profits=profits, algorithm="proposals"))
    assert (allocation.profit, allocation.idle) == (22, ())
    # There are five proposals with their answers, and one dismissal with its confirmation.
    assert (allocation.rounds, allocation.messages) == (3, 12)


def test_only_proposals_count_messages(service):
    tasking = offering([1], [[1]], algorithm="proposals")
    client = Client(service.url)
    assert client.assign_missions(tasking).messages == 2
    assert client.assign_missions(replace(tasking, algorithm="best")).messages is None


def test_on_a_field_it_beats_greedy_choice_in_few_messages():
    problem = RandomField().problem(1000, 100, seed=5)
    found = exchange.proposals(problem, 0.01, NEVER)
    assert problem.earned(found.chosen) > problem.earned(ordered_greedy(problem))
    assert found.messages <= 10 * problem.sensor_count


@pytest.mark.parametrize("loss", [0.2, 0.6])
@pytest.mark.parametrize("seed", range(5))
def test_with_lost_messages_both_sides_end_up_believing_the_same(monkeypatch, loss, seed):
    problem = RandomField(side=100).problem(80, 15, seed)
    beliefs = []

    def agreed(problem, sensors, missions):
        beliefs.append(
            {(sensor, agent.serving) for sensor, agent in sensors.items() if agent.serving is not None}
        )
        beliefs.append({(sensor, mission) for mission, agent in missions.items() for sensor in agent.held})
        return original(problem, sensors, missions)

    original = exchange._agreed
    monkeypatch.setattr(exchange, "_agreed", agreed)
    found = exchange.proposals(problem, 0.01, NEVER, loss=loss, seed=seed)
    assert beliefs[0] == beliefs[1] != set()
    assert problem.takers(found.chosen).max() == 1
    assert list(problem.overfull(found.chosen)) == []


def test_when_no_message_arrives_the_time_limit_ends_it():
    found = exchange.proposals(formulate(offering([1], [[1]])), 0.01, Deadline(0.05), loss=1)
    assert (found.timed_out, found.chosen.any()) == (True, False)
