"""Kernels: the median loss of a radio path over land, by Recommendation ITU-R P.1812.

The loss is that of free space (section 4.2) plus delta-Bullington diffraction (4.3). Bullington's
construction replaces all that is in the way by one knife edge. That is too hopeful over smooth ground, so the
method adds whatever a smooth, round Earth loses beyond what the same construction makes of it.

Lengths here are in metres, where the Recommendation has kilometres along the path.
"""

import math
from functools import partial
from typing import NamedTuple

from sensordeploy.numerics.arrays import Floats
from sensordeploy.numerics.compiled import kernel

EFFECTIVE_RADIUS = 4 / 3 * 6_371_000
"""The radius of an Earth over which radio waves run straight, in the standard atmosphere."""
SHORTEST_PATH = 1.0
"""Antennas that are closer together count as this many metres apart."""
LOWEST_MAST = 0.01
_PERMITTIVITY = 22.0
_CONDUCTIVITY = 0.003
"""The conductivity of land, in siemens a metre."""

_vectorised = partial(kernel, fastmath=True)

Horizons = tuple[float, float, float]
"""All that Bullington's construction needs to know of the points of a profile.

Each point rises above the straight line between the antennas, by less than 0 if it is clear of that line.
These are the greatest rise over the distance to the start, the same to the end, and the greatest signed
square of the rise over the product of both distances.
"""
CLEAR: Horizons = (-1e30, -1e30, -1e30)


class Wave(NamedTuple):
    """The signal, and the Earth over which it travels."""

    gigahertz: float
    is_vertical: bool = True
    earth_radius: float = EFFECTIVE_RADIUS


class Span(NamedTuple):
    """The straight line between two antennas: its level length, and the height above sea of each end."""

    length: float
    start: float
    end: float


@_vectorised
def profile_loss(
    wave: Wave, span: Span, distances: Floats, ground: Floats, tops: Floats, horizons: Horizons
) -> float:
    """Return the loss in dB along a profile, whose first and last points lie under the antennas.

    `tops` is the ground with its clutter. `horizons` may hold further points, such as the tops of walls.
    """
    for point in range(1, len(distances) - 1):
        horizons = with_point(horizons, wave, span, distances[point], tops[point])
    over_smooth = _over_smooth_earth(span, distances, ground)
    smooth_horizons = CLEAR
    for point in range(1, len(distances) - 1):
        smooth_horizons = with_point(smooth_horizons, wave, over_smooth, distances[point], 0.0)
    excess = _spherical_earth_loss(wave, over_smooth) - _bullington_loss(wave, span, smooth_horizons)
    return least_loss(wave, span, horizons) + max(excess, 0.0)


@_vectorised
def least_loss(wave: Wave, span: Span, horizons: Horizons) -> float:
    """Return a loss that the path has at least. Further points of its profile can only add to it."""
    kilometres = math.hypot(span.length, span.end - span.start) / 1000
    free_space = 92.4 + 20 * math.log10(wave.gigahertz * kilometres)
    return free_space + _bullington_loss(wave, span, horizons)


@_vectorised
def with_point(horizons: Horizons, wave: Wave, span: Span, before: float, height: float) -> Horizons:
    """Add to the horizons a point of that height above sea, which lies `before` metres along the path."""
    after = span.length - before
    bulge = before * after / (2 * wave.earth_radius)
    rise = height + bulge - (span.start * after + span.end * before) / span.length
    scaled = rise / (before * after)
    return (
        max(horizons[0], scaled * after),
        max(horizons[1], scaled * before),
        max(horizons[2], scaled * abs(rise)),
    )


@_vectorised
def _bullington_loss(wave: Wave, span: Span, horizons: Horizons) -> float:
    """Return the loss over the one knife edge that stands for the whole profile (4.3.1)."""
    from_start, from_end, nearest = horizons
    fresnel = 2 * span.length / _wavelength(wave)
    # Where the line is blocked, the edge lies where the two horizons cross.
    is_blocked = from_start > 0
    nu = math.sqrt(fresnel * from_start * from_end) if is_blocked else -math.sqrt(fresnel * abs(nearest))
    if nu <= -0.78:
        return 0.0
    knife_edge = 6.9 + 20 * math.log10(math.hypot(nu - 0.1, 1) + nu - 0.1)
    return knife_edge + (1 - math.exp(-knife_edge / 6)) * (10 + 0.02 * span.length / 1000)


