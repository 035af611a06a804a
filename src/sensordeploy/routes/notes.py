"""What a commander is told of the routes, and of what no route can reach."""

from collections.abc import Iterator, Mapping, Sequence

from sensordeploy.model.route_request import RouteRequest, Team, team_ids
from sensordeploy.model.routes import Route
from sensordeploy.model.scenario import Scenario
from sensordeploy.routes.approach import Hindrance
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import counted, entry_label, figure, listed


def start_refusal(request: RouteRequest, index: int, team: Team, hindrance: Hindrance) -> InputError:
    """Make the error for a team that starts where nobody can stand."""
    faults = {
        "no-go": "lies in a no-go area; expected a start outside it",
        "off the ground": "lies off the plan's elevation; expected a start on it, in the plan's coordinates",
        "steep": f"lies on ground steeper than {figure(request.max_slope)}°; "
        "expected gentler ground, a path, or a higher --max-slope",
    }
    label = entry_label("teams", index, team.id)
    return InputError(f"{label}: its start ({team.x:.10g}, {team.y:.10g}) {faults[hindrance]}")


def far_start_refusal(index: int, team: Team, metres: float) -> InputError:
    """Make the error for a start that lies so far off that its coordinates cannot have been meant."""
    return InputError(
        f"{entry_label('teams', index, team.id)}: its start ({team.x:.10g}, {team.y:.10g}) lies "
        f"{metres / 1000:,.0f} km from the zones; expected x (east) and then y (north), in the plan's system"
    )


def route_notes(
    request: RouteRequest,
    scenario: Scenario,
    routes: Sequence[Route],
    unreached: Mapping[str, Hindrance],
    timed_out: bool,
) -> Iterator[str]:
    """Yield the notes of a result."""
    for hindrance, reason in _reasons(request, scenario).items():
        if names := [name for name, own in unreached.items() if own == hindrance]:
            yield f"No team can reach {listed(names, 50)}: {reason}."
    if not routes:
        if not unreached:
            yield "There is nothing to put in place, so no team walks."
        return
    walking = {route.team for route in routes}
    if idle := [name for name in team_ids(request) if name not in walking]:
        yield f"It would not help to send {counted(len(idle), 'team')}: {listed(idle)}."
    if scenario.elevation is None:
        yield "The plan has no elevation, so the ground is taken to be level."
    if timed_out:
        yield "The search used all its time; a longer --time-limit may find quicker routes."


def _reasons(request: RouteRequest, scenario: Scenario) -> dict[Hindrance, str]:
    too_steep = f"ground steeper than {figure(request.max_slope)}°"
    barriers = {"obstacles": scenario.obstacles, "no-go areas": request.no_go, too_steep: scenario.elevation}
    in_the_way = " or ".join(name for name, given in barriers.items() if given)
    cure = " (see --max-slope and --paths)"
    return {
        "no-go": "in a no-go area",
        "off the ground": "off the elevation",
        "steep": f"on {too_steep}{cure}",
        "cut off": f"no way was found past {in_the_way}{cure if scenario.elevation else ''}",
    }
