"""The panels beside the map. All text that is not our own is escaped here."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from sensordeploy.deployment.plan import Deployment, Summary
from sensordeploy.files.plans import EARTHBOUND, SUFFIXES
from sensordeploy.schema.wording import percent, square_metres
from sensordeploy.views import answers, captions

_MOST_ZONES = 500
_FORMATS = {".geojson": "GeoJSON"}


def panel(name: str, heading: str, content: str, count: str = "", *, is_open: bool = True) -> str:
    """One that folds away under its heading."""
    summary = f'<summary><h2>{heading}</h2><span class="count">{count}</span></summary>'
    return f'<details id="{name}-panel"{" open" * is_open}>{summary}{content}</details>'


def answer(deployment: Deployment, remarks: Sequence[str]) -> str:
    """What the plan achieves, how sure that is, its notes, and the files to take away."""
    share = (deployment.covered_area or 0) / (deployment.zone_area or 1)
    notes = "".join(f'<p class="note">{escape(note)}</p>' for note in (*deployment.notes, *remarks))
    return (
        f'<div id="answer"><p class="share"><b>{percent(share, 1)}</b> covered'
        f'<meter value="{share:.3f}"></meter></p><p>{escape(answers.answer(deployment))}</p>'
        f'<p class="aside">{" ".join(answers.assurance(deployment))}</p><div id="notes">{notes}</div>'
        f'<p id="downloads">Download {"".join(_downloads(deployment))}</p></div>'
    )


def detections(may_see: bool) -> str:
    """The page's script fills it."""
    if not may_see:
        why = "They give players' positions away, so they need the full password."
        return panel("detections", "Detections", f'<p class="aside">{why}</p>', is_open=False)
    rows = '<p id="quiet" class="aside">None so far.</p><ol id="detections" class="rows"></ol>'
    return panel("detections", "Detections", rows)


def zones(deployment: Deployment) -> str:
    """Where they are too many, the least covered."""
    shown, count = list(enumerate(deployment.zones)), f"{len(deployment.zones):,}"
    if len(shown) > _MOST_ZONES:
        shown = sorted(shown, key=lambda each: each[1].covered_area / each[1].area)[:_MOST_ZONES]
        count = f"the {_MOST_ZONES} least covered of {count}"
    rows = (
        (
            f'<button data-zone="{number}">{escape(zone.id)}</button>',
            escape(captions.needs(zone, deployment)),
            square_metres(zone.area),
            percent(zone.covered_area, zone.area)
            + (f" of {captions.target(zone.target)}" if zone.target else "")
            + f' <meter value="{zone.covered_area / zone.area:.3f}"></meter>',
        )
        for number, zone in shown
    )
    return panel("zones", "Zones", _table("zones", ("Zone", "Needs", "Area", "Covered"), rows), count)


def history(summaries: Sequence[Summary]) -> str:
    """Each links to its own page."""
    rows = (
        (
            f'<a href=".">{each.id}</a> current'
            if each.current
            else f'<a href="?id={each.id}">{each.id}</a>{" draft" * each.draft}',
            captions.moment(each.created_at).removesuffix(" UTC") + _label(each),
            f"{each.assigned_count:,}",
            percent(each.covered_area, each.zone_area),
        )
        for each in summaries
    )
    return panel("history", "History", _table("history", ("Id", "Created (UTC)", "Sensors", "Covered"), rows))


def _label(summary: Summary) -> str:
    """Write a plan's name and author on a line of their own, where it has either."""
    words = [summary.name, summary.author and f"by {summary.author}"]
    text = " ".join(filter(None, words))
    return f'<div class="label">{escape(text)}</div>' if text else ""


def _downloads(deployment: Deployment) -> Iterator[str]:
    for suffix in SUFFIXES:
        if deployment.crs or suffix not in EARTHBOUND:
            name = _FORMATS.get(suffix, suffix[1:].upper())
            yield f'<a href="plan{suffix}?id={deployment.id}" download>{name}</a>'
    if deployment.crs:
        yield f'<a href="plan.csv?id={deployment.id}&amp;mgrs=1" download>CSV with MGRS</a>'


def _table(id: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{column}</th>" for column in columns)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return f'<div class="rows"><table id="{id}"><tr>{head}</tr>{body}</table></div>'