@_vectorised
def _over_smooth_earth(span: Span, distances: Floats, ground: Floats) -> Span:
    """Return the span with its heights above a line that is fitted to the ground (Attachment 1, 5.6).

    The line is that of least squares, lowered by the highest obstruction.
    """
    length = span.length
    area = 0.0
    moment = 0.0
    for point in range(1, len(distances)):
        near, far = distances[point - 1], distances[point]
        area += (far - near) * (ground[point] + ground[point - 1])
        moment += (far - near) * (ground[point] * (2 * far + near) + ground[point - 1] * (far + 2 * near))
    at_start = (2 * area * length - moment) / length**2
    at_end = (moment - area * length) / length**2

    highest = 0.0
    from_start = 0.0
    from_end = 0.0
    for point in range(1, len(distances) - 1):
        before = distances[point]
        after = length - before
        rise = ground[point] - (span.start * after + span.end * before) / length
        highest = max(highest, rise)
        from_start = max(from_start, rise / before)
        from_end = max(from_end, rise / after)
    if highest > 0:
        at_start -= highest * from_start / (from_start + from_end)
        at_end -= highest * from_end / (from_start + from_end)
    start = span.start - min(at_start, ground[0])
    end = span.end - min(at_end, ground[-1])
    return Span(length, max(start, LOWEST_MAST), max(end, LOWEST_MAST))


@_vectorised
def _spherical_earth_loss(wave: Wave, span: Span) -> float:
    """Return the loss by diffraction round a smooth Earth, above which the span's heights are (4.3.2)."""
    length, start, end = span
    radius = wave.earth_radius
    grazing_radius = (length / (math.sqrt(start) + math.sqrt(end))) ** 2 / 2
    if grazing_radius >= radius:
        return _first_term_loss(wave, span, radius)

    # Find where the line comes nearest to the Earth, and how near.
    lean = (start - end) / (start + end)
    bend = length**2 / (4 * radius * (start + end))
    angle = math.acos(min(max(1.5 * lean * math.sqrt(3 * bend / (bend + 1) ** 3), -1.0), 1.0))
    shift = 2 * math.sqrt((bend + 1) / (3 * bend)) * math.cos((math.pi + angle) / 3)
    before = length * (1 + shift) / 2
    after = length - before
    clearance = (
        (start - before**2 / (2 * radius)) * after + (end - after**2 / (2 * radius)) * before
    ) / length
    needed = 17.456 * math.sqrt(abs(before * after) * _wavelength(wave) / length / 1000)
    if clearance >= needed:
        return 0.0
    return (1 - clearance / needed) * max(_first_term_loss(wave, span, grazing_radius), 0.0)


@_vectorised
def _first_term_loss(wave: Wave, span: Span, earth_radius: float) -> float:
    """Return the first term of the series for diffraction round an Earth of that radius (4.3.3)."""
    frequency = wave.gigahertz
    radius = earth_radius / 1000
    conduction = 18 * _CONDUCTIVITY / frequency
    admittance = (
        0.036 / (radius * frequency) ** (1 / 3) / math.sqrt(math.hypot(_PERMITTIVITY - 1, conduction))
    )
    if wave.is_vertical:
        admittance *= math.hypot(_PERMITTIVITY, conduction)
    beta = (1 + 1.6 * admittance**2 + 0.67 * admittance**4) / (1 + 4.5 * admittance**2 + 1.53 * admittance**4)

    distance = 21.88 * beta * (frequency / radius**2) ** (1 / 3) * span.length / 1000
    if distance >= 1.6:
        distance_gain = 11 + 10 * math.log10(distance) - 17.6 * distance
    else:
        distance_gain = -20 * math.log10(distance) - 5.6488 * distance**1.425
    per_metre = 0.9575 * beta**2 * (frequency**2 / radius) ** (1 / 3)
    least_gain = 2 + 20 * math.log10(admittance)
    start_gain = max(_height_gain(per_metre * span.start), least_gain)
    end_gain = max(_height_gain(per_metre * span.end), least_gain)
    return float(-distance_gain - start_gain - end_gain)


@_vectorised
def _height_gain(height: float) -> float:
    """Return the gain of an antenna at that normalised height."""
    if height > 2:
        return 17.6 * math.sqrt(height - 1.1) - 5 * math.log10(height - 1.1) - 8
    return 20 * math.log10(height + 0.1 * height**3)


@_vectorised
def _wavelength(wave: Wave) -> float:
    return 0.2998 / wave.gigahertz
