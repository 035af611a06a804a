"""The stock as kinds of alike sensors, and the configurations in which each kind can be used."""

import math
from collections.abc import Hashable, Iterable

import numpy as np

from sensordeploy.deployment.likeness import likeness
from sensordeploy.deployment.matching import classes
from sensordeploy.deployment.set_cover.problem import Kinds
from sensordeploy.model.optics import resolution
from sensordeploy.model.scenario import Scenario, stock
from sensordeploy.model.sensor import Sensor
from sensordeploy.model.sight import needs_sight
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.masks import masks, suits


class Stock:
    """The kinds of sensor, and their configurations. A *configuration* is a kind with some capabilities on.

    A sensor that has a camera on senses only what it sees, even with its microphone. So a kind may have two
    configurations: with all that is wanted enabled, and with only what passes through walls.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._combine = scenario.combine
        self.names = sorted({name for zone in scenario.zones for name in zone.needs})
        """The capability for which each bit of a mask stands."""
        self.needs = masks(self.names, (zone.needs for zone in scenario.zones))
        """The mask of each zone's needs."""
        self.details = np.array([zone.detail or 0.0 for zone in scenario.zones])
        """The pixels a metre that each zone asks for, or 0."""
        self._least_detail = float(self.details.min())
        self.sighted = sum(1 << bit for bit, name in enumerate(self.names) if needs_sight(scenario, name))
        """The mask of the capabilities that need a clear line of sight."""

        sensors = stock(scenario)
        groups = classes(map(_kind_key, sensors)).values()
        self.members = [sorted(group, key=lambda index: -sensors[index].value) for group in groups]
        """The indices in the stock of each kind's sensors, the most valued first."""
        self.sensors = [sensors[members[0]] for members in self.members]
        """One sensor of each kind."""
        self.kinds = self._kinds()

        # Each array from here on has an entry for each configuration.
        self.kind, self.enabled = self._configurations()
        self.radius = self._by_configuration(map(self._longest_reach, self.sensors))
        """The metres within which any zone is sensed. Where all ask for detail, it is less than is seen."""
        self.full_radius = self._by_configuration(sensor.radius for sensor in self.sensors)
        """The sensor's own radius, to which its footprint is drawn."""
        self.height = self._by_configuration(sensor.height for sensor in self.sensors)
        self.field_of_view = self._by_configuration(sensor.field_of_view for sensor in self.sensors)
        self.heading = self._by_configuration(sensor.heading for sensor in self.sensors)
        """The heading that is given, or NaN where none is."""
        self.turns: Flags = (self.field_of_view < 360) & np.isnan(self.heading)
        """Whether the heading is to be chosen."""
        self.resolution = self._by_configuration(
            resolution(sensor.pixels, sensor.field_of_view) for sensor in self.sensors
        )
        """The pixels a radian, or infinity for a sensor without pixels."""
        self.vertical_view = self._by_configuration(sensor.vertical_view for sensor in self.sensors)
        """The angle from the top of the view to its bottom, or NaN where there is no limit."""
        self.tilt = self._by_configuration(sensor.tilt for sensor in self.sensors)
        """The tilt that is given, or NaN where none is."""
        self.tilts: Flags = ~np.isnan(self.vertical_view) & np.isnan(self.tilt)
        """Whether the tilt is to be chosen."""
        self.stands: Flags = self.kinds.standing[self.kind]
        """Whether the sensor is a standing one."""

    def suits(self, enabled: Ints | int, needs: Ints) -> Flags:
        """Say whether a sensor with those capabilities enabled is of use to a zone with those needs."""
        return suits(enabled, needs, combine=self._combine)

    def suited_zones(self, configuration: int) -> Flags:
        """Say for each zone whether the configuration is of use to it."""
        return self.suits(self.enabled[configuration], self.needs)

    def reach(self, configuration: Ints | int, zone: Ints | slice = slice(None)) -> Floats:
        """Return the metres within which a configuration senses a zone, in the detail that it asks for."""
        with np.errstate(divide="ignore"):
            in_detail = self.resolution[configuration] / self.details[zone]
        return np.asarray(np.minimum(self.radius[configuration], in_detail))

    def _longest_reach(self, sensor: Sensor) -> float:
        """Return the metres within which a sensor senses the zone that asks for the least detail."""
        in_detail = resolution(sensor.pixels, sensor.field_of_view) / (self._least_detail or math.nan)
        return in_detail if in_detail < sensor.radius else sensor.radius

    def _kinds(self) -> Kinds:
        sensors = self.sensors
        stands = np.array([sensor.x is not None for sensor in sensors], dtype=bool)
        view_areas = [
            math.radians(each.field_of_view) / 2 * self._longest_reach(each) ** 2 for each in sensors
        ]
        return Kinds(
            count=np.array([len(members) for members in self.members], dtype=np.int64),
            cost=np.where(stands, 0.0, [sensor.cost for sensor in sensors]),
            capabilities=masks(self.names, (sensor.capabilities for sensor in sensors)),
            footprint=np.array(view_areas),
            standing=stands,
        )

    def _configurations(self) -> tuple[Ints, Ints]:
        """Return the kind of each configuration, and the mask of the capabilities that it enables."""
        capabilities = self.kinds.capabilities.tolist()
        options = {mask: self._useful_masks(mask) for mask in set(capabilities)}
        pairs = [(kind, enabled) for kind, mask in enumerate(capabilities) for enabled in options[mask]]
        table = np.array(pairs, dtype=np.int64).reshape(-1, 2)
        return table[:, 0], table[:, 1]

    def _useful_masks(self, capabilities: int) -> list[int]:
        """Return what is worth enabling of these capabilities, with sight and without it."""
        useful = set()
        for available in (capabilities, capabilities & ~self.sighted):
            needs_met = self.needs[self.suits(available, self.needs)] & available
            useful.add(int(np.bitwise_or.reduce(needs_met)))
        return sorted(useful - {0}, reverse=True)

    def _by_configuration(self, by_kind: Iterable[float | None]) -> Floats:
        return np.array(list(by_kind), dtype=float)[self.kind]


def _kind_key(sensor: Sensor) -> Hashable:
    """Return a key that is equal for sensors of one kind. Each standing sensor is a kind of its own."""
    return likeness(sensor) if sensor.x is None else object()
