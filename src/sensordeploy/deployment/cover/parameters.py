"""The numbers that tune the cover layout's search. None of them bears on whether a plan is valid."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RegionParameters:
    """How zones are simplified and sampled."""

    few_vertices: int = 500
    """Outlines with no more vertices than this in all are searched as they are."""
    simple_outline: int = 8
    """An outline with no more vertices than this is never simplified."""
    tolerance: float = 0.01
    """How far a simplified outline may stray, as a share of the median radius."""
    fine_tolerance: float = 0.002
    """The tolerance where a target must be met or shares are compared."""
    most_overlap: float = 0.01
    """Alike zones are merged unless more than this share of their ground would count only once."""
    priority_range: float = 1e6
    """The search sees priorities no further apart, or rounding errors would hide the light zones."""
    sample_pitch: float = 0.25
    """The pitch of sample points, in radii of a small sensor: about 60 points to its disc."""
    small_sensor: float = 0.2
    """The quantile of the radii that counts as small."""
    samples_per_sensor: int = 200
    """The most sample points for each sensor in any one region, beyond `fewest_samples`."""
    fewest_samples: int = 2000
    most_samples: int = 120_000
    pairs_at_once: int = 2_000_000
    """The most pairs of a disc and a sample point in one batch, which bounds memory."""
    hole_area: float = 0.02
    """What each arc round a hole is taken to add to its area, in that arc's length squared."""
    least_arc: float = 1e-6
    """An arc shorter than this share of a radius, or of its region's width, borders no real hole."""
    least_loss: float = 1e-12
    """A loss below this share of what a sensor and its neighbours cover is a rounding error."""


@dataclass(frozen=True)
class GreedyParameters:
    """How sensors get their first places."""

    radius_step: float = 1.2
    """Sensors whose radii, or costs, are within this ratio are placed as one batch."""
    candidate_cell: float = 0.5
    """The side, in radii, of the squares that each offer one candidate place."""
    candidates_per_sensor: int = 30
    fewest_candidates: int = 600
    most_lattice_points: int = 50_000
    whole_disc: float = 0.4
    """A lattice point is taken only if this share of its disc is new ground."""
    sweep: float = 0.3
    """How much lattice points on one side are favoured, so that those left over lie together."""
    staleness: float = 0.98
    """A candidate is taken if its gain is this near what the next one's was when last weighed."""
    rival_batches: int = 16
    """The number of batches that compete for each next place, where cost matters."""
    batch_work: float = 1e7
    """Placing a batch goes over all sample points. Past this many in all, sensors are scattered instead."""
    batch_overhead: int = 30_000
    """What else a batch costs, in sample points."""
    scatter_rounds: int = 32
    scatter_draws: int = 100
    """Sample points that a scattered sensor looks at for one that it suits."""
    small_zone: float = 3
    """A dedicated sensor starts in the middle of a zone of at most this many discs, in area and length."""
    start_noise: float = 0.02
    """How far a start's choices stray from the best, as the deviation of the logarithm of their gains."""
    move_noise: float = 0.3
    """How far a perturbation's choices stray from the best, on the scale of `start_noise`."""
    kind_noise: float = 0.4
    """How far the choice between batches strays from the best, where cost matters."""
    pitch_noise: float = 0.02
    upright_lattices: float = 0.3
    """The share of lattices that are aligned with an axis."""


@dataclass(frozen=True)
class AscentParameters:
    """How discs slide uphill. A disc that strays from its zone pays a penalty × its distance squared."""

    soft_penalty: float = 4
    """The penalty that lets a search move freely."""
    firm_penalty: float = 16
    """The penalty where every ascent ends with its sensors moved back inside."""
    hard_penalty: float = 100
    """The penalty that brings the sensors back inside at the end."""
    curvature: float = 3
    """L-BFGS's first guess at the second derivative of the area."""
    stride: float = 0.5
    """The longest step, in radii."""
    slack: float = 0.4
    """The distance, in radii, that a disc may move before its neighbours are looked for again."""
    neighbourhood: float = 1.7
    """Discs that stay still take part if they come within this many radii of a moving one's centre."""
    few_neighbours: int = 30
    """If fewer discs than this stay still, they all take part."""
    most_lookups: int = 500_000
    """The most sensors × regions for which a penalty goes by the highest weight near, not the zone's."""
    window: int = 5
    """The number of steps over which progress is judged."""
    least_progress: float = 1e-3
    """An ascent ends when a window gains less than this share of what its discs might still gain."""
    settling_steps: int = 80
    """The steps of ascent for a new start."""
    move_steps: int = 40
    """The steps of ascent for the discs round a perturbation."""
    follow_up_steps: int = 15
    """The steps of ascent for all discs, after a perturbation has gained."""
    polishing_steps: int = 40
    """The steps of ascent on the exact outlines."""


