"""Linear and integer programs, solved by HiGHS in a process of its own: silent, and easy to stop."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array, vstack

from sensordeploy.numerics import highs_processes
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.deadline import Deadline

_OBJECTIVE_BITS = 14
"""HiGHS' tolerances are absolute, so the largest coefficient is brought near 2 to this power."""


class Rows(NamedTuple):
    """Constraints: for each r, Σ coefficient × x[column] over the entries of row r ≤ limit[r]."""

    row: Ints
    column: Ints
    coefficient: Floats
    limit: Floats

    @classmethod
    def single(cls, column: Ints, coefficient: Floats, limit: float) -> "Rows":
        """Make one constraint."""
        return cls(np.zeros_like(column), column, coefficient, np.array([limit]))

    @classmethod
    def of(cls, matrix: Any, limit: Floats) -> "Rows":
        """Make the constraints matrix @ x ≤ limit, from a sparse or dense matrix. Negate both for ≥."""
        entries = coo_array(matrix)
        return cls(entries.row, entries.col, entries.data.astype(np.float64), limit)


@dataclass(frozen=True, eq=False)
class HighsResult:
    """What HiGHS found."""

    values: Floats | None = None
    bound: float = math.inf
    """No x reaches more than this. It is minus infinity where no x keeps the rules."""
    proved: bool = False
    """Whether the values are the best, or there are none to find."""
    timed_out: bool = False
    """Whether the clock stopped HiGHS. Otherwise the same call gives the same answer."""


def maximise(
    objective: Floats,
    rules: Sequence[Rows],
    deadline: Deadline,
    *,
    whole: bool | Flags = True,
    most: float | Floats = 1.0,
    nodes: int | None = None,
    start: Floats | Flags | None = None,
) -> HighsResult:
    """Find the best x from 0 to `most` by the deadline, or within this many `nodes` of the search tree.

    `whole` says which columns are integers, and `start` is an x to improve on. Rules may be broken by a
    millionth, and gains below a millionth of the largest may be overlooked.
    """
    if deadline.passed:
        return HighsResult(timed_out=True)
    # A power of two changes no digit, so HiGHS still sees whole coefficients as such.
    exponent = _OBJECTIVE_BITS - math.frexp(np.abs(objective).max())[1]
    blocks = [
        csr_array((r.coefficient, (r.row, r.column)), shape=(len(r.limit), len(objective))) for r in rules
    ]
    matrix = vstack(blocks, format="csr", dtype=np.float64)
    program = {
        "objective": np.ldexp(objective, exponent, dtype=np.float64),
        "matrix": (matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        "limit": np.concatenate([rows.limit for rows in rules], dtype=np.float64),
        "whole": np.full(len(objective), whole, dtype=np.int32),
        "most": np.full(len(objective), most, dtype=np.float64),
        "nodes": None if nodes is None else int(nodes),
        "start": None if start is None else start.astype(np.float64),
    }
    reply = highs_processes.solve(program, deadline)
    if reply is None:
        return HighsResult(timed_out=True)
    values, bound, proved, timed_out = reply
    return HighsResult(values, math.ldexp(bound, -exponent), proved, timed_out)
