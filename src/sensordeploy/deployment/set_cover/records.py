"""The arrays on which the kernels work."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sensordeploy.deployment.set_cover.problem import Words

from sensordeploy.numerics.arrays import Floats, Ints

WORD = np.dtype(
    [("points", "u8"), ("area", "f8"), *[(name, "i4") for name in ("zone", "redundancy", "layer", "layers")]]
)
"""A word has a layer for each need that is counted apart: `layers` of them, from `layer` on."""
KIND = np.dtype([("count", "i8"), ("cost", "f8"), ("standing", "?"), ("options", "i8")], align=True)
"""`options` is the number of its candidates."""
CANDIDATE = np.dtype(
    [
        *[(name, "u8") for name in ("start", "end")],
        *[(name, "f8") for name in ("x", "y", "ceiling")],
        ("enabled", "i8"),
        *[(name, "i4") for name in ("kind", "first_home", "last_home")],
    ],
    align=True,
)
"""`ceiling` is the weighted ground that it senses, which bounds its gain."""
SENSOR = np.dtype([("x", "f8"), ("y", "f8"), ("candidate", "i4"), ("home", "i4")])
"""A standing sensor has no x here, so that spacing passes it over."""
LAYER = np.dtype([("short", "u8"), ("far", "u8"), ("empty", "u8")])
"""The points that need one more sensor or several, those that need several, and those that have none."""
ZONE = np.dtype([("covered", "f8"), ("wanted", "f8"), ("urgency", "f8"), ("served", "i8")])
"""Up to `wanted`, a square metre is worth `urgency` more. The last entry is for all zones together."""
TALLY = np.dtype(
    [
        *[(name, "i8") for name in ("size", "fixed", "unserved", "excused", "work")],
        ("random", "u8"),
        *[(name, "f8") for name in ("spent", "budget", "steepest", "own_sensor", "guidance")],
        *[(name, "?") for name in ("linear", "aims", "levelling")],
    ],
    align=True,
)
"""The first `fixed` of the `size` sensors have no other candidate. No gain exceeds `steepest` times the
ceiling. `own_sensor` is the worth of serving a zone. `guidance` is the share of its worth that a point earns
on the way to its redundancy. `linear` says that a gain is a plain weighted count; `aims`, that moves stop
once all that is wanted is covered, with at most `excused` zones unserved; `levelling`, that a zone's urgency
falls as it fills."""


class Tables(NamedTuple):
    """The problem, as kernels read it. Threads share it."""

    word: NDArray[Any]
    layer_need: Ints
    kind: NDArray[Any]
    candidate: NDArray[Any]
    words: NDArray[np.uint32]
    masks: Words
    homes: NDArray[np.int32]
    curves: NDArray[np.int32]
    """Rows of all candidates, each in an order that keeps neighbours together. The first goes by kind."""
    ranks: NDArray[np.int32]
    """For each candidate, its place on each curve."""
    spacing: float
    shared_homes: bool
    """Whether any candidate can be the own sensor of more than one zone."""


class State(NamedTuple):
    """A set of sensors, what they cover, and what more would be worth. Each thread has its own."""

    tallies: NDArray[Any]
    """One entry."""
    sensor: NDArray[Any]
    used: Ints
    """Of each kind."""
    depth: Words
    """For each layer, the binary digits of the number of sensors that sense each of its 64 points."""
    layer: NDArray[Any]
    blind: Words
    weight: Floats
    """Of a point of each word."""
    zone: NDArray[Any]
    removed: NDArray[Any]
    """Room for the sensors that a move takes out."""


class MoveSettings(NamedTuple):
    """How to move sensors. `heat` is a share of a sensor's loss, or of `typical_loss` if that is less;
    `parameters.py` explains the numbers that follow."""

    heat: float
    typical_loss: float
    tries: int
    rebuilds: float
    most_removed: int
    gathers: bool