@dataclass(frozen=True)
class SearchParameters:
    """The iterated local search."""

    most_starts: int = 12
    start_work: int = 2000
    """The most starts × sensors, so that a large plan gets fewer starts."""
    patience: int = 10
    """Steps without gain before a restart, and `patience_per_sensor` more for each sensor that may move."""
    patience_per_sensor: int = 2
    restarts: int = 6
    """The number of restarts without gain after which the search has converged."""
    loss_of_covered: float = 0.015
    """A step may lose about this much of one sensor's share of what is covered."""
    loss_of_blind: float = 0.2
    """A step may lose about this much of one sensor's share of what is blind. The lower limit holds."""
    least_gain: float = 0.01
    """A gain below this much of one sensor's share does not count as progress."""
    relocations: float = 0.5
    """The share of steps that move sensors to holes."""
    swaps: float = 0.2
    """The share of steps that trade sensors or zones. The rest shake the sensors round a hole."""
    new_districts: float = 0.6
    """The share of the other steps that lay out a district anew."""
    district: tuple[int, int] = (15, 60)
    """The range of the number of sensors in a district."""
    first_relocation: float = 0.02
    """The share of the sensors that are relocated at once, at first."""
    relocation_growth: float = 1.2
    """The factor by which the number relocated at once grows with each success."""
    relocation_decay: float = 0.6
    """The factor by which the number relocated at once shrinks with each failure."""
    dedicated_relocations: float = 0.2
    """The share of relocations that may take a dedicated sensor."""
    choice_noise: tuple[float, ...] = (0.1, 0.3, 2)
    """How far the choice of one sensor to relocate strays from the least useful. One is drawn each time."""
    group_noise: float = 0.2
    """How far the choice of several sensors to relocate strays from the least useful."""
    most_exchanged: int = 3
    """Under a budget, up to so many sensors are given up at once, to pay for others."""
    most_kinds_alone: int = 8
    """Where spare sensors add nothing together, up to so many kinds of them are tried alone."""
    shaken: int = 12
    shake_reach: tuple[float, float] = (0.2, 0.7)
    """The range of a shake's standard deviation, in radii."""
    splitting_shakes: float = 0.2
    """The share of shakes that part sensors which stand together."""
    loosened: int = 20
    """The number of sensors round each change that may move to make room."""
    first_removal: float = 0.125
    """The share of the sensors that a fully covered plan first tries to do without."""
    removal_tries: int = 3
    """Failures to remove a single sensor, before the plan is taken to need them all."""
    removal_noise: float = 0.15
    surplus_removal: float = 1.5
    """A plan that is 1% past its targets tries to do without so many per cent of its sensors."""
    least_saving: float = 1e-4
    """The goal `cheapest` does not search for a saving below this share of a plan's cost."""
    most_margin: float = 0.02
    """The most by which targets on rough regions are raised, to be met on the exact outlines."""
    hold_strengths: tuple[float, ...] = (3, 100, 10_000)
    """How far targets outbid the goal. The next is tried if a search has traded one away."""
    fair_packing: float = 0.85
    """The share of their area that discs are first taken to cover, under the goal `fairest`."""
    fair_sliding: int = 30
    """Steps of ascent on each sharper objective."""
    fair_softness: tuple[float, ...] = (0.3, 0.06, 0.012)
    """Zones count as equally badly off within this much of the worst share, or of what it lacks."""
    fair_steps: int = 10
    """The steps of search in each round of the goal `fairest`."""
    fair_rounds: int = 6
    """The rounds without gain after which the worst zones are taken to be as good as they get."""
    fair_tolerance: float = 1e-3
    """Shares are equal if they differ by this much of the worst share, or of what it lacks."""


@dataclass(frozen=True)
class TimeParameters:
    """Seconds kept back from the search, and allowed past the limit, to finish a plan."""

    reserve: float = 0.1
    reserve_per_sensor: float = 1e-4
    reserve_per_vertex: float = 3e-5
    most_reserve: float = 0.3
    """The largest share of the time limit that is kept back."""
    search_measurements: float = 6
    """The search also keeps back the time of so many measurements of a plan, which is long on some ground."""
    finishing_measurements: float = 3
    first_search: float = 0.7
    """The share of the time in which the goal `cheapest` first tries to reach its targets at any cost."""
    goal_alone: float = 0.3
    """The share in which `area` and `fairest` first try whether their targets are met unasked."""
    reaching_targets: float = 0.5
    """The share of the rest in which they then seek the targets alone."""
    holding_targets: float = 0.7
    """The share of what is left for each search that pursues the goal and keeps the targets."""
    polishing: float = 0.7
    """The share of what is left that polishing may take."""
    first_start_grace: float = 0.5
    """The seconds allowed for a first start, without which each zone would have a single sensor."""
    finishing_grace: float = 0.5
    """The seconds allowed to reach a target on the exact outlines, and to remove needless sensors."""


REGIONS = RegionParameters()
GREEDY = GreedyParameters()
ASCENT = AscentParameters()
SEARCH = SearchParameters()
TIME = TimeParameters()
