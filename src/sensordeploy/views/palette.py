"""One colour for each set of enabled capabilities, the same in every view."""

from collections.abc import Iterable
from itertools import cycle

from sensordeploy.deployment.plan import PlannedSensor

BLIND = "#d7301f"
# After Okabe and Ito's set, which colour-blind readers can tell apart.
_USUAL = {"AUDIO": "#0072b2", "VIDEO": "#e69f00", "AUDIO/VIDEO": "#009e73", "INFRARED": "#cc79a7"}
_OTHERS = ("#56b4e9", "#7b52ab", "#8c6d31", "#b5b02a", "#17a2a2", "#666666")


def label(sensor: PlannedSensor) -> str:
    return "/".join(sensor.enabled or ())


def colours(sensors: Iterable[PlannedSensor]) -> dict[str, str]:
    """By label, in the order for a legend."""
    others = cycle(_OTHERS)
    return {name: _USUAL.get(name) or next(others) for name in sorted(set(map(label, sensors)))}
