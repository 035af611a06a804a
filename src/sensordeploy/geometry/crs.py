"""Names of coordinate systems."""

import re
from functools import lru_cache
from typing import TYPE_CHECKING

from sensordeploy.schema import fields
from sensordeploy.schema.declarations import Rule

if TYPE_CHECKING:
    import pyproj

LONGITUDE_LATITUDE = "EPSG:4326"
METRES_PER_DEGREE = 111_320
CRS = Rule("string", lambda _, value: crs_name(value))

# A registered code, plain or as a URN. PROJ strings are not taken: they can name files to read.
_CODE = re.compile(r"(?:urn:ogc:def:crs:)?(?:([a-z_]+):(?:[\d.]*:)?)?(\w+)", re.IGNORECASE | re.ASCII)
_ALIASES = {"OGC:CRS84", "EPSG:CRS84", "EPSG:WGS84"}


def crs_name(value: object) -> str:
    """The system as AUTHORITY:CODE. Whatever its registered axis order, x is east and y north here."""
    match = _CODE.fullmatch(fields.name("crs", value).strip())
    name = f"{match[1] or 'EPSG'}:{match[2]}".upper() if match else ""
    if name in _ALIASES or name == LONGITUDE_LATITUDE:
        return LONGITUDE_LATITUDE
    if not _is_map_system(name):
        raise fields.wrong("crs", value, "a known geographic or projected system, such as EPSG:4326")
    return name


def metres_per_unit(name: str | None) -> float | None:
    """The size of the system's unit, or None where coordinates are angles."""
    if name is None:
        return 1.0
    system = _system(name)
    return None if system.is_geographic else system.axis_info[0].unit_conversion_factor


def _is_map_system(name: str) -> bool:
    from pyproj.exceptions import CRSError

    try:
        return _system(name).is_geographic or _system(name).is_projected
    except CRSError:
        return False


@lru_cache(maxsize=16)
def _system(name: str) -> "pyproj.CRS":
    import pyproj

    return pyproj.CRS.from_user_input(name)
