"""The mission benchmark's dense problems, where every job must be assigned at the least cost."""

import csv
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import fmean, median

from scripts.benchmarks.missions_measures import Figure
from scripts.benchmarks.missions_peers import cp_sat, highs
from sensordeploy.files.orlib import read_orlib
from sensordeploy.missions.formulation import formulate
from sensordeploy.missions.solve import assign
from sensordeploy.missions.tasking import Tasking

_SECONDS = 10
_MOST_GAP = {"c": 0.5, "d": 1.2, "e": 0.5}
"""Percent above the record, by a problem's type."""
_PEERS = {"HiGHS": highs, "CP-SAT": cp_sat}


def dense(folder: Path, names: list[str] | None) -> Iterator[Figure]:
    """Gaps are percent above the best known cost, and infinite where a job is left out."""
    table = []
    for row in csv.DictReader((folder / "best-known.csv").read_text().splitlines()):
        name = Path(row["file"]).stem
        if names and name not in names:
            continue
        [tasking] = read_orlib(folder / row["file"])
        costs = _our_cost(tasking), *_peers_costs(tasking)
        gaps = [100 * (cost / float(row["best_known_cost"]) - 1) for cost in costs]
        table.append(gaps)
        most = _MOST_GAP[name[0]]
        yield Figure(f"{name}: gap of `best`", _beside_peers(gaps), f"at most {most}%", gaps[0] <= most)
    for what, average in ("mean", fmean), ("median", median):
        ours, *theirs = gaps = [average(column) for column in zip(*table, strict=True)]
        yield Figure(f"Dense: {what} gap of `best`", _beside_peers(gaps), "below both", ours < min(theirs))


def _our_cost(tasking: Tasking) -> float:
    """Posed as profit = K − cost, with K ten times the largest cost."""
    constant = 10 * max(offer.profit or 0 for offer in tasking.offers)
    offers = tuple(replace(offer, profit=constant - (offer.profit or 0)) for offer in tasking.offers)
    allocation = assign(replace(tasking, offers=offers, time_limit=_SECONDS))
    return math.inf if allocation.idle else constant * len(allocation.assignments) - allocation.profit


def _peers_costs(tasking: Tasking) -> Iterator[float]:
    problem = formulate(tasking)
    for peer in _PEERS.values():
        chosen = peer(replace(problem, profit=-problem.profit), _SECONDS, every_sensor=True)
        yield problem.earned(chosen) if chosen.any() else math.inf


def _beside_peers(gaps: list[float]) -> str:
    theirs = ", ".join(f"{name} {gap:.3f}%" for name, gap in zip(_PEERS, gaps[1:], strict=True))
    return f"{gaps[0]:.3f}% ({theirs})"
