"""References in the Military Grid Reference System, such as 32UNC6932862075."""

import re
import warnings
from collections.abc import Sequence
from functools import cache
from typing import Any

from sensordeploy.schema.fields import wrong

_REFERENCE = re.compile(r"(\d{1,2} ?[C-X]|[ABYZ]) ?([A-Z] ?[A-Z]) ?(\d{1,10})(?: (\d{1,5}))?", re.ASCII)


def mgrs_references(places: Sequence[tuple[float | None, float | None]], crs: str | None) -> list[str | None]:
    """Return each place's reference, to the metre. An absent place has none, nor has any on a flat map."""
    if crs is None:
        return [None] * len(places)
    from sensordeploy.geometry.conversion import in_degrees

    return [place and str(_converter().toMGRS(place[1], place[0])) for place in in_degrees(places, crs)]


def is_reference(text: str) -> bool:
    """Tell whether the text has the form of a reference, right or wrong."""
    return bool(_REFERENCE.fullmatch(" ".join(text.upper().split())))


def read_reference(field: str, text: str) -> tuple[float, float]:
    """Return the longitude and latitude of the centre of the square that a reference names."""
    from mgrs.core import MGRSError

    refusal = wrong(field, text, "an MGRS reference such as 32U NC 69328 62075")
    match = _REFERENCE.fullmatch(" ".join(text.upper().split()))
    if not match or not _has_equal_halves(match[3], match[4]):
        raise refusal
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)  # of a square that lies outside its band
            latitude, longitude = _converter().toLatLon(match[0].replace(" ", ""))
    except (MGRSError, RuntimeWarning):
        raise refusal from None
    return longitude, latitude


def _has_equal_halves(digits: str, after_space: str | None) -> bool:
    """Tell whether the easting and the northing have as many digits, written apart or as one number."""
    return len(digits) == len(after_space) if after_space else len(digits) % 2 == 0


@cache
def _converter() -> Any:
    import mgrs

    return mgrs.MGRS()
