"""The sensor and the mission as agents. Each acts once a round, on the messages that have reached it."""

from collections.abc import Sequence

import numpy as np

from sensordeploy.missions import decimals
from sensordeploy.missions.gap_fptas import best_bundle
from sensordeploy.missions.problem import ROUNDING
from sensordeploy.missions.proposals.messages import AgentMessage, Subject
from sensordeploy.numerics.deadline import Deadline


class SensorAgent:
    """A sensor, which knows what it can offer to each mission in its reach."""

    def __init__(self, proposals: Sequence[AgentMessage]) -> None:
        """`proposals` holds the proposal that it would make to each mission."""
        self._proposals = sorted(proposals, key=lambda proposal: -proposal.profit)
        self._turned_away_by: set[int] = set()
        self._unanswered: AgentMessage | None = None
        self.serving: int | None = None
        """The mission that it believes it serves."""

    @property
    def is_waiting(self) -> bool:
        """Whether it has made a proposal and heard no answer."""
        return self._unanswered is not None

    def act(self, inbox: Sequence[AgentMessage]) -> list[AgentMessage]:
        """Take in the missions' answers, and propose if it is free."""
        outbox = []
        for message in inbox:
            if message.subject is Subject.ROOM:
                self._turned_away_by.discard(message.mission)
                continue
            if self._unanswered and self._unanswered.mission == message.mission:
                self._unanswered = None
            if message.subject is Subject.ACCEPT:
                self.serving = message.mission
                continue
            self._turned_away_by.add(message.mission)
            if self.serving == message.mission:
                self.serving = None
            if message.subject is Subject.DISMISS:
                outbox.append(AgentMessage(Subject.LEFT, message.sensor, message.mission))

        if self.serving is None and self._unanswered is None:
            hopeful = (each for each in self._proposals if each.mission not in self._turned_away_by)
            self._unanswered = next(hopeful, None)
        if self._unanswered:
            outbox.append(self._unanswered)
        return outbox


class MissionAgent:
    """A mission, which knows its demand, and the offers of the sensors that have proposed to it."""

    def __init__(self, mission: int, demand: float, epsilon: float, deadline: Deadline) -> None:
        """Its knapsacks come within a factor of 1 + `epsilon` of the best."""
        self._mission = mission
        self._demand = demand
        self._epsilon = epsilon
        self._deadline = deadline
        self.held: dict[int, AgentMessage] = {}
        """The proposal of each sensor that it has accepted."""
        self._turned_away: dict[int, AgentMessage] = {}
        self._leaving: set[int] = set()

    @property
    def is_waiting(self) -> bool:
        """Whether a sensor that it dismissed has not yet confirmed that."""
        return bool(self._leaving)

    def act(self, inbox: Sequence[AgentMessage]) -> list[AgentMessage]:
        """Choose among the sensors that it holds and those that propose, and tell them."""
        # A sensor that proposes serves nobody, so that too confirms a dismissal.
        self._leaving.difference_update(message.sensor for message in inbox)
        proposals = {message.sensor: message for message in inbox if message.subject is Subject.PROPOSE}
        with_room = []
        if proposals.keys() - self.held.keys():
            dismissed = self._choose(proposals)
            self._leaving.update(dismissed - proposals.keys())
            if dismissed:
                with_room = self._those_that_now_fit()

        said = [(Subject.ACCEPT if sensor in self.held else Subject.REFUSE, sensor) for sensor in proposals]
        said += [(Subject.DISMISS, sensor) for sensor in sorted(self._leaving)]
        said += [(Subject.ROOM, sensor) for sensor in with_room]
        return [AgentMessage(subject, sensor, self._mission) for subject, sensor in said]

    def _choose(self, proposals: dict[int, AgentMessage]) -> set[int]:
        """Hold the best knapsack, if it earns more than the present one. Return the sensors let go."""
        offered = self.held | proposals
        offers = list(offered.values())
        profit = np.array([offer.profit for offer in offers])
        utility = np.array([offer.utility for offer in offers])
        taken = best_bundle(profit, utility, self._demand, self._epsilon, self._deadline)
        bundle = {offers[index].sensor: offers[index] for index in taken.tolist()}

        before = self.held
        earned = sum(offer.profit for offer in before.values())
        if bundle.keys() > before.keys() or profit[taken].sum() > earned * (1 + ROUNDING):
            self.held = bundle
        known = self._turned_away | offered
        self._turned_away = {sensor: offer for sensor, offer in known.items() if sensor not in self.held}
        return before.keys() - self.held.keys()

    def _those_that_now_fit(self) -> list[int]:
        """Find the sensors that it turned away and could now add, and forget them so as to tell them once."""
        utilities = [offer.utility for offer in self.held.values()]
        room = self._demand - float(decimals.total(utilities))
        fitting = [sensor for sensor, offer in self._turned_away.items() if offer.utility <= room]
        for sensor in fitting:
            del self._turned_away[sensor]
        return fitting
