"""What a commander gets back."""

from dataclasses import dataclass
from typing import Annotated, Self

from sensordeploy.model.radio import Base, Radio
from sensordeploy.model.sensor import CAPABILITIES, RADIUS
from sensordeploy.model.zone import Zone
from sensordeploy.schema import records, rules
from sensordeploy.schema.declarations import Field, Rule
from sensordeploy.schema.status import Status

NAMED = Field(rules.TEXT, "As given, or the position counted from 0.", required=True)
NOTES = Field(rules.TEXTS, "Sentences for the commander.")
STOPPED_BY = Field(
    rules.TEXT,
    "proof, convergence, timeLimit or size. Only after timeLimit may the same input give another answer.",
    revision=2,
)
_CREATED_AT = Field(rules.MOMENT, "When it was stored.")
_LAYOUT = Field(rules.TEXT, "grid, cover or siting.")
_OBJECTIVE = Field(rules.NUMBER, "The value reached.")
_COVERED_AREA = Field(rules.NUMBER, "Square metres that are sensed.")
_ZONE_AREA = Field(rules.NUMBER, "Square metres of all zones.")
_PINNED = Field(rules.FLAG, "True if the commander chose its place.", revision=3)
_NAME = Field(rules.TEXT, "What its author called it.", revision=3)
_AUTHOR = Field(rules.TEXT, "Who made it.", revision=3)
_DRAFT = Field(rules.FLAG, "True if it was stored as a draft, and has not been current yet.", revision=3)


@dataclass(frozen=True, kw_only=True)
class PlannedZone(Zone):
    """A zone as it was given, and how much of it is sensed."""

    id: Annotated[str, NAMED]
    area: Annotated[float, Field(rules.NUMBER, "Square metres, without the ground under obstacles.")]
    covered_area: Annotated[float, _COVERED_AREA]
    detail: Annotated[float | None, Field(rules.NUMBER, "Pixels a metre, as asked.", revision=3)] = None

    def __post_init__(self) -> None:
        """Skip the checks. A stored plan must open whatever the rules for input have become."""


@dataclass(frozen=True, kw_only=True)
class PlannedSensor:
    """One sensor, and where it goes if it is assigned.

    A newer field that Sensor also has is echoed from it, unless it holds its default there.
    """

    id: Annotated[str, NAMED]
    capabilities: Annotated[tuple[str, ...], CAPABILITIES]
    radius: Annotated[float, RADIUS]
    assigned: Annotated[bool, Field(rules.FLAG, "Whether the plan uses it.", required=True)] = False
    zone: Annotated[str | None, Field(rules.TEXT, "The id of its zone.")] = None
    x: Annotated[float | None, Field(rules.COORDINATE, "Eastwards, if it is assigned or stands.")] = None
    y: Annotated[float | None, Field(rules.COORDINATE, "Northwards, if it is assigned or stands.")] = None
    enabled: Annotated[
        tuple[str, ...] | None, Field(rules.CAPABILITIES, "The capabilities to switch on.")
    ] = None
    standing: Annotated[bool | None, Field(rules.FLAG, "True if it already stood there.", revision=2)] = None
    height: Annotated[float | None, Field(rules.HEIGHT, "Metres above the ground.", revision=2)] = None
    field_of_view: Annotated[
        float | None, Field(rules.FIELD_OF_VIEW, "Degrees. When absent, all round.", revision=2)
    ] = None
    heading: Annotated[
        float | None, Field(rules.HEADING, "Degrees clockwise from true north.", revision=2)
    ] = None
    cost: Annotated[float | None, Field(rules.COST, "As given. When absent, 1.", revision=2)] = None
    site: Annotated[str | None, Field(rules.TEXT, "The id of the site where it goes.", revision=2)] = None
    footprint: Annotated[
        str | None,
        Field(rules.OUTLINE, "The ground that it senses, as WKT. When absent, its whole disc.", revision=2),
    ] = None
    kind: Annotated[str | None, Field(rules.TEXT, "The id of its entry in the stock.", revision=3)] = None
    pixels: Annotated[int | None, Field(rules.COUNT, "The pixels across its picture.", revision=3)] = None
    vertical_view: Annotated[
        float | None, Field(rules.VERTICAL_VIEW, "Degrees. When absent, there is no limit.", revision=3)
    ] = None
    tilt: Annotated[float | None, Field(rules.TILT, "Degrees below level.", revision=3)] = None
    ground_height: Annotated[
        float | None, Field(rules.NUMBER, "The elevation of the ground under it, in metres.", revision=3)
    ] = None
    pinned: Annotated[bool | None, _PINNED] = None
    repeats: Annotated[
        bool | None, Field(rules.FLAG, "True if it passes on others' reports.", revision=3)
    ] = None


