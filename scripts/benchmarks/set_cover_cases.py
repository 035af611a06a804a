"""The set-covering problems of Beasley's OR-Library, read from its files and posed for our search."""

import csv
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from sensordeploy.deployment.set_cover.problem import (
    WORD_BITS,
    Candidates,
    Kinds,
    SampleWords,
    SetCoverProblem,
)
from sensordeploy.model.goal import Goal


class CoveringCase(NamedTuple):
    """Rows that must each be covered by a column, at the least cost."""

    name: str
    covers: csr_array
    """The columns that cover each row."""
    costs: np.ndarray
    record: int

    def cost_of(self, columns: np.ndarray) -> float:
        """Return the cost of these columns, or infinity if they leave a row uncovered."""
        is_cover = self.covers[:, columns].sum(axis=1).all()
        return float(self.costs[columns].sum()) if is_cover else math.inf


def read_cases(folder: Path) -> list[CoveringCase]:
    """Read each problem that `best-known.csv` lists, with its given costs or with all costs 1."""
    cases = []
    with (folder / "best-known.csv").open(newline="") as listing:
        for line in csv.DictReader(listing):
            covers, costs = _read(folder / f"{line['instance']}.txt")
            if line["costs"] == "unit":
                costs = np.ones_like(costs)
            cases.append(
                CoveringCase(f"{line['instance']}, {line['costs']}", covers, costs, int(line["best"]))
            )
    return cases


def _read(path: Path) -> tuple[csr_array, np.ndarray]:
    numbers = np.array(path.read_text().split(), np.int64)
    rows, columns = numbers[:2]
    costs = numbers[2 : 2 + columns]
    position = 2 + columns
    lists = []
    for _ in range(rows):
        length = numbers[position]
        lists.append(numbers[position + 1 : position + 1 + length] - 1)
        position += 1 + length
    starts = np.cumsum([0, *map(len, lists)])
    return csr_array((np.ones(starts[-1]), np.concatenate(lists), starts), shape=(rows, columns)), costs


def as_problem(case: CoveringCase) -> SetCoverProblem:
    """Make each row a sample point of one zone, each column a candidate, and each cost a kind."""
    rows, columns = case.covers.shape
    words = -(-rows // WORD_BITS)
    row, column = case.covers.nonzero()
    masks = np.zeros((columns, words), np.uint64)
    np.bitwise_or.at(masks, (column, row // WORD_BITS), np.uint64(1) << (row % WORD_BITS).astype(np.uint64))
    entries = csr_array(masks)
    costs, kind, count = np.unique(case.costs, return_inverse=True, return_counts=True)
    kinds = Kinds(
        count=count,
        cost=costs.astype(float),
        capabilities=np.ones(len(costs), np.int64),
        footprint=np.full(len(costs), float(rows)),
        standing=np.zeros(len(costs), bool),
    )
    candidates = Candidates(
        starts=entries.indptr.astype(np.int64),
        words=entries.indices.astype(np.uint32),
        masks=entries.data,
        kind=kind,
        position=np.zeros((columns, 2)),
    )
    return SetCoverProblem(
        SampleWords(np.zeros(words, np.int64), np.ones(words), np.bitwise_or.reduce(masks)),
        kinds,
        candidates,
        Goal("cheapest", 1.0, (0.0,), math.inf, (1,), combine=False, every_zone=False),
        priority=np.ones(1),
        needs=np.ones(1, np.int64),
        complete=True,
    )
