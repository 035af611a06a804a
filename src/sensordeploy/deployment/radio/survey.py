"""Choosing the backbone, and learning on the way what no plan can beat and what the radio costs."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sensordeploy.deployment.radio.backbone import BackboneSearch, LinkedPlan
from sensordeploy.deployment.radio.fixed import FixedStations
from sensordeploy.deployment.radio.forwarders import Forwarders
from sensordeploy.deployment.radio.parameters import PARAMETERS
from sensordeploy.deployment.radio.proof import linked_proof
from sensordeploy.deployment.radio.stations import RelayGround, StationPool, station_pool
from sensordeploy.deployment.set_cover.bounds import Bounds, bounds_of
from sensordeploy.deployment.set_cover.dedication import allot
from sensordeploy.deployment.set_cover.problem import Choice, SetCoverProblem
from sensordeploy.deployment.set_cover.search import search
from sensordeploy.deployment.set_cover.tables import importance, sensed
from sensordeploy.deployment.siting.footprints import FootprintCache
from sensordeploy.deployment.siting.parameters import PARAMETERS as SITING
from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.pool import CandidatePool, pooled
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.solve import exact_problem
from sensordeploy.numerics.arrays import Flags, Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy

_PATIENCE_BEFORE_PROOF = 10


@dataclass(frozen=True, eq=False)
class BackboneChoice:
    """A backbone with its plan on sample points, and the evidence for a verdict."""

    pool: StationPool
    backbone: Ints
    """The candidates of the new relays, and of the new sensors that carry others' reports."""
    plan: LinkedPlan
    unlinked: Choice
    """The plan that ignores the radio."""
    bounds: Bounds
    stopped_by: StoppedBy
    """Why the search ended. It is PROOF if no other backbone allows a better plan."""


