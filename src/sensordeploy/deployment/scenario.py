"""What a commander asks for."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass

from sensordeploy.deployment.sensor import Sensor
from sensordeploy.deployment.zone import Zone
from sensordeploy.geometry.crs import crs_name
from sensordeploy.schema import fields, limits, records
from sensordeploy.schema.errors import InputError

LAYOUTS = ("auto", "grid", "cover")

_OPTIONS: dict[str, Callable[[object], object]] = {
    "layout": lambda value: fields.choice("layout", value, LAYOUTS),
    "time_limit": fields.time_limit,
    "partial": lambda value: fields.flag("partial", value),
    "crs": lambda value: None if value is None else crs_name(value),
    "seed": fields.seed,
    "dry_run": lambda value: fields.flag("dryRun", value),
}


@dataclass(frozen=True)
class Scenario:
    """Zones, the sensors at hand, and how to plan. The lists may also hold dictionaries, as in JSON."""

    zones: Sequence[Zone]
    sensors: Sequence[Sensor] = ()
    _: KW_ONLY
    layout: str = "auto"
    time_limit: float = 10.0
    partial: bool = False
    crs: str | None = None
    seed: int = 0
    dry_run: bool = False

    def __post_init__(self) -> None:
        fields.settle(
            self,
            **{name: option(name, getattr(self, name)) for name in _OPTIONS},
            zones=records.build_all(Zone, () if self.zones is None else self.zones, "zones", limits.ZONES),
            sensors=records.build_all(Sensor, self.sensors, "sensors", limits.SENSORS),
        )
        if not self.zones:
            raise fields.wrong("zones", None, "at least one zone")
        self._check_totals()
        fields.unique("zones", zone_ids(self))
        fields.unique("sensors", sensor_ids(self))

    def _check_totals(self) -> None:
        limits.at_most(limits.SENSORS, sum(sensor.count for sensor in self.sensors), "sensors")
        vertices = sum(zone.outline.count(",") + 1 for zone in self.zones if zone.outline)
        limits.at_most(limits.VERTICES, vertices, "outline vertices")
        names = {name for zone in self.zones for name in zone.needs}
        names |= {name for sensor in self.sensors for name in sensor.capabilities}
        limits.at_most(limits.CAPABILITIES, len(names), "distinct capabilities")


def option(name: str, value: object) -> object:
    """One option of a scenario, checked and in its normal form."""
    return _OPTIONS[name](value)


def zone_ids(scenario: Scenario) -> list[str]:
    return [zone.id or str(position) for position, zone in enumerate(scenario.zones)]


def sensor_ids(scenario: Scenario) -> list[str]:
    """One id for each sensor of `stock`."""
    ids = []
    for position, sensor in enumerate(scenario.sensors):
        name = sensor.id or str(position)
        ids += [name] if sensor.count == 1 else [f"{name}-{n}" for n in range(1, sensor.count + 1)]
        if len(ids[-1]) > limits.NAME_LENGTH:
            raise InputError(
                f"sensors[{position}]: id is too long once count has numbered it; "
                f"expected at most {limits.NAME_LENGTH} characters in all"
            )
    return ids


def stock(scenario: Scenario) -> list[Sensor]:
    """The sensors one by one: an entry stands `count` times. Solvers know a sensor by its place here."""
    return [sensor for sensor in scenario.sensors for _ in range(sensor.count)]
