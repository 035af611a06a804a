"""The bases, relays and links on the page's map, and their keys in its legend."""

from collections.abc import Iterator
from html import escape

from sensordeploy.model.links import GRADES, LinkGrade, graded_links, placed_relays
from sensordeploy.model.plan import Deployment
from sensordeploy.schema.wording import coordinate, figure
from sensordeploy.views import palette
from sensordeploy.views.page.frame import MapFrame
from sensordeploy.views.page.symbols import icon

_HOUSE = "M0-8l8 7h-2v7h-12v-7h-2z"
_DIAMOND = "M0-7.5l6 7.5l-6 7.5l-6-7.5z"
_LINE_WIDTH = 2
_LONGEST_NAME = 30


def radio_shapes(plan: Deployment, frame: MapFrame) -> Iterator[str]:
    """Draw the links, and over them the relays and bases. Each carries its details in a <title>."""
    for link in reversed(graded_links(plan)):
        (x, y), (to_x, to_y) = frame.places(link.ends)
        details = escape(f"Link from {link.name}\nloses {link.loss:.1f} dB\n{link.spare:.1f} dB spare")
        ends = f'x1="{x}" y1="{y}" x2="{to_x}" y2="{to_y}"'
        yield f'<line class="link" {ends} {_stroke(link.grade)}><title>{details}</title></line>'

    def mark(noun: str, name: str, x: float | None, y: float | None, height: float, shape: str) -> str:
        ((left, top),) = frame.places([(x, y)])
        place = f"{coordinate(x, plan.crs)}, {coordinate(y, plan.crs)}"
        details = escape(f"{noun} {name}\nat {place}\nantenna {figure(height)} m high")
        label = f'<text y="-12">{escape(name[:_LONGEST_NAME])}</text>'
        content = f"<title>{details}</title>{shape}{label}"
        return f'<g class="station" transform="translate({left} {top})">{content}</g>'

    for relay in placed_relays(plan):
        noun = "Relay" if relay.assigned else "Unused relay"
        yield mark(noun, relay.id, relay.x, relay.y, relay.height, _relay_shape(is_used=relay.assigned))
    for base in plan.bases:
        yield mark("Base", str(base.id), base.x, base.y, base.height, _base_shape())


def radio_keys(plan: Deployment) -> Iterator[str]:
    """Yield the legend's key for each kind of station and link that the plan has."""
    if plan.bases:
        yield f"<span>{icon(_base_shape())}base</span>"
    for is_used in sorted({relay.assigned for relay in placed_relays(plan)}, reverse=True):
        yield f"<span>{icon(_relay_shape(is_used=is_used))}{'relay' if is_used else 'unused relay'}</span>"
    grades = {link.grade for link in graded_links(plan)}
    for grade in GRADES:
        if grade in grades:
            line = f'<path d="M-8 0h16" {_stroke(grade)}/>'
            yield f"<span>{icon(line)}{grade.description}</span>"


def _stroke(grade: LinkGrade) -> str:
    dashes = " ".join(f"{_LINE_WIDTH * length:g}" for length in grade.dashes) or "none"
    return f'stroke="{grade.colour}" stroke-width="{_LINE_WIDTH}" stroke-dasharray="{dashes}"'


def _base_shape() -> str:
    return f'<path d="{_HOUSE}" fill="{palette.INK}" stroke="#fff"/>'


def _relay_shape(*, is_used: bool) -> str:
    return f'<path d="{_DIAMOND}" fill="{palette.RELAY if is_used else "#fff"}" stroke="{palette.INK}"/>'
