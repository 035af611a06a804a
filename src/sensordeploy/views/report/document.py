"""Puts the report's sections in order, and writes them as one PDF."""

import io
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages

from sensordeploy.files.output import write_file
from sensordeploy.ground.orders import Orders
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.views import fonts
from sensordeploy.views.report import maps, radio, sections
from sensordeploy.views.report.assumptions import assumptions
from sensordeploy.views.report.pages import ReportPages
from sensordeploy.views.report.routes import routes
from sensordeploy.views.scene import Scene

_SUMMARY = (sections.title, maps.overview, sections.zones, sections.bill)
"""The sections for whoever decides. The assumptions follow them."""
_DETAILS = (sections.schedule, radio.relays, radio.links, maps.sheets)
"""The sections for whoever puts the sensors in place."""
_TRUE_TYPE = 42
"""Matplotlib's number for the kind of embedded font whose text can be searched and copied."""
_PICTURE_DPI = 200
_ROOM_FOR_FOOTPRINTS = 0.06


def write_report(
    path: Path,
    deployment: Deployment,
    scenario: Scenario | None,
    backdrop: str | PathLike[str] | None,
    warnings: Sequence[str],
    orders: Orders | None = None,
    *,
    mgrs: bool = False,
) -> None:
    """Write the report. `warnings` are those about the plan's input, which it lists as assumptions."""
    scene = Scene(deployment, scenario, backdrop, room=_ROOM_FOR_FOOTPRINTS)
    with (
        matplotlib.rc_context({"pdf.fonttype": _TRUE_TYPE, "text.usetex": False}),
        fonts.without_complaints(),
    ):
        pages = ReportPages()
        for section in _SUMMARY:
            section(pages, scene)
        assumptions(pages, scene, warnings)
        for section in _DETAILS:
            section(pages, scene)
        if orders:
            routes(
                pages,
                Scene(deployment, scenario, backdrop, room=_ROOM_FOR_FOOTPRINTS, orders=orders),
                mgrs=mgrs,
            )
        title = sections.title_of(scene.deployment)
        pages.add_footers(title)
        fonts.supply_fonts(pages.figures, path.name)

        content = io.BytesIO()
        metadata = {"Title": title, "Author": scene.deployment.author or "", "Creator": "sensordeploy"}
        with PdfPages(content, metadata=metadata) as pdf:
            for figure in pages.figures:
                pdf.savefig(figure, dpi=_PICTURE_DPI)
    write_file(path, content.getvalue())
