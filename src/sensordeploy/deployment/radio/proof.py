"""The best connected plan over few point sites, by set cover's proof with rules for the links added."""

import numpy as np
from scipy.sparse import csr_array, eye_array

from sensordeploy.deployment.radio.backbone import BackboneSearch, LinkedPlan
from sensordeploy.deployment.radio.forwarders import Forwarders
from sensordeploy.deployment.radio.parameters import PARAMETERS
from sensordeploy.deployment.radio.stations import StationPool
from sensordeploy.deployment.set_cover.bounds import bounds_of
from sensordeploy.deployment.set_cover.dedication import allot
from sensordeploy.deployment.set_cover.objective import ScoredSelection
from sensordeploy.deployment.set_cover.point_groups import PointGroups, point_groups
from sensordeploy.deployment.set_cover.proof import Proof
from sensordeploy.deployment.set_cover.strategies import strategy_for
from sensordeploy.deployment.set_cover.tables import tables_of
from sensordeploy.numerics.arrays import Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy

_CLOSE = 1e-9
"""Plans whose worth differs by less than this share are equally good."""
_SCALE = 1000.0
"""The best plan's worth is scaled to this in the program, to keep it well above the solver's tolerance."""


def linked_proof(
    pool: StationPool, forwarders: Forwarders, search: BackboneSearch, deadline: Deadline
) -> "LinkedProof | None":
    """Prepare a proof that starts from the search's best plan, unless the program would be too large."""
    groups = point_groups(pool.cover)
    entries = int(forwarders.links.sum()) * _levels(pool, forwarders)
    if groups is None or entries > PARAMETERS.most_program_entries:
        return None
    return LinkedProof(pool, forwarders, search, groups, deadline)


class LinkedProof(Proof):
    """A proof among the plans in which every sensor reaches a base.

    A forwarder is *live* at a level if it is taken and reaches a base in at most that many links. No chain
    can feed itself, since each level rests on the one before.
    """

    def __init__(
        self,
        pool: StationPool,
        forwarders: Forwarders,
        search: BackboneSearch,
        groups: PointGroups,
        deadline: Deadline,
    ) -> None:
        cover = pool.cover
        self._search = search
        self._forwarders = forwarders
        strategy = strategy_for(cover, bounds_of(cover, allot(cover)))
        self.problem = cover
        super().__init__(strategy, tables_of(cover), groups, self._scored(search.best), deadline)
        self._sensors_reach_a_base(_levels(pool, forwarders))

    def best_plan(self) -> tuple[LinkedPlan, StoppedBy]:
        """Return the best plan, which is the cheapest of its equals, and PROOF if that is certain."""
        stopped_by = self.run()
        if stopped_by is StoppedBy.PROOF and self.problem.goal.kind != "cheapest":
            self._cheapest_of_equals()
        return self._search.plan_of(self.best.chosen), stopped_by

    def _live_forwarders(self, levels: int) -> Ints:
        """Return the variables that say which forwarders are live at the last level."""
        program, forwarders = self.program, self._forwarders
        identity = eye_array(len(forwarders))
        links = csr_array(forwarders.links, dtype=float)
        live = program.variables(np.zeros(len(forwarders)))
        for _ in range(levels):
            before = live
            live = program.variables(np.ones(len(forwarders)))
            program.at_most(0, (identity, live), (-identity, program.taken[forwarders.candidates]))
            program.at_most(forwarders.at_base.astype(float), (identity, live), (-links, before))
        return live

    def _sensors_reach_a_base(self, levels: int) -> None:
        program, forwarders = self.program, self._forwarders
        remote = np.flatnonzero(~forwarders.direct)
        if not len(remote):
            return
        if not levels:
            program.at_most(0, (np.ones(len(remote)), program.taken[remote]))
            return
        live = self._live_forwarders(levels)
        goal = self.problem.goal
        copies = max(*goal.redundancy, len(goal.redundancy) if goal.every_zone else 1)
        receivers = csr_array(forwarders.served_by(np.arange(len(forwarders)))[:, remote].T, dtype=float)
        program.at_most(0, (eye_array(len(remote)), program.taken[remote]), (-copies * receivers, live))

    def _cheapest_of_equals(self) -> None:
        """Seek the least cost at which the best plan's figures are kept. `fairest` holds its own already."""
        program, problem = self.program, self.problem
        reached = float(self.best.covered @ problem.priority)
        if problem.goal.kind == "area" and reached:
            worth = self.groups.area * problem.priority[self.groups.zone] * _SCALE / reached
            program.at_most(-_SCALE * (1 - _CLOSE), (-worth, program.covered))
        if self.best.cost:
            self._settle(lambda plan: -plan.cost, (-program.cost, program.bought))

    def _plan_of(self, chosen: Ints) -> ScoredSelection:
        return self._scored(self._search.plan_of(chosen))

    def _scored(self, plan: LinkedPlan) -> ScoredSelection:
        return ScoredSelection(
            plan.chosen, plan.covered, self.problem.cost_of(plan.chosen), len(plan.unserved)
        )


def _levels(pool: StationPool, forwarders: Forwarders) -> int:
    """Return the most forwarders in a chain, by the limit on hops and by the stock."""
    kinds = np.unique(pool.cover.candidates.kind[forwarders.candidates])
    return min(forwarders.deepest, int(pool.cover.kinds.count[kinds].sum()))
