"""The page as one HTML document. It is whole in itself, and its policy forbids loading anything else."""

import base64
import hashlib
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from typing import TYPE_CHECKING

from sensordeploy.deployment.plan import Summary
from sensordeploy.views import answers, captions
from sensordeploy.views.page import panels

if TYPE_CHECKING:
    from sensordeploy.views.page.drawing import Drawing


def _read(*names: str) -> str:
    return "".join(files(__package__).joinpath(name).read_text("utf-8") for name in names)


def _allowed(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


_STYLE, _CONTROLS = _read("style.css"), _read("controls.html")
_SCRIPT = _read("view.js", "gestures.js", "pointing.js", "detections.js", "live.js")

CONTENT_SECURITY_POLICY = (
    f"default-src 'none'; style-src {_allowed(_STYLE)}; script-src {_allowed(_SCRIPT)}; "
    "connect-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'"
)


def document(
    drawing: "Drawing | None",
    history: Sequence[Summary],
    *,
    is_current: bool,
    shows_detections: bool,
    wsdl: str,
    tag: str,
) -> str:
    """`tag` is the page's ETag, with which its script asks whether anything has changed."""
    if drawing is None:
        title, when = "No deployment yet", ""
        main = '<p id="waiting">This page will show the first plan as soon as one is current.</p>'
        main += panels.history(history) if history else ""  # of drafts
    else:
        plan = drawing.deployment
        title = escape(f"{captions.name(plan)}: {answers.verdict(plan)}", quote=False)
        when = captions.moment(plan.created_at) if plan.created_at else ""
        when += escape(f", by {plan.author}") if plan.author else ""
        main = _main(drawing, history, is_current, shows_detections)
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · sensordeploy</title><link rel="icon" href="data:,"><style>{_STYLE}</style></head>
<body><div id="page" data-tag="{escape(tag)}">
<header><h1>{title}</h1><time>{when}</time><a href="{escape(wsdl)}">WSDL</a></header>{main}</div>
<p id="offline" role="status" hidden>The service does not answer. This plan may be out of date.</p>
<div id="details" role="tooltip" hidden></div><script>{_SCRIPT}</script></body></html>"""


def _main(drawing: "Drawing", history: Sequence[Summary], is_current: bool, shows_detections: bool) -> str:
    earlier = "" if is_current else '<p class="note">This is not <a href=".">the current deployment</a>.</p>'
    viewport = f'<div id="viewport" tabindex="0">{drawing.map}</div>{_CONTROLS}'
    aside = drawing.answer + panels.detections(shows_detections) + drawing.changes + drawing.lists
    return (
        f'<main data-id="{drawing.deployment.id}">'
        f'<section>{earlier}<div id="stage">{viewport}</div>{drawing.legend}</section>'
        f"<aside>{aside}{panels.history(history)}</aside></main>"
    )
