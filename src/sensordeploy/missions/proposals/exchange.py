"""The simulated radios: messages go from the sensors to the missions and back, round after round."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from sensordeploy.missions.problem import ChosenOffers, MissionProblem
from sensordeploy.missions.proposals.agents import MissionAgent, SensorAgent
from sensordeploy.missions.proposals.messages import AgentMessage, Subject
from sensordeploy.numerics.arrays import Flags
from sensordeploy.numerics.deadline import Deadline

_Inboxes = dict[int, list[AgentMessage]]


def proposals(
    problem: MissionProblem, epsilon: float, deadline: Deadline, *, loss: float = 0.0, seed: int = 0
) -> ChosenOffers:
    """Let the agents talk until none has more to say. Each message is lost with the chance `loss`."""
    sensors = _sensor_agents(problem)
    demands = enumerate(problem.demand.tolist())
    missions = {mission: MissionAgent(mission, demand, epsilon, deadline) for mission, demand in demands}
    everyone: list[SensorAgent | MissionAgent] = [*sensors.values(), *missions.values()]
    channel = _LossyChannel(loss, seed)

    rounds = 0
    to_sensors: _Inboxes = {sensor: [] for sensor in sensors}
    try:
        while True:
            to_missions = channel.carry(sensors, to_sensors, to="mission")
            is_anyone_waiting = any(agent.is_waiting for agent in everyone)
            if not to_missions and not is_anyone_waiting:
                return ChosenOffers(_agreed(problem, sensors, missions), rounds=rounds, messages=channel.sent)
            if deadline.passed:
                raise TimeoutError
            to_sensors = channel.carry(missions, to_missions, to="sensor")
            rounds += 1
    except TimeoutError:
        note = "The time limit stopped the proposals, so only the pairs that had agreed by then are assigned."
        chosen = _agreed(problem, sensors, missions)
        return ChosenOffers(chosen, notes=(note,), timed_out=True, rounds=rounds, messages=channel.sent)


class _LossyChannel:
    """Counts every message that is sent, and loses some at random."""

    def __init__(self, loss: float, seed: int) -> None:
        self.sent = 0
        self._loss = loss
        self._random = np.random.default_rng(seed)

    def carry(self, agents: Mapping[int, SensorAgent | MissionAgent], inboxes: _Inboxes, to: str) -> _Inboxes:
        """Let the agents act on their inboxes, and sort what arrives by its field `to`."""
        messages = [
            message
            for number, agent in agents.items()
            if number in inboxes or agent.is_waiting
            for message in agent.act(inboxes.get(number, []))
        ]
        self.sent += len(messages)
        arrives = self._random.random(len(messages)) >= self._loss
        delivered: _Inboxes = defaultdict(list)
        for message, has_arrived in zip(messages, arrives.tolist(), strict=True):
            if has_arrived:
                delivered[getattr(message, to)].append(message)
        return delivered


def _sensor_agents(problem: MissionProblem) -> dict[int, SensorAgent]:
    """Give each sensor its own offers. It does not know the missions' demands, so some may never fit."""
    own_offers = defaultdict(list)
    is_profitable = problem.profitable()
    columns = problem.sensor, problem.mission, problem.utility, problem.profit
    for sensor, mission, utility, profit in zip(
        *(each[is_profitable].tolist() for each in columns), strict=True
    ):
        own_offers[sensor].append(AgentMessage(Subject.PROPOSE, sensor, mission, utility, profit))
    return {sensor: SensorAgent(offers) for sensor, offers in own_offers.items()}


def _agreed(
    problem: MissionProblem, sensors: dict[int, SensorAgent], missions: dict[int, MissionAgent]
) -> Flags:
    """Pick the offers on which both sides agree. At the end, neither believes in any other."""
    serving = np.full(problem.sensor_count, -1)
    for sensor, agent in sensors.items():
        if agent.serving is not None and sensor in missions[agent.serving].held:
            serving[sensor] = agent.serving
    return np.asarray(serving[problem.sensor] == problem.mission)
