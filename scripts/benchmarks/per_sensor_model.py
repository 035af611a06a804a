"""The grid layout with one Boolean for each sensor and zone, as in the thesis.

It shares no code with the product: the benchmark's peer, and the tests' oracle.
"""

from typing import Any, NamedTuple

from ortools.sat.python import cp_model

_SCALE = 100
"""Makes weights of up to one decimal whole, with a charge of 1."""


class Outcome(NamedTuple):
    """CP-SAT's verdict, and the objective if it has a plan."""

    status: str
    objective: float | None


def solve_per_sensor(
    scenario: dict[str, Any], seconds: float, served: int | None = None, charge: float = 1
) -> Outcome:
    """`served` zones must get a sensor: by default all. Each sensor is charged a power of ten."""
    scale = max(_SCALE, round(1 / charge))
    zones = scenario["zones"]
    sensors = [sensor for sensor in scenario["sensors"] for _ in range(sensor.get("count", 1))]
    model = cp_model.CpModel()
    goes: list[list[cp_model.IntVar]] = [[] for _ in sensors]
    gains, is_served = [], []
    for zone in zones:
        width, height = zone["xMax"] - zone["xMin"], zone["yMax"] - zone["yMin"]
        squares = []
        for choices, sensor in zip(goes, sensors, strict=True):
            side = 2 * sensor["radius"]
            if set(zone["needs"]) <= set(sensor["capabilities"]) and side <= min(width, height):
                choices.append(model.new_bool_var(""))
                squares.append((side, choices[-1]))
                weight = zone.get("priority", 1) * sensor.get("value", 1)
                gains.append(round(scale * (weight * side**2 - charge)) * choices[-1])
        for cell in {side for side, _ in squares}:
            taken = sum((side // cell) ** 2 * chosen for side, chosen in squares if side >= cell)
            model.add(taken <= int(width // cell) * int(height // cell))
        is_served.append(model.new_bool_var(""))
        model.add_bool_or([~is_served[-1], *(chosen for _, chosen in squares)])
    for choices in goes:
        model.add_at_most_one(choices)
    model.add(sum(is_served) >= (len(zones) if served is None else served))
    model.maximize(sum(gains))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    status = solver.status_name(solver.solve(model))
    return Outcome(status, solver.objective_value / scale if status in ("OPTIMAL", "FEASIBLE") else None)
