"""A solution's relays and links as those of a deployment: named, and in the caller's coordinates."""

import math
from dataclasses import replace

import numpy as np

from sensordeploy.deployment.solution import Mast, Solution
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.plan import Deployment, PlannedRelay
from sensordeploy.model.scenario import Scenario, base_ids, relay_ids, relay_kinds, relay_stock

_SAME_PLACE = 1e-3
"""Points that lie within this many metres are one place."""


def with_radio(
    deployment: Deployment, scenario: Scenario, zone_map: ZoneMap, solution: Solution
) -> Deployment:
    """Add the radio, the bases, the relays and the links, if the scenario has a radio."""
    if scenario.radio is None:
        return deployment
    return replace(
        deployment,
        radio=scenario.radio,
        bases=tuple(
            replace(base, id=name) for name, base in zip(base_ids(scenario), scenario.bases, strict=True)
        ),
        relays=planned_relays(scenario, zone_map, solution),
        links=tuple(solution.links),
    )


def planned_relays(scenario: Scenario, zone_map: ZoneMap, solution: Solution) -> tuple[PlannedRelay, ...]:
    """Return every relay at hand, used or not, in input order."""
    entries = zip(relay_kinds(scenario), scenario.relays, strict=True)
    kinds = [kind for kind, relay in entries for _ in range(relay.count)]
    planned = []
    for index, (name, relay) in enumerate(zip(relay_ids(scenario), relay_stock(scenario), strict=True)):
        mast = solution.relays.get(index)
        x, y = _position(mast, scenario, zone_map) if mast and relay.x is None else (relay.x, relay.y)
        planned.append(
            PlannedRelay(
                id=name,
                assigned=mast is not None,
                x=x,
                y=y,
                height=relay.height,
                cost=relay.cost,
                kind=kinds[index],
                standing=(relay.x is not None and not relay.pinned) or None,
                pinned=relay.pinned or None,
            )
        )
    return tuple(planned)


def _position(mast: Mast, scenario: Scenario, zone_map: ZoneMap) -> tuple[float | None, float | None]:
    """Return a mast's x and y. At a site that is a point, they are the site's very own."""
    site = None if mast.site is None else scenario.sites[mast.site]
    if site and site.x is not None:
        (place,) = zone_map.to_metres(np.array([[site.x, site.y]]))
        if math.dist(place, (mast.x, mast.y)) < _SAME_PLACE:
            return site.x, site.y
    x, y = zone_map.from_metres(np.array([[mast.x, mast.y]]))[0].tolist()
    return x, y
