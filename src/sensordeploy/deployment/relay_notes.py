"""The notes on a plan's relays: which lie off the elevation, and whose loss would cost the most ground.

A relay can cost no more than what the sensors behind it cover. So the relays are tried in that order, and
other ways to a base are sought only while a relay could still turn out the worst.
"""

from collections.abc import Collection, Iterator

import numpy as np

from sensordeploy.ground.curve import point_areas, sample_points
from sensordeploy.ground.field_network import FieldNetwork
from sensordeploy.ground.landscape import landscape_of
from sensordeploy.ground.plan_map import PlanMap
from sensordeploy.ground.raster import raster_cells
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.links import placed_relays
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.wording import counted, listed, percent

_POINTS = 20_000


def relay_notes(
    scenario: Scenario, zone_map: ZoneMap, plan: Deployment, network: FieldNetwork | None = None
) -> Iterator[str]:
    """Yield the notes on a finished plan's relays. Its `network` is worked out if it is not given."""
    yield from _off_the_elevation(scenario, zone_map, plan)
    yield from _most_missed(scenario, zone_map, plan, network)


def _off_the_elevation(scenario: Scenario, zone_map: ZoneMap, plan: Deployment) -> Iterator[str]:
    elevation = scenario.elevation
    relays = placed_relays(plan)
    if not elevation or not relays:
        return
    places = zone_map.to_metres(np.array([(relay.x, relay.y) for relay in relays], float))
    cells = raster_cells(elevation, zone_map, places)
    is_on = ((cells >= -1) & (cells <= (elevation.columns + 1, elevation.rows + 1))).all(axis=1)
    if strays := [relays[index].id for index in np.flatnonzero(~is_on)]:
        yield f"Off the elevation, where the ground is taken to be as high as at its edge: {listed(strays)}."


def _most_missed(
    scenario: Scenario, zone_map: ZoneMap, plan: Deployment, network: FieldNetwork | None
) -> Iterator[str]:
    """Name the relay whose loss would cost the most ground, if the plan uses any, and say how much."""
    relays = [relay.id for relay in plan.relays if relay.assigned]
    if not relays or not plan.covered_area:
        return
    if network is None:
        landscape = landscape_of(scenario, zone_map)
        network = FieldNetwork(scenario, zone_map, landscape, plan.sensors, plan.relays)
    ground = _SampledGround(PlanMap(plan, scenario))
    at_stake = {relay: ground.lost_without(network.behind(relay)) for relay in relays}
    worst = None
    most_lost = 0.0
    silenced: set[str] = set()
    for relay in sorted(relays, key=lambda relay: -at_stake[relay]):
        if at_stake[relay] <= most_lost:
            break
        cut_off = network.cut_off_without(relay)
        if (lost := ground.lost_without(cut_off)) > most_lost:
            worst = relay
            most_lost = lost
            silenced = set(ground.sensors).intersection(cut_off)
    if worst is None:
        yield "The loss of any one relay would cost no ground."
        return
    area = plan.zone_area or 0
    left = max(plan.covered_area - most_lost, 0)
    yield (
        f"The relay that matters most is {worst}: its loss would cut off {counted(len(silenced), 'sensor')}, "
        f"and coverage would fall from {percent(plan.covered_area, area)} to about {100 * left / area:.0f}%."
    )


class _SampledGround:
    """Sample points that stand for the ground which a plan covers."""

    def __init__(self, plan_map: PlanMap) -> None:
        points, zone = sample_points(plan_map, _POINTS)
        self._supply = plan_map.supply(points, zone)
        self._areas = point_areas(plan_map, zone, self._supply.covered())
        self.sensors = [sensor.id for sensor in plan_map.sensors]

    def lost_without(self, names: Collection[str]) -> float:
        """Estimate the square metres that are no longer covered once these stations fall silent."""
        silent = set(names)
        reports = np.array([name not in silent for name in self.sensors], dtype=bool)
        supply = self._supply
        left = supply._replace(meets=supply.meets & reports[supply.sensor, None])
        return float(self._areas[~left.covered()].sum())
