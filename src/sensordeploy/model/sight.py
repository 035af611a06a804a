"""Which capabilities need a clear line of sight, and which pass through hills and walls as sound does."""

import re
import shlex
from collections.abc import Iterator

from sensordeploy.model.scenario import USUAL_SIGHTED, Scenario
from sensordeploy.schema.wording import listed, nearest, quoted

_SIGHTED_WORDS = {
    *USUAL_SIGHTED,
    *("EO", "EOIR", "ELECTROOPTICAL", "OPTIC", "OPTRONIC", "VISIBLE", "VISION", "NIGHTVISION", "RGB", "UV"),
    *("PHOTO", "IMAGE", "IMAGER", "IMAGERY", "IMAGING", "IMINT", "TV", "PTZ", "ANPR", "ALPR", "LPR"),
    *("FLIR", "PIR", "NIR", "SWIR", "MWIR", "LWIR", "THERMOGRAPHIC", "MULTISPECTRAL", "HYPERSPECTRAL"),
    *("LASER", "LADAR", "MMWAVE"),
}
_SIGHTED_ENDINGS = ("CAM", "CAMERA", "RADAR", "LIDAR", "VIDEO")
_FIBRE_OPTIC = re.compile(r"FIB(RE|ER)[^A-Z]*OPTIC(AL)?")
"""A buried fibre senses vibration, in spite of its name."""


def needs_sight(scenario: Scenario, capability: str) -> bool:
    """Whether hills and obstacles block the capability.

    A `lineOfSight` that is given means just what it lists. Otherwise any word of the name may show that
    the sensor is optical or a radar, as in THERMAL_CAMERA or IR-CAM.
    """
    if _is_given(scenario):
        return capability in scenario.line_of_sight
    words = re.findall(r"[A-Z]+", _FIBRE_OPTIC.sub("", capability).replace("INFRA-RED", "INFRARED"))
    singulars = [word.removesuffix("S") for word in words]
    return any(word in _SIGHTED_WORDS or word.endswith(_SIGHTED_ENDINGS) for word in singulars)


def sight_notes(scenario: Scenario) -> Iterator[str]:
    """Tell which capabilities were taken to pass through the scenario's hills and obstacles."""
    if not (scenario.elevation or scenario.obstacles):
        return
    if _is_given(scenario):
        yield from (f"{warning}." for warning in unknown_sight_names(scenario))
        return
    needed = sorted({name for zone in scenario.zones for name in zone.needs})
    sighted = [name for name in needed if needs_sight(scenario, name)]
    passing = [name for name in needed if name not in sighted and name != "AUDIO"]
    if passing:
        names = shlex.quote("/".join([*sighted, *passing]))
        yield (
            f"Hills and obstacles were taken not to block {listed(passing, len(passing))}, as with sound. "
            f"If they do, give --line-of-sight {names}."
        )


def unknown_sight_names(scenario: Scenario) -> Iterator[str]:
    """Warn of each name in `lineOfSight` that looks like a slip, since it leaves the hills transparent."""
    if not _is_given(scenario):
        return
    known = {name for zone in scenario.zones for name in zone.needs}
    known.update(*(sensor.capabilities for sensor in scenario.sensors))
    unlisted = sorted(known.difference(scenario.line_of_sight))
    for name in scenario.line_of_sight:
        if name in known or name == "NONE":
            continue
        fault = f"lineOfSight names {quoted(name)}, which no sensor has and no zone needs"
        if guess := nearest(name, unlisted):
            yield f"{fault}; if you meant {quoted(guess)}, correct it, since nothing blocks that now"
        elif unlisted and name not in USUAL_SIGHTED:
            yield f"{fault}; nothing blocks {listed(unlisted)}"


def _is_given(scenario: Scenario) -> bool:
    return scenario.line_of_sight != USUAL_SIGHTED
