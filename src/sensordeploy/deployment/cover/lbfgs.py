"""Limited-memory BFGS, uphill. Unlike SciPy's it bounds each step, and stops whenever it is told to."""

from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from sensordeploy.numerics.arrays import Floats
from sensordeploy.numerics.deadline import Deadline

_MEMORY = 8
"""The number of past steps from which the curvature is estimated."""
_BACKTRACKS = 8
_SHRINKING = 0.35
"""The factor by which a step that gained too little is shortened."""
_SUFFICIENT = 1e-4
"""The share of the gain promised by the slope that a step must reach: Armijo's condition."""


def climb(
    evaluate: Callable[[Floats], tuple[float, Floats]],
    point: Floats,
    stiffness: Floats,
    stride: Floats,
    deadline: Deadline,
) -> Iterator[tuple[Floats, float]]:
    """Yield the start and then ever better points, with their values.

    `stiffness` guesses the curvature along each coordinate. No step changes one by more than its `stride`.
    """
    value, gradient = evaluate(point)
    history: deque[tuple[Floats, Floats, float]] = deque(maxlen=_MEMORY)
    while True:
        yield point, value
        step = _direction(gradient, history, stiffness)
        slope = _dot(step, gradient)
        if not slope > 0:
            return
        length = 1 / max(1, float((np.abs(step) / stride).max()))
        for _ in range(_BACKTRACKS):
            if deadline.passed:
                return
            ahead = point + length * step
            new_value, new_gradient = evaluate(ahead)
            if new_value > value + _SUFFICIENT * length * slope:
                break
            length *= _SHRINKING
        else:
            return
        moved = ahead - point
        turned = gradient - new_gradient
        if (curvature := _dot(moved, turned)) > _SUFFICIENT * length * slope:
            history.append((moved, turned, curvature))
        point, value, gradient = ahead, new_value, new_gradient


def _direction(gradient: Floats, history: deque[tuple[Floats, Floats, float]], stiffness: Floats) -> Floats:
    """Multiply the gradient by the estimated inverse curvature, by the two-loop recursion."""
    weights = []
    for moved, turned, curvature in reversed(history):
        weights.append(_dot(moved, gradient) / curvature)
        gradient = gradient - weights[-1] * turned
    step = gradient / stiffness
    if history:
        _, turned, curvature = history[-1]
        step *= curvature / _dot(turned, turned / stiffness)
    for (moved, turned, curvature), weight in zip(history, reversed(weights), strict=True):
        step += (weight - _dot(turned, step) / curvature) * moved
    return step


def _dot(one: Floats, other: Floats) -> float:
    """Return the dot product without BLAS, whose threads stall when the other cores are busy."""
    return float((one * other).sum())
