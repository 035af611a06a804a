"""What a commander gets back."""

from dataclasses import dataclass
from typing import Self

from sensordeploy.deployment.zone import Zone
from sensordeploy.schema import records
from sensordeploy.schema.status import Status


@dataclass(frozen=True, kw_only=True)
class PlannedZone(Zone):
    """A zone as it was given, with its area and how much of that is sensed."""

    id: str
    area: float
    covered_area: float

    def __post_init__(self) -> None:
        """Checked when it was given. A stored plan must open whatever the rules for input have become."""


@dataclass(frozen=True, kw_only=True)
class PlannedSensor:
    """One sensor. `zone`, `x`, `y` and `enabled` are set when it is assigned."""

    id: str
    capabilities: tuple[str, ...]
    radius: float
    assigned: bool = False
    zone: str | None = None
    x: float | None = None
    y: float | None = None
    enabled: tuple[str, ...] | None = None


@dataclass(frozen=True, kw_only=True)
class Summary:
    """One line of the history."""

    id: int
    created_at: str
    status: Status
    layout: str
    objective: float
    covered_area: float
    zone_area: float
    zone_count: int
    sensor_count: int
    assigned_count: int
    current: bool

    @classmethod
    def from_record(cls, record: records.Record) -> Self:
        return records.restore(cls, record | {"status": Status(record["status"])})


@dataclass(frozen=True, kw_only=True)
class Deployment:
    """Where each sensor goes, or in `notes` why there is no plan."""

    status: Status
    id: int | None = None
    created_at: str | None = None
    layout: str | None = None
    crs: str | None = None
    objective: float | None = None
    bound: float | None = None
    covered_area: float | None = None
    zone_area: float | None = None
    notes: tuple[str, ...] = ()
    zones: tuple[PlannedZone, ...] = ()
    sensors: tuple[PlannedSensor, ...] = ()

    @property
    def has_plan(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)

    @classmethod
    def from_record(cls, record: records.Record) -> Self:
        """From the dictionary that `--json` prints."""
        zones = tuple(records.restore(PlannedZone, each) for each in record.get("zones", ()))
        sensors = tuple(records.restore(PlannedSensor, each) for each in record.get("sensors", ()))
        return records.restore(
            cls, record | {"status": Status(record["status"]), "zones": zones, "sensors": sensors}
        )
