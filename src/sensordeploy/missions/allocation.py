"""The answer: which sensor serves which mission."""

from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Self

from sensordeploy.missions.tasking import DEMAND, MISSION, SENSOR, UTILITY
from sensordeploy.model.plan import NAMED, NOTES, STOPPED_BY
from sensordeploy.schema import records, rules
from sensordeploy.schema.declarations import Field
from sensordeploy.schema.status import Status


@dataclass(frozen=True)
class Assignment:
    """A sensor and the mission that it serves."""

    sensor: Annotated[str, SENSOR]
    mission: Annotated[str, MISSION]
    utility: Annotated[float, UTILITY]
    profit: Annotated[
        float,
        Field(
            rules.NUMBER,
            "What the pair earns. In smd and capped, its share of the mission's profit, by utility.",
        ),
    ]


@dataclass(frozen=True)
class MissionOutcome:
    """What a mission received."""

    id: Annotated[str, NAMED]
    demand: Annotated[float, DEMAND]
    utility: Annotated[float, Field(rules.NUMBER, "What its sensors give it in all.")]
    _: KW_ONLY
    threshold: Annotated[float | None, Field(rules.SHARE, "As asked. When absent, 0.", revision=2)] = None
    budget: Annotated[float | None, Field(rules.COST, "As asked.", revision=2)] = None
    cost: Annotated[
        float | None, Field(rules.NUMBER, "What its sensors cost, if it has a budget.", revision=2)
    ] = None


@dataclass(frozen=True)
class Allocation:
    """Which sensor serves which mission: the result of `assign`.

    `assignments` lists the sensors that serve, `idle` the others, and `missions` what each mission receives.
    `profit` is what the allocation earns, and no allocation earns more than `bound`.
    """

    status: Annotated[Status, Field(rules.TEXT, "OPTIMAL, FEASIBLE, or NONE with no deployment to draw on.")]
    model: Annotated[str, Field(rules.TEXT, "As used.")]
    algorithm: Annotated[str, Field(rules.TEXT, "As used.")]
    profit: Annotated[float, Field(rules.NUMBER, "The total earned.", required=True)] = 0.0
    bound: Annotated[
        float | None,
        Field(rules.NUMBER, "No allocation earns more. Absent where the algorithm has no bound."),
    ] = None
    assignments: Annotated[
        tuple[Assignment, ...], Field(rules.list_of(Assignment), "One for each sensor that serves.")
    ] = ()
    missions: Annotated[
        tuple[MissionOutcome, ...], Field(rules.list_of(MissionOutcome), "All, in input order.")
    ] = ()
    idle: Annotated[tuple[str, ...], Field(rules.TEXTS, "The ids of the sensors that serve no mission.")] = ()
    notes: Annotated[tuple[str, ...], NOTES] = ()
    _: KW_ONLY
    stopped_by: Annotated[str | None, STOPPED_BY] = None
    fusion: Annotated[str | None, Field(rules.TEXT, "As asked. When absent, sum.", revision=2)] = None
    rounds: Annotated[int | None, Field(rules.COUNT, "The rounds that proposals took.", revision=3)] = None
    messages: Annotated[int | None, Field(rules.COUNT, "The messages that proposals sent.", revision=3)] = (
        None
    )

    @classmethod
    def from_record(cls, record: records.Record) -> Self:
        """Make an allocation from the dictionary that `assign --json` prints."""
        return records.restore(cls, record)
