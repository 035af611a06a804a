"""The panels beside the map. All text that is not our own is escaped here."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from sensordeploy.files.plans import EARTHBOUND, SUFFIXES
from sensordeploy.model.plan import Deployment, Summary
from sensordeploy.schema.wording import percent, square_metres
from sensordeploy.views import answers, captions

_MOST_ZONES = 500
_FORMAT_NAMES = {".geojson": "GeoJSON"}


def panel(name: str, heading: str, content: str, count: str = "", *, is_open: bool = True) -> str:
    """Write a panel that folds away under its heading."""
    summary = f'<summary><h2>{heading}</h2><span class="count">{count}</span></summary>'
    return f'<details id="{name}-panel"{" open" if is_open else ""}>{summary}{content}</details>'


def answer(deployment: Deployment, map_notes: Sequence[str]) -> str:
    """Write what the plan achieves, how sure that is, its notes, and the links to its files."""
    share = (deployment.covered_area or 0) / (deployment.zone_area or 1)
    notes = "".join(f'<p class="note">{escape(note)}</p>' for note in (*deployment.notes, *map_notes))
    return (
        f'<div id="answer"><p class="share"><b>{percent(share, 1)}</b> covered'
        f'<meter value="{share:.3f}"></meter></p><p>{escape(answers.answer(deployment))}</p>'
        f'<p class="aside">{" ".join(answers.assurance(deployment))}</p><div id="notes">{notes}</div>'
        f'<p id="downloads">Download {"".join(_downloads(deployment))}</p></div>'
    )


def detections(may_see: bool) -> str:
    """Write the empty panel of detections, which the page's script fills."""
    if not may_see:
        why = "They give players' positions away, so they need the full password."
        return panel("detections", "Detections", f'<p class="aside">{why}</p>', is_open=False)
    rows = '<p id="quiet" class="aside">None so far.</p><ol id="detections" class="rows"></ol>'
    return panel("detections", "Detections", rows)


def zones(deployment: Deployment) -> str:
    """Write the panel of zones. If they are too many, it lists the least covered."""
    numbers = list(range(len(deployment.zones)))
    count = f"{len(numbers):,}"
    if len(numbers) > _MOST_ZONES:
        shares = [zone.covered_area / zone.area for zone in deployment.zones]
        numbers = sorted(numbers, key=shares.__getitem__)[:_MOST_ZONES]
        count = f"the {_MOST_ZONES} least covered of {count}"
    rows = (_zone_row(deployment, number) for number in numbers)
    return panel("zones", "Zones", _table("zones", ("Zone", "Needs", "Area", "Covered"), rows), count)


def _zone_row(deployment: Deployment, number: int) -> Sequence[str]:
    zone = deployment.zones[number]
    covered = percent(zone.covered_area, zone.area)
    if zone.target:
        covered += f" of {captions.target(zone.target)}"
    return (
        f'<button data-zone="{number}">{escape(zone.id)}</button>',
        escape(captions.needs(zone, deployment)),
        square_metres(zone.area),
        f'{covered} <meter value="{zone.covered_area / zone.area:.3f}"></meter>',
    )


def history(summaries: Sequence[Summary]) -> str:
    """Write the panel of stored deployments, each with a link to its own page."""
    rows = map(_history_row, summaries)
    return panel("history", "History", _table("history", ("Id", "Created (UTC)", "Sensors", "Covered"), rows))


def _history_row(summary: Summary) -> Sequence[str]:
    if summary.current:
        link = f'<a href=".">{summary.id}</a> current'
    else:
        link = f'<a href="?id={summary.id}">{summary.id}</a>{" draft" if summary.draft else ""}'
    return (
        link,
        captions.moment(summary.created_at).removesuffix(" UTC") + _label(summary),
        f"{summary.assigned_count:,}",
        percent(summary.covered_area, summary.zone_area),
    )


def _label(summary: Summary) -> str:
    """Write a plan's name and author on a line of their own, where it has either."""
    words = [summary.name, summary.author and f"by {summary.author}"]
    text = " ".join(filter(None, words))
    return f'<div class="label">{escape(text)}</div>' if text else ""


def _downloads(deployment: Deployment) -> Iterator[str]:
    for suffix in SUFFIXES:
        if deployment.crs or suffix not in EARTHBOUND:
            name = _FORMAT_NAMES.get(suffix, suffix[1:].upper())
            yield f'<a href="plan{suffix}?id={deployment.id}" download>{name}</a>'
    if deployment.crs:
        yield f'<a href="plan.csv?id={deployment.id}&amp;mgrs=1" download>CSV with MGRS</a>'


def _table(id: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{column}</th>" for column in columns)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return f'<div class="rows"><table id="{id}"><tr>{head}</tr>{body}</table></div>'
