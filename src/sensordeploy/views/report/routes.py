"""The report's section on routes: a map of them all, and a page of orders for each team to take along."""

from sensordeploy.ground.orders import (
    TeamOrders,
    bearing_text,
    clock_text,
    distance_text,
    route_summary,
    task_text,
)
from sensordeploy.views.deployment_plot import not_too_oblong
from sensordeploy.views.report.maps import add_map
from sensordeploy.views.report.pages import MUTED, ReportPages
from sensordeploy.views.route_report import ESTIMATES, conventions, place_columns, routes_answer
from sensordeploy.views.scene import Scene

_MOST_STEPS = 4000
"""With more steps than this, which take some eighty pages, the turns are left to the files."""


def routes(pages: ReportPages, scene: Scene, *, mgrs: bool) -> None:
    """Add the section, for a scene that has orders."""
    if not (orders := scene.orders):
        return
    pages.turn()
    pages.heading("Routes")
    pages.paragraph(routes_answer(orders.routes))
    for note in (*orders.routes.notes, ESTIMATES):
        pages.bullet(note)
    if orders.teams:
        pages.y -= 6
        add_map(pages, scene, not_too_oblong(scene.box))
    has_turns = sum(len(team.steps) for team in orders.teams) <= _MOST_STEPS
    for team in orders.teams:
        _team_orders(pages, team, scene.deployment.crs, has_turns=has_turns, mgrs=mgrs)


def _team_orders(
    pages: ReportPages, team: TeamOrders, crs: str | None, *, has_turns: bool, mgrs: bool
) -> None:
    pages.turn()
    pages.heading(f"Orders for {team.title}")
    pages.paragraph(f"{route_summary(team.route).capitalize()}.")
    how = (
        "Each row's bearing and distance lead to it from the row above."
        if has_turns
        else "The turns are too many to list, so bearings are as the crow flies. Walk by the GPX or the CSV."
    )
    pages.paragraph(f"{how} {conventions(crs)}", 7.5, colour=MUTED)
    steps = team.steps if has_turns else team.halts
    courses = team.courses(steps)
    pages.table(
        {
            ">Step": [str(number) if has_turns else "" for number in range(len(steps))],
            ">Bearing": [bearing_text(course.bearing) for course in courses],
            ">Distance": [distance_text(course.metres) for course in courses],
            ">Time": [clock_text(step.arrival) for step in steps],
            **place_columns(team, steps, crs, mgrs=mgrs),
            "Do": list(map(task_text, steps)),
            "How": list(map(team.details, steps)),
        }
    )
