"""The request: missions, and the sensors or offers that they compete for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from sensordeploy.schema import fields, limits, records
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted

MODELS = ("sum", "smd")
GREEDY_ALGORITHMS = ("mission-greedy", "sensor-greedy", "ordered-greedy", "ratio-greedy")
ALGORITHMS = ("best", "ilp", "gap-fptas", *GREEDY_ALGORITHMS)
SMD_ALGORITHMS = ("best", "ilp")

# A profit is utility / demand × priority, which must stay finite.
_LEAST_DEMAND = 1e-15


@dataclass(frozen=True, kw_only=True)
class Mission:
    id: str | None = None
    x: float | None = None
    y: float | None = None
    demand: float
    priority: float = 1.0
    needs: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _settle_name_and_position(self)
        expected = "a number above 0, from 1e-15 to 1e15"
        fields.settle(
            self,
            demand=fields.number("demand", self.demand, expected, _LEAST_DEMAND, limits.WEIGHT),
            priority=fields.weight("priority", self.priority),
            needs=fields.capabilities("needs", self.needs, required=False),
        )


@dataclass(frozen=True, kw_only=True)
class DeployedSensor:
    id: str | None = None
    x: float | None = None
    y: float | None = None
    radius: float | None = None
    """How far the sensor reaches. When absent, the tasking's range."""
    capabilities: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _settle_name_and_position(self)
        fields.settle(
            self,
            radius=None if self.radius is None else fields.length("radius", self.radius),
            capabilities=fields.capabilities("capabilities", self.capabilities, required=False),
        )


@dataclass(frozen=True)
class Offer:
    sensor: str
    mission: str
    utility: float
    profit: float | None = None
    """When absent, utility / demand × priority."""

    def __post_init__(self) -> None:
        most = limits.WEIGHT
        fields.settle(
            self,
            sensor=fields.name("sensor", self.sensor),
            mission=fields.name("mission", self.mission),
            utility=fields.number("utility", self.utility, "a number from 0 to 1e15", 0, most),
        )
        if self.profit is not None:
            expected = "a number between -1e15 and 1e15"
            fields.settle(self, profit=fields.number("profit", self.profit, expected, -most, most))


@dataclass(frozen=True)
class Tasking:
    """What `assign` is asked. The lists take records or instances; once built, every entry has an id."""

    missions: tuple[Mission, ...] = ()
    sensors: tuple[DeployedSensor, ...] = ()
    offers: tuple[Offer, ...] = ()
    range: float = 30.0
    attenuation: float = 60.0
    model: str = "sum"
    algorithm: str = "best"
    time_limit: float = 10.0
    epsilon: float = 0.01
    seed: int = 0

    def __post_init__(self) -> None:
        self._settle_options()
        missions = records.build_all(Mission, self.missions, "missions", limits.MISSIONS)
        sensors = records.build_all(DeployedSensor, self.sensors, "sensors", limits.SENSORS)
        fields.settle(
            self,
            missions=_named(missions, "missions"),
            sensors=_named(sensors, "sensors"),
            offers=records.build_all(Offer, self.offers, "offers", limits.OFFERS),
        )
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
        """Whether the sensors are those that the current deployment placed."""
        return not self.sensors and not self.offers

    def _settle_options(self) -> None:
        fields.settle(
            self,
            range=fields.length("range", self.range),
            attenuation=fields.positive(
                "attenuation", self.attenuation, "square metres above 0 and at most 1e16", limits.LENGTH**2
            ),
            model=fields.choice("model", self.model, MODELS),
            algorithm=fields.choice("algorithm", self.algorithm, ALGORITHMS),
            time_limit=fields.time_limit(self.time_limit),
            epsilon=fields.number("epsilon", self.epsilon, "a number from 0.000001 to 1", 1e-6, 1),
            seed=fields.seed(self.seed),
        )
        if self.model == "smd" and self.algorithm not in SMD_ALGORITHMS:
            raise InputError(
                f"algorithm {self.algorithm} does not apply to the smd model; "
                f"expected {' or '.join(SMD_ALGORITHMS)}, or the sum model"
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
            else:
                pairs.add(pair)
                continue
            raise InputError(f"offers[{position}]: {fault}")


_Entry = TypeVar("_Entry", Mission, DeployedSensor)


def _settle_name_and_position(entry: Mission | DeployedSensor) -> None:
    if entry.id is not None:
        fields.settle(entry, id=fields.name("id", entry.id))
    if entry.x is not None or entry.y is not None:
        fields.settle(entry, x=fields.coordinate("x", entry.x), y=fields.coordinate("y", entry.y))


def _named(entries: Sequence[_Entry], field: str) -> tuple[_Entry, ...]:
    """The entries, each with an id of its own: its position where it came without."""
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
