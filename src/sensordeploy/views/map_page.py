"""The read-only map page. It is whole in itself, and its policy forbids loading anything else."""

import base64
import hashlib
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files

from sensordeploy.deployment.plan import Deployment, Summary
from sensordeploy.schema.wording import percent, square_metres
from sensordeploy.views import captions, palette

_STYLE, _SCRIPT = (
    files(__package__).joinpath(f"map_page.{kind}").read_text("utf-8") for kind in ("css", "js")
)
_MOST_ZONES = 500


def _allowed(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


CONTENT_SECURITY_POLICY = (
    f"default-src 'none'; style-src {_allowed(_STYLE)}; script-src {_allowed(_SCRIPT)}; "
    "connect-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'"
)


def map_page(
    deployment: Deployment | None, is_current: bool, history: Sequence[Summary], wsdl: str, tag: str
) -> str:
    """`tag` is the page's ETag, with which its script asks whether anything has changed."""
    if deployment is None:
        title = "No deployment yet"
        main = "<p>This page will show the first plan as soon as one is stored.</p>"
    else:
        title = f"{captions.name(deployment)}: {deployment.status}"
        main = f"{_map(deployment, is_current)}<aside>{_zones(deployment)}{_history(history)}</aside>"
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · sensordeploy</title><link rel="icon" href="data:,"><style>{_STYLE}</style></head>
<body><div id="page" data-tag="{escape(tag)}">
<header><h1>{title}</h1><a href="{escape(wsdl)}">WSDL</a></header><main>{main}</main></div>
<p id="offline" role="status" hidden>The service does not answer. This plan may be out of date.</p>
<div id="details" role="tooltip" hidden></div><script>{_SCRIPT}</script></body></html>"""


def _map(deployment: Deployment, is_current: bool) -> str:
    from sensordeploy.views.map_svg import MOST_DISCS, MapSvg

    drawing = MapSvg(deployment)
    notes = list(deployment.notes)
    if sum(sensor.assigned for sensor in deployment.sensors) > MOST_DISCS:
        notes.append(f"Only the {MOST_DISCS:,} largest sensors are drawn.")
    keys = drawing.colours | ({"blind": palette.BLIND} if drawing.shows_blind else {})
    legend = "".join(
        f'<li><svg viewBox="0 0 2 2"><circle cx="1" cy="1" r="1" fill="{ink}"/></svg>{escape(name)}</li>'
        for name, ink in keys.items()
    )
    earlier = "" if is_current else '<p class="note">This is not <a href=".">the current deployment</a>.</p>'
    facts = f"{captions.coverage(deployment)} · {captions.method(deployment)}"
    remarks = "".join(f'<p class="note">{escape(note)}</p>' for note in notes)
    picture = f'{drawing.markup()}<ul id="legend">{legend}</ul>'
    return f"<section>{earlier}<p>{escape(facts)}</p>{picture}{remarks}</section>"


def _zones(deployment: Deployment) -> str:
    zones, heading = deployment.zones, "Coverage per zone"
    if len(zones) > _MOST_ZONES:
        zones = tuple(sorted(zones, key=lambda zone: zone.covered_area / zone.area)[:_MOST_ZONES])
        heading = f"The {_MOST_ZONES} least covered zones"
    rows = (
        (
            escape(zone.id),
            escape("/".join(zone.needs)),
            square_metres(zone.area),
            f"{percent(zone.covered_area, zone.area)} "
            f'<meter value="{zone.covered_area / zone.area:.3f}"></meter>',
        )
        for zone in zones
    )
    return _table("zones", heading, ("Zone", "Needs", "Area", "Covered"), rows)


def _history(history: Sequence[Summary]) -> str:
    rows = (
        (
            f'<a href=".">{each.id}</a> current'
            if each.current
            else f'<a href="?id={each.id}">{each.id}</a>',
            captions.moment(each.created_at),
            f"{each.assigned_count:,}",
            percent(each.covered_area, each.zone_area),
        )
        for each in history
    )
    return _table("history", "History", ("Id", "Created", "Sensors", "Covered"), rows)


def _table(id: str, heading: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{column}</th>" for column in columns)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return f'<h2>{heading}</h2><div class="rows"><table id="{id}"><tr>{head}</tr>{body}</table></div>'
