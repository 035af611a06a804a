"""Limited-memory BFGS, uphill. Unlike SciPy's it bounds each step, and stops whenever it is told to."""

from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from sensordeploy.numerics.arrays import Floats

_MEMORY = 8
_HALVINGS = 8


def climb(
    evaluate: Callable[[Floats], tuple[float, Floats]], point: Floats, stiffness: Floats, stride: Floats
) -> Iterator[tuple[Floats, float]]:
    """Yields the start and then ever better points, with their values.

    `stiffness` guesses the curvature along each coordinate. No step changes one by over its `stride`.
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
        for _ in range(_HALVINGS):
            ahead = point + length * step
            new_value, new_gradient = evaluate(ahead)
            if new_value > value + 1e-4 * length * slope:
                break
            length *= 0.35
        else:
            return
        moved, turned = ahead - point, gradient - new_gradient
        if (curvature := _dot(moved, turned)) > 1e-4 * length * slope:
            history.append((moved, turned, curvature))
        point, value, gradient = ahead, new_value, new_gradient


def _direction(gradient: Floats, history: deque[tuple[Floats, Floats, float]], stiffness: Floats) -> Floats:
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
    """Not BLAS's, whose threads stall when the other cores are busy."""
    return float((one * other).sum())
