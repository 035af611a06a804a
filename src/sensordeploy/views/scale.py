"""The length of a scale bar."""

import math

from sensordeploy.schema.wording import figure


def scale_bar(map_width: float) -> tuple[float, str]:
    """A round number of metres, at most a quarter of the width, and its label."""
    power = 10.0 ** math.floor(math.log10(map_width / 4))
    metres = max((step * power for step in (2, 5) if step * power <= map_width / 4), default=power)
    return metres, f"{figure(metres / 1000)} km" if metres >= 1000 else f"{figure(metres)} m"
