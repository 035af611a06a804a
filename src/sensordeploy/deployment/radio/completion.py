"""The rest of a plan whose backbone is chosen: an ordinary siting problem, within the backbone's reach.

The backbone's sensors count as standing ones there, and what the backbone costs comes off the budget.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from sensordeploy.deployment.notes import unused_standing_note
from sensordeploy.deployment.pinned import DiscPosts, stranded_post
from sensordeploy.deployment.radio.fixed import FixedStations
from sensordeploy.deployment.radio.survey import BackboneChoice
from sensordeploy.deployment.siting.placements import NO_SITE, NOWHERE, Placements
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.solve import solve_problem
from sensordeploy.deployment.solution import Mast, Solution
from sensordeploy.ground.radio.network import network_of
from sensordeploy.model.scenario import Scenario, sensor_ids, stock
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.deadline import Deadline


class Completion:
    """A backbone, with particular sensors and relays in it, and the siting problem that is left."""

    def __init__(
        self, scenario: Scenario, surveyed: SitingProblem, fixed: FixedStations, choice: BackboneChoice | None
    ) -> None:
        """Take the chosen backbone. Without a choice, only the fixed stations carry reports."""
        self._surveyed = surveyed
        self._fixed = fixed
        self._sensors: dict[int, Mast] = {}
        """The new sensors of the backbone, by their indices in the stock."""
        self._relays: dict[int, Mast] = {}
        self._cost = 0.0
        antennas = np.zeros((0, 3))
        if choice:
            self._name_members(choice)
            self._cost = choice.pool.cover.cost_of(choice.backbone)
            antennas = choice.pool.antennas[choice.backbone]
        masts = (*self._sensors.values(), *self._relays.values())
        self._places = np.array([(mast.x, mast.y) for mast in masts], float).reshape(-1, 2)

        repeats = np.append(fixed.repeats, np.ones(len(antennas), dtype=bool))
        network = network_of(fixed.paths, np.vstack([fixed.antennas, antennas]), repeats)
        self._receivers: Floats = network.antennas[network.receives]
        self._problem = self._remaining_problem(scenario)
        self._start = self._start_from(choice) if choice else NOWHERE

    def solve(self, deadline: Deadline) -> Solution:
        """Place the other sensors. The solution's bounds hold only for plans with this backbone."""
        scenario = self._problem.scenario
        solution = solve_problem(self._problem, deadline, permits=self._permits, start=self._start)
        if solution.objective is None:
            return solution
        # Siting cannot know why a standing sensor was left out, so `linking` says that instead.
        given = zip(sensor_ids(scenario), stock(scenario), strict=True)
        unused = [
            name
            for index, (name, sensor) in enumerate(given)
            if sensor.x is not None and not sensor.pinned and index not in solution.posts
        ]
        solution.notes = [
            note for note in solution.notes if not unused or note != unused_standing_note(unused)
        ]

        sensors = stock(scenario)
        discs = DiscPosts(scenario, self._problem.zone_map)
        for index, mast in self._sensors.items():
            post = solution.posts.get(index) or stranded_post(sensors[index], discs, "siting")
            assert post is not None
            solution.posts[index] = post._replace(x=mast.x, y=mast.y, site=mast.site)
        solution.relays = dict(self._relays)
        return solution

    def _name_members(self, choice: BackboneChoice) -> None:
        """Give each candidate of the backbone a sensor or a relay of its kind."""
        pool = choice.pool
        members = self._surveyed.stock.members
        first_relay = np.cumsum([0, *(relay.count for relay in self._surveyed.scenario.relays)]).tolist()
        taken = Counter[int]()
        for candidate in choice.backbone.tolist():
            kind = int(pool.cover.candidates.kind[candidate])
            x, y = pool.cover.candidates.position[candidate].tolist()
            site = int(pool.site[candidate])
            mast = Mast(x, y, None if site == NO_SITE else site)
            if kind < len(members):
                self._sensors[members[kind][taken[kind]]] = mast
            else:
                self._relays[first_relay[pool.relay_entries[kind - len(members)]] + taken[kind]] = mast
            taken[kind] += 1

    def _remaining_problem(self, scenario: Scenario) -> SitingProblem:
        zone_map, goal = self._surveyed.zone_map, self._surveyed.goal
        if self._sensors:
            named = zip(sensor_ids(scenario), stock(scenario), strict=True)
            sensors = [replace(sensor, id=name, count=1) for name, sensor in named]
            positions = zone_map.from_metres(self._places).tolist()
            for index, (x, y) in zip(self._sensors, positions, strict=False):
                sensors[index] = replace(sensors[index], x=x, y=y)
            scenario = replace(scenario, sensors=sensors)
        problem = SitingProblem(scenario, zone_map, replace(goal, budget=max(goal.budget - self._cost, 0.0)))
        problem.given_places = np.vstack([self._fixed.places, self._places])
        problem.places.is_restricted = True
        return problem

    def _start_from(self, choice: BackboneChoice) -> Placements:
        """Return the new sensors of the choice's plan, but for the backbone's, in the remaining stock."""
        pool = choice.pool
        chosen = choice.plan.chosen.tolist()
        for candidate in choice.backbone.tolist():
            chosen.remove(candidate)
        others = np.array(chosen, np.int64)
        start = pool.placements[others[~pool.is_fixed[others]]]
        before, after = self._surveyed.stock, self._problem.stock
        kind_of = {sensor: kind for kind, members in enumerate(after.members) for sensor in members}
        configuration_of = {
            key: index
            for index, key in enumerate(zip(after.kind.tolist(), after.enabled.tolist(), strict=True))
        }
        # The backbone took the first sensors of each kind, so the last is still a new one.
        configurations = [
            configuration_of[kind_of[before.members[before.kind[old]][-1]], int(before.enabled[old])]
            for old in start.configuration.tolist()
        ]
        start = replace(start, configuration=np.array(configurations, np.int64))
        if len(self._problem.places.parts) != len(self._surveyed.places.parts):
            return NOWHERE  # with the longest reach gone from the stock, the sites are numbered otherwise
        return start[self._permits(start)]

    def _permits(self, placements: Placements) -> Flags:
        """Flag the placements that have a link to a base or to the backbone, and keep the spacing from it."""
        fixed = self._fixed
        stands = self._problem.stock.stands[placements.configuration]
        is_permitted = stands | fixed.keep_spacing(placements.place, self._places)
        antennas = fixed.antennas_of(self._problem, placements)
        return np.asarray(is_permitted & fixed.paths.reach_any(antennas, self._receivers))
