"""Shows that a change of the code's structure has changed no answer.

    python3 scripts/run.py -m scripts.recorded_answers FILE

The first run writes seeded plans and allocations to FILE, for every layout, goal and model. Later runs
compare with it. Only answers that end by proof or convergence are recorded, since only those repeat. They
are not kept in the repository: the last digits of floats, and so the course of a search, vary by processor.
"""

import json
import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from sensordeploy import (
    Allocation,
    DeployedSensor,
    Deployment,
    Elevation,
    Mission,
    Obstacle,
    Offer,
    Planner,
    Replan,
    Scenario,
    Sensor,
    Site,
    Tasking,
    Zone,
    assign,
    deploy,
)
from sensordeploy.missions.tasking import ALGORITHMS
from sensordeploy.schema.records import to_record

Case = tuple[str, Callable[[], Deployment | Allocation]]

_AMPLE_SECONDS = 30
_GOALS = {
    "area": {"budget": 7},
    "cheapest": {"target": 0.6},
    "fairest": {"goal": "fairest", "budget": 7},
    "area-with-target": {"goal": "area", "target": 0.3, "budget": 7},
}


def scenarios() -> Iterator[tuple[str, Scenario]]:
    yard = Zone("V", id="yard", x_min=0, y_min=0, x_max=64, y_max=32, priority=2)
    field = Zone("V", id="field", x_min=64, y_min=0, x_max=128, y_max=64)
    yield "grid", Scenario([yard, field], [Sensor("V", 16, count=4), Sensor("A/V", 8, count=9)])

    stock = [Sensor("V", 21, id="small", count=3, cost=2), Sensor("V", 30, id="large", cost=3)]
    discs = Scenario([yard, field], stock)
    walled = replace(discs, obstacles=[Obstacle("LINESTRING (40 -5, 40 20)")])
    along_lines = replace(walled, sites=[Site(outline="LINESTRING (20 16, 100 30)")])
    poles = [Site(x=x, y=y) for x in (15, 50, 80, 110) for y in (15, 45)]
    for layout, scenario in {
        "cover": discs,
        "poles": replace(walled, sites=poles),
        "siting": along_lines,
    }.items():
        for goal, fields in _GOALS.items():
            yield f"{layout} {goal}", replace(scenario, **fields)
    yield "cover redundancy", replace(discs, redundancy=2, every_zone=False)
    yield "siting every zone", replace(along_lines, every_zone=True, spacing=10)

    heights = [[abs(column - 6) * 2.0 + row for column in range(16)] for row in range(8)]
    valley = Elevation(x_min=-16, y_min=-8, x_max=144, y_max=72, columns=16, rows=8, heights=heights)
    yield "hills", Scenario([yard], [Sensor("V", 30, count=2, field_of_view=90)], elevation=valley)


def taskings() -> Iterator[tuple[str, Tasking]]:
    draw = random.Random(1)
    sensors = [DeployedSensor(x=draw.uniform(0, 150), y=draw.uniform(0, 150)) for _ in range(90)]
    missions = [
        Mission(x=draw.uniform(0, 150), y=draw.uniform(0, 150), demand=draw.uniform(0.3, 2), priority=rank)
        for rank in range(1, 16)
    ]
    field = Tasking(tuple(missions), tuple(sensors))
    for algorithm in ALGORITHMS:
        yield f"sum {algorithm}", replace(field, algorithm=algorithm)
    for model in ("smd", "capped"):
        for algorithm in ("best", "ilp"):
            yield f"{model} {algorithm}", replace(field, model=model, algorithm=algorithm)

    agents = tuple(Mission(id=f"m{number}", demand=45) for number in range(4))
    for name, fraction in {"whole": 0, "fractional": 0.25}.items():
        offers = tuple(
            Offer(f"s{number}", str(agent.id), draw.randint(5, 25) + fraction, draw.randint(10, 50))
            for number in range(16)
            for agent in agents
        )
        yield f"{name} offers", Tasking(agents, offers=offers)


def replanned(scenario: Scenario) -> Deployment:
    with tempfile.TemporaryDirectory() as folder:
        planner = Planner(Path(folder) / "store.sqlite")
        plan = planner.compute_deployment(scenario)
        lost = next(sensor.id for sensor in plan.sensors if sensor.assigned)
        return planner.replan_deployment(
            Replan(lost=[lost], moves=1, time_limit=_AMPLE_SECONDS, dry_run=True)
        )


def cases() -> Iterator[Case]:
    for name, scenario in scenarios():
        scenario = replace(scenario, time_limit=_AMPLE_SECONDS, seed=3)
        yield name, partial(deploy, scenario)
        if name in ("cover area", "poles cheapest"):
            yield f"{name}, replanned", partial(replanned, scenario)
    for name, tasking in taskings():
        yield name, partial(assign, replace(tasking, time_limit=_AMPLE_SECONDS, seed=3))


def main(path: Path, only: str = "") -> int:
    """Return the exit status. `only` picks the cases whose names hold that text."""
    recorded = json.loads(path.read_text()) if path.exists() else {}
    changed = 0
    for name, solve in cases():
        if only not in name:
            continue
        answer = json.loads(json.dumps(to_record(solve())))
        if answer["stoppedBy"] == "timeLimit":
            print(f"{name}: ended by the time limit, so it says nothing", flush=True)
            continue
        outcome = "same" if name in recorded else "recorded"
        before = recorded.setdefault(name, answer)
        if differing := [key for key in before | answer if before.get(key) != answer.get(key)]:
            outcome = f"CHANGED in {', '.join(differing)}"
            changed += 1
        print(f"{name}: {outcome}", flush=True)
        path.write_text(json.dumps(recorded, indent=1))
    return int(changed > 0)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]), *sys.argv[2:]))
