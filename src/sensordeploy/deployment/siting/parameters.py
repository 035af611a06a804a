"""The numbers that tune the siting layout."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SitingParameters:
    """Sizes follow from the time limit and never from the clock, so any machine poses the same problem."""

    samples_per_disc: int = 5000
    """Sample points within a typical sensor's radius. With fewer, the search fits them and not the ground."""
    least_samples: int = 60_000
    samples_per_second: int = 100_000
    """Of the time limit. With `most_samples`, this is what coarsens the sampling of large ground."""
    most_samples: int = 2_000_000
    least_zone_samples: int = 16

    places_per_disc: int = 400
    """Places in the first pool of candidates, within a typical sensor's radius. More only slow the search."""
    least_places: int = 3000
    least_zone_places: int = 2
    least_sensor_places: int = 8
    headings_per_view: int = 4
    """The first pool has so many headings within one field of view."""
    most_headings: int = 24
    spare_placements: int = 6000
    """Where places are few, each gets more headings, and is facing at more zones, up to so many in all."""
    least_zones_faced: int = 4
    vantage_points: int = 8
    """Places tried round a zone that fits in one view."""
    work_per_second: float = 500_000
    """Words of sample points that the first pool may test, for each second of the time limit."""
    least_work: float = 200_000
    most_work: float = 12_000_000
    viewshed_work: float = 50
    """What it takes to set up a viewshed, in words tested."""
    pool_layers: int = 4
    """The first pool is built in layers, each spread over all the ground, so that it can be cut short."""
    pool_share: float = 0.4
    """No further layer is begun once this share of the time is gone."""
    fan_rays: int = 96
    """Rays in each quarter of a viewshed."""

    first_share: float = 0.4
    """Of the time that is left, for the search over the first pool."""
    neighbours: int = 24
    """Candidates tried round each chosen one, in a round of climbing."""
    round_work: float = 300_000
    """Words that the neighbours of one round may test."""
    longest_step: float = 2.0
    """Of a climb, in pitches of the first pool."""
    shortening: float = 0.7
    """What is left of the step after a round without a gain."""
    round_share: float = 0.02
    wide_share: float = 0.06
    """The most of the time limit that a round may take, without the first pool and with it."""
    climb_effort: float = 0.05
    """Of a full search, for one round of climbing."""
    rounds_per_search: int = 6
    """After so many rounds of climbing, the first pool is searched again."""
    patience: int = 12
    """The search has converged after so many rounds without a gain."""
    least_gain: float = 2e-5
    """The share of all ground that counts as a gain."""

    enough_of_reach: float = 0.998
    """Where a target is out of reach, the plan settles for this share of the ground that is within it."""

    footprint_rays: int = 720
    """To the turn, where the plan is small enough."""
    plan_rays: int = 100_000
    """For all footprints together. A ray adds a corner or two on hills."""
    least_footprint_rays: int = 48
    seconds_to_finish: float = 0.15
    seconds_per_footprint: float = 0.001
    seconds_per_ray: float = 5e-6
    finishing_share: float = 0.3
    """The time kept back for drawing and measuring the plan, and its largest share of what is left."""

    most_exact_candidates: int = 600
    """Up to so many, a finite choice is posed on the faces of their footprints, and can be proved."""
    most_exact_entries: int = 2_000_000
    """Pairs of a face and a footprint or zone that holds it."""
    blind_samples: int = 512
    """Sample points added on the ground that a measured plan leaves blind, where the samples show none."""
    most_corrections: int = 16
    """So many times for one budget."""
    rounds_per_measuring: int = 2
    """Under `area` and `fairest`, a plan is measured against its targets after so many rounds."""
    seconds_to_fill_gaps: float = 0.5
    """A patch may still begin so long after the time limit, rather than miss a target by a sliver."""
    gap_samples: int = 4096
    most_gap_fillings: int = 8
    """Spare sensors are put on blind ground so many times over, judged at so many points."""


PARAMETERS = SitingParameters()
