"""What a commander asks when the field has changed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from sensordeploy.model.scenario import AUTHOR, DRAFT, DRY_RUN, IF_CURRENT, NAME, SEED, TIME_LIMIT
from sensordeploy.model.sensor import Sensor
from sensordeploy.schema import fields, limits, rules
from sensordeploy.schema.declarations import Field, Rule, check_fields


def _names(field: str, value: Any) -> tuple[str, ...]:
    """Check one name, or a list of them. A name that comes twice counts once."""
    names = value if isinstance(value, list | tuple | set | frozenset) else (value,)
    limits.at_most(limits.SENSORS, len(names), f"names in {field}")
    return tuple(dict.fromkeys(fields.name(field, name) for name in names))


@dataclass(frozen=True, kw_only=True)
class Replan:
    """What `replan_deployment` is asked: to mend a stored plan after the field has changed.

    Args:
        id: The stored deployment to mend. Without it, the current one is mended.
        lost: The ids of the sensors and relays that are gone.
        sensors: New sensors, in the plan's coordinate system.
        moves: How many of the sensors and relays in place may be moved or turned.

    Raises:
        InputError: A value is out of range.
    """

    id: Annotated[int | None, Field(rules.ID, "The deployment to mend. When absent, the current one.")] = None
    lost: Annotated[
        Sequence[str], Field(Rule("string", _names, most=limits.SENSORS), "The ids of sensors that are gone.")
    ] = ()
    sensors: Annotated[Sequence[Sensor], Field(rules.list_of(Sensor, limits.SENSORS), "New sensors.")] = ()
    moves: Annotated[
        int, Field(rules.whole(0, limits.SENSORS), "How many of the sensors in place may be moved or turned.")
    ] = 0
    time_limit: Annotated[float, TIME_LIMIT] = 10.0
    seed: Annotated[int, SEED] = 0
    dry_run: Annotated[bool, DRY_RUN] = False
    if_current: Annotated[int | None, IF_CURRENT] = None
    name: Annotated[str | None, NAME] = None
    author: Annotated[str | None, AUTHOR] = None
    draft: Annotated[bool, DRAFT] = False

    def __post_init__(self) -> None:
        check_fields(self)


def longest_replan(time_limit: float) -> float:
    """Return the seconds that a replan may take in all, if others overtake it and it is done again."""
    return 4 * time_limit + 60
