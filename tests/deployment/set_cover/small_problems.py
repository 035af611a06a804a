"""Random covering problems that are small enough to try every plan, and a judge that does."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from sensordeploy.deployment.set_cover.problem import Candidates, Kinds, SampleWords, SetCoverProblem
from sensordeploy.model.goal import Goal


def random_problem(seed: int, *, complete: bool = True) -> SetCoverProblem:
    """Any goal with any options, over a few zones of a few words each."""
    random = np.random.default_rng(seed)
    zones = int(random.integers(1, 4))
    zone = np.repeat(np.arange(zones), random.integers(1, 3, zones))
    samples = SampleWords(
        zone, random.uniform(1, 9, len(zone)), random.integers(1, 2**10, len(zone), np.uint64)
    )
    needs = random.choice([1, 1, 2, 3], zones)
    standing = np.array([False, False, random.random() < 0.4])
    kinds = Kinds(
        count=np.where(standing, 1, random.integers(1, 3, 3)),
        cost=random.choice([0, 1, 1, 1, 2, 2.5], 3) * ~standing,
        capabilities=random.choice([1, 2, 3, 3], 3),
        footprint=np.full(3, 200.0),
        standing=standing,
    )
    goal = _random_goal(random, zones)
    return SetCoverProblem(
        samples,
        kinds,
        _random_candidates(random, samples, kinds, needs, goal),
        goal,
        priority=random.choice([0.5, 1, 3], zones),
        needs=needs,
        spacing=random.choice([0, 0, 3]),
        partial=bool(random.integers(2)),
        overlap=zones,
        complete=complete,
    )


def with_mounts(problem: SetCoverProblem, seed: int) -> SetCoverProblem:
    """Put the candidates on four shared mounts, or on none."""
    random = np.random.default_rng([seed, 1])
    return replace(
        problem,
        candidates=replace(problem.candidates, mount=random.integers(-1, 4, len(problem.candidates))),
        goal=replace(problem.goal, budget=problem.goal.budget + 2),
        mount_cost=random.choice([0, 0.75, 2, 3], 4),
    )


def _random_goal(random: np.random.Generator, zones: int) -> Goal:
    kind = str(random.choice(["area", "cheapest", "fairest"]))
    has_targets = kind == "cheapest" or random.random() < 0.5
    return Goal(
        kind=kind,
        target=has_targets * random.choice([0, 0.3, 0.6, 1]),
        zone_targets=tuple(has_targets * random.choice([0, 0, 0.4, 0.7], zones)),
        budget=random.choice([math.inf, math.inf, 2, 3.5]),
        redundancy=tuple(random.choice([1, 1, 1, 2, 3], zones).tolist()),
        combine=random.random() < 0.3,
        every_zone=random.random() < 0.3,
    )


def _random_candidates(
    random: np.random.Generator, samples: SampleWords, kinds: Kinds, needs: np.ndarray, goal: Goal
) -> Candidates:
    kind = random.integers(0, 3, 9)
    common = kinds.capabilities[kind, None] & needs
    suits = common > 0 if goal.combine else common == needs
    masks = random.integers(0, 2**10, (len(kind), len(samples.zone)), np.uint64) & samples.points
    rows = csr_array(masks * (suits[:, samples.zone] & (random.random(masks.shape) < 0.8)))
    return Candidates(
        starts=rows.indptr.astype(np.int64),
        words=rows.indices.astype(np.uint32),
        masks=rows.data,
        kind=kind,
        position=random.integers(0, 7, (len(kind), 2)).astype(float),
        dedicable=csr_array(suits & (random.random(suits.shape) < 0.6)),
    )


def keeps_rules(problem: SetCoverProblem, chosen: Sequence[int]) -> bool:
    """Stock, standing sensors, budget and spacing."""
    kinds, candidates = problem.kinds, problem.candidates
    used = Counter(candidates.kind[list(chosen)].tolist())
    put = [candidates.position[c] for c in chosen if not kinds.standing[candidates.kind[c]]]
    return (
        all(count <= kinds.count[kind] for kind, count in used.items())
        and all(used[kind] for kind in candidates.kind.tolist() if kinds.standing[kind])
        and cost(problem, chosen) <= problem.goal.budget
        and all(math.dist(*pair) >= problem.spacing for pair in itertools.combinations(put, 2))
    )


def all_plans(problem: SetCoverProblem) -> Iterator[tuple[int, ...]]:
    """Every choice that keeps the rules."""
    by_kind = [
        [
            some
            for size in range(count + 1)
            for some in itertools.combinations_with_replacement(
                np.flatnonzero(problem.candidates.kind == kind).tolist(), size
            )
        ]
        for kind, count in enumerate(problem.kinds.count)
    ]
    plans = (sum(parts, ()) for parts in itertools.product(*by_kind))
    return (plan for plan in plans if keeps_rules(problem, plan))


def cost(problem: SetCoverProblem, chosen: Sequence[int]) -> float:
    """Add up the sensors, and each mount that is in use where no sensor stands."""
    kind, mount = problem.candidates.kind, problem.candidates.mount
    sensors = sum(problem.kinds.cost[kind[c]] for c in chosen)
    if mount is None:
        return float(sensors)
    paid = {mount[c] for c in chosen} - {-1, *mount[problem.kinds.standing[kind]]}
    return float(sensors + sum(problem.mount_cost[index] for index in paid))


def covered(problem: SetCoverProblem, chosen: Sequence[int]) -> np.ndarray:
    """Square metres of each zone, counted point by point."""
    candidates, samples, goal = problem.candidates, problem.samples, problem.goal
    depth = np.zeros((3, len(samples.zone), 10), int)
    for c in chosen:
        row = slice(candidates.starts[c], candidates.starts[c + 1])
        points = candidates.masks[row, None].astype(int) >> np.arange(10) & 1
        has = problem.kinds.capabilities[candidates.kind[c]]
        depth[:, candidates.words[row]] += np.array([1, has & 1, has >> 1])[:, None, None] * points
    enough = depth >= np.array(goal.redundancy)[samples.zone, None]
    needs = problem.needs[samples.zone, None]
    counts = (enough[1] | (needs == 2)) & (enough[2] | (needs == 1)) if goal.combine else enough[0]
    return np.bincount(samples.zone, counts.sum(axis=1) * samples.area)


def unserved(problem: SetCoverProblem, chosen: Sequence[int]) -> int:
    """By Hall's theorem: the most by which any zones outnumber the sensors that could serve them."""
    if not problem.goal.every_zone:
        return 0
    dedicable = problem.candidates.dedicable.toarray()[list(chosen)]
    subsets = map(np.array, itertools.product([False, True], repeat=dedicable.shape[1]))
    return max(zones.sum() - dedicable[:, zones].any(axis=1).sum() for zones in subsets)


def score(problem: SetCoverProblem, chosen: Sequence[int]) -> tuple[float, ...]:
    """Higher is better, as the docs define each goal."""
    areas = covered(problem, chosen)
    figures = {
        "area": [areas @ problem.priority],
        "cheapest": [-cost(problem, chosen)],
        "fairest": sorted(areas / problem.areas),
    }
    shortfall = problem.goal.shortfall(areas, problem.areas)
    return -unserved(problem, chosen), *np.round([-shortfall, *figures[problem.goal.kind]], 7).tolist()
