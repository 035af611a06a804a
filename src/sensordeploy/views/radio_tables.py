"""The tables of a plan's relays and links, as the terminal and the report both show them."""

from sensordeploy.model.links import graded_links, placed_relays
from sensordeploy.model.plan import Deployment, PlannedRelay
from sensordeploy.schema.wording import coordinate, counted, figure


def relay_columns(plan: Deployment, most: int) -> dict[str, list[str]]:
    """Return the columns for the first relays that have a place. A heading with > is that of numbers."""
    relays = placed_relays(plan)[:most]
    columns = {
        "Relay": [relay.id for relay in relays],
        ">x": [coordinate(relay.x, plan.crs) for relay in relays],
        ">y": [coordinate(relay.y, plan.crs) for relay in relays],
        ">Height": [f"{figure(relay.height)} m" for relay in relays],
    }
    if any(statuses := [_status(relay) for relay in relays]):
        columns["Status"] = statuses
    return columns


def link_columns(plan: Deployment, most: int) -> dict[str, list[str]]:
    """Return the columns for the weakest links."""
    links = graded_links(plan)[:most]
    return {
        "Link from": [link.sender.id for link in links],
        "To": [str(link.receiver.id) for link in links],
        ">Loss": [f"{link.loss:.1f} dB" for link in links],
        ">Spare": [f"{link.spare:.1f} dB" for link in links],
    }


def spare_relays(plan: Deployment) -> str:
    """Say how many relays have no place, if any."""
    count = len(plan.relays) - len(placed_relays(plan))
    return f"Unused: {counted(count, 'relay')}" if count else ""


def link_rule(plan: Deployment) -> str:
    """Say when a link holds, and so what its spare decibels are."""
    assert plan.radio is not None
    radio = plan.radio
    return (
        f"At {figure(radio.frequency)} MHz a link may lose {figure(radio.most_loss)} dB: the budget of "
        f"{figure(radio.link_budget)} dB less the margin of {figure(radio.margin)} dB."
    )


def _status(relay: PlannedRelay) -> str:
    facts = {"stands": relay.standing, "pinned": relay.pinned, "unused": not relay.assigned}
    return ", ".join(word for word, holds in facts.items() if holds)
