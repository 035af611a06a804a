"""Rules on the radio: every sensor and relay in use reaches a base, by links that hold."""

from collections.abc import Iterator

from sensordeploy.deployment.checker.case import Case
from sensordeploy.model.scenario import base_ids, relay_ids, relay_stock

_SLACK_DECIBELS = 1.0
"""Two honest workings of one path differ by less than this, since they read the ground at other points."""


def _relays_are_as_given(case: Case) -> Iterator[str]:
    scenario, plan = case.scenario, case.plan
    if [relay.id for relay in plan.relays] != relay_ids(scenario):
        yield "its relays are not those at hand"
        return
    for given, relay in zip(relay_stock(scenario), plan.relays, strict=True):
        if (relay.height, relay.cost) != (given.height, given.cost):
            yield f"relay {relay.id} has another height or cost"
        if given.x is not None and (relay.x, relay.y) != (given.x, given.y):
            yield f"relay {relay.id} was moved from where it stands"


def _all_reach_a_base(case: Case) -> Iterator[str]:
    scenario, plan = case.scenario, case.plan
    if scenario.radio is None:
        return
    relays = [relay.id for relay in plan.relays if relay.assigned]
    in_use = [*(sensor.id for sensor in case.assigned), *relays]
    receiver_of = {link.sender: link.receiver for link in plan.links}
    bases = set(base_ids(scenario))
    repeating = {sensor.id for sensor, given in zip(case.assigned, case.given, strict=True) if given.repeats}
    receivers = bases.union(relays, repeating)
    for link in plan.links:
        if link.receiver not in receivers:
            yield f"{link.sender} reports to {link.receiver}, which passes nothing on"
    for name in in_use:
        station = name
        hops = 0
        while station in receiver_of and hops <= len(in_use):
            station = receiver_of[station]
            hops += 1
        if station not in bases:
            yield f"{name} reaches no base"
        elif hops > (scenario.radio.hops or hops):
            yield f"{name} is {hops} hops from a base, and the limit is {scenario.radio.hops}"
    if len(plan.links) > len(in_use):
        yield "it has more links than one from each sensor and relay in use"


def _links_hold(case: Case) -> Iterator[str]:
    radio = case.scenario.radio
    if radio is None or not case.plan.links:
        return
    from sensordeploy.deployment.checker.link_losses import link_losses

    for link, loss in zip(case.plan.links, link_losses(case), strict=True):
        if not abs(loss - link.loss) <= _SLACK_DECIBELS:
            yield f"the link from {link.sender} to {link.receiver} loses {loss:.1f} dB, not {link.loss:.1f}"
        if link.loss > radio.most_loss:
            yield f"the link from {link.sender} to {link.receiver} loses more than the budget allows"


def _new_relays_serve(case: Case) -> Iterator[str]:
    receivers = {link.receiver for link in case.plan.links}
    for relay in case.plan.relays:
        if relay.assigned and not relay.pinned and relay.id not in receivers:
            yield f"relay {relay.id} serves nothing"


RULES = (_relays_are_as_given, _all_reach_a_base, _links_hold, _new_relays_serve)
