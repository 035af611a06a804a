"""The note on the relay whose loss would cost the most ground.

A relay can cost no more than what the sensors behind it cover. So the relays are tried in that order, and
other ways to a base are sought only while a relay could still turn out the worst.
"""

from collections.abc import Collection, Iterator

import numpy as np

from sensordeploy.ground.curve import point_areas, sample_points
from sensordeploy.ground.field_network import FieldNetwork
from sensordeploy.ground.landscape import landscape_of
from sensordeploy.ground.plan_map import PlanMap
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.wording import counted, percent

_POINTS = 20_000


def vital_relay_notes(
    scenario: Scenario, zone_map: ZoneMap, plan: Deployment, network: FieldNetwork | None = None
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
