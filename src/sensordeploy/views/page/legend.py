"""The key to the page's map. Those of its entries that stand for a layer also switch it off and on."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape

from sensordeploy.model.changes import Changes
from sensordeploy.schema.wording import figure
from sensordeploy.views import palette
from sensordeploy.views.page.radio_svg import radio_keys
from sensordeploy.views.page.route_layer import route_keys
from sensordeploy.views.page.symbols import CROSS, icon, sensor_icon
from sensordeploy.views.scene import Scene


def legend(scene: Scene, gaps: Sequence[str], changes: Changes | None) -> str:
    """Write the legend, with an entry for each layer that holds anything."""
    obstacle = _swatch(palette.OBSTACLE, "obstacle")
    keep_out = _key('<rect class="keep-out" x="-6" y="-6" width="12" height="12"/>', "keep out")
    site = _key(f'<circle r="2.5" fill="{palette.SITE}"/>', "site")
    layers = {
        "footprints": [_swatch(ink, name, opacity=0.45) for name, ink in scene.colours.items()],
        "gaps": [_swatch(palette.GAPS[name], name) for name in gaps],
        "trees": [_swatch(palette.TREES, "trees and roofs")] if len(scene.under_surface) else [],
        "relief": list(_relief(scene)),
        "obstacles": [obstacle] if len(scene.obstacles) else [],
        "keep-out": [keep_out] if len(scene.keep_out) else [],
        "sites": [site] if len(scene.sites) else [],
        "radio": list(radio_keys(scene.deployment)),
        "routes": list(route_keys(scene.orders)),
        "marks": list(_marks(scene)),
        "moves": list(_changes(changes)) if changes else [],
    }
    # In a plan made afresh nearly every sensor moves, so moves start switched on only after a replan.
    is_replan = scene.deployment.based_on is not None
    entries = [
        _entry(layer, keys, is_on=is_replan or layer != "moves") for layer, keys in layers.items() if keys
    ]
    return f'<div id="legend">{"".join(entries)}</div>'


def comparison_legend(inks: Mapping[str, str], changes: Changes) -> str:
    """Write the legend of two plans compared, whose kinds of ground have these colours."""
    keys = [*(_swatch(ink, name) for name, ink in inks.items()), *_changes(changes)]
    return f'<div id="legend">{"".join(keys)}</div>'


def _entry(layer: str, keys: Sequence[str], *, is_on: bool) -> str:
    checked = " checked" if is_on else ""
    return f'<label><input type="checkbox" data-layer="{layer}"{checked}>{"".join(keys)}</label>'


def _marks(scene: Scene) -> Iterator[str]:
    for standing in sorted({bool(sensor.standing) for sensor in scene.sensors}):
        name = "already stands" if standing else "sensor"
        yield f"<span>{sensor_icon('#fff', standing)}{name}</span>"


def _relief(scene: Scene) -> Iterator[str]:
    if scene.relief:
        interval, _ = scene.relief.contours
        line = f'<path d="M-7 4q4-12 7-4t7-4" fill="none" stroke="{palette.CONTOUR}"/>'
        yield _key(line, f"relief, lines every {figure(interval)} m" if interval else "relief")


def _changes(changes: Changes) -> Iterator[str]:
    if changes.put or changes.moved:
        yield _key('<circle class="new" r="6"/>', "new or moved")
    if changes.lost:
        yield _key(f'<path class="lost" d="{CROSS}"/>', "gone")


def _swatch(ink: str, name: str, opacity: float = 1) -> str:
    style = f'fill="{ink}" fill-opacity="{opacity}" stroke="{ink}"'
    return _key(f'<rect x="-6" y="-6" width="12" height="12" rx="2" {style}/>', name)


def _key(symbol: str, name: str) -> str:
    return f"<span>{icon(symbol)}{escape(name[:40])}</span>"
