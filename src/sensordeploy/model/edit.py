"""What a commander asks when a plan is to be changed by hand."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from sensordeploy.model.scenario import AUTHOR, DRAFT, DRY_RUN, IF_CURRENT, NAME
from sensordeploy.schema import fields, limits, rules
from sensordeploy.schema.declarations import Field, check_fields
from sensordeploy.schema.errors import InputError

LONGEST_EDIT = 60
"""The seconds for which an edit is made again and again, if other plans keep overtaking it."""


@dataclass(frozen=True, kw_only=True)
class Edit:
    """A change to one sensor or relay of a plan.

    Args:
        sensor: The id of the sensor or relay.
        x, y: Its new position. A spare is thereby put in place.
        heading: Its new heading, in degrees clockwise from true north.
        tilt: Its new tilt, in degrees below level.
        remove: Take it out of the plan, so that it is a spare.

    Raises:
        InputError: A value is out of range, or the edit changes nothing.
    """

    sensor: Annotated[str, Field(rules.NAME, "The id of a sensor or a relay.")]
    x: Annotated[float | None, Field(rules.COORDINATE, "With y: its new position.")] = None
    y: Annotated[float | None, Field(rules.COORDINATE, "With x: its new position.")] = None
    heading: Annotated[float | None, Field(rules.HEADING, "Degrees clockwise from true north.")] = None
    tilt: Annotated[float | None, Field(rules.TILT, "Degrees below level.")] = None
    remove: Annotated[bool, Field(rules.FLAG, "Take it out of the plan, so that it is a spare.")] = False

    def __post_init__(self) -> None:
        check_fields(self)
        fields.both_or_neither(self.x, self.y)
        is_changed = any(value is not None for value in (self.x, self.heading, self.tilt))
        if is_changed == self.remove:
            found = "it is both changed and removed" if self.remove else "nothing is changed"
            raise InputError(f"{found}; expected either remove, or any of x and y, heading and tilt")


@dataclass(frozen=True, kw_only=True)
class EditRequest:
    """A request to change a stored plan by hand, and to measure it again."""

    id: Annotated[int | None, Field(rules.ID, "The deployment to edit. When absent, the current one.")] = None
    edits: Annotated[Sequence[Edit], Field(rules.list_of(Edit, limits.EDITS), "The changes, in order.")] = ()
    dry_run: Annotated[bool, DRY_RUN] = False
    if_current: Annotated[int | None, IF_CURRENT] = None
    name: Annotated[str | None, NAME] = None
    author: Annotated[str | None, AUTHOR] = None
    draft: Annotated[bool, DRAFT] = False

    def __post_init__(self) -> None:
        check_fields(self)
