"""What a list of edits does to the relays of a plan, and of its scenario."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sensordeploy.model.edit import Edit
from sensordeploy.model.plan import Deployment, PlannedRelay
from sensordeploy.model.radio import Relay
from sensordeploy.model.scenario import Scenario, relay_kinds
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.wording import quoted


def edited_relays(edits: Sequence[Edit], before: Deployment) -> dict[str, PlannedRelay]:
    """Return each relay that the edits name, by id, as the last of them leaves it. None is assigned yet."""
    relays = {relay.id: relay for relay in before.relays}
    edited: dict[str, PlannedRelay] = {}
    for position, edit in enumerate(edits):
        if edit.sensor in relays:
            with located(f"edits[{position}]"):
                edited[edit.sensor] = _changed(edited.get(edit.sensor, relays[edit.sensor]), edit)
    return edited


def relay_entries(scenario: Scenario, before: Deployment, edited: dict[str, PlannedRelay]) -> Iterator[Relay]:
    """Yield the entries of the relays. One that holds an edited relay is split, and each keeps its id."""
    start = 0
    for kind, entry in zip(relay_kinds(scenario), scenario.relays, strict=True):
        members = before.relays[start : start + entry.count]
        start += entry.count
        if not any(member.id in edited for member in members):
            yield replace(entry, id=kind)
            continue
        for member in members:
            single = replace(entry, id=member.id, count=1)
            if relay := edited.get(member.id):
                single = replace(single, x=relay.x, y=relay.y, pinned=bool(relay.pinned), cost=relay.cost)
            yield single


def _changed(relay: PlannedRelay, edit: Edit) -> PlannedRelay:
    """Move or remove a relay. One that stood is owned already, and so stays free."""
    if edit.heading is not None or edit.tilt is not None:
        raise InputError(
            f"{quoted(relay.id)} is a relay, which cannot be turned; expected x and y, or remove"
        )
    if relay.standing and (edit.x, edit.y) == (relay.x, relay.y):
        return relay
    cost = 0.0 if relay.standing else relay.cost
    pinned = None if edit.remove else True
    return replace(relay, assigned=False, x=edit.x, y=edit.y, cost=cost, standing=None, pinned=pinned)
