"""The answer: which sensor serves which mission."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sensordeploy import records
from sensordeploy.status import Status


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
    def from_record(cls, record: Mapping[str, Any]) -> "Allocation":
        given = records.arguments(cls, record)
        given.update(
            status=Status(given["status"]),
            assignments=tuple(records.build(Assignment, each) for each in given.get("assignments", ())),
            missions=tuple(records.build(MissionOutcome, each) for each in given.get("missions", ())),
            idle=tuple(given.get("idle", ())),
            notes=tuple(given.get("notes", ())),
        )
        return cls(**given)
