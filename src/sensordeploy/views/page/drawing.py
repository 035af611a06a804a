"""The parts of the page that take long to make, and never change: a plan's map and its lists."""

import math
from collections.abc import Iterator, Sized
from html import escape

from sensordeploy.ground.orders import Orders
from sensordeploy.ground.plan_map import places_of
from sensordeploy.model.changes import Changes, Move, changes
from sensordeploy.model.plan import Deployment, PlannedSensor
from sensordeploy.model.routes import Routes
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.zone import corners
from sensordeploy.schema.wording import coordinate, figure, percent
from sensordeploy.views import palette
from sensordeploy.views.page import panels
from sensordeploy.views.page.frame import MapFrame
from sensordeploy.views.page.legend import legend
from sensordeploy.views.page.map_svg import MapSvg
from sensordeploy.views.page.route_layer import routes_panel
from sensordeploy.views.page.symbols import sensor_icon
from sensordeploy.views.scene import Scene
from sensordeploy.views.sensor_facts import aim

_MOST_CHANGES = 200


class PlanDrawing:
    """The HTML of one deployment's map, legend and panels. `before` is the plan to compare it with."""

    def __init__(
        self,
        deployment: Deployment,
        scenario: Scenario | None,
        before: Deployment | None,
        routes: Routes | None = None,
    ) -> None:
        scene = Scene(deployment, scenario, orders=Orders(routes, deployment) if routes else None)
        self.frame = MapFrame(scene.ground.zone_map, scene.size)
        svg = MapSvg(scene, self.frame)
        self.numbers = {scene.sensors[number].id: number for number in svg.drawn}
        """The number by which the page's script knows each sensor on the map, by the sensor's id."""
        changed = changes(before, deployment) if before and _share_a_zone(before, deployment) else None
        self.deployment = deployment
        self.map = svg.markup(changed)
        self.legend = legend(scene, list(svg.gaps), changed)
        self.answer = panels.answer(deployment, list(_left_out(scene, svg)))
        self.changes = self._changes_panel(scene, before, changed) if before and changed else ""
        self.lists = (
            routes_panel(scene.orders, self.frame) + self._sensors_panel(scene) + panels.zones(deployment)
        )

    def _sensors_panel(self, scene: Scene) -> str:
        rows = []
        for number in sorted(self.numbers.values()):
            sensor = scene.sensors[number]
            facts = " · ".join(filter(None, (_state(sensor), _facing(sensor), self._place(sensor))))
            name = f"{sensor_icon(scene.ink(sensor), sensor.standing)}<b>{escape(sensor.id)}</b>"
            rows.append(f'<li><button data-find="{number}">{name}<span>{facts}</span></button></li>')
        spare = len(self.deployment.sensors) - len(scene.sensors)
        search = '<input id="search" type="search" placeholder="Find a sensor" aria-label="Find a sensor">'
        count = f"{len(scene.sensors):,}"
        if spare:
            count += f", and {spare:,} spare"
        listing = f'{search}<ol id="sensors" class="rows">{"".join(rows)}</ol>'
        return panels.panel("sensors", "Sensors", listing, count)

    def _changes_panel(self, scene: Scene, before: Deployment, changed: Changes) -> str:
        kinds: dict[str, Sized] = {
            "gone": changed.lost,
            "new": changed.put,
            "moved": changed.moved,
            "switched": changed.switched,
        }
        counts = [f"{len(sensors):,} {kind}" for kind, sensors in kinds.items() if sensors]
        summary = ", ".join(counts) or "no changes"
        was = _coverage(before)
        now = _coverage(self.deployment)
        text = f"Coverage stays at {now}." if was == now else f"Coverage goes from {was} to {now}."
        if any(len(sensors) > _MOST_CHANGES for sensors in kinds.values()):
            text += f" The first {_MOST_CHANGES} changes of each kind are listed."
        rows = "".join(self._change_rows(scene, changed))
        content = f'<p class="aside">{text}</p><ol id="changes" class="rows">{rows}</ol>'
        return panels.panel("changes", f"Since deployment {before.id}", content, summary)

    def _change_rows(self, scene: Scene, changed: Changes) -> Iterator[str]:
        for sensor in changed.lost[:_MOST_CHANGES]:
            yield self._row(sensor, f"gone from {self._place(sensor)}", is_gone=True)
        for sensor in changed.put[:_MOST_CHANGES]:
            yield self._row(sensor, f"new at {self._place(sensor)}")
        for move in changed.moved[:_MOST_CHANGES]:
            yield self._row(move.after, self._move_text(scene, move))
        for switch in changed.switched[:_MOST_CHANGES]:
            yield self._row(switch.after, f"switched to {palette.label(switch.after) or 'off'}")

    def _row(self, sensor: PlannedSensor, text: str, *, is_gone: bool = False) -> str:
        """Write a row that leads to its sensor on the map, or to its place if it is not drawn."""
        number = None if is_gone else self.numbers.get(sensor.id)
        ((x, y),) = self.frame.places([(sensor.x, sensor.y)])
        leads = f'data-at="{x} {y}"' if number is None else f'data-find="{number}"'
        return f"<li><button {leads}><b>{escape(sensor.id)}</b><span>{escape(text)}</span></button></li>"

    def _move_text(self, scene: Scene, move: Move) -> str:
        if metres := math.dist(*places_of(move, scene.ground.zone_map)):
            return f"moved {figure(round(metres) if metres > 10 else metres)} m to {self._place(move.after)}"
        return f"turned to {(move.after.heading or 0) % 360:.0f}°"

    def _place(self, sensor: PlannedSensor) -> str:
        return ", ".join(coordinate(each, self.deployment.crs) for each in (sensor.x, sensor.y))


def _coverage(plan: Deployment) -> str:
    return percent(plan.covered_area or 0, plan.zone_area or 0)


def _state(sensor: PlannedSensor) -> str:
    if not sensor.assigned:
        return "unused"
    return "standing" if sensor.standing else ""


def _facing(sensor: PlannedSensor) -> str:
    heading = aim(sensor)
    return "" if heading is None else f"faces {heading % 360:.0f}°"


def _share_a_zone(one: Deployment, other: Deployment) -> bool:
    """Tell whether two plans have a zone in common. Plans for different places cannot be compared."""
    first, second = ({(zone.outline, corners(zone)) for zone in plan.zones} for plan in (one, other))
    return one.crs == other.crs and not first.isdisjoint(second)


def _left_out(scene: Scene, svg: MapSvg) -> Iterator[str]:
    """Yield a note for each thing that the map leaves out because the plan is so large."""
    if len(svg.drawn) < len(scene.sensors):
        yield f"Only the {len(svg.drawn):,} largest sensors are drawn."
    if not svg.gaps:
        yield "Blind ground is not marked among so many sensors; the GeoJSON has it."
