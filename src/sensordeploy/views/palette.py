"""The colours of every view. Each set of enabled capabilities has one."""

from collections.abc import Iterable, Sequence
from itertools import cycle

from sensordeploy.model.plan import PlannedSensor

INK = "#1c2430"
ACCENT = "#0072b2"
BLIND = "#e1644f"
TOO_FEW = "#c9a8e0"
GAPS = {"blind": BLIND, "too few sensors": TOO_FEW}
OBSTACLE = "#8b929c"
TREES = "#7fa07a"
KEEP_OUT = "#5b3a8c"
SITE = "#4a5563"
CONTOUR = "#5c4a32"
RELAY = "#00e5ff"
# After Okabe and Ito's set, which colour-blind readers can tell apart.
_USUAL = {"AUDIO": "#0072b2", "VIDEO": "#e69f00", "AUDIO/VIDEO": "#009e73", "INFRARED": "#cc79a7"}
_OTHERS = ("#56b4e9", "#7b52ab", "#8c6d31", "#b5b02a", "#17a2a2", "#666666")
OWN = (
    *("#0072b2", "#e6a800", "#009e73", "#8a63c7", "#56b4e9"),
    *("#8fb31d", "#d276b4", "#a07a3c", "#00b5b8", "#6b7f8c"),
)
"""The colours for sensors that each get their own. Red is left out, since it marks blind ground."""


_TEAMS = ("#d1005b", "#1437b8", "#00703c", "#7a1fa2", "#b34700", "#007c89", "#222222", "#7d6b00")
"""The colours of teams' routes, which are darker than the footprints that they cross."""


def team_colour(index: int) -> str:
    return _TEAMS[index % len(_TEAMS)]


def label(sensor: PlannedSensor) -> str:
    """Name the sensor's enabled capabilities, as in AUDIO/VIDEO."""
    return "/".join(sensor.enabled or ())


def colours(sensors: Iterable[PlannedSensor]) -> dict[str, str]:
    """Return the colour of each label that these sensors have, in the order for a legend."""
    labels = sorted({label(sensor) for sensor in sensors})
    others = cycle(_OTHERS)
    return {name: _USUAL.get(name) or next(others) for name in labels}


def has_own_colours(sensors: Sequence[PlannedSensor]) -> bool:
    """Tell whether each sensor gets a colour of its own.

    A few sensors with one label do, if they have footprints: it would not be plain whose is whose.
    """
    are_few = 1 < len(sensors) <= len(OWN)
    return (
        are_few
        and len({label(sensor) for sensor in sensors}) == 1
        and any(sensor.footprint for sensor in sensors)
    )
