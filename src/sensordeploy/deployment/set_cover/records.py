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
        *[(name, "i4") for name in ("kind", "mount", "first_dedicable", "end_dedicable")],
    ],
    align=True,
)
"""`ceiling` is the weighted ground that it senses, which bounds its gain. `mount` is -1 if that is free."""
MOUNT = np.dtype([("cost", "f8"), ("sensors", "i8")])
"""A mount is paid for while it carries any `sensors`."""
SENSOR = np.dtype([("x", "f8"), ("y", "f8"), ("candidate", "i4"), ("dedicated_zone", "i4")])
"""A standing sensor has no x here, so that spacing ignores it."""
LAYER = np.dtype([("short", "u8"), ("far", "u8"), ("empty", "u8")])
"""The points that need one more sensor or several, those that need several, and those that have none."""
ZONE = np.dtype([("covered", "f8"), ("wanted", "f8"), ("urgency", "f8"), ("served", "i8")])
"""Up to `wanted`, a square metre is worth `urgency` more. The last entry is for all zones together."""
TALLY = np.dtype(
    [
        *[(name, "i8") for name in ("size", "fixed", "unserved", "excused", "work")],
        ("random", "u8"),
        *[(name, "f8") for name in ("spent", "budget", "steepest", "serving_worth", "guidance")],
        *[(name, "?") for name in ("linear", "stops_when_met", "levelling")],
    ],
    align=True,
)
"""The running totals of a selection, and the settings of its objective.

    size, fixed     There are `size` sensors, of which the first `fixed` have no other candidate.
    steepest        No gain exceeds this multiple of the candidate's ceiling.
    serving_worth   The worth of giving a zone its dedicated sensor.
    guidance        The share of its worth that a point earns on the way to its redundancy.
    linear          A gain is a plain weighted count of points.
    stops_when_met  Moves stop once all that is wanted is covered, with at most `excused` zones unserved.
    levelling       A zone's urgency falls as the zone fills.
"""


class Tables(NamedTuple):
    """The problem, as kernels read it. Threads share it."""

    word: NDArray[Any]
    layer_need: Ints
    kind: NDArray[Any]
    candidate: NDArray[Any]
    words: NDArray[np.uint32]
    masks: Words
    dedicable: NDArray[np.int32]
    curves: NDArray[np.int32]
    """All candidates in several orders (rows) that keep neighbours together. The first goes by kind."""
    ranks: NDArray[np.int32]
    """The index of each candidate (row) on each curve (column)."""
    spacing: float
    shared_dedications: bool
    """Whether any candidate can be dedicated to more than one zone."""


class State(NamedTuple):
    """A set of sensors, what they cover, and what more would be worth. Each thread has its own."""

    tallies: NDArray[Any]
    """The running totals, as an array of one record so that kernels can change them."""
    sensor: NDArray[Any]
    used: Ints
    """The number of chosen sensors of each kind."""
    mount: NDArray[Any]
    depth: Words
    """The binary digits (columns) of the number of sensors that sense each point of each layer (row)."""
    layer: NDArray[Any]
    blind: Words
    weight: Floats
    """The worth of a point of each word."""
    zone: NDArray[Any]
    removed: NDArray[Any]
    """Room for the sensors that a move takes out."""


class MoveSettings(NamedTuple):
    """The settings of the annealing's moves, most of which `parameters.py` explains.

    `heat` is a share of a sensor's loss, or of `typical_loss` if that is less.
    """

    heat: float
    typical_loss: float
    tries: int
    rebuilds: float
    most_removed: int
    gathers: bool
