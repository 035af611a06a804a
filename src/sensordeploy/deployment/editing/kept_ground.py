"""The ground of the plan that was last edited, kept since the next edit is likely to need it too."""

import threading
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely

from sensordeploy.ground.zone_map import ZoneMap, zone_map_of
from sensordeploy.model.borrowed_ground import GROUND_FIELDS
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Shapes

if TYPE_CHECKING:
    from sensordeploy.geometry.visibility.landscape import Landscape

_SHAPING_FIELDS = ("zones", "crs", "target_height", *GROUND_FIELDS)
_MOST_BYTES = 50_000_000
"""The size of the projected shapes from which they are all forgotten."""

_of_this_thread = threading.local()
"""Each thread keeps its own ground, since prepared shapes cannot be shared."""


class _RememberingMap(ZoneMap):
    """A zone map that projects each shape only once. On hills, projecting would take most of an edit."""

    def __init__(self, zone_map: ZoneMap) -> None:
        vars(self).update(vars(zone_map))
        self._projected: dict[bytes | None, shapely.Geometry | None] = {}

    def projected(self, given: Shapes) -> Shapes:
        if self.crs is None:
            return given
        known = self._projected
        if sum(len(key or b"") for key in known) > _MOST_BYTES:
            known.clear()
        keys = shapely.to_wkb(given).tolist()
        new = [index for index, key in enumerate(keys) if key not in known]
        known.update(zip((keys[index] for index in new), super().projected(given[new]), strict=True))
        return np.array([known[key] for key in keys], dtype=object)


class KeptGround:
    """A scenario's zones, hills and buildings, in metres."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self.zone_map: ZoneMap = _RememberingMap(zone_map_of(scenario))

    @cached_property
    def landscape(self) -> "Landscape":
        """The hills and buildings, which only a sited plan needs."""
        from sensordeploy.ground.landscape import landscape_of  # which loads numba

        return landscape_of(self._scenario, self.zone_map)


def kept_ground(scenario: Scenario) -> KeptGround:
    """Return the scenario's ground, which is the last one again if nothing that shapes it has changed."""
    reach = max((sensor.radius for sensor in scenario.sensors), default=0)
    key = reach, *(getattr(scenario, field) for field in _SHAPING_FIELDS)
    if getattr(_of_this_thread, "key", None) != key:
        _of_this_thread.ground = KeptGround(scenario)
        _of_this_thread.key = key
    ground: KeptGround = _of_this_thread.ground
    return ground
