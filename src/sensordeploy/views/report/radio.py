"""The report's sections on the radio: where the relays go, and which links to try."""

from sensordeploy.model.links import placed_relays
from sensordeploy.views.radio_tables import link_columns, link_rule, relay_columns
from sensordeploy.views.report.maps import MOST_LISTED, say_if_cut
from sensordeploy.views.report.pages import MUTED, ReportPages
from sensordeploy.views.scene import Scene


def relays(pages: ReportPages, scene: Scene) -> None:
    """List where each relay goes."""
    if count := len(placed_relays(scene.deployment)):
        pages.heading("Schedule of relays", count + 1)
        pages.table(relay_columns(scene.deployment, MOST_LISTED))
        say_if_cut(pages, count, "relays")


def links(pages: ReportPages, scene: Scene) -> None:
    """List the links, the weakest first."""
    plan = scene.deployment
    if plan.links:
        pages.heading("Radio links", len(plan.links) + 2)
        pages.table(link_columns(plan, MOST_LISTED))
        say_if_cut(pages, len(plan.links), "links")
        advice = "Spare is what is left of that. Try the links on the spot, the weakest first."
        pages.paragraph(f"{link_rule(plan)} {advice}", 7.5, colour=MUTED)
