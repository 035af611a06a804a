"""The planning page's HTML, styles and scripts, which are the same for every plan."""

from html import escape
from importlib.resources import files

from sensordeploy.views.page.document import CONTROLS, read_files

CONTENT_SECURITY_POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def planning_document(endpoint: str, examples: list[str]) -> str:
    """Write the page. `endpoint` is the SOAP address, relative to the page."""
    buttons = "".join(f'<button data-example="{escape(name)}">{escape(name)}</button>' for name in examples)
    template = files(__package__).joinpath("page.html").read_text("utf-8")
    return template.format(endpoint=escape(endpoint), controls=CONTROLS, examples=buttons)


def planning_files() -> dict[str, str]:
    """Return the text of each script and style sheet by its name. Two come from the watching page."""
    own = {
        file.name: file.read_text("utf-8")
        for file in files(__package__).iterdir()
        if file.name.endswith((".js", ".css"))
    }
    return own | {"zooming.js": read_files("view.js", "gestures.js"), "style.css": read_files("style.css")}
