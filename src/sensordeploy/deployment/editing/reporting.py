"""Which sensors and relays of an edited plan reach a base, and by which links."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sensordeploy.deployment.editing.kept_ground import KeptGround
from sensordeploy.deployment.radio.notes import cut_off_note
from sensordeploy.deployment.relay_notes import relay_notes
from sensordeploy.ground.field_network import FieldNetwork
from sensordeploy.model.changes import in_the_field
from sensordeploy.model.plan import Deployment, PlannedRelay, PlannedSensor
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.wording import listed


class EditedNetwork:
    """The radio network after an edit, which depends only on where the sensors and relays now are."""

    def __init__(
        self,
        scenario: Scenario,
        ground: KeptGround,
        sensors: Sequence[PlannedSensor],
        relays: Sequence[PlannedRelay],
    ) -> None:
        self._scenario = scenario
        self._zone_map = ground.zone_map
        self._sensors = sensors
        self._relays = relays
        self._field = FieldNetwork(scenario, ground.zone_map, ground.landscape, sensors, relays)

    def reaches(self, name: str) -> bool:
        return self._field.reaches(name)

    def linked(self, plan: Deployment) -> Deployment:
        """Add the relays and links, and leave unassigned what is cut off or has nothing to report.

        Such a sensor or relay stays where it is, and comes back when a link does.
        """
        senders = [
            sensor.id
            for sensor in plan.sensors
            if sensor.assigned and (sensor.pinned or sensor.footprint != "POLYGON EMPTY")
        ]
        senders += [relay.id for relay in self._relays if relay.pinned]
        links = self._field.links_from(senders)
        in_use = {link.sender for link in links}
        pairs = zip(plan.sensors, self._sensors, strict=True)
        return replace(
            plan,
            sensors=tuple(posted if posted.id in in_use else _unassigned(placed) for posted, placed in pairs),
            relays=tuple(replace(relay, assigned=relay.id in in_use) for relay in self._relays),
            links=links,
        )

    def notes(self, plan: Deployment) -> Iterator[str]:
        """Say what each station lacks that is cut off, which relays are idle, and which matters most."""
        field = self._field
        if cut_off := [name for name in in_the_field(plan) if not field.reaches(name)]:
            yield cut_off_note(field.network, field.indices(cut_off), field.names)
        receivers = {link.receiver for link in plan.links}
        if idle := [
            relay.id for relay in plan.relays if field.reaches(relay.id) and relay.id not in receivers
        ]:
            yield f"No report passes through {listed(idle)}."
        yield from relay_notes(self._scenario, self._zone_map, plan, field)


def _unassigned(sensor: PlannedSensor) -> PlannedSensor:
    return replace(sensor, assigned=False, zone=None, enabled=None, footprint=None)