@dataclass(frozen=True, kw_only=True)
class PlannedRelay:
    """One relay, and where it goes if it is assigned."""

    id: Annotated[str, NAMED]
    assigned: Annotated[bool, Field(rules.FLAG, "Whether the plan uses it.", required=True)] = False
    x: Annotated[float | None, Field(rules.COORDINATE, "Eastwards, if it is assigned or stands.")] = None
    y: Annotated[float | None, Field(rules.COORDINATE, "Northwards, if it is assigned or stands.")] = None
    height: Annotated[float, Field(rules.HEIGHT, "Metres above the ground.")]
    cost: Annotated[float, Field(rules.COST, "As given.")]
    kind: Annotated[str | None, Field(rules.TEXT, "The id of its entry among the relays.")] = None
    standing: Annotated[bool | None, Field(rules.FLAG, "True if it already stood there.")] = None
    pinned: Annotated[bool | None, _PINNED] = None


@dataclass(frozen=True, kw_only=True)
class Link:
    """One radio link on the way to a base."""

    sender: Annotated[str, Field(rules.TEXT, "The id of a sensor or a relay.")]
    receiver: Annotated[str, Field(rules.TEXT, "The id of a base, a relay or a sensor that repeats.")]
    loss: Annotated[float, Field(rules.NUMBER, "The median path loss in dB.")]


@dataclass(frozen=True, kw_only=True)
class Summary:
    """A stored deployment in brief."""

    id: Annotated[int, Field(rules.ID, "Its id.")]
    created_at: Annotated[str, _CREATED_AT]
    status: Annotated[Status, Field(rules.TEXT, "OPTIMAL or FEASIBLE.")]
    layout: Annotated[str, _LAYOUT]
    objective: Annotated[float, _OBJECTIVE]
    covered_area: Annotated[float, _COVERED_AREA]
    zone_area: Annotated[float, _ZONE_AREA]
    zone_count: Annotated[int, Field(rules.COUNT, "How many zones it has.")]
    sensor_count: Annotated[int, Field(rules.COUNT, "How many sensors were at hand.")]
    assigned_count: Annotated[int, Field(rules.COUNT, "How many of them it uses.")]
    current: Annotated[bool, Field(rules.FLAG, "Whether it is the current deployment.")]
    name: Annotated[str | None, _NAME] = None
    author: Annotated[str | None, _AUTHOR] = None
    draft: Annotated[bool, _DRAFT] = False
    based_on: Annotated[
        int | None, Field(rules.ID, "The deployment that this replans or edits.", revision=3)
    ] = None
    cost: Annotated[float | None, Field(rules.NUMBER, "What its new sensors cost.", revision=3)] = None
    ancestors: Annotated[
        tuple[int, ...],
        Field(
            Rule("long", most=2**31),
            "Only if basedOn was removed: the deployments before that one, back to one that is stored.",
            revision=3,
        ),
    ] = ()

    @classmethod
    def from_record(cls, record: records.Record) -> Self:
        """Make a summary from one of the dictionaries that `history --json` prints."""
        return records.restore(cls, record)


