"""The sensors and relays whose places are given, whether they stand there or are pinned."""

import numpy as np
from scipy.spatial import KDTree

from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.ground.radio.paths import RadioPaths
from sensordeploy.model.radio import Station
from sensordeploy.model.scenario import relay_stock, stock
from sensordeploy.numerics.arrays import Flags, Floats


class FixedStations:
    """The stations with given places: first the sensors, and then the relays."""

    def __init__(self, problem: SitingProblem, paths: RadioPaths) -> None:
        scenario = problem.scenario
        self.paths = paths
        self._spacing = scenario.spacing
        sensors = stock(scenario)
        relays = relay_stock(scenario)
        self.sensors = [index for index, sensor in enumerate(sensors) if sensor.x is not None]
        """The index in the stock of each of the sensors."""
        self.relays = [index for index, relay in enumerate(relays) if relay.x is not None]
        stations: list[Station] = [sensors[index] for index in self.sensors]
        stations += [relays[index] for index in self.relays]
        positions = np.array([(station.x, station.y) for station in stations], float).reshape(-1, 2)
        self.places = problem.zone_map.to_metres(positions)
        self.antennas = paths.antennas(self.places, np.array([station.height for station in stations]))

        # A sensor that suits no zone cannot be assigned, and so carries nothing.
        members = problem.stock.members
        suited = {members[kind][0] for kind in problem.stock.kind.tolist()}
        repeats = [sensors[index].repeats and index in suited for index in self.sensors]
        self.repeats: Flags = np.array(repeats + [True] * len(self.relays), dtype=bool)
        self.repeating = np.flatnonzero(self.repeats)

    def keep_spacing(self, places: Floats, others: Floats | None = None) -> Flags:
        """Tell for each place whether it keeps the spacing from these stations, and from the others."""
        taken = self.places if others is None else np.vstack([self.places, others])
        if not self._spacing or not len(taken):
            return np.ones(len(places), dtype=bool)
        gaps, _ = KDTree(taken).query(places)
        return np.asarray(gaps >= self._spacing)

    def antennas_of(self, problem: SitingProblem, placements: Placements) -> Floats:
        """Return the placements' antennas. A standing sensor's is at its given place, not beside its wall."""
        kinds = problem.stock
        antennas = self.paths.antennas(placements.place, kinds.height[placements.configuration])
        given = dict(zip(self.sensors, self.antennas, strict=False))
        for index in np.flatnonzero(kinds.stands[placements.configuration]).tolist():
            sensor = kinds.members[kinds.kind[placements.configuration[index]]][0]
            antennas[index] = given.get(sensor, antennas[index])
        return antennas
