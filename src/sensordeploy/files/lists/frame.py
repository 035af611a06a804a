"""The plan's coordinate system, and which system a file's coordinates are to be converted from."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from sensordeploy.files.formats.layer import Basis, System
from sensordeploy.files.warning import warn
from sensordeploy.geometry.crs import LONGITUDE_LATITUDE, is_angular, is_registered
from sensordeploy.schema.errors import InputError

if TYPE_CHECKING:
    from collections.abc import Sequence

    from sensordeploy.deployment.zone import Zone

Bounds = tuple[float, float, float, float]
"""Least x, least y, greatest x and greatest y."""

_WIDEST_DEGREES = 9
"""A plan reaches 500 km from its centre."""


@dataclass(frozen=True)
class Frame:
    """What every list is converted to."""

    crs: str | None
    is_flagged: bool = False
    """Whether --crs gave it."""
    zones: "Sequence[Zone]" = ()
    """Once they are read."""

    def source_crs(self, source: object, system: System, bounds: Bounds, *, of_zones: bool) -> str | None:
        """The system that these coordinates are really in."""
        if system.basis is Basis.UNSTATED or (system.crs == self.crs and system.basis is not Basis.MISSING):
            return self.crs
        if system.basis is Basis.MISSING:
            return self._when_missing(source)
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
        """Degrees are never relabelled as lengths, nor lengths as degrees."""
        if is_angular(system.crs):
            return _could_be_degrees(bounds) and (not of_zones or extent(bounds) <= _WIDEST_DEGREES)
        is_overruled = system.basis is Basis.LEGACY and self.is_flagged
        return not is_overruled or (is_angular(self.crs) and not _could_be_degrees(bounds))

    def _when_missing(self, source: object) -> str | None:
        if not self.is_flagged:
            raise InputError(
                "it names no coordinate system that we know (a Shapefile does so in its .prj file); "
                "restore that, or give the system with --crs, such as --crs EPSG:4326"
            )
        warn(source, f"it names no coordinate system, so it is taken to be in {self.crs}")
        return self.crs

    def _when_flat(self, source: object, system: System, bounds: Bounds) -> str | None:
        """One of the two is a flat map."""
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
    """What a plan takes from this system, if nothing else names one."""
    return system.crs and (system.crs if is_registered(system.crs) else LONGITUDE_LATITUDE)


def look_like_degrees(bounds: Bounds) -> bool:
    """A flat map starts near its origin, is many metres wide, and often has round numbers."""
    farthest = max(map(abs, bounds))
    is_round = all((4 * each).is_integer() for each in bounds)
    return not is_round and extent(bounds) <= _WIDEST_DEGREES and 3 * extent(bounds) < farthest <= 180


def extent(bounds: Bounds) -> float:
    """The longer side."""
    return max(bounds[2] - bounds[0], bounds[3] - bounds[1])


def _could_be_degrees(bounds: Bounds) -> bool:
    return max(map(abs, bounds)) <= 360
