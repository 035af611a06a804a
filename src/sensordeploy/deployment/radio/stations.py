"""The candidates for sensors and for relays, as one set-cover problem.

A relay is a candidate that senses nothing. So stock, budget, mounts and spacing bind it as they do a sensor,
and only the links are left to this package.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from sensordeploy.deployment.radio.fixed import FixedStations
from sensordeploy.deployment.radio.parameters import PARAMETERS
from sensordeploy.deployment.set_cover.problem import Candidates, Kinds, SetCoverProblem
from sensordeploy.deployment.siting.placements import NO_SITE, Placements
from sensordeploy.deployment.siting.places import PermittedGround, Spots
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.ground.mounts import MountPrices
from sensordeploy.ground.relays import sites_at
from sensordeploy.model.radio import Station
from sensordeploy.numerics.arrays import Flags, Floats, Ints, spans

_ANY_DISTANCE = 1e7
"""A relay may be of use this many metres from the zones."""
_CLOSEST_SHARE = 1e-3
"""Places crowd round a base down to this share of the ground's width."""


class _Repeaters(NamedTuple):
    """Candidates that only pass reports on."""

    kind: Ints
    antennas: Floats
    place: Floats
    site: Ints


@dataclass(frozen=True, eq=False)
class StationPool:
    """The candidates: first the `placements` of sensors, and then those that only pass reports on.

    The kinds of `cover` are those of the sensors, then the `relay_entries`, then one for each fixed station
    that repeats.
    """

    cover: SetCoverProblem
    placements: Placements
    relay_entries: list[int]
    """The index among the scenario's relays of each kind of new relay."""
    antennas: Floats
    site: Ints
    """The index of each candidate's site in the scenario, or NO_SITE."""
    repeats: Flags
    """Whether the candidate may be part of a backbone. A standing sensor does that by a second candidate."""

    @property
    def is_fixed(self) -> Flags:
        """Whether each candidate is there already, whatever is chosen."""
        return np.asarray(self.cover.kinds.standing[self.cover.candidates.kind])

    def cover_among(self, candidates: Ints) -> SetCoverProblem:
        """Return the problem of choosing among those candidates alone."""
        given = self.cover.candidates
        lengths = given.starts[candidates + 1] - given.starts[candidates]
        entries = spans(given.starts[candidates], lengths)
        kept = Candidates(
            np.append(0, lengths.cumsum()),
            given.words[entries],
            given.masks[entries],
            given.kind[candidates],
            given.position[candidates],
            None if given.enabled is None else given.enabled[candidates],
            None if given.dedicable is None else given.dedicable[candidates],
            None if given.mount is None else given.mount[candidates],
        )
        return replace(self.cover, candidates=kept, complete=False)


class RelayGround:
    """The places where relays may go. The rules are those for sensors, but no site is too far off."""

    def __init__(self, problem: SitingProblem, fixed: FixedStations) -> None:
        scenario = problem.scenario
        self._problem = problem
        self._fixed = fixed
        self.entries = [index for index, relay in enumerate(scenario.relays) if relay.x is None]
        """The indices among the scenario's relays of those that are to be placed."""
        stations: list[Station] = [*scenario.sensors, *scenario.relays]
        self.tallest = max((station.height for station in stations if station.x is None), default=None)
        """The height of the highest new sensor or relay, if there is any."""
        # With `partial`, it is no error that no place is permitted.
        lenient = replace(scenario, partial=True)
        self.places = PermittedGround(
            lenient, problem.zone_map, problem.landscape, _ANY_DISTANCE, self.tallest
        )

    def draw(self, count: int, random: np.random.Generator) -> Spots:
        """Draw about `count` promising places, and some round the bases. Few points are all taken."""
        if self.places.lack:
            return Spots.off_sites(np.zeros((0, 2)))
        spread = self.places.spread(count, random)
        near = self.places.located(self.round_bases(min(PARAMETERS.places_round_bases, count), random))
        spots = Spots(np.vstack([spread.points, near.points]), np.append(spread.site, near.site))
        return spots.take(self._fixed.keep_spacing(spots.points))

    def round_bases(self, count: int, random: np.random.Generator) -> Floats:
        """Draw points round the bases, as many at each scale of distance."""
        bases = self._fixed.paths.bases[:, :2]
        width = np.sqrt(self._problem.ground_area)
        offsets = width * _CLOSEST_SHARE ** random.random(count) * np.exp(2j * np.pi * random.random(count))
        return np.asarray(
            bases[np.arange(count) % len(bases)] + np.column_stack([offsets.real, offsets.imag])
        )


