"""The radio network of the sensors and relays that a finished plan has in the field."""

from collections.abc import Collection, Sequence

import numpy as np

from sensordeploy.geometry.visibility.landscape import Landscape
from sensordeploy.ground.radio.network import CUT_OFF, network_of
from sensordeploy.ground.radio.paths import RadioPaths
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.plan import Link, PlannedRelay, PlannedSensor
from sensordeploy.model.scenario import Scenario, base_ids, stock
from sensordeploy.numerics.arrays import Ints
from sensordeploy.numerics.masks import suits_by_name


class FieldNetwork:
    """The links among all sensors and relays that have a place, whether the plan uses them or not."""

    def __init__(
        self,
        scenario: Scenario,
        zone_map: ZoneMap,
        landscape: Landscape,
        sensors: Sequence[PlannedSensor],
        relays: Sequence[PlannedRelay],
    ) -> None:
        """Link a plan's sensors, which are in the order of the scenario's stock, and its relays."""
        pairs = zip(stock(scenario), sensors, strict=True)
        placed = [(given, sensor) for given, sensor in pairs if sensor.x is not None]
        masts = [relay for relay in relays if relay.x is not None]
        stations: list[PlannedSensor | PlannedRelay] = [*(sensor for _, sensor in placed), *masts]
        heights = [*(given.height for given, _ in placed), *(relay.height for relay in masts)]
        repeats = [given.repeats and suits_a_zone(sensor.capabilities, scenario) for given, sensor in placed]
        repeats += [True] * len(masts)
        positions = np.array([(station.x, station.y) for station in stations], float).reshape(-1, 2)

        paths = RadioPaths(scenario, zone_map, landscape)
        antennas = paths.antennas(zone_map.to_metres(positions), np.array(heights, float))
        self.network = network_of(paths, antennas, np.array(repeats, dtype=bool))
        self.names = [*(station.id for station in stations), *base_ids(scenario)]
        """The id of each of the network's stations."""
        self._index_of = {name: index for index, name in enumerate(self.names)}

    def reaches(self, name: str) -> bool:
        """Tell whether a sensor or a relay has a place, from which its reports arrive at a base."""
        return name in self._index_of and bool(self.network.hops[self._index_of[name]] != CUT_OFF)

    def indices(self, names: Collection[str]) -> Ints:
        """Return the stations that have these ids."""
        return np.array([self._index_of[name] for name in names], np.int64)

    def links_from(self, senders: Collection[str]) -> tuple[Link, ...]:
        """Return the links that carry the senders' reports to the bases."""
        network = self.network
        in_use = network.on_the_way(self.indices(senders)) & (network.hops > 0)
        return tuple(
            Link(
                sender=self.names[station],
                receiver=self.names[network.receiver[station]],
                loss=float(network.loss[station]),
            )
            for station in np.flatnonzero(in_use).tolist()
        )

    def behind(self, name: str) -> list[str]:
        """Return the stations whose reports pass through this one."""
        is_behind = np.zeros(len(self.names), dtype=bool)
        latest = self.indices([name])
        while len(latest):
            latest = np.flatnonzero(np.isin(self.network.receiver, latest))
            is_behind[latest] = True
        return [self.names[station] for station in np.flatnonzero(is_behind)]

    def cut_off_without(self, name: str) -> list[str]:
        """Return the stations that would find no other way to a base if this one were lost."""
        network = self.network
        orphans = self.indices(self.behind(name))
        hops = network.hops.copy()
        hops[orphans] = CUT_OFF
        hops[self._index_of[name]] = CUT_OFF
        hop = 0
        while len(orphans) and hop <= hops.max() and hop < (network.paths.radio.hops or len(hops)):
            receivers = network.antennas[network.repeats & (hops == hop)]
            is_linked = network.paths.reach_any(network.antennas[orphans], receivers)
            hop += 1
            hops[orphans[is_linked]] = hop
            orphans = orphans[~is_linked]
        return [self.names[station] for station in orphans]


def suits_a_zone(capabilities: Sequence[str], scenario: Scenario) -> bool:
    """Tell whether a sensor can be assigned at all. One that cannot carries no reports."""
    return any(suits_by_name(capabilities, zone.needs, combine=scenario.combine) for zone in scenario.zones)
