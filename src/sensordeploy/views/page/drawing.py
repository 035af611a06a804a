"""The parts of the page that take long to make, and never change: a plan's map and its lists."""

import math
from collections.abc import Iterator, Sized
from html import escape

from sensordeploy.deployment.changes import Changes, Move, changes
from sensordeploy.deployment.plan import Deployment, PlannedSensor
from sensordeploy.deployment.plan_map import places_of
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.deployment.zone import corners
from sensordeploy.schema.wording import coordinate, figure, percent
from sensordeploy.views import palette
from sensordeploy.views.page import panels
from sensordeploy.views.page.frame import Frame
from sensordeploy.views.page.legend import legend
from sensordeploy.views.page.map_svg import MapSvg
from sensordeploy.views.page.symbols import sensor_icon
from sensordeploy.views.scene import Scene
from sensordeploy.views.sensor_facts import aim

_MOST_CHANGES = 200


class Drawing:
    """HTML of one deployment. `before` is the one that it is compared with."""

    def __init__(self, deployment: Deployment, scenario: Scenario | None, before: Deployment | None) -> None:
        scene = Scene(deployment, scenario)
        self.frame = Frame(scene.ground.zone_map, scene.size)
        svg = MapSvg(scene, self.frame)
        self.numbers = {scene.sensors[number].id: number for number in svg.drawn}
        """By id, for the sensors on the map: what the page's script knows them by."""
        changed = changes(before, deployment) if before and _share_ground(before, deployment) else None
        self.deployment = deployment
        self.map = svg.markup(changed)
        self.legend = legend(scene, list(svg.gaps), changed)
        self.answer = panels.answer(deployment, list(_left_out(scene, svg)))
        self.changes = self._changes(scene, before, changed) if before and changed else ""
        self.lists = self._sensors(scene) + panels.zones(deployment)

    def _sensors(self, scene: Scene) -> str:
        rows = []
        for number in sorted(self.numbers.values()):
            sensor = scene.sensors[number]
            state = "unused" if not sensor.assigned else "standing" if sensor.standing else ""
            facts = " · ".join(filter(None, (state, _facing(sensor), self._place(sensor))))
            name = f"{sensor_icon(scene.ink(sensor), sensor.standing)}<b>{escape(sensor.id)}</b>"
            rows.append(f'<li><button data-find="{number}">{name}<span>{facts}</span></button></li>')
        spare = len(self.deployment.sensors) - len(scene.sensors)
        search = '<input id="search" type="search" placeholder="Find a sensor" aria-label="Find a sensor">'
        count = f"{len(scene.sensors):,}" + f", and {spare:,} spare" * bool(spare)
        listing = f'{search}<ol id="sensors" class="rows">{"".join(rows)}</ol>'
        return panels.panel("sensors", "Sensors", listing, count)

    def _changes(self, scene: Scene, before: Deployment, changed: Changes) -> str:
        (put, moved, lost, switched), first = changed, slice(_MOST_CHANGES)
        rows = [self._row(each, f"gone from {self._place(each)}", is_gone=True) for each in lost[first]]
        rows += [self._row(each, f"new at {self._place(each)}") for each in put[first]]
        rows += [self._row(move.after, self._moved(scene, move)) for move in moved[first]]
        rows += [self._row(now, f"switched to {palette.label(now) or 'off'}") for _, now in switched[first]]
        was, now = (
            percent(each.covered_area or 0, each.zone_area or 0) for each in (before, self.deployment)
        )
        kinds: dict[str, Sized] = {"gone": lost, "new": put, "moved": moved, "switched": switched}
        summary = ", ".join(f"{len(each):,} {what}" for what, each in kinds.items() if each) or "no changes"
        text = f"Coverage stays at {now}." if was == now else f"Coverage goes from {was} to {now}."
        if len(rows) < sum(map(len, kinds.values())):
            text += f" The first {_MOST_CHANGES} changes of each kind are listed."
        listing = f'<p class="aside">{text}</p><ol id="changes" class="rows">{"".join(rows)}</ol>'
        return panels.panel("changes", f"Since deployment {before.id}", listing, summary)

    def _row(self, sensor: PlannedSensor, text: str, *, is_gone: bool = False) -> str:
        number = None if is_gone else self.numbers.get(sensor.id)
        ((x, y),) = self.frame.places([(sensor.x, sensor.y)])
        leads = f'data-at="{x} {y}"' if number is None else f'data-find="{number}"'
        return f"<li><button {leads}><b>{escape(sensor.id)}</b><span>{escape(text)}</span></button></li>"

    def _moved(self, scene: Scene, move: Move) -> str:
        if metres := math.dist(*places_of(move, scene.ground.zone_map)):
            return f"moved {figure(round(metres) if metres > 10 else metres)} m to {self._place(move.after)}"
        return f"turned to {(move.after.heading or 0) % 360:.0f}°"

    def _place(self, sensor: PlannedSensor) -> str:
        return ", ".join(coordinate(each, self.deployment.crs) for each in (sensor.x, sensor.y))


def _facing(sensor: PlannedSensor) -> str:
    return "" if (heading := aim(sensor)) is None else f"faces {heading % 360:.0f}°"


def _share_ground(one: Deployment, other: Deployment) -> bool:
    """Plans for different places have nothing to compare."""
    first, second = ({(zone.outline, corners(zone)) for zone in plan.zones} for plan in (one, other))
    return one.crs == other.crs and not first.isdisjoint(second)


def _left_out(scene: Scene, svg: MapSvg) -> Iterator[str]:
    if len(svg.drawn) < len(scene.sensors):
        yield f"Only the {len(svg.drawn):,} largest sensors are drawn."
    if not svg.gaps:
        yield "Blind ground is not marked among so many sensors; the GeoJSON has it."
