"""Names of coordinate systems."""

import math
import re
from functools import lru_cache
from typing import TYPE_CHECKING

from sensordeploy.schema import fields
from sensordeploy.schema.declarations import Rule
from sensordeploy.schema.errors import InputError

if TYPE_CHECKING:
    import pyproj

LONGITUDE_LATITUDE = "EPSG:4326"
METRES_PER_DEGREE = 111_320
CRS = Rule("string", lambda _, value: crs_name(value))

# A registered code, plain or as a URN. PROJ strings are not taken: they can name files to read.
_CODE = re.compile(r"(?:urn:ogc:def:crs:)?(?:([a-z_]+):(?:[\d.]*:)?)?(\w+)", re.IGNORECASE | re.ASCII)
_SAME_PLACE = 0.1
"""Two systems are the same if they put a point no more than these metres apart."""
_SHIFT_ACCURACY = 5.0
"""The metres by which the published shifts of one datum differ."""
_ALIASES = {"OGC:CRS84", "EPSG:CRS84", "EPSG:WGS84"}
_NAMES_A_FILE = re.compile(r"PARAMETERFILE|_GRIDS|(grids|init|file|model)\s*=(?!@null)", re.IGNORECASE)


def crs_name(value: object) -> str:
    """Return a system's name as AUTHORITY:CODE. Whatever its axis order, x is east and y north here."""
    match = _CODE.fullmatch(fields.name("crs", value).strip())
    name = f"{match[1] or 'EPSG'}:{match[2]}".upper() if match else ""
    if name in _ALIASES or name == LONGITUDE_LATITUDE:
        return LONGITUDE_LATITUDE
    if not _is_map_system(name):
        raise fields.wrong("crs", value, "a known geographic or projected system, such as EPSG:4326")
    return name


def identified(definition: str) -> str | None:
    """Return the registered name of a system that a file defines, or else its WKT.

    The result is None if the definition is of no use for a map.
    """
    from pyproj.exceptions import CRSError

    if _NAMES_A_FILE.search(definition):
        return None
    try:
        system = _system(definition)
        if len(system.axis_info) > 2:
            system = system.to_2d()
    except CRSError:
        return None
    if system.name.lower().startswith("undefined") or not (system.is_geographic or system.is_projected):
        return None
    return code_of(system) or system.to_wkt()


def code_of(system: "pyproj.CRS") -> str | None:
    """Return the AUTHORITY:CODE that puts every point where this system does, if there is one.

    PROJ also offers near matches, such as the same projection on another datum, hundreds of metres off.
    """
    base = system.source_crs if system.is_bound and system.source_crs else system
    authority = base.to_authority()
    try:
        name = crs_name(":".join(authority)) if authority else None
    except InputError:
        return None
    if name is None:
        return None
    is_same_definition = base.equals(_system(name), ignore_axis_order=True)
    if is_same_definition and not system.is_bound:
        return name
    tolerance = _SHIFT_ACCURACY if is_same_definition else _SAME_PLACE
    return name if _metres_apart(system, name) <= tolerance else None


def _metres_apart(system: "pyproj.CRS", name: str) -> float:
    """Measure how far apart two systems put the same coordinates, amid the registered one's area."""
    import numpy as np
    import pyproj

    from sensordeploy.geometry.transformer import Transformer

    area = _system(name).area_of_use
    if area is None:
        return math.inf
    width = (area.east - area.west) % 360
    centre = area.west + width / 2, (area.south + area.north) / 2
    try:
        coordinates = Transformer(LONGITUDE_LATITUDE, name).forward(np.array([centre]))
        longitude, latitude = Transformer(system, LONGITUDE_LATITUDE).forward(coordinates)[0].tolist()
    except InputError:
        return math.inf
    _, _, metres = pyproj.Geod(ellps="WGS84").inv(*centre, longitude, latitude)
    return float(metres)


def is_registered(system: str) -> bool:
    """Tell whether a system is a name, which a plan can take, and not a whole definition."""
    return bool(_CODE.fullmatch(system))


def is_angular(name: str | None) -> bool:
    """Tell whether a system's coordinates are longitude and latitude."""
    return name == LONGITUDE_LATITUDE or metres_per_unit(name) is None


def utm_name(zone: int, *, south: bool) -> str:
    """Return the name of a UTM zone on WGS 84."""
    return f"EPSG:{(32700 if south else 32600) + zone}"


def utm_zone(name: str | None) -> str | None:
    """Return the zone, such as 32N, if the system is a UTM zone on any datum."""
    return name and _system(name).utm_zone


def metres_per_unit(name: str | None) -> float | None:
    """Return the size of the system's unit, or None where coordinates are angles."""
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
