"""What a commander asks for."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Annotated, Any

from sensordeploy.geometry.crs import CRS
from sensordeploy.geometry.elevation import Elevation
from sensordeploy.model.features import KeepOut, Obstacle, Site
from sensordeploy.model.radio import Base, Radio, Relay
from sensordeploy.model.sensor import Sensor
from sensordeploy.model.zone import Zone
from sensordeploy.schema import fields, limits, rules
from sensordeploy.schema.declarations import Field, check_fields
from sensordeploy.schema.errors import InputError

LAYOUTS = ("auto", "grid", "cover", "siting")
GOALS = ("area", "cheapest", "fairest")
USUAL_SIGHTED = (
    "CAMERA",
    "CCTV",
    "INFRARED",
    "IR",
    "LIDAR",
    "OPTICAL",
    "RADAR",
    "THERMAL",
    "VIDEO",
    "VISUAL",
)
"""The default of `lineOfSight`. It also stands for names like these: see `sight.needs_sight`."""

TIME_LIMIT = Field(rules.TIME_LIMIT, "Seconds until the best answer so far comes back.")
SEED = Field(rules.SEED, "Another seed may give another answer.")
DRY_RUN = Field(rules.FLAG, "Solve, but store nothing.")
IF_CURRENT = Field(rules.ID, "Go ahead only if this deployment is still the current one.", revision=3)
NAME = Field(rules.NAME, "What to call the plan in the history.", revision=3)
AUTHOR = Field(rules.NAME, "Who made the plan.", revision=3)
DRAFT = Field(rules.FLAG, "Store the plan, but do not make it current.", revision=3)


def _sighted(field: str, value: Any) -> tuple[str, ...]:
    """Check the names in `lineOfSight`. SOAP cannot tell an empty list from none, so NONE stands for it."""
    return fields.capabilities(field, value, required=False) or ("NONE",)


@dataclass(frozen=True)
class Scenario:
    """What `deploy` is asked: the zones, the sensors at hand, the ground, and how to plan.

    Every list may also hold dictionaries, as in JSON. A scenario is checked when it is made, and
    `dataclasses.replace` makes a variant. Each further field is described where it is declared.

    Args:
        zones: The ground to be sensed. There must be at least one.
        sensors: The stock, and any sensors that already stand.
        crs: The coordinates' system, such as "EPSG:4326". Without it, the map is flat and in metres.
        elevation: The heights of the ground.
        surface: The tops of trees and roofs, which needs an elevation.
        obstacles: Buildings and walls.
        goal: "area", "cheapest" or "fairest".
        target: The share of all ground to cover, such as 0.95.
        budget: The most that the plan may cost.
        time_limit: Seconds until the best plan so far comes back.

    Raises:
        InputError: A value is out of range, an id is used twice, or a list is too long.

    Example:
        >>> yard = Zone("AUDIO", id="yard", x_min=0, y_min=0, x_max=64, y_max=64)
        >>> Scenario([yard], [Sensor("AUDIO", radius=32)], target="90%").target
        0.9
    """

    zones: Annotated[Sequence[Zone], Field(rules.list_of(Zone, limits.ZONES), "The ground to be sensed.")]
    sensors: Annotated[
        Sequence[Sensor], Field(rules.list_of(Sensor, limits.SENSORS), "The sensors at hand.")
    ] = ()
    _: KW_ONLY
    layout: Annotated[str, Field(rules.choice(LAYOUTS), "grid, cover, siting or auto.")] = "auto"
    time_limit: Annotated[float, TIME_LIMIT] = 10.0
    partial: Annotated[bool, Field(rules.FLAG, "Leave empty the zones that cannot be served.")] = False
    crs: Annotated[
        str | None,
        Field(CRS, "The coordinates' system, such as EPSG:4326. When absent, a flat map in metres."),
    ] = None
    seed: Annotated[int, SEED] = 0
    dry_run: Annotated[bool, DRY_RUN] = False

    elevation: Annotated[
        Elevation | None, Field(rules.one(Elevation), "The heights of the ground. Never a path.", revision=2)
    ] = None
    obstacles: Annotated[
        Sequence[Obstacle], Field(rules.list_of(Obstacle, limits.FEATURES), "What blocks sight.", revision=2)
    ] = ()
    sites: Annotated[
        Sequence[Site],
        Field(rules.list_of(Site, limits.FEATURES), "The only places where new sensors may go.", revision=2),
    ] = ()
    keep_out: Annotated[
        Sequence[KeepOut],
        Field(rules.list_of(KeepOut, limits.FEATURES), "Areas where no new sensor may go.", revision=2),
    ] = ()
    spacing: Annotated[
        float, Field(rules.DISTANCE, "The least distance from a new sensor to any other.", revision=2)
    ] = 0.0
    target_height: Annotated[
        float, Field(rules.HEIGHT, "The height of what is to be seen, in metres.", revision=2)
    ] = 1.5
    line_of_sight: Annotated[
        Sequence[str],
        Field(
            replace(rules.CAPABILITIES, check=_sighted),
            "The capabilities that hills and walls block, or NONE. Names like the default ones count too.",
            revision=2,
        ),
    ] = USUAL_SIGHTED

    goal: Annotated[
        str | None,
        Field(
            rules.choice(GOALS),
            "area, cheapest or fairest. Default: area, or cheapest with a target.",
            revision=2,
        ),
    ] = None
    target: Annotated[
        float | None, Field(rules.SHARE, "The share of all ground to cover, such as 0.95.", revision=2)
    ] = None
    budget: Annotated[float | None, Field(rules.COST, "The most that the plan may cost.", revision=2)] = None
    redundancy: Annotated[
        int, Field(rules.REDUNDANCY, "Ground counts only where this many sensors sense it.", revision=2)
    ] = 1
    combine: Annotated[
        bool, Field(rules.FLAG, "A zone's needs may be met by several sensors together.", revision=2)
    ] = False
    every_zone: Annotated[
        bool | None,
        Field(
            rules.FLAG,
            "Each zone gets a sensor of its own. Default: true in grid, and in cover with the goal area.",
            revision=2,
        ),
    ] = None

    stand_off: Annotated[
        float,
        Field(
            rules.DISTANCE, "Without sites, new sensors may also go this far outside the zones.", revision=3
        ),
    ] = 0.0
    site_width: Annotated[
        float | None,
        Field(rules.LENGTH, "Widens each site that is a line or a point to this many metres.", revision=3),
    ] = None
    max_slope: Annotated[
        float | None, Field(rules.SLOPE, "No new sensor goes on ground steeper than this angle.", revision=3)
    ] = None

    mount_cost: Annotated[
        float,
        Field(rules.COST, "Paid once for each place in use, however many sensors share it.", revision=3),
    ] = 0.0
    surface: Annotated[
        Elevation | None,
        Field(rules.one(Elevation), "The tops of trees and roofs. Never a path.", revision=3),
    ] = None
    ground_of: Annotated[
        int | None,
        Field(rules.ID, "Take the elevation, surface and obstacles of this stored deployment.", revision=3),
    ] = None

    radio: Annotated[
        Radio | None, Field(rules.one(Radio), "With it, only sensors that reach a base count.", revision=3)
    ] = None
    bases: Annotated[
        Sequence[Base], Field(rules.list_of(Base, limits.BASES), "Where reports must arrive.", revision=3)
    ] = ()
    relays: Annotated[
        Sequence[Relay], Field(rules.list_of(Relay, limits.RELAYS), "The repeaters at hand.", revision=3)
    ] = ()

    if_current: Annotated[int | None, IF_CURRENT] = None
    name: Annotated[str | None, NAME] = None
    author: Annotated[str | None, AUTHOR] = None
    draft: Annotated[bool, DRAFT] = False

    def __post_init__(self) -> None:
        for name, raster in ("elevation", self.elevation), ("surface", self.surface):
            if isinstance(raster, str):
                raise fields.wrong(name, raster, "the heights themselves; read_scenario opens files")
        if self.zones is not None:
            check_fields(self)
        if not self.zones:
            raise fields.wrong("zones", None, "at least one zone")
        self._check_totals()
        fields.unique("zones", zone_ids(self))
        fields.unique("sensors", sensor_ids(self))
        fields.unique("sites", site_ids(self))
        self._check_radio()

    @cached_property
    def _stock(self) -> list[Sensor]:
        return [sensor for sensor in self.sensors for _ in range(sensor.count)]

    @cached_property
    def _sensor_ids(self) -> list[str]:
        ids = []
        for position, sensor in enumerate(self.sensors):
            name = sensor.id or str(position)
            ids += [name] if sensor.count == 1 else [f"{name}-{n}" for n in range(1, sensor.count + 1)]
            if len(ids[-1]) > limits.NAME_LENGTH:
                raise InputError(
                    f"sensors[{position}]: id is too long once count has numbered it; "
                    f"expected at most {limits.NAME_LENGTH} characters in all"
                )
        return ids

    def _check_radio(self) -> None:
        if self.radio is None:
            if self.bases or self.relays:
                raise InputError(
                    f"{'bases' if self.bases else 'relays'} are given, but no radio; expected a radio with "
                    "its frequency and linkBudget, such as --frequency 868 --link-budget 137"
                )
            return
        if not self.bases:
            raise InputError(
                "a radio is given, but no bases; expected at least one place where reports must arrive, "
                "under bases or with --bases"
            )
        limits.at_most(limits.RELAYS, sum(relay.count for relay in self.relays), "relays")
        if max(map(len, relay_ids(self)), default=0) > limits.NAME_LENGTH:
            raise InputError(
                "relays: an id is too long once count has numbered it; "
                f"expected at most {limits.NAME_LENGTH} characters in all"
            )
        fields.unique("sensors, relays and bases", [*sensor_ids(self), *relay_ids(self), *base_ids(self)])

    def _check_totals(self) -> None:
        limits.at_most(limits.SENSORS, sum(sensor.count for sensor in self.sensors), "sensors")
        lists = self.zones, self.obstacles, self.sites, self.keep_out
        vertices = sum(each.outline.count(",") + 1 for entries in lists for each in entries if each.outline)
        limits.at_most(limits.VERTICES, vertices, "outline vertices")
        names = {name for zone in self.zones for name in zone.needs}
        names = names.union(*{sensor.capabilities for sensor in self.sensors})
        limits.at_most(limits.CAPABILITIES, len(names), "distinct capabilities")


def site_ids(scenario: Scenario) -> list[str]:
    """Return each site's id, or its index where it has none."""
    return [site.id or str(position) for position, site in enumerate(scenario.sites)]


