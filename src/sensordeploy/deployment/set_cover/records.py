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
ZONE = np.dtype([("covered", "f8"), ("wanted", "f8"), ("slope", "f8"), ("urgency", "f8"), ("served", "i8")])
"""A square metre is worth `slope`, and up to `wanted` also `urgency`. The last entry is for all zones."""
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


WEIGHTED_LAYER = np.dtype(
    [
        *[(name, "u8") for name in ("counted", "weighted", "capped", "short", "tight")],
        *[(name, "f8") for name in ("step", "ceiling")],
        *[(name, "i8") for name in ("word", "zone", "redundancy", "need")],
    ]
)
"""One layer of a word, as the weighting search sees it.

    counted           The points that are wanted and within reach.
    weighted, capped  The points that have any weight, and those that get no heavier.
    short, tight      The points that need more sensors, and those that can spare none, as scores count them.
    step, ceiling     The weight that a point gains at a time, and the most that it may have.
"""
OPTION = np.dtype(
    [
        *[(name, "f8") for name in ("least_price", "full_price")],
        *[(name, "i8") for name in ("enabled", "changed")],
    ]
)
"""A candidate, as the weighting search sees it.


    least_price  What its gain is divided by, if its mount is paid for. It is never 0.
    full_price   Its cost with that of its mount.
    changed      The step at which it was last added or taken out.
"""
SEARCH = np.dtype(
    [
        *[(name, "i8") for name in ("step", "work", "tabu", "kept")],
        *[(name, "f8") for name in ("record", "room")],
        ("by_cost", "?"),
    ],
    align=True,
)
"""The running totals of a weighting search, and its settings.

    work        The work that is not yet in the selection's tally.
    tabu, kept  As in `parameters.py`.
    record      The objective's highest value so far.
    room        The money that a step frees before it adds a sensor. It is 0 unless all cost the same.
"""


class Weights(NamedTuple):
    """The state of a weighting search. Its last four fields are the index, which threads share."""

    search: NDArray[Any]
    """The running totals, as an array of one record."""
    layer: NDArray[Any]
    weight: Floats
    """The weight of each point (column) of each layer (row)."""
    gain: Floats
    """The weight of the short points that each candidate senses."""
    loss: Floats
    """The weight of the tight points that each candidate senses."""
    option: NDArray[Any]
    by_point: bool
    starts: Ints
    candidates: NDArray[np.uint32]
    masks: Words
