"""Which of the stored detections to list, or to remove."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated

from sensordeploy.detections.detection import MOMENT, StoredDetection
from sensordeploy.schema import limits, rules
from sensordeploy.schema.declarations import Field, check_fields

_DEPLOYMENT = Field(rules.ID, "Only those of this deployment. When absent, of all.")


@dataclass(frozen=True)
class DetectionQuery:
    """The detections to list."""

    deployment: Annotated[int | None, _DEPLOYMENT] = None
    after_id: Annotated[int | None, Field(rules.ID, "Only those with a higher id.")] = None
    limit: Annotated[
        int | None,
        Field(rules.whole(1, 2**31 - 1), f"At most this many. A reply holds at most {limits.DETECTIONS:,}."),
    ] = None
    newest: Annotated[
        bool, Field(rules.FLAG, "Where the limit leaves some out, leave out the oldest ones.")
    ] = False

    def __post_init__(self) -> None:
        check_fields(self)

    @property
    def page_size(self) -> int:
        """The most detections that one call gives."""
        return min(self.limit or limits.DETECTIONS, limits.DETECTIONS)


@dataclass(frozen=True)
class Removal:
    """The detections to remove."""

    before: Annotated[str, Field(MOMENT, "Only those whose time is earlier.")]
    deployment: Annotated[int | None, _DEPLOYMENT] = None

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True)
class Removed:
    """What a removal did."""

    count: Annotated[int, Field(rules.ID, "How many were removed.")]


def all_pages(
    selection: DetectionQuery, page: Callable[[DetectionQuery], list[StoredDetection]]
) -> list[StoredDetection]:
    """Fetch the whole selection, in as many calls of `page` as it takes."""
    wanted = selection.limit or limits.ID
    if selection.newest and wanted > limits.DETECTIONS:  # pages only lead forwards
        return all_pages(replace(selection, limit=None, newest=False), page)[-wanted:]
    found = last = page(selection)
    while len(last) == limits.DETECTIONS and len(found) < wanted:
        rest = selection.limit and wanted - len(found)
        last = page(replace(selection, after_id=found[-1].id, limit=rest))
        found += last
    return found