def zone_ids(scenario: Scenario) -> list[str]:
    """Return each zone's id, or its index where it has none."""
    return [zone.id or str(position) for position, zone in enumerate(scenario.zones)]


def sensor_ids(scenario: Scenario) -> list[str]:
    """Return an id for each sensor of the `stock`."""
    return scenario._sensor_ids.copy()


def base_ids(scenario: Scenario) -> list[str]:
    """Return each base's id. Those that have none are base0, base1 and so on, by their index."""
    return [base.id or f"base{position}" for position, base in enumerate(scenario.bases)]


def relay_kinds(scenario: Scenario) -> list[str]:
    """Return the id of each entry among the relays. Those that have none are relay0, relay1 and so on."""
    return [relay.id or f"relay{position}" for position, relay in enumerate(scenario.relays)]


def relay_ids(scenario: Scenario) -> list[str]:
    """Return an id for each relay of the `relay_stock`."""
    return [
        name if relay.count == 1 else f"{name}-{number}"
        for name, relay in zip(relay_kinds(scenario), scenario.relays, strict=True)
        for number in range(1, relay.count + 1)
    ]


def relay_stock(scenario: Scenario) -> list[Relay]:
    """List the relays one by one, each entry `count` times."""
    return [relay for relay in scenario.relays for _ in range(relay.count)]


def stock(scenario: Scenario) -> list[Sensor]:
    """List the sensors one by one, each entry `count` times. Solvers know a sensor by its index here."""
    return scenario._stock.copy()
