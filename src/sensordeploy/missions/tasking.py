"""The request: missions, and the sensors or offers that they compete for."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Annotated, TypeVar

from sensordeploy.geometry.crs import CRS
from sensordeploy.model.scenario import SEED, TIME_LIMIT
from sensordeploy.model.sensor import ID
from sensordeploy.schema import fields, limits, rules
from sensordeploy.schema.declarations import Field, check_fields
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.wording import quoted

MODELS = ("sum", "smd", "capped")
FUSIONS = ("sum", "independent")
GREEDY_ALGORITHMS = ("mission-greedy", "sensor-greedy", "ordered-greedy", "ratio-greedy")
ALGORITHMS = ("best", "ilp", "gap-fptas", *GREEDY_ALGORITHMS, "proposals")
EXACT_ALGORITHMS = ("best", "ilp")

# A profit is utility / demand × priority, which must stay finite.
_LEAST_DEMAND = 1e-15
_SENSES_NOTHING = "POLYGON EMPTY"


X = Field(rules.COORDINATE, "Its position eastwards.")
Y = Field(rules.COORDINATE, "Its position northwards.")
DEMAND = Field(
    rules.number("a number above 0, from 1e-15 to 1e15", _LEAST_DEMAND, limits.WEIGHT),
    "The utility that it asks for, above 0.",
)
SENSOR = Field(rules.NAME, "A sensor's id.")
MISSION = Field(rules.NAME, "A mission's id.")
UTILITY = Field(
    rules.number("a number from 0 to 1e15", 0, limits.WEIGHT), "What the sensor gives towards the demand."
)
_PROFIT = rules.number("a number between -1e15 and 1e15", -limits.WEIGHT, limits.WEIGHT)
_ATTENUATION = rules.number("square metres above 0 and at most 1e16", math.ulp(0), limits.LENGTH**2)
_EPSILON = rules.number("a number from 0.000001 to 1", 1e-6, 1)


@dataclass(frozen=True, kw_only=True)
class Mission:
    """A task that competes for sensors.

    It stands at `x` and `y`, unless the tasking gives offers outright. It asks for `demand` utility, and
    earns `priority` if it gets all of that. Only sensors that have all its `needs` may serve it. A value that
    is out of range raises InputError.
    """

    id: Annotated[str | None, ID] = None
    x: Annotated[float | None, X] = None
    y: Annotated[float | None, Y] = None
    demand: Annotated[float, DEMAND]
    priority: Annotated[float, Field(rules.WEIGHT, "The profit of meeting the whole demand.")] = 1.0
    needs: Annotated[
        tuple[str, ...], Field(rules.ANY_CAPABILITIES, "Only sensors with these capabilities may serve it.")
    ] = ()
    threshold: Annotated[
        float,
        Field(rules.SHARE, "Below this share of its demand it earns nothing. Implies capped.", revision=2),
    ] = 0.0
    budget: Annotated[
        float | None, Field(rules.COST, "The most that its sensors may cost. Implies capped.", revision=2)
    ] = None

    def __post_init__(self) -> None:
        check_fields(self)
        fields.both_or_neither(self.x, self.y)


@dataclass(frozen=True, kw_only=True)
class DeployedSensor:
    """A sensor in the field, which can serve one mission within its `radius` and its view.

    A value that is out of range raises InputError.
    """

    id: Annotated[str | None, ID] = None
    x: Annotated[float | None, X] = None
    y: Annotated[float | None, Y] = None
    radius: Annotated[float | None, Field(rules.LENGTH, "How far it reaches. When absent, range.")] = None
    capabilities: Annotated[tuple[str, ...], Field(rules.ANY_CAPABILITIES, "What it can sense.")] = ()
    field_of_view: Annotated[
        float, Field(rules.FIELD_OF_VIEW, "The angle that it senses, in degrees.", revision=2)
    ] = 360.0
    heading: Annotated[
        float | None,
        Field(rules.HEADING, "Degrees clockwise from true north. When absent, it can be turned.", revision=2),
    ] = None
    footprint: Annotated[
        str | None,
        Field(rules.OUTLINE, "The ground that it senses, as WKT. It outranks the heading.", revision=2),
    ] = None
    cost: Annotated[
        float, Field(rules.COST, "What it takes from its mission's budget. Implies capped.", revision=2)
    ] = 1.0

    def __post_init__(self) -> None:
        check_fields(self)
        fields.both_or_neither(self.x, self.y)
        if self.footprint not in (None, _SENSES_NOTHING):
            from sensordeploy.geometry.outline import read_outline

            with located("footprint"):
                read_outline(self.footprint)


@dataclass(frozen=True)
class Offer:
    """The utility that one sensor can give one mission. Both are named by their ids."""

    sensor: Annotated[str, SENSOR]
    mission: Annotated[str, MISSION]
    utility: Annotated[float, UTILITY]
    profit: Annotated[float | None, Field(_PROFIT, "When absent, utility / demand * priority.")] = None

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True)
class Tasking:
    """What `assign` is asked: the missions, and the sensors or the offers that they compete for.

    The lists may also hold dictionaries, as in JSON. Missing ids and a missing model are filled in. A value
    that is out of range, or an algorithm that does not go with the model, raises InputError.
    """

    missions: Annotated[
        tuple[Mission, ...], Field(rules.list_of(Mission, limits.MISSIONS), "The missions that compete.")
    ] = ()
    sensors: Annotated[
        tuple[DeployedSensor, ...],
        Field(rules.list_of(DeployedSensor, limits.SENSORS), "Those in the field."),
    ] = ()
    offers: Annotated[
        tuple[Offer, ...],
        Field(rules.list_of(Offer, limits.OFFERS), "Utilities given outright, in place of positions."),
    ] = ()
    range: Annotated[float, Field(rules.LENGTH, "How far a sensor without a radius reaches.")] = 30.0
    attenuation: Annotated[float, Field(_ATTENUATION, "c in utility = 1 / (1 + distance^2 / c).")] = 60.0
    model: Annotated[
        str | None,
        Field(
            rules.choice(MODELS),
            "sum pays for any part of a demand and forbids more, smd pays only for all of it, "
            "and capped pays for any part up to all. Default: sum, unless a field implies capped.",
        ),
    ] = None
    algorithm: Annotated[str, Field(rules.choice(ALGORITHMS), f"One of {', '.join(ALGORITHMS)}.")] = "best"
    time_limit: Annotated[float, TIME_LIMIT] = 10.0
    epsilon: Annotated[float, Field(_EPSILON, "gap-fptas is within 2 + epsilon of the optimum.")] = 0.01
    seed: Annotated[int, SEED] = 0
    _: KW_ONLY
    crs: Annotated[
        str | None,
        Field(
            CRS,
            "The coordinates' system, such as EPSG:4326. When absent, the deployment's, or plain metres.",
            revision=2,
        ),
    ] = None
    fusion: Annotated[
        str,
        Field(
            rules.choice(FUSIONS),
            "sum adds utilities up; independent joins them as chances of detection, and implies capped.",
            revision=2,
        ),
    ] = "sum"

    def __post_init__(self) -> None:
        check_fields(self)
        self._settle_model()
        missions, sensors = _named(self.missions, "missions"), _named(self.sensors, "sensors")
        fields.settle(self, missions=missions, sensors=sensors)
        names = {name for mission in missions for name in mission.needs}
        names.update(name for sensor in sensors for name in sensor.capabilities)
        limits.at_most(limits.CAPABILITIES, len(names), "distinct capabilities")
        if self.offers:
            self._check_offers()
        else:
            _require_positions(self.missions, "missions")
            _require_positions(self.sensors, "sensors")

    @property
    def uses_deployment(self) -> bool:
        """Whether the sensors are those of the current deployment."""
        return not self.sensors and not self.offers

    def _settle_model(self) -> None:
        """Choose the model, and refuse what does not go with it.

        Costs alone change nothing without a budget, so they give way to what is asked for outright.
        """
        capped_only = {
            "fusion independent": self.fusion != "sum",
            "a mission's threshold": any(mission.threshold for mission in self.missions),
            "a mission's budget": any(mission.budget is not None for mission in self.missions),
        }
        cause = next((what for what, used in capped_only.items() if used), None)
        priced = self.algorithm in EXACT_ALGORITHMS and any(sensor.cost != 1 for sensor in self.sensors)
        fields.settle(self, model=self.model or ("capped" if cause or priced else "sum"))
        if cause and self.model != "capped":
            raise InputError(f"{cause} does not apply to the {self.model} model; expected the model capped")
        if self.model != "sum" and self.algorithm not in EXACT_ALGORITHMS:
            cure = f", since {cause} needs that model" if cause else ", or the sum model"
            raise InputError(
                f"algorithm {self.algorithm} does not apply to the {self.model} model; "
                f"expected {' or '.join(EXACT_ALGORITHMS)}{cure}"
            )

    def _check_offers(self) -> None:
        missions = {mission.id for mission in self.missions}
        sensors = {sensor.id for sensor in self.sensors} or {offer.sensor for offer in self.offers}
        limits.at_most(limits.SENSORS, len(sensors), "sensors")
        pairs = set()
        for position, offer in enumerate(self.offers):
            pair = offer.sensor, offer.mission
            if offer.sensor not in sensors:
                fault = f"unknown sensor {quoted(offer.sensor)}; expected the id of one of the sensors"
            elif offer.mission not in missions:
                fault = f"unknown mission {quoted(offer.mission)}; expected the id of one of the missions"
            elif pair in pairs:
                fault = (
                    f"a second offer of sensor {quoted(pair[0])} to mission {quoted(pair[1])}; expected one"
                )
            elif offer.utility > 1 and self.fusion == "independent":
                fault = f"utility is {offer.utility:g}; expected a chance up to 1 for fusion independent"
            else:
                pairs.add(pair)
                continue
            raise InputError(f"offers[{position}]: {fault}")


_Entry = TypeVar("_Entry", Mission, DeployedSensor)


def _named(entries: Sequence[_Entry], field: str) -> tuple[_Entry, ...]:
    """Give each entry without an id its position as one."""
    named = tuple(replace(each, id=str(at)) if each.id is None else each for at, each in enumerate(entries))
    fields.unique(field, (str(entry.id) for entry in named))
    return named


def _require_positions(entries: Sequence[_Entry], field: str) -> None:
    for position, entry in enumerate(entries):
        if entry.x is None:
            raise InputError(
                f"{field}[{position}] ({quoted(entry.id)}): x and y are missing; "
                "expected a position, or offers that give the utilities"
            )
