"""The page as one HTML document. It is whole in itself, and its policy forbids loading anything else."""

import base64
import hashlib
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from typing import TYPE_CHECKING

from sensordeploy.model.plan import Summary
from sensordeploy.views import answers, captions
from sensordeploy.views.page import panels

if TYPE_CHECKING:
    from sensordeploy.views.page.drawing import PlanDrawing


def read_files(*names: str) -> str:
    """Join the text of some of this package's files."""
    return "".join(files(__package__).joinpath(name).read_text("utf-8") for name in names)


def _hash_source(text: str) -> str:
    """Return the words by which a content security policy allows exactly this style or script."""
    digest = hashlib.sha256(text.encode()).digest()
    return f"'sha256-{base64.b64encode(digest).decode()}'"


_STYLE = read_files("style.css")
CONTROLS = read_files("controls.html")
_SCRIPT = read_files("view.js", "gestures.js", "pointing.js", "detections.js", "live.js")

CONTENT_SECURITY_POLICY = (
    f"default-src 'none'; style-src {_hash_source(_STYLE)}; script-src {_hash_source(_SCRIPT)}; "
    "connect-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'"
)


def document(
    drawing: "PlanDrawing | None",
    history: Sequence[Summary],
    *,
    is_current: bool,
    shows_detections: bool,
    may_plan: bool,
    wsdl: str,
    tag: str,
) -> str:
    """Write the page. `tag` is its ETag, with which its script asks whether anything has changed."""
    if drawing is None:
        title = "No deployment yet"
        when = ""
        main = '<p id="waiting">This page will show the first plan as soon as one is current.</p>'
        if history:  # only drafts are stored
            main += panels.history(history)
    else:
        plan = drawing.deployment
        title = escape(f"{captions.name(plan)}: {answers.verdict(plan)}", quote=False)
        when = captions.moment(plan.created_at) if plan.created_at else ""
        if plan.author:
            when += escape(f", by {plan.author}")
        main = _main(drawing, history, is_current, shows_detections)
    planning = _planning_link(drawing) if may_plan else ""
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · sensordeploy</title><link rel="icon" href="data:,"><style>{_STYLE}</style></head>
<body><div id="page" data-tag="{escape(tag)}">
<header><h1>{title}</h1><time>{when}</time><a href="{escape(wsdl)}">WSDL</a>{planning}</header>{main}</div>
<p id="offline" role="status" hidden>The service does not answer. This plan may be out of date.</p>
<div id="details" role="tooltip" hidden></div><script>{_SCRIPT}</script></body></html>"""


def _planning_link(drawing: "PlanDrawing | None") -> str:
    if drawing is None:
        return '<a id="planning" href="planning">Make a plan</a>'
    return f'<a id="planning" href="planning?id={drawing.deployment.id}">Change this plan</a>'


def _main(
    drawing: "PlanDrawing", history: Sequence[Summary], is_current: bool, shows_detections: bool
) -> str:
    earlier = "" if is_current else '<p class="note">This is not <a href=".">the current deployment</a>.</p>'
    viewport = f'<div id="viewport" tabindex="0">{drawing.map}</div>{CONTROLS}'
    aside = drawing.answer + panels.detections(shows_detections) + drawing.changes + drawing.lists
    return (
        f'<main data-id="{drawing.deployment.id}">'
        f'<section>{earlier}<div id="stage">{viewport}</div>{drawing.legend}</section>'
        f"<aside>{aside}{panels.history(history)}</aside></main>"
    )