@dataclass(frozen=True, kw_only=True)
class Deployment:
    """Where each sensor goes, or why there is no plan: the result of `deploy`.

    Each further field is described where it is declared.

    Attributes:
        status: OPTIMAL or FEASIBLE if there is a plan. `has_plan` tells that too.
        sensors: Every sensor of the stock, in input order. Those in use are `assigned`, and have `x` and `y`.
        zones: Every zone, with its `area` and `covered_area` in square metres.
        cost: What the new sensors cost.
        target_met: Whether every target is reached, or None if there are none.
        notes: Sentences on what was assumed, and on what held the plan back.
        id: The id of a stored deployment, or None.
    """

    status: Annotated[Status, Field(rules.TEXT, "OPTIMAL, FEASIBLE, INFEASIBLE, UNKNOWN, NONE or UNCHANGED.")]
    id: Annotated[int | None, Field(rules.ID, "Its id, if it is stored. Ids rise.")] = None
    created_at: Annotated[str | None, _CREATED_AT] = None
    layout: Annotated[str | None, _LAYOUT] = None
    crs: Annotated[
        str | None, Field(rules.TEXT, "The system of its coordinates. Absent on a flat map in metres.")
    ] = None
    objective: Annotated[float | None, _OBJECTIVE] = None
    bound: Annotated[float | None, Field(rules.NUMBER, "No plan reaches more.")] = None
    covered_area: Annotated[float | None, _COVERED_AREA] = None
    zone_area: Annotated[float | None, _ZONE_AREA] = None
    notes: Annotated[tuple[str, ...], NOTES] = ()
    zones: Annotated[tuple[PlannedZone, ...], Field(rules.list_of(PlannedZone), "All, in input order.")] = ()
    sensors: Annotated[
        tuple[PlannedSensor, ...], Field(rules.list_of(PlannedSensor), "All, in input order.")
    ] = ()
    stopped_by: Annotated[str | None, STOPPED_BY] = None
    cost: Annotated[float | None, Field(rules.NUMBER, "What its new sensors cost.", revision=2)] = None
    cost_bound: Annotated[
        float | None, Field(rules.NUMBER, "No plan that reaches the targets costs less.", revision=2)
    ] = None
    target_met: Annotated[
        bool | None,
        Field(rules.FLAG, "Whether it reaches every target, where there are any.", revision=2),
    ] = None
    goal: Annotated[str | None, Field(rules.TEXT, "As asked. When absent, area.", revision=2)] = None
    target: Annotated[
        float | None, Field(rules.SHARE, "The share of all ground that was asked.", revision=2)
    ] = None
    budget: Annotated[float | None, Field(rules.COST, "As asked.", revision=2)] = None
    redundancy: Annotated[int | None, Field(rules.REDUNDANCY, "As asked. When absent, 1.", revision=2)] = None
    combine: Annotated[bool | None, Field(rules.FLAG, "As asked. When absent, false.", revision=2)] = None
    based_on: Annotated[
        int | None, Field(rules.ID, "The deployment that this replans or edits.", revision=2)
    ] = None
    name: Annotated[str | None, _NAME] = None
    author: Annotated[str | None, _AUTHOR] = None
    draft: Annotated[bool, _DRAFT] = False
    radio: Annotated[Radio | None, Field(rules.one(Radio), "As asked.", revision=3)] = None
    bases: Annotated[
        tuple[Base, ...], Field(rules.list_of(Base), "As asked, with their ids.", revision=3)
    ] = ()
    relays: Annotated[
        tuple[PlannedRelay, ...], Field(rules.list_of(PlannedRelay), "All, in input order.", revision=3)
    ] = ()
    links: Annotated[
        tuple[Link, ...], Field(rules.list_of(Link), "One from each sensor and relay in use.", revision=3)
    ] = ()

    @property
    def has_plan(self) -> bool:
        """Whether sensors were placed: the status is OPTIMAL or FEASIBLE."""
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)

    @classmethod
    def from_record(cls, record: records.Record) -> Self:
        """Make a deployment from the dictionary that `--json` prints."""
        return records.restore(cls, record)
