"""The links of a finished plan. Whatever reaches no base, or serves nothing, is left out of it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from sensordeploy.deployment.notes import unused_standing_note
from sensordeploy.deployment.pinned import DiscPosts, stranded_post
from sensordeploy.deployment.radio.notes import cut_off_note
from sensordeploy.deployment.solution import Mast, Solution
from sensordeploy.ground.field_network import suits_a_zone
from sensordeploy.ground.radio.network import Network, network_of
from sensordeploy.ground.radio.paths import RadioPaths
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.plan import Link
from sensordeploy.model.radio import Station
from sensordeploy.model.scenario import Scenario, base_ids, relay_ids, relay_stock, sensor_ids, stock
from sensordeploy.numerics.arrays import Flags
from sensordeploy.schema.wording import listed


def linked(solution: Solution, scenario: Scenario, zone_map: ZoneMap, paths: RadioPaths) -> Solution:
    """Return the solution with its links, with only the relays that it needs, and with notes on the rest.

    A sensor that senses something keeps its post if it reaches a base. The covered areas are not measured
    again, so they must count no other.
    """
    return _Linking(solution, scenario, zone_map, paths).linked()


class _Linking:
    """The stations of a plan: the sensors that have a place, and then the relays that have one."""

    def __init__(self, solution: Solution, scenario: Scenario, zone_map: ZoneMap, paths: RadioPaths) -> None:
        self._solution = solution
        self._scenario = scenario
        self._zone_map = zone_map
        self._paths = paths
        sensors = stock(scenario)
        relays = relay_stock(scenario)
        self._sensors = [
            index for index, each in enumerate(sensors) if each.x is not None or index in solution.posts
        ]
        self._relays = [
            index for index, each in enumerate(relays) if each.x is not None or index in solution.relays
        ]
        self._given: list[Station] = [
            *(sensors[index] for index in self._sensors),
            *(relays[index] for index in self._relays),
        ]
        posts = [solution.posts.get(index) for index in self._sensors]
        masts = [*posts, *map(solution.relays.get, self._relays)]

        self._is_new = np.array([each.x is None for each in self._given], dtype=bool)
        self._is_pinned = np.array([each.pinned for each in self._given], dtype=bool)
        chosen_places = [(mast.x, mast.y) if mast else (0, 0) for mast in masts]
        self._places = np.array(chosen_places, float).reshape(-1, 2)
        positions = [(each.x, each.y) for each in self._given if each.x is not None]
        self._places[~self._is_new] = zone_map.to_metres(np.array(positions, float).reshape(-1, 2))
        self._antennas = paths.antennas(self._places, np.array([each.height for each in self._given]))

        repeats = [
            sensors[index].repeats and suits_a_zone(sensors[index].capabilities, scenario)
            for index in self._sensors
        ]
        self._repeats = np.array(repeats + [True] * len(self._relays), dtype=bool)
        self._is_wanted = np.array(
            [post is not None for post in posts] + [False] * len(self._relays), dtype=bool
        )
        """Whether the station is in the plan for its own sake, and not only for what it carries."""
        for station, post in enumerate(posts):
            if post and self._is_new[station] and shapely.is_empty(post.footprint):
                self._is_wanted[station] = False
        is_relay = np.arange(len(masts)) >= len(posts)
        self._is_wanted |= self._is_pinned & is_relay

        sensor_names = sensor_ids(scenario)
        relay_names = relay_ids(scenario)
        self._names = [sensor_names[index] for index in self._sensors]
        self._names += [relay_names[index] for index in self._relays] + base_ids(scenario)

    def linked(self) -> Solution:
        network = self._needed_network()
        in_use = network.on_the_way(np.flatnonzero(self._is_wanted))[: len(self._given)]
        sensors = stock(self._scenario)
        discs = DiscPosts(self._scenario, self._zone_map)
        posts = {}
        for station, index in enumerate(self._sensors):
            if in_use[station]:
                post = self._solution.posts.get(index)
                post = post or stranded_post(sensors[index], discs, "siting")
                assert post is not None
                posts[index] = post
        relays = {
            index: self._solution.relays.get(index) or Mast(*self._places[station].tolist())
            for station, index in enumerate(self._relays, len(self._sensors))
            if in_use[station]
        }
        links = [
            Link(
                sender=self._names[station],
                receiver=self._names[network.receiver[station]],
                loss=float(network.loss[station]),
            )
            for station in np.flatnonzero(in_use).tolist()
        ]
        notes = [*self._solution.notes, *self._notes(network, in_use)]
        return replace(self._solution, posts=posts, relays=relays, links=links, notes=notes)

    def _needed_network(self) -> Network:
        """Link the stations without the new ones that can be spared, of which the dearest go first."""
        table = np.zeros((len(self._antennas), len(self._antennas)), dtype=bool)
        spare = np.flatnonzero(self._is_new & ~self._is_wanted).tolist()
        if not spare:
            return network_of(self._paths, self._antennas, self._repeats)
        table[self._repeats] = self._paths.link_table(self._antennas[self._repeats], self._antennas)
        at_base = self._paths.reach_any(self._antennas, self._paths.bases)
        most_hops = self._paths.radio.hops or len(table)

        def reaching(repeats: Flags) -> Flags:
            """Flag the stations that reach a base if only these repeat."""
            reaches = latest = at_base
            for _ in range(most_hops - 1):
                latest = table[latest & repeats].any(axis=0) & ~reaches
                if not latest.any():
                    break
                reaches = reaches | latest
            return reaches

        repeats = self._repeats.copy()
        must_reach = self._is_wanted & reaching(repeats)
        for station in sorted(spare, key=lambda station: -self._given[station].cost):
            repeats[station] = False
            repeats[station] = not reaching(repeats)[must_reach].all()
        return network_of(self._paths, self._antennas, repeats)

    def _notes(self, network: Network, in_use: Flags) -> Iterator[str]:
        reaches = network.reaches[: len(in_use)]
        is_sensor = np.arange(len(in_use)) < len(self._sensors)
        if len(cut_off := np.flatnonzero(~self._is_new & ~reaches)):
            yield cut_off_note(network, cut_off, self._names)
        is_idle = ~self._is_new & reaches & ~in_use
        if idle := [self._names[station] for station in np.flatnonzero(is_idle & is_sensor)]:
            yield unused_standing_note(idle)
        if idle := [self._names[station] for station in np.flatnonzero(is_idle & ~is_sensor)]:
            yield f"Left unused, since no report needs to pass through them: {listed(idle)}."
