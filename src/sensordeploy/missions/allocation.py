"""The answer: which sensor serves which mission."""

from dataclasses import dataclass
from typing import Self

from sensordeploy.schema import records
from sensordeploy.schema.status import Status


@dataclass(frozen=True)
class Assignment:
    sensor: str
    mission: str
    utility: float
    profit: float
    """In the smd model, the sensor's share of the mission's priority, by utility."""


@dataclass(frozen=True)
class MissionOutcome:
    id: str
    demand: float
    utility: float


@dataclass(frozen=True)
class Allocation:
    status: Status
    """OPTIMAL, FEASIBLE, or NONE when the sensors were to come from a deployment and none is stored."""
    model: str
    algorithm: str
    profit: float = 0.0
    bound: float | None = None
    """No allocation earns more. Absent where the algorithm has no bound."""
    assignments: tuple[Assignment, ...] = ()
    missions: tuple[MissionOutcome, ...] = ()
    idle: tuple[str, ...] = ()
    """The ids of the sensors that serve no mission."""
    notes: tuple[str, ...] = ()

    @classmethod
    def from_record(cls, record: records.Record) -> Self:
        """From the dictionary that `--json` prints."""
        assignments = tuple(records.restore(Assignment, each) for each in record.get("assignments", ()))
        missions = tuple(records.restore(MissionOutcome, each) for each in record.get("missions", ()))
        return records.restore(
            cls,
            record | {"status": Status(record["status"]), "assignments": assignments, "missions": missions},
        )
