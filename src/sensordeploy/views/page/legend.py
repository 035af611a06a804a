"""The key to the page's map. Those of its entries that stand for a layer also switch it off and on."""

from collections.abc import Iterator, Sequence
from html import escape

from sensordeploy.deployment.changes import Changes
from sensordeploy.schema.wording import figure
from sensordeploy.views import palette
from sensordeploy.views.page.symbols import CROSS, icon, sensor_icon
from sensordeploy.views.scene import Scene


def legend(scene: Scene, gaps: Sequence[str], changes: Changes | None) -> str:
    """Of what this map shows. Changes are shown at first only after a replan: planned afresh, all moves."""
    layers = {
        "footprints": [_swatch(ink, name, 0.45) for name, ink in scene.colours.items()],
        "gaps": [_swatch(palette.GAPS[name], name) for name in gaps],
        "relief": list(_relief(scene)),
        "obstacles": [_swatch(palette.OBSTACLE, "obstacle")] * bool(len(scene.obstacles)),
        "keep-out": [_key('<rect class="keep-out" x="-6" y="-6" width="12" height="12"/>', "keep out")]
        * bool(len(scene.keep_out)),
        "sites": [_key(f'<circle r="2.5" fill="{palette.SITE}"/>', "site")] * bool(len(scene.sites)),
        "marks": [
            f"<span>{sensor_icon('#fff', standing)}{'already stands' if standing else 'sensor'}</span>"
            for standing in sorted({bool(sensor.standing) for sensor in scene.sensors})
        ],
        "moves": list(_changes(changes)) if changes else [],
    }
    entries = (
        f'<label><input type="checkbox" data-layer="{layer}"'
        f"{' checked' * (layer != 'moves' or scene.deployment.based_on is not None)}>{''.join(keys)}</label>"
        for layer, keys in layers.items()
        if keys
    )
    return f'<div id="legend">{"".join(entries)}</div>'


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
