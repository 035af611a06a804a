"""What a commander asks about the plans that are already stored."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from sensordeploy.model.scenario import IF_CURRENT
from sensordeploy.schema import fields, limits, rules
from sensordeploy.schema.declarations import Field, Rule, check_fields

_MOST_IDS = 100_000


def _ids(field: str, value: Any) -> tuple[int, ...]:
    """Check one id or several. An id that comes twice counts once."""
    is_many = isinstance(value, Iterable) and not isinstance(value, str | bytes | dict)
    ids = list(value) if is_many else [value]
    if not ids:
        raise fields.wrong(field, None, "the id of at least one stored deployment")
    limits.at_most(_MOST_IDS, len(ids), field)
    return tuple(dict.fromkeys(fields.deployment_id(field, each) for each in ids))


@dataclass(frozen=True)
class Restoration:
    """A request to make a stored deployment current."""

    id: Annotated[int, Field(rules.ID, "The id of a stored deployment.")]
    if_current: Annotated[int | None, IF_CURRENT] = None
    name: Annotated[
        str | None, Field(rules.NAME, "A new name for the plan. When absent, it keeps its own.", revision=3)
    ] = None
    author: Annotated[
        str | None, Field(rules.NAME, "A new author for the plan. When absent, it keeps its own.", revision=3)
    ] = None

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True)
class DeploymentRemoval:
    """A request to remove stored deployments."""

    ids: Annotated[
        Sequence[int],
        Field(Rule("long", _ids, most=_MOST_IDS), "The stored deployments, but not the current one."),
    ]

    def __post_init__(self) -> None:
        check_fields(self)
