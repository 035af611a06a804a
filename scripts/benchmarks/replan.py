"""What a few moves win back after sensors are lost, against planning afresh."""

import argparse
import math
import random
import warnings
from dataclasses import replace
from pathlib import Path

import shapely

from scripts.benchmarks.report import Report
from sensordeploy import Deployment, InputWarning, Replan, Scenario, Sensor, deploy, read_scenario
from sensordeploy.deployment.replanning.solve import replan
from sensordeploy.ground.plan_map import PlanMap
from sensordeploy.model.changes import changes

SENSORS, LOST, RADIUS = 180, 18, 1000
SEEDS = range(3)
RULES = {"every-zone": True, "free": False}


def share(plan: Deployment) -> float:
    """As shapely measures it."""
    drawn = PlanMap(plan)
    zones = drawn.zone_map.shapes
    sensed = shapely.union_all(drawn.footprints.shapes())
    return float(shapely.area(shapely.intersection(zones, sensed)).sum() / shapely.area(zones).sum())


def ratio(won: float, won_afresh: float) -> float:
    """Any gain beats a fresh plan that wins back nothing."""
    if won_afresh <= 0:
        return math.inf if won > 0 else 0.0
    return won / won_afresh


def with_stock(city: Scenario, count: int) -> Scenario:
    return replace(city, sensors=[Sensor("A", RADIUS, id="mic", count=count)])


def compare(report: Report, city: Scenario) -> None:
    """Three random losses from one plan."""
    scenario, rule = with_stock(city, SENSORS), "A sensor in every zone" if city.every_zone else "Free"
    before, afresh, ratios = deploy(scenario), share(deploy(with_stock(city, SENSORS - LOST))), []
    for seed in SEEDS:
        lost = random.Random(seed).sample([sensor.id for sensor in before.sensors], LOST)
        left = share(replace(before, sensors=tuple(each for each in before.sensors if each.id not in lost)))
        _, after = replan(Replan(lost=lost, moves=LOST), scenario, before)
        ratios.append(ratio(share(after) - left, afresh - left))
        shares = (f"{each:.2%}" for each in (share(before), left, share(after), afresh))
        report.row(rule, *shares, len(changes(before, after).moved), f"{ratios[-1]:.2f}")
    report.target(f"{rule}: the least ratio", f"{min(ratios):.2f}", "≥ 0.5", min(ratios) >= 0.5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder that holds new-orleans.geojson")
    parser.add_argument("--only", choices=RULES)
    arguments, report = parser.parse_args(), Report()
    warnings.simplefilter("ignore", InputWarning)  # of the columns that are not used
    city = read_scenario(zones=arguments.data / "new-orleans.geojson", needs="A")
    report.table("Rule", "Before", "After the loss", "Replanned", "Afresh", "Moved", "Won back ÷ afresh")
    for name in [arguments.only] if arguments.only else RULES:
        compare(report, replace(city, every_zone=RULES[name]))
    report.finish()


if __name__ == "__main__":
    main()
