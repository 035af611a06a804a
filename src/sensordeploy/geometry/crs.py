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
_NAMES_A_FILE = re.compile(r"PARAMETERFILE|_GRIDS|(grids|init|file|model)\s*=(?!@null)", re.IGNORECASE)


def crs_name(value: object) -> str:
    """The system as AUTHORITY:CODE. Whatever its registered axis order, x is east and y north here."""
    match = _CODE.fullmatch(fields.name("crs", value).strip())
    name = f"{match[1] or 'EPSG'}:{match[2]}".upper() if match else ""
    if name in _ALIASES or name == LONGITUDE_LATITUDE:
        return LONGITUDE_LATITUDE
    if not _is_map_system(name):
        raise fields.wrong("crs", value, "a known geographic or projected system, such as EPSG:4326")
    return name


def identified(definition: str) -> str | None:
    """A system as a file defines it: by its registered name if it has one. None if it is of no use."""
    from pyproj.exceptions import CRSError

    if _NAMES_A_FILE.search(definition):
        return None
    try:
        system = _system(definition).to_2d()
    except CRSError:
        return None
    if system.name.lower().startswith("undefined") or not (system.is_geographic or system.is_projected):
        return None
    code = system.to_authority()
    return crs_name(":".join(code)) if code else system.to_wkt()


def is_registered(system: str) -> bool:
    """Whether it is a name, which a plan can take, and not a whole definition."""
    return bool(_CODE.fullmatch(system))


def is_angular(name: str | None) -> bool:
    """Whether coordinates are longitude and latitude."""
    return name == LONGITUDE_LATITUDE or metres_per_unit(name) is None


def utm_name(zone: int, *, south: bool) -> str:
    """On WGS 84."""
    return f"EPSG:{(32700 if south else 32600) + zone}"


def utm_zone(name: str | None) -> str | None:
    """Such as 32N, if the system is a UTM zone on any datum."""
    return name and _system(name).utm_zone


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
