"""A program written against release 1.0.0, which must go on working unchanged: program.py STORE URL."""

import dataclasses
import sys

from sensordeploy import (
    Allocation,
    Client,
    DeployedSensor,
    Deployment,
    InputError,
    Mission,
    Offer,
    Planner,
    Scenario,
    Sensor,
    SensorDeployError,
    Status,
    Tasking,
    Zone,
    assign,
    deploy,
)

store, url = sys.argv[1:]
bridge = Zone("AUDIO", id="bridge", x_min=-64, y_min=0, x_max=0, y_max=64, priority=2)
scenario = Scenario(
    [bridge, {"id": "mill", "needs": ["V"], "xMin": 0, "yMin": 0, "xMax": 64, "yMax": 64}],
    [Sensor("A/V", 32, id="dual", count=2, value=1.5)],
    layout="auto",
    time_limit=5,
    partial=False,
    crs=None,
    seed=1,
    dry_run=False,
)
plan = deploy(scenario)
assert isinstance(plan, Deployment)
assert (plan.status, plan.layout, plan.has_plan, plan.objective) == (Status.OPTIMAL, "grid", True, 18430)
assert sorted((each.zone, each.x, each.y, each.enabled) for each in plan.sensors) == [
    ("bridge", -32, 32, ("AUDIO",)),
    ("mill", 32, 32, ("VIDEO",)),
]
assert [zone.area for zone in plan.zones] == [4096, 4096]
assert Deployment.from_record({"status": "NONE"}).status is Status.NONE

field = Zone(["A"], outline="POLYGON ((0 0, 9 1, 4 8, 0 0))")
covered = deploy(dataclasses.replace(scenario, zones=[field], sensors=[Sensor("A", 25, x=4, y=3)]))
assert (covered.layout, covered.covered_area) == ("cover", covered.zone_area)

rescue = Mission(id="rescue", x=-30, y=30, demand=2, priority=3, needs=("AUDIO",))
offered = Tasking(
    (Mission(id="m", demand=1),), (), (Offer("s", "m", 0.5, 4),), 30, 60, "sum", "ilp", 5, 0.1, 0
)
assert assign(offered).profit == 4
assert (
    assign(Tasking([rescue], [DeployedSensor(id="s", x=-30, y=30, radius=5, capabilities="A")])).profit == 1.5
)

for planner in (Planner(store), Client(url, None)):
    stored = planner.compute_deployment(scenario)
    assert stored.sensors == plan.sensors
    assert planner.get_current_deployment() == planner.get_deployment(stored.id) == stored
    assert planner.get_current_deployment(stored.id).status is Status.UNCHANGED
    assert planner.restore_deployment(id=stored.id) == stored
    assert [each.id for each in planner.list_deployments(1, stored.id + 1)] == [stored.id]
    allocation = planner.assign_missions(Tasking(missions=[rescue]))
    assert isinstance(allocation, Allocation)
    assert [each.mission for each in allocation.assignments] == ["rescue"]

try:
    Sensor("A", -1)
except SensorDeployError as error:
    print("refused" if isinstance(error, InputError) else error)
