"""The grid layout against one Boolean for each sensor and zone, and the whole command at scale."""

import random
import time
from typing import Any

from scripts.benchmarks.per_sensor_model import solve_per_sensor
from scripts.benchmarks.report import Report, Run, run_deploy
from sensordeploy import Scenario, deploy
from sensordeploy.examples.catalogue import EXAMPLES
from sensordeploy.schema.records import to_record

KINDS = (["AUDIO"], ["VIDEO"], ["AUDIO", "VIDEO"])
PEER_SECONDS = 15
TIME_LIMIT = 10
SEEDS = range(3)


def scenario(sensors: int, zones: int, seed: int = 0, *, all_different: bool = False) -> dict[str, Any]:
    """Every sensor is an entry of its own."""
    draw = random.Random(seed)

    def zone(number: int) -> dict[str, Any]:
        width, height = (
            (draw.uniform(64, 400), draw.uniform(64, 400)) if all_different else [draw.choice((128, 256))] * 2
        )
        x, y = 500 * (number % 100), 500 * (number // 100)
        ground = {"needs": draw.choice(KINDS), "xMin": x, "yMin": y, "xMax": x + width, "yMax": y + height}
        return ground | ({"priority": draw.uniform(1, 10)} if all_different else {})

    stock = [
        {"capabilities": draw.choice(KINDS), "radius": draw.choice((8, 16, 32, 64))} for _ in range(sensors)
    ]
    return {"zones": [zone(number) for number in range(zones)], "sensors": stock}


def against_the_peer(report: Report) -> None:
    deploy(EXAMPLES["easy"]())  # imports are no part of either time
    report.table("Sensors × zones", "Seed", "Ours", "Objective", "Per-sensor model", "Its objective")
    ratios, large = [], []
    for sensors, zones in ((200, 30), (1000, 150)):
        for seed in SEEDS:
            record = scenario(sensors, zones, seed)
            began = time.perf_counter()
            ours = deploy(Scenario(**record))
            between = time.perf_counter()
            peer = solve_per_sensor(record, PEER_SECONDS)
            own, theirs = between - began, time.perf_counter() - between
            found = "none" if peer.objective is None else f"{peer.objective:,.0f}"
            times = (
                f"{ours.status}, {own * 1000:.0f} ms",
                f"{ours.objective:,.0f}",
                f"{peer.status}, {theirs:.1f} s",
            )
            report.row(f"{sensors:,} × {zones}", seed, *times, found)
            if sensors == 200:
                ratios.append(theirs / own)
            else:
                large.append((ours.status == "OPTIMAL", peer.objective is None))
    report.target("200 × 30: least speed-up", f"{min(ratios):.0f}×", "≥ 10×", min(ratios) >= 10)
    proved, lost = map(sum, zip(*large, strict=True))
    report.target("1,000 × 150: ours OPTIMAL", f"{proved} of {len(large)}", "all", proved == len(large))
    report.target("1,000 × 150: the peer finds nothing", f"{lost} of {len(large)}", "all", lost == len(large))


def the_whole_command(report: Report) -> None:
    def least(name: str, record: dict[str, Any], runs: int = 3) -> Run:
        run = min((run_deploy(record) for _ in range(runs)), key=lambda each: each.seconds)
        gap = 1 - run.result["objective"] / run.result["bound"]
        report.row(
            name, run.result["status"], f"{gap:.4%}", f"{run.seconds:.2f} s", f"{run.megabytes:.0f} MB"
        )
        return run

    report.table("`deploy --json`", "Status", "Gap to the bound", "Time", "Peak memory")
    base = least("`base`", to_record(EXAMPLES["base"]()))
    tenth = least("10,000 × 1,000", scenario(10_000, 1000))
    full = least("100,000 × 10,000", scenario(100_000, 10_000))
    varied = least("5,000 × 500, all zones different", scenario(5000, 500, all_different=True), runs=1)

    status = full.result["status"]
    report.target("100,000 × 10,000: status", status, "OPTIMAL", status == "OPTIMAL")
    for name, peer, most in (("a tenth of it", tenth, 12), ("`base`", base, 6)):
        ratio = full.seconds / peer.seconds
        report.target(f"100,000 × 10,000: time ÷ {name}", f"{ratio:.1f}×", f"≤ {most}×", ratio <= most)
    report.target("100,000 × 10,000: memory", f"{full.megabytes:.0f} MB", "< 1 GB", full.megabytes < 1000)
    over = varied.seconds - TIME_LIMIT
    report.target("All zones different: time past the limit", f"{over:+.1f} s", "≤ 2 s", over <= 2)


if __name__ == "__main__":
    report = Report()
    the_whole_command(report)  # first: a child's peak memory counts what its parent held when it began
    against_the_peer(report)
    report.finish()
