"""A UTM zone as people write it: with its latitude band, as in 32U, or with its hemisphere."""

import re

from sensordeploy.files.formats.layer import UNSTATED, Basis, System
from sensordeploy.geometry.crs import utm_name, utm_zone
from sensordeploy.schema import fields

ZONE = re.compile(r"(?:UTM ?)?(0?[1-9]|[1-5]\d|60) ?(NORTH|SOUTH|[C-HJ-NP-X])", re.IGNORECASE)
POSITION = re.compile(
    rf"(?P<zone>{ZONE.pattern})[ ,]+(?P<x>\d{{6,7}}(?:\.\d+)?) ?m?E?[ ,]+(?P<y>\d{{1,8}}(?:\.\d+)?) ?m?N?",
    re.IGNORECASE,
)
_BAND_S = (3.5e6, 4.45e6)
"""The northings of the latitude band S, which lies in the north. Elsewhere an S can only mean south."""


def utm_system(heading: str, zone: str, northing: str, crs: str | None, warnings: set[str]) -> System:
    """Return the system of a position in a UTM zone.

    `crs` is the plan's system. If that is the same zone, the numbers are taken on its datum, and otherwise on
    WGS 84. Assumptions are added to `warnings`.
    """
    plan_zone = utm_zone(crs)
    if plan_zone and zone.removesuffix(".0").lstrip("0") == plan_zone[:-1]:
        return UNSTATED
    if not (match := ZONE.fullmatch(zone)):
        raise fields.wrong(heading, zone or None, "a UTM zone with its band or hemisphere, such as 32U")
    number = int(match[1])
    band = match[2].upper()
    south = band == "SOUTH" or band < "N" or (band == "S" and not _is_in_band_s(northing))
    if band == "S" and not south:
        warnings.add(
            f'UTM zone {number}S is taken as the band north of 32°N; write "{number} south" if it is not'
        )
    if plan_zone == f"{number}{'S' if south else 'N'}":
        return UNSTATED
    return System(Basis.NAMED if crs else Basis.PRESUMED, utm_name(number, south=south))


def _is_in_band_s(northing: str) -> bool:
    digits = re.sub(r"\D", "", northing)[:7]
    return len(digits) == 7 and _BAND_S[0] <= int(digits) <= _BAND_S[1]