class BackboneSurvey:
    """The candidates of a scenario with radio, and the search for a backbone among them."""

    def __init__(
        self, problem: SitingProblem, fixed: FixedStations, ground: RelayGround, deadline: Deadline
    ) -> None:
        self._problem = problem
        self._fixed = fixed
        self._deadline = deadline
        self._random = np.random.default_rng(problem.scenario.seed % 2**64)
        self._was_hurried = False
        placements, cover = self._sensor_candidates(ground)
        self._bounds = bounds_of(cover, allot(cover))
        """The bounds of the plans that ignore the radio, which hold all the more for those that heed it."""
        if not cover.complete:
            self._bounds = replace(self._bounds, cost=max(self._bounds.cost, problem.cost_of_lone_zones()))

        unlinked_deadline = Deadline(PARAMETERS.unlinked_share * deadline.remaining)
        # Without `complete`, the search spends no time on a proof.
        unproved = replace(cover, complete=False)
        seed = problem.scenario.seed
        self._unlinked = search(unproved, unlinked_deadline, seed=seed, effort=PARAMETERS.unlinked_effort)
        self._was_hurried |= self._unlinked.stopped_by is StoppedBy.TIME_LIMIT

        self._thinning = self._affordable_share(placements)
        self._is_exact = cover.complete and self._are_few(ground)
        spots = ground.draw(self._relay_place_count(ground), self._random)
        self._pool = station_pool(
            problem, fixed, placements, replace(cover, complete=self._is_exact), ground, spots
        )

    def choose(self) -> BackboneChoice:
        """Search for the best backbone until the deadline, and prove it best where that can be done."""
        pool, deadline = self._pool, self._deadline
        forwarders = Forwarders(
            pool, self._fixed.paths, self._forwarding_candidates(), is_exact=self._is_exact
        )
        searching = BackboneSearch(pool, forwarders, self._fixed.paths, self._probes(), self._random)
        # In a mesh, most of the plan that ignores the radio often holds as it is.
        meshed = forwarders.reached(
            np.flatnonzero(np.isin(forwarders.candidates, self._unlinked.chosen) | forwarders.is_fixed)
        )
        meshed = meshed[~forwarders.is_fixed[meshed]]
        if len(meshed):
            searching.grow(meshed, deadline)
        searching.grow(meshed[:0], deadline)

        proof = None
        if self._is_exact:
            searching.exchange(Deadline(deadline.remaining / 4), _PATIENCE_BEFORE_PROOF)
            proof = linked_proof(pool, forwarders, searching, deadline)
        if proof:
            plan, stopped_by = proof.best_plan()
        else:
            patience = PARAMETERS.patience + PARAMETERS.patience_per_station * len(searching.best.chosen)
            searching.exchange(deadline, 0 if forwarders.is_fixed.all() else patience)
            plan = searching.best
            is_hurried = self._was_hurried or searching.was_hurried
            stopped_by = StoppedBy.TIME_LIMIT if is_hurried else StoppedBy.CONVERGENCE
        bounds = proof.strategy.bounds if proof else self._bounds
        backbone = forwarders.candidates[plan.backbone]
        return BackboneChoice(pool, backbone, plan, self._unlinked, bounds, stopped_by)

    def _sensor_candidates(self, ground: RelayGround) -> tuple[Placements, SetCoverProblem]:
        """Return all placements if they are few, and else a pool with more of them round the bases."""
        problem = self._problem

        def keep_spacing(placements: Placements) -> Flags:
            stands = problem.stock.stands[placements.configuration]
            return np.asarray(stands | self._fixed.keep_spacing(placements.place))

        if exact := exact_problem(problem, FootprintCache(problem), keep_spacing):
            return exact
        pool = CandidatePool(problem, self._deadline, keep_spacing)
        self._was_hurried |= pool.was_hurried
        round_bases = pool.source.towards(ground.round_bases(PARAMETERS.places_round_bases, self._random))
        candidates = pooled(pool.candidates, pool.sampled(round_bases))
        return candidates.placements, pool.set_cover_problem(candidates, problem.goal)

    def _relay_place_count(self, ground: RelayGround) -> int:
        """Return at how many places each kind of relay is tried."""
        if self._is_exact:
            return SITING.most_exact_candidates
        counts = [self._problem.scenario.relays[entry].count for entry in ground.entries]
        if not counts:
            return PARAMETERS.fewest_forwarders if self._problem.scenario.sites else 1
        usual = PARAMETERS.open_relay_places if self._problem.landscape.is_open else PARAMETERS.relay_places
        wanted = max(usual, PARAMETERS.places_per_relay * sum(counts)) * self._thinning
        return math.ceil(max(wanted, PARAMETERS.fewest_forwarders) / len(counts))

    def _sample_size(self, usual: int) -> int:
        """Return how many candidates of sensors to draw, which is fewer for a small plan or a short time."""
        wanted = min(usual * self._thinning, PARAMETERS.draws_per_sensor * len(self._unlinked.chosen))
        return max(int(wanted), PARAMETERS.fewest_forwarders)

    def _are_few(self, ground: RelayGround) -> bool:
        """Tell whether the places for repeaters are finite and few, or none are needed."""
        stock = self._problem.stock
        kinds = len(ground.entries) + sum(sensor.repeats and sensor.x is None for sensor in stock.sensors)
        places = ground.places
        return not kinds or (places.are_points and kinds * len(places.parts) <= SITING.most_exact_candidates)

    def _affordable_share(self, placements: Placements) -> float:
        """Return the share of the usual forwarders and probes whose links the time limit allows."""
        sample = placements[self._random.permutation(len(placements))[:40]]
        points = self._fixed.paths.points_per_link(self._fixed.antennas_of(self._problem, sample))
        pairs = PARAMETERS.relay_places * (PARAMETERS.relay_places + PARAMETERS.probes)
        allowed = (
            PARAMETERS.profile_points_per_second * self._problem.scenario.time_limit / PARAMETERS.pool_share
        )
        return min(1.0, math.sqrt(allowed / (pairs * points)))

    def _forwarding_candidates(self) -> Ints:
        """Return the candidates that may be in the backbone. Of many sensors, good ones are drawn."""
        pool = self._pool
        repeating = np.flatnonzero(pool.repeats)
        if self._is_exact:
            return repeating
        sensors = repeating[repeating < len(pool.placements)]
        count = self._sample_size(PARAMETERS.repeating_sensors)
        unlinked = np.intersect1d(sensors, self._unlinked.chosen)
        return np.union1d(np.union1d(self._drawn(sensors, count), unlinked), np.setdiff1d(repeating, sensors))

    def _probes(self) -> Ints:
        """Return a candidate of each standing sensor, those of the unlinked plan, and a draw of the rest."""
        pool = self._pool
        is_standing = pool.is_fixed[: len(pool.placements)]
        count = self._sample_size(PARAMETERS.probes)
        return np.union1d(self._drawn(np.flatnonzero(~is_standing), count), self._unlinked.chosen)

    def _drawn(self, candidates: Ints, count: int) -> Ints:
        """Draw that many of the candidates, each with a chance in proportion to the ground that it senses."""
        cover = self._pool.cover
        worth = sensed(cover, importance(cover))[candidates]
        keys = worth / self._random.exponential(size=len(candidates))
        return np.asarray(candidates[np.argsort(-keys, kind="stable")[:count]])
