"""The plan's coordinate system, and which system a file's coordinates are to be converted from."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from sensordeploy.files.formats.layer import Basis, DrawingUnit, System
from sensordeploy.files.warning import warn
from sensordeploy.geometry.crs import LONGITUDE_LATITUDE, is_angular, is_registered, metres_per_unit
from sensordeploy.schema.errors import InputError

if TYPE_CHECKING:
    from collections.abc import Sequence

    from sensordeploy.model.zone import Zone

Bounds = tuple[float, float, float, float]
"""A rectangle, as its least x, least y, greatest x and greatest y."""

_WIDEST_DEGREES = 9
"""The widest span of a plan, which reaches 500 km from its centre."""


@dataclass(frozen=True)
class PlanSystem:
    """The coordinate system to which every list is converted."""

    crs: str | None
    """The system's name, or None for a flat map."""
    is_flagged: bool = False
    """Whether the user gave the system with --crs."""
    zones: "Sequence[Zone]" = ()
    """The plan's zones, once they are read."""

    def source_crs(self, source: object, system: System, bounds: Bounds, *, of_zones: bool) -> str | None:
        """Decide which system some coordinates are really in, and warn of what is assumed.

        `system` is what their file says, `bounds` is the rectangle round them, and `of_zones` tells whether
        they are the zones' own.
        """
        if system.basis is Basis.UNSTATED or (system.crs == self.crs and system.basis is not Basis.MISSING):
            return self.crs
        if system.basis is Basis.MISSING:
            return self._when_missing(source, bounds, of_zones)
        if system.basis is Basis.DRAWN:
            return self._when_drawn(source)
        if self.crs is None or system.crs is None:
            return self._when_flat(source, system, bounds)
        if system.basis is Basis.NAMED:
            return system.crs
        believed = self._believes(system, bounds, of_zones)
        if not believed and system.basis is Basis.LEGACY and self.is_flagged:
            warn(source, f"--crs {self.crs} overrules its crs member, {system.crs}, so nothing is converted")
        elif not believed:
            warn(source, f"its coordinates cannot be in {system.crs}, so they are taken to be in {self.crs}")
        elif system.basis is not Basis.PRESUMED and self.is_flagged:
            warn(source, f"its crs is {system.crs}, so its coordinates are converted to {self.crs}")
        return system.crs if believed else self.crs

    def _believes(self, system: System, bounds: Bounds, of_zones: bool) -> bool:
        """Tell whether to believe the file's system. Degrees are never taken as lengths, nor the reverse."""
        if is_angular(system.crs):
            return _could_be_degrees(bounds) and (not of_zones or _fits_a_plan(bounds))
        is_overruled = system.basis is Basis.LEGACY and self.is_flagged
        return not is_overruled or (is_angular(self.crs) and not _could_be_degrees(bounds))

    def _when_missing(self, source: object, bounds: Bounds, of_zones: bool) -> str | None:
        if self.crs is None and not of_zones and not look_like_degrees(bounds):
            warn(source, "it names no coordinate system, so it is taken as metres on the zones' flat map")
            return None
        if not self.is_flagged:
            raise InputError(
                "it names no coordinate system that we know (a Shapefile does so in its .prj file); "
                "restore that, or give the system with --crs, such as --crs EPSG:4326"
            )
        warn(source, f"it names no coordinate system, so it is taken to be in {self.crs}")
        return self.crs

    def _when_drawn(self, source: object) -> str | None:
        if is_angular(self.crs) and not self.is_flagged:
            raise InputError("a drawing names no coordinate system; give its own with --crs")
        warn(source, f"a drawing names no coordinate system, so it is taken to be in {self.crs}")
        return self.crs

    def drawing_scale(self, source: object, unit: DrawingUnit | None, size: float) -> float:
        """Return the factor from a drawing's unit to the plan's. `size` is its longer side, as drawn."""
        own_metres = metres_per_unit(self.crs)
        if own_metres is None:
            return 1.0
        factor = unit.metres / own_metres if unit else 1.0
        if abs(factor - 1) < 1e-5:  # a map in US survey feet is drawn in "feet" too
            factor = 1.0
        if unit is None or factor != 1:
            assumed = f"is drawn in {unit.name}" if unit else "states no unit"
            across = f"is taken to be {size * factor * own_metres:,.6g} m across"
            warn(source, f"it {assumed}, and {across}; if that is wrong, set the drawing's units (INSUNITS)")
        return factor

    def _when_flat(self, source: object, system: System, bounds: Bounds) -> str | None:
        """Decide the system where either the plan or the file is on a flat map."""
        if system.crs is None:
            if not self.is_flagged:
                raise InputError(f"this plan was made on a flat map, which cannot join one in {self.crs}")
            warn(source, f"this plan was made on a flat map; its coordinates are taken to be in {self.crs}")
        elif system.basis is not Basis.PRESUMED or (is_angular(system.crs) and look_like_degrees(bounds)):
            given = "degrees" if is_angular(system.crs) else plan_crs(system)
            raise InputError(
                f"its coordinates are given in {given}; expected lengths, or a crs for the zones, which are "
                f"on a flat map: give theirs, as in --crs {plan_crs(system)}"
            )
        elif is_angular(system.crs):
            warn(source, "its coordinates are taken as metres on the flat map, x before y")
        return self.crs


def plan_crs(system: System) -> str | None:
    """Return the system that a plan takes from a file's, if nothing else names one."""
    return system.crs and (system.crs if is_registered(system.crs) else LONGITUDE_LATITUDE)


def look_like_degrees(bounds: Bounds) -> bool:
    """Tell degrees from a flat map, which starts near its origin, is wide, and often has round numbers."""
    if all((4 * edge).is_integer() for edge in bounds):
        return False
    size = extent(bounds)
    farthest = max(map(abs, bounds))
    return size <= _WIDEST_DEGREES and 3 * size < farthest <= 180


def extent(bounds: Bounds) -> float:
    """Return the length of a rectangle's longer side."""
    west, south, east, north = bounds
    return max(east - west, north - south)


def _fits_a_plan(degrees: Bounds) -> bool:
    """Tell whether bounds in degrees are small enough for one plan.

    Zones on both sides of longitude 180 have bounds that span the globe, so those are measured the short way.
    """
    west, south, east, north = degrees
    width = west + 360 - east if -180 <= west < east <= 180 and east - west > 180 else east - west
    return max(width, north - south) <= _WIDEST_DEGREES


def _could_be_degrees(bounds: Bounds) -> bool:
    return max(map(abs, bounds)) <= 360
