"""What a commander asks when teams are to walk out and put a plan's sensors in place."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, ClassVar

from sensordeploy.model.scenario import DRY_RUN, SEED, TIME_LIMIT
from sensordeploy.model.sensor import ID
from sensordeploy.schema import fields, limits, rules
from sensordeploy.schema.declarations import Field, Unit, check_fields
from sensordeploy.schema.errors import InputError

if TYPE_CHECKING:
    from sensordeploy.geometry.outline import Outline

_SETUP_TIME = rules.number("a number of seconds from 0 to 1,000,000", 0, 1e6, Unit.SECONDS)
_HAZARD_WEIGHT = rules.number("a number from 1 to 10,000", 1, 1e4)


class Outlined:
    """Something on the map whose `outline` is parsed when it is first needed."""

    outline: str | None
    _least_dimension: ClassVar[int]

    @cached_property
    def _outline(self) -> "Outline":
        from sensordeploy.geometry.outline import read_outline

        return read_outline(self.outline, self._least_dimension)


@dataclass(frozen=True, kw_only=True)
class Team:
    """A team of walkers, or `count` alike ones.

    Args:
        x, y: Where it starts and ends, in the plan's coordinate system.
        carry: How many sensors it can carry. When it has put them, it goes back to its start for more.

    Raises:
        InputError: A value is missing or out of range.
    """

    id: Annotated[str | None, ID] = None
    x: Annotated[float, Field(rules.COORDINATE, "With y: where it starts and ends.")]
    y: Annotated[float, Field(rules.COORDINATE, "With x: where it starts and ends.")]
    count: Annotated[
        int, Field(rules.whole(1, limits.TEAMS), "How many alike teams, named id-1, id-2 and so on.")
    ] = 1
    carry: Annotated[
        int | None, Field(rules.whole(1, limits.SENSORS), "How many sensors it carries. When absent, all.")
    ] = None

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True)
class Trail(Outlined):
    """A road or a trail, on which walking is quicker and no slope is too steep.

    Args:
        outline: Lines, or the polygons of paved areas, as WKT or a shapely geometry.

    Raises:
        InputError: The outline cannot be read.
    """

    outline: Annotated[str, Field(rules.OUTLINE, "WKT of lines, or of polygons.")]
    _least_dimension: ClassVar[int] = 1

    def __post_init__(self) -> None:
        check_fields(self)
        _ = self._outline


@dataclass(frozen=True)
class NoGoArea(Outlined):
    """An area that no team enters, or a line that none crosses, such as a river or a fence.

    Args:
        outline: Polygons or lines, as WKT or a shapely geometry.

    Raises:
        InputError: The outline cannot be read.
    """

    outline: Annotated[str, Field(rules.OUTLINE, "WKT of polygons, or of lines.")]
    _least_dimension: ClassVar[int] = 1

    def __post_init__(self) -> None:
        check_fields(self)
        _ = self._outline


@dataclass(frozen=True, kw_only=True)
class Hazard(Outlined):
    """Ground that teams should keep out of: an area, or all that an observer can see.

    Args:
        outline: Polygons, as WKT or a shapely geometry.
        x, y: In place of an outline, where an observer stands.
        radius: How far the observer sees, in metres.
        height: The height of the observer's eyes above the ground, in metres.

    Raises:
        InputError: The hazard has no place or two, or an observer has no radius.
    """

    outline: Annotated[str | None, Field(rules.OUTLINE, "WKT of polygons.")] = None
    x: Annotated[float | None, Field(rules.COORDINATE, "In place of an outline: an observer.")] = None
    y: Annotated[float | None, Field(rules.COORDINATE, "In place of an outline: an observer.")] = None
    radius: Annotated[float | None, Field(rules.LENGTH, "How far the observer sees, in metres.")] = None
    height: Annotated[float, Field(rules.HEIGHT, "The observer's metres above the ground.")] = 2.0
    _least_dimension: ClassVar[int] = 2

    def __post_init__(self) -> None:
        check_fields(self)
        fields.both_or_neither(self.x, self.y)
        if (self.x is None) == (self.outline is None):
            found = "no place is" if self.x is None else "two places are"
            raise InputError(f"{found} given; expected either an outline, or x, y and radius")
        if self.outline is not None:
            _ = self._outline
        elif self.radius is None:
            raise fields.wrong("radius", None, "how many metres can be seen from x and y")


@dataclass(frozen=True, kw_only=True)
class RouteRequest:
    """A request to plan the routes for a stored deployment."""

    id: Annotated[int | None, Field(rules.ID, "The deployment. When absent, the current one.")] = None
    teams: Annotated[Sequence[Team], Field(rules.list_of(Team, limits.TEAMS), "Who walks.")] = ()
    paths: Annotated[Sequence[Trail], Field(rules.list_of(Trail, limits.FEATURES), "Roads and trails.")] = ()
    no_go: Annotated[
        Sequence[NoGoArea], Field(rules.list_of(NoGoArea, limits.FEATURES), "What is never entered.")
    ] = ()
    hazards: Annotated[
        Sequence[Hazard], Field(rules.list_of(Hazard, limits.SITING_SENSORS), "What is best avoided.")
    ] = ()
    setup_time: Annotated[float, Field(_SETUP_TIME, "The seconds that a team spends at each sensor.")] = 600.0
    max_slope: Annotated[float, Field(rules.SLOPE, "Off the paths, steeper ground is never entered.")] = 35.0
    hazard_weight: Annotated[float, Field(_HAZARD_WEIGHT, "A second in a hazard counts as this many.")] = 20.0
    afresh: Annotated[
        bool, Field(rules.FLAG, "Visit every new sensor, not only what changed since the plan's basedOn.")
    ] = False
    time_limit: Annotated[float, TIME_LIMIT] = 10.0
    seed: Annotated[int, SEED] = 0
    dry_run: Annotated[bool, DRY_RUN] = False

    def __post_init__(self) -> None:
        check_fields(self)
        if not self.teams:
            raise fields.wrong("teams", None, "at least one team, with the x and y of its start")
        limits.at_most(limits.TEAMS, sum(team.count for team in self.teams), "teams")
        fields.unique("teams", team_ids(self))
        entries: list[Outlined] = [*self.paths, *self.no_go, *self.hazards]
        outlines = [entry.outline for entry in entries if entry.outline]
        limits.at_most(limits.VERTICES, sum(text.count(",") + 1 for text in outlines), "outline vertices")


def team_ids(request: RouteRequest) -> list[str]:
    """Return an id for each single team, in the order of the request."""
    ids = []
    for index, team in enumerate(request.teams):
        name = team.id or str(index)
        ids += [name] if team.count == 1 else [f"{name}-{number}" for number in range(1, team.count + 1)]
    return ids


def parsed_outline(entry: Outlined) -> "Outline":
    """Return the entry's shape, in the plan's coordinates."""
    return entry._outline
