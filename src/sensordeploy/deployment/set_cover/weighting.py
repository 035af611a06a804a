"""A local search that makes a point heavier for as long as it stays blind.

Each step makes the blind points heavier, and draws one of them. Of the candidates that sense it, the step
adds the one that gains most weight for its price. It takes out the sensors that lose least, so that stock,
budget and spacing are kept. A point that is hard to cover thus comes to outweigh many easy ones, which drives
the search out of a plan that no single move improves. The weights only steer: the goal judges the plans.
The method is the row weighting local search of Gao, Yao, Weise and Li (2015).

Every candidate's gain and loss are kept current through the `PointIndex`. Where that goes by words, a point
has no weight until it has been drawn, so that a few telling points stand for all the ground.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sensordeploy.deployment.set_cover import records
from sensordeploy.deployment.set_cover.objective import ScoredSelection
from sensordeploy.deployment.set_cover.parameters import PARAMETERS
from sensordeploy.deployment.set_cover.point_index import PointIndex
from sensordeploy.deployment.set_cover.problem import WORD_BITS, SetCoverProblem
from sensordeploy.deployment.set_cover.selection import Selection
from sensordeploy.deployment.set_cover.strategies import Strategy
from sensordeploy.deployment.set_cover.tables import importance
from sensordeploy.deployment.set_cover.weighting_kernels import take_steps
from sensordeploy.numerics.arrays import Floats
from sensordeploy.numerics.deadline import Deadline

_LEAST_STEP = 2.0**-10
"""Weights are multiples of this, so that scores add up without rounding."""
_CALL_WORK = 100_000
"""The work of returning to Python and judging a plan there."""


class WeightingRun:
    """One run of the search, which starts at the best plan with all weights at their least."""

    def __init__(
        self, strategy: Strategy, tables: records.Tables, index: PointIndex, best: ScoredSelection, seed: int
    ) -> None:
        self._strategy = strategy
        self._best = best
        self.selection = Selection(strategy.problem, tables, best.chosen, seed)
        self.weights = _least_weights(strategy, tables, index)

    def run(self, work: int | None, deadline: Deadline) -> ScoredSelection:
        """Search for so much work, or where that is None until the deadline. Return the best plan met."""
        selection = self.selection
        self._pursue_better()
        while not deadline.passed and not self._strategy.is_best(self._best):
            until = selection.work + PARAMETERS.stride
            if work is not None:
                until = min(until, work)
            if until <= selection.work:
                break
            is_promising = take_steps(selection.tables, selection.state, self.weights, until)
            if is_promising and not self._note():
                break
            selection.tally["work"] += _CALL_WORK
        return self._best

    def _note(self) -> bool:
        """Keep the present plan if it is the best so far. Tell whether there is anything left to pursue."""
        was_met = self.selection.is_met
        self.selection.prune(self._strategy.wanted)
        plan = self.selection.plan()
        if not self._strategy.beats(plan, self._best):
            return not was_met
        self._best = plan
        self._pursue_better()
        return True

    def _pursue_better(self) -> None:
        objective = self._strategy.beyond(self._best)
        self.selection.pursue(objective)
        # On less money than the best plan costs, nothing short of meeting the objective is of any use.
        must_save = self._best.cost > self.selection.tally["budget"]
        self.weights.search["record"] = np.inf if must_save else -np.inf


def _least_weights(strategy: Strategy, tables: records.Tables, index: PointIndex) -> records.Weights:
    """Return the state before any step. The kernel works out the scores when it is first called."""
    problem = strategy.problem
    layer, least_weight = _layers(strategy, tables, index)
    weight = np.zeros((len(layer), WORD_BITS))
    if index.by_point:
        layer["weighted"] = layer["counted"]
        weight[:] = least_weight[:, None]

    costs = np.append(problem.costs[~problem.kinds.standing], problem.mount_cost[problem.mount_cost > 0])
    by_cost = costs.any() and (problem.goal.kind == "cheapest" or problem.goal.budget < np.inf)
    least_cost = costs[costs > 0].min() if by_cost else None
    search = np.zeros(1, records.SEARCH)
    search["tabu"] = PARAMETERS.tabu
    search["kept"] = PARAMETERS.kept
    search["step"] = PARAMETERS.tabu + PARAMETERS.kept
    search["by_cost"] = by_cost
    if by_cost and not problem.has_mount_costs and (costs == least_cost).all():
        search["room"] = least_cost
    return records.Weights(
        search=search,
        layer=layer,
        weight=weight,
        gain=np.zeros(len(tables.candidate)),
        loss=np.zeros(len(tables.candidate)),
        option=_options(problem, tables, least_cost),
        by_point=index.by_point,
        starts=index.starts,
        candidates=index.candidates,
        masks=index.masks,
    )


def _layers(strategy: Strategy, tables: records.Tables, index: PointIndex) -> tuple[NDArray[Any], Floats]:
    """Return the layers' records, and the weight with which the points of each begin.

    Points that must all be covered count alike, however small, and may grow without end. Others count by
    their worth and have a ceiling, so that the search can give up a point that costs too much.
    """
    word = np.repeat(np.arange(len(tables.word)), tables.word["layers"])
    zone = tables.word["zone"][word]
    is_required = strategy.required_zones[zone]
    worth = importance(strategy.problem)[word]
    relative_worth = np.ceil(worth / (worth.mean() or 1.0) / _LEAST_STEP) * _LEAST_STEP
    step = np.where(is_required, 1.0, relative_worth)

    layer = np.zeros(len(word), records.WEIGHTED_LAYER)
    layer["word"] = word
    layer["zone"] = zone
    layer["redundancy"] = tables.word["redundancy"][word]
    layer["need"] = tables.layer_need
    layer["counted"] = np.where(strategy.wanted_zones[zone], index.reachable[word], np.uint64(0))
    layer["step"] = step
    has_ceiling = ~is_required & index.by_point
    layer["ceiling"] = np.where(has_ceiling, step * PARAMETERS.most_steps, np.inf)
    return layer, step * np.where(is_required, PARAMETERS.first_steps_if_required, PARAMETERS.first_steps)


def _options(problem: SetCoverProblem, tables: records.Tables, least_cost: float | None) -> NDArray[Any]:
    """Return the candidates' records. `least_cost` is None where money does not count."""
    kind = tables.kind[tables.candidate["kind"]]
    is_fixed = kind["standing"] & (kind["options"] == 1)
    option = np.zeros(len(kind), records.OPTION)
    option["enabled"] = np.where(is_fixed | (kind["count"] == 0), 0, problem.enabled)
    option["least_price"] = 1.0 if least_cost is None else np.maximum(kind["cost"], least_cost)
    option["full_price"] = kind["cost"] + np.append(problem.mount_cost, 0.0)[problem.mounts]
    return option
