"""A plan's radio links as maps and lists show them: with their ends, and graded by their spare decibels."""

import math
from typing import NamedTuple

from sensordeploy.model.plan import Deployment, PlannedRelay, PlannedSensor
from sensordeploy.model.radio import Base


class LinkGrade(NamedTuple):
    """A class of links, by the decibels that they have to spare beyond the margin."""

    name: str
    least_spare: float
    description: str
    colour: str
    dashes: tuple[float, ...]
    """The lengths of a dash and a gap, in widths of the line. A solid line has none."""


GRADES = (
    LinkGrade("strong", 10, "link with 10 dB or more spare", "#0060df", ()),
    LinkGrade("fair", 3, "link with 3 to 10 dB spare", "#6a1b9a", (4, 1.5)),
    LinkGrade("weak", -math.inf, "link with under 3 dB spare", "#e0008a", (1.2, 1.2)),
)


class GradedLink(NamedTuple):
    """A link between two stations of a plan."""

    sender: PlannedSensor | PlannedRelay
    receiver: PlannedSensor | PlannedRelay | Base
    loss: float
    spare: float
    """The decibels by which the loss could grow before it uses any of the margin."""

    @property
    def name(self) -> str:
        return f"{self.sender.id} to {self.receiver.id}"

    @property
    def grade(self) -> LinkGrade:
        return next(grade for grade in GRADES if round(self.spare, 1) >= grade.least_spare)

    @property
    def ends(self) -> list[tuple[float | None, float | None]]:
        """The sender's and the receiver's positions."""
        return [(self.sender.x, self.sender.y), (self.receiver.x, self.receiver.y)]


def graded_links(plan: Deployment) -> list[GradedLink]:
    """Return the plan's links, the weakest first."""
    if plan.radio is None:
        return []
    senders: dict[str | None, PlannedSensor | PlannedRelay] = {sensor.id: sensor for sensor in plan.sensors}
    senders |= {relay.id: relay for relay in plan.relays}
    receivers = senders | {base.id: base for base in plan.bases}
    return [
        GradedLink(
            senders[link.sender], receivers[link.receiver], link.loss, plan.radio.most_loss - link.loss
        )
        for link in sorted(plan.links, key=lambda link: -link.loss)
    ]


def placed_relays(plan: Deployment) -> list[PlannedRelay]:
    """Return the relays that have a place, in use or not."""
    return [relay for relay in plan.relays if relay.x is not None]
