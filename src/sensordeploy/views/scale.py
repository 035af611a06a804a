"""The length of a scale bar."""

import math

from sensordeploy.schema.wording import figure


def scale_bar(map_width: float) -> tuple[float, str]:
    """Return a round length in metres, at most a quarter of the map's width, and its label."""
    longest = map_width / 4
    power = 10.0 ** math.floor(math.log10(longest))
    metres = max((step * power for step in (2, 5) if step * power <= longest), default=power)
    label = f"{figure(metres / 1000)} km" if metres >= 1000 else f"{figure(metres)} m"
    return metres, label
