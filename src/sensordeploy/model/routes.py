"""The routes on which teams walk out to put a plan's sensors in place."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Self

from sensordeploy.model.plan import NOTES
from sensordeploy.schema import records, rules
from sensordeploy.schema.declarations import Field, Rule


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A place where a team puts a sensor or a relay."""

    sensor: Annotated[str, Field(rules.TEXT, "The id of the sensor or relay.")]
    arrival: Annotated[float, Field(rules.NUMBER, "Seconds from the start until the team arrives.")]
    vertex: Annotated[int, Field(rules.COUNT, "The vertex of the route's outline here, counted from 0.")]
    fetch_vertex: Annotated[
        int | None, Field(rules.COUNT, "For a sensor that is moved: the vertex at its old place.")
    ] = None
    restock_vertex: Annotated[
        int | None, Field(rules.COUNT, "If the team first goes back for more: the vertex at its start.")
    ] = None
    placed: Annotated[str | None, Field(rules.MOMENT, "When the field reported it placed, if it has.")] = None
    in_place: Annotated[
        bool | None, Field(rules.FLAG, "True if it is already there, and is only set anew.")
    ] = None


@dataclass(frozen=True, kw_only=True)
class Route:
    """One team's walk from its start, past its stops, and back."""

    team: Annotated[str, Field(rules.TEXT, "The id of the team.")]
    stops: Annotated[tuple[Stop, ...], Field(rules.list_of(Stop), "In the order of the walk.")] = ()
    outline: Annotated[str, Field(rules.OUTLINE, "A WKT LineString in the plan's system.")]
    length: Annotated[float, Field(rules.NUMBER, "Metres, measured level.")]
    ascent: Annotated[float, Field(rules.NUMBER, "Metres climbed.")]
    time: Annotated[float, Field(rules.NUMBER, "Seconds until the team is back, with those at its stops.")]
    time_in_hazard: Annotated[float, Field(rules.NUMBER, "The seconds of those that are spent in hazards.")]
    vertex_times: Annotated[
        tuple[float, ...], Field(Rule("double", most=2**31), "When the team arrives at each vertex.")
    ] = ()


@dataclass(frozen=True, kw_only=True)
class Routes:
    """Who walks where to put a plan's sensors and relays in place: the result of `plan_routes`.

    Attributes:
        deployment: The id of the plan.
        time: Seconds until the last team is back, or None if no routes are kept with the plan.
        routes: Each team's stops, line, length and time.
        unreached: The ids of the sensors and relays that no team can reach. The notes say why.
    """

    deployment: Annotated[int | None, Field(rules.ID, "The id of the plan. Absent if none is current.")] = (
        None
    )
    time: Annotated[
        float | None, Field(rules.NUMBER, "Seconds until the last team is back. Absent if none are kept.")
    ] = None
    unreached: Annotated[tuple[str, ...], Field(rules.TEXTS, "The sensors that no team can reach.")] = ()
    notes: Annotated[tuple[str, ...], NOTES] = ()
    routes: Annotated[tuple[Route, ...], Field(rules.list_of(Route), "One for each team that walks.")] = ()

    @classmethod
    def from_record(cls, record: records.Record) -> Self:
        """Make routes from the dictionary that `routes --json` prints."""
        return records.restore(cls, record)


def with_progress(routes: Routes, placed: Mapping[str, str]) -> Routes:
    """Mark the stops whose sensors are in place, given when each was placed."""

    def marked(route: Route) -> Route:
        stops = tuple(replace(stop, placed=placed.get(stop.sensor)) for stop in route.stops)
        return replace(route, stops=stops)

    return replace(routes, routes=tuple(map(marked, routes.routes))) if placed else routes
