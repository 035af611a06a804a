"""The numbers that tune the siting layout."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SitingParameters:
    """The tuning of the search. Sizes follow from a stage's seconds, not the clock, so all machines agree."""

    first_stage_seconds: float = 0.5
    stage_growth: float = 20
    """The size of the first stage, and how many times larger each next one is."""
    least_stage_growth: float = 4
    """A stage is not begun unless there is time for it to be this many times larger."""
    least_time_share: float = 0.3
    """A stage is made smaller where less than this share of its seconds is left."""
    first_stage_rounds: int = 4
    stage_rounds: int = 24
    """The rounds of the first stage, and of each later one but the last."""
    steps_per_second: float = 2.5e8
    """The steps of set cover that one core takes in a second of a stage."""
    least_steps: float = 3e6
    """The fewest steps that any search is allowed."""
    seconds_per_pair: float = 0.03
    """A plan is searched for no longer than in a stage of this size times the square of its sensors."""

    samples_per_disc: int = 5000
    """The sample points within a typical sensor's radius. With fewer, the search overfits them."""
    least_samples: int = 60_000
    samples_per_second: int = 100_000
    """The sample points allowed for each second of a stage. This coarsens large zones."""
    most_samples: int = 2_000_000
    least_zone_samples: int = 16

    places_per_disc: int = 400
    """The places of the first pool within a typical sensor's radius. More only slow the search."""
    least_places: int = 3000
    least_zone_places: int = 2
    least_sensor_places: int = 8
    headings_per_view: int = 4
    """The headings that the first pool has within one field of view."""
    most_headings: int = 24
    spare_placements: int = 6000
    """Where places are few, each gets more headings and faces more zones, up to this many in all."""
    least_zones_faced: int = 4
    vantage_points: int = 8
    """The places that are tried round a zone that fits in one view."""
    work_per_second: float = 500_000
    """The words of sample points that the first pool may test, for each second of a stage."""
    least_work: float = 200_000
    most_work: float = 12_000_000
    viewshed_work: float = 50
    """The work of setting up a viewshed, in words tested."""
    pool_layers: int = 4
    """The first pool is built in layers, each spread over all the ground, so that it can be cut short."""
    pool_share: float = 0.4
    """No further layer is begun once this share of the time is gone."""
    fan_rays: int = 96
    """The rays in each quarter of a viewshed."""

    first_share: float = 0.3
    """The share of a stage's work that the first search of its pool may take."""
    cheapest_first_share: float = 0.5
    """The share of that work which is used under `cheapest`, where each lower budget needs a search too."""
    first_time_share: float = 0.45
    """The share of the remaining time at which that search is cut short, on a slow machine."""
    neighbours: int = 24
    """The candidates that are tried round each chosen one, in a round of climbing."""
    round_work: float = 300_000
    """The words that the neighbours of one round may test."""
    longest_step: float = 2.0
    """The longest step of a climb, in pitches of the first pool."""
    shortening: float = 0.7
    """The share of the step that is left after a round without a gain."""
    round_share: float = 0.01
    """The share of a stage's work that a round of climbing may take."""
    wide_share: float = 0.04
    """The share of a stage's work that a round may take if it searches the first pool too."""
    climb_effort: float = 0.05
    """The effort of one round of climbing, as a share of that of a full search."""
    rounds_per_search: int = 6
    """The first pool is searched again after this many rounds of climbing."""
    patience: int = 12
    """The search has converged after this many rounds without a gain."""
    least_gain: float = 2e-5
    """The share of all ground that counts as a gain."""

    enough_of_reach: float = 0.998
    """Where a target is out of reach, the plan settles for this share of the ground that is within it."""

    footprint_rays: int = 720
    """The rays in a full turn of a footprint on hills, where the plan is small enough."""
    plan_rays: int = 100_000
    """The rays of all a plan's footprints together. On hills a ray adds a corner or two."""
    least_footprint_rays: int = 48
    seconds_to_finish: float = 0.15
    """The time kept back to draw and measure the plan. Each footprint and each ray adds to it."""
    seconds_per_footprint: float = 0.001
    seconds_per_ray: float = 5e-6
    seconds_among_tops: float = 0.002
    """What a footprint takes besides, where a surface of trees and roofs is cut out of it."""
    finishing_share: float = 0.3
    """The largest share of the remaining time that is kept back."""

    most_exact_candidates: int = 600
    """The most candidates that are chosen among on the faces of their footprints, which allows a proof."""
    most_exact_entries: int = 2_000_000
    """The most pairs of a face and a footprint or zone that holds it."""
    blind_samples: int = 512
    """The sample points that are added on the ground that a measured plan leaves blind."""
    most_corrections: int = 16
    """The most times that the samples or their targets are corrected under one budget."""
    rounds_per_measuring: int = 2
    """Under `area` and `fairest`, a plan is measured against its targets after this many rounds."""
    seconds_to_fill_gaps: float = 0.5
    """Gap filling may begin this long after the time limit, rather than miss a target by a sliver."""
    gap_samples: int = 4096
    """The sample points on the blind ground by which gap filling chooses its sensors."""
    most_gap_fillings: int = 8
    """The most times that spare sensors are added to one plan."""


PARAMETERS = SitingParameters()
