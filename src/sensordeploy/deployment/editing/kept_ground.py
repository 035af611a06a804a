"""The zone map of the plan that was last edited, kept since the next edit is likely to need it too."""

import threading
from functools import cached_property

import numpy as np
import shapely

from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Shapes

_MOST_BYTES = 50_000_000
"""The size of the projected shapes from which they are all forgotten."""

_of_this_thread = threading.local()
"""Each thread keeps its own ground, since prepared shapes cannot be shared."""


class _RememberingMap(ZoneMap):
    """A zone map that projects each shape only once. On hills, projecting would take most of an edit."""

    @cached_property
    def _projected(self) -> dict[bytes | None, shapely.Geometry | None]:
        return {}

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


def kept_zone_map(scenario: Scenario) -> ZoneMap:
    """Return the scenario's zone map, which is the last one again if the ground is the same."""
    key = scenario.zones, scenario.crs, scenario.obstacles
    if getattr(_of_this_thread, "key", None) != key:
        _of_this_thread.zone_map = _RememberingMap(*key)
        _of_this_thread.key = key
    zone_map: ZoneMap = _of_this_thread.zone_map
    return zone_map
