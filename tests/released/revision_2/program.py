"""A program written against revision 2, which must go on working unchanged: program.py STORE URL.

It writes its files into the working folder.
"""

import dataclasses
import sys
import warnings
from pathlib import Path

from sensordeploy import (
    Client,
    Detection,
    Elevation,
    InputWarning,
    KeepOut,
    Mission,
    Obstacle,
    Planner,
    Replan,
    Scenario,
    Sensor,
    Site,
    Tasking,
    Zone,
    assign,
    deploy,
    plot,
    read_scenario,
    read_tasking,
    write,
    write_curve,
)

warnings.simplefilter("ignore", InputWarning)
store, url = sys.argv[1:]

yard = Zone("VIDEO", id="yard", x_min=0, y_min=0, x_max=40, y_max=20, target=0.9, redundancy=1)
lane = Zone("VIDEO", id="lane", outline="LINESTRING (50 10, 60 10)", width=4)
scenario = Scenario(
    [yard, lane],
    [Sensor("VIDEO", 45, id="camera", count=3, height=3, field_of_view=360, heading=None, cost=120)],
    elevation=Elevation(x_min=-10, y_min=-10, x_max=70, y_max=30, columns=8, rows=4, heights=[[5] * 8] * 4),
    obstacles=[Obstacle("LINESTRING (20 -5, 20 25)", height=10)],
    sites=[Site(id="west", x=10, y=10), Site(id="east", x=30, y=10), Site(id="pond", x=35, y=15)],
    keep_out=[KeepOut("POLYGON ((33 13, 37 13, 37 17, 33 17, 33 13))")],
    spacing=1,
    target_height=1,
    goal="cheapest",
    budget=1000,
    redundancy=1,
    combine=False,
    every_zone=False,
    time_limit=60,
)
assert "VIDEO" in scenario.line_of_sight
assert Sensor("A", 5).radius == 5

plan = deploy(dataclasses.replace(scenario, line_of_sight=["VIDEO"]))
assert (plan.layout, plan.cost, plan.target_met, plan.goal, plan.budget) == (
    "siting",
    240,
    True,
    "cheapest",
    1000,
)
assert sorted(each.site for each in plan.sensors if each.assigned) == ["east", "west"]
assert all(each.footprint and each.height == 3 for each in plan.sensors if each.assigned)
assert plan.cost_bound <= 240
assert plan.stopped_by in ("proof", "convergence")

write(plan, "plan.csv", scenario=scenario, mgrs=False)
plot(plan, "plan.svg", scenario=scenario)
write_curve(plan, "curve.csv", scenario=scenario)
assert Path("curve.csv").read_text("utf-8-sig").startswith("sensors,sensor,cost,coveredArea")

Path("zones.csv").write_text("id,xMin,yMin,xMax,yMax\nyard,0,0,40,20\n")
read = read_scenario(zones="zones.csv", sensors="plan.csv", needs="V", target=0.7)
assert ([zone.id for zone in read.zones], len(read.sensors), read.target) == (["yard"], 3, 0.7)
Path("missions.csv").write_text("id,x,y,demand\nwatch,12,10,1\n")
assert len(assign(read_tasking(missions="missions.csv", model="capped"), plan).assignments) == 1

for planner in (Planner(store), Client(url, None)):
    stored = planner.compute_deployment(scenario)
    assert planner.get_scenario(stored.id) == scenario
    lost = next(each.id for each in stored.sensors if each.site == "west")
    seen = Detection(
        sequence=1,
        deployment=stored.id,
        sensor=lost,
        event="entered",
        time="2026-05-04T18:30:02Z",
        subject="Ada",
    )
    receipt = planner.report_detections("game", [seen, seen])
    assert (receipt.stored, receipt.repeated) == (1, 1)
    assert [each.subject for each in planner.list_detections(stored.id, None, 5, newest=True)] == ["Ada"]
    mended = planner.replan_deployment(
        Replan(id=None, lost=[lost], sensors=[], moves=0, time_limit=60, seed=1)
    )
    assert (mended.based_on, mended.target_met, len(mended.sensors)) == (stored.id, True, 2)
    assert planner.assign_missions(Tasking([Mission(x=12, y=10, demand=1)], model="capped")).assignments
    assert planner.remove_detections("2027-01-01T00:00:00Z", stored.id) == 1

print("done")