def station_pool(
    problem: SitingProblem,
    fixed: FixedStations,
    placements: Placements,
    cover: SetCoverProblem,
    ground: RelayGround,
    spots: Spots,
) -> StationPool:
    """Add repeaters to the sensors' placements, among which `cover` chooses. New ones go on the spots."""
    stock = problem.stock
    relays = [problem.scenario.relays[entry] for entry in ground.entries]
    repeaters = _repeaters(problem, fixed, ground, spots)
    fixed_count = len(fixed.repeating)
    added_kinds = len(relays) + fixed_count
    kinds = Kinds(
        count=np.concatenate(
            [cover.kinds.count, [relay.count for relay in relays], [1] * fixed_count]
        ).astype(np.int64),
        cost=np.concatenate([cover.kinds.cost, [relay.cost for relay in relays], np.zeros(fixed_count)]),
        capabilities=np.pad(cover.kinds.capabilities, (0, added_kinds)),
        footprint=np.pad(cover.kinds.footprint, (0, added_kinds)),
        standing=np.append(np.pad(cover.kinds.standing, (0, len(relays))), np.ones(fixed_count, dtype=bool)),
    )

    sensing = cover.candidates
    added = len(repeaters.kind)
    site = np.append(np.append(problem.places.owner, NO_SITE)[placements.site], repeaters.site)
    candidates = replace(
        sensing,
        starts=np.pad(sensing.starts, (0, added), "edge"),
        kind=np.append(sensing.kind, repeaters.kind),
        position=np.vstack([sensing.position, repeaters.place]),
        enabled=None if sensing.enabled is None else np.pad(sensing.enabled, (0, added)),
        dedicable=_with_empty_rows(sensing.dedicable, added),
    )
    cover = replace(
        cover, kinds=kinds, candidates=candidates, servable=_with_empty_rows(cover.servable, added_kinds)
    )
    if problem.has_mount_costs:
        cover = _with_mounts(problem, cover, site)

    is_repeating_kind = np.array(
        [sensor.repeats and sensor.x is None for sensor in stock.sensors], dtype=bool
    )
    repeats = np.append(is_repeating_kind[sensing.kind], np.ones(added, dtype=bool))
    antennas = np.vstack([fixed.antennas_of(problem, placements), repeaters.antennas])
    return StationPool(cover, placements, ground.entries, antennas, site, repeats)


def _repeaters(problem: SitingProblem, fixed: FixedStations, ground: RelayGround, spots: Spots) -> _Repeaters:
    """List the new relays, the sensors that repeat from where they sense nothing, and the fixed repeaters."""
    stock = problem.stock
    owners = sites_at(problem.scenario, problem.zone_map, spots.points)

    def on_spots(kind: int, height: float, is_tried: Flags) -> _Repeaters:
        taken = np.flatnonzero(is_tried & ~ground.places.is_beneath(spots.points, height))
        places = spots.points[taken]
        return _Repeaters(
            np.full(len(taken), kind), fixed.paths.antennas(places, height), places, owners[taken]
        )

    parts = []
    for kind in np.unique(stock.kind[problem.movable]).tolist():
        if stock.sensors[kind].repeats:
            configuration = int(np.searchsorted(stock.kind, kind))
            is_idle = problem.enabled(problem.placed(configuration, spots)) == 0
            parts.append(on_spots(kind, stock.sensors[kind].height, is_idle))
    for kind, entry in enumerate(ground.entries, len(stock.sensors)):
        parts.append(on_spots(kind, problem.scenario.relays[entry].height, np.ones(len(owners), dtype=bool)))
    antennas = fixed.antennas[fixed.repeating]
    kinds = len(stock.sensors) + len(ground.entries) + np.arange(len(antennas))
    parts.append(_Repeaters(kinds, antennas, antennas[:, :2], np.full(len(antennas), NO_SITE)))
    return _Repeaters(*map(np.concatenate, zip(*parts, strict=True)))


def _with_mounts(problem: SitingProblem, cover: SetCoverProblem, site: Ints) -> SetCoverProblem:
    """Number the mounts afresh, so that a relay and a sensor can share one."""
    candidates = cover.candidates
    is_new = ~cover.kinds.standing[candidates.kind]
    prices = MountPrices(problem.scenario, problem.zone_map, problem.given_places)
    used = prices.mounts(candidates.position[is_new], site[is_new])
    mount = np.full(len(candidates), -1)
    mount[is_new] = used.mount
    return replace(cover, candidates=replace(candidates, mount=mount), mount_cost=used.cost)


def _with_empty_rows(matrix: csr_array | None, rows: int) -> csr_array | None:
    if matrix is None:
        return None
    return csr_array(vstack([matrix, csr_array((rows, matrix.shape[1]), dtype=matrix.dtype)]))
