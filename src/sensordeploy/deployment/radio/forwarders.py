"""The candidates that may carry others' reports, and their links."""

import numpy as np

from sensordeploy.deployment.radio.stations import StationPool
from sensordeploy.ground.radio.paths import RadioPaths
from sensordeploy.numerics.arrays import Flags, Floats, Ints

UNREACHED = 0
"""The depth of a forwarder that reaches no base, or only with no hop to spare for a sender."""


class Forwarders:
    """The graph from which a backbone is chosen. A *forwarder* is an index into `candidates`.

    Unless `is_exact`, links come from rough profiles at first. Those within a backbone are always confirmed.
    """

    def __init__(self, pool: StationPool, paths: RadioPaths, candidates: Ints, *, is_exact: bool) -> None:
        self._paths = paths
        self._link_table = paths.link_table if is_exact else paths.likely_links
        self.candidates = candidates
        self.antennas = pool.antennas[candidates]
        self.is_fixed: Flags = pool.is_fixed[candidates]
        self.deepest = min((paths.radio.hops or len(candidates) + 1) - 1, len(candidates))
        """The most links that a forwarder may have to a base."""
        self.at_base = paths.reach_any(self.antennas, paths.bases)
        """Whether each forwarder has a link to a base."""
        self.links = paths.links_among(self.antennas, is_exact=is_exact)
        self._is_confirmed = np.full(self.links.shape, is_exact)

        sensors = pool.antennas[: len(pool.placements)]
        self._senders, sender = np.unique(sensors, axis=0, return_inverse=True)
        self._sender = sender.ravel()
        self.direct: Flags = self._link_table(paths.bases, self._senders)[:, self._sender].sum(axis=0) > 0
        """Whether each placement of a sensor has a link to a base."""
        self._served: dict[int, Flags] = {}

    def __len__(self) -> int:
        return len(self.candidates)

    def served_by(self, forwarders: Ints) -> Flags:
        """Tell for each of those forwarders (rows) which sensors' placements (columns) have a link to it."""
        new = [forwarder for forwarder in forwarders.tolist() if forwarder not in self._served]
        table = self._link_table(self.antennas[new], self._senders)[:, self._sender]
        self._served.update(zip(new, table, strict=True))
        rows = [self._served[forwarder] for forwarder in forwarders.tolist()]
        return np.array(rows, dtype=bool).reshape(len(rows), len(self._sender))

    def in_reach(self, forwarders: Ints) -> Flags:
        """Tell which placements of sensors have a link to a base or to one of those forwarders."""
        return np.asarray(self.direct | self.served_by(forwarders).any(axis=0))

    def depths(self, forwarders: Ints) -> Ints:
        """Return the links from each of those forwarders to a base, by way of each other, or UNREACHED."""
        self._confirm(forwarders)
        links = self.links[np.ix_(forwarders, forwarders)]
        depths = np.full(len(forwarders), UNREACHED)
        is_next = self.at_base[forwarders]
        for depth in range(1, self.deepest + 1):
            if not is_next.any():
                break
            depths[is_next] = depth
            is_next = links[is_next].any(axis=0) & (depths == UNREACHED)
        return depths

    def reached(self, forwarders: Ints) -> Ints:
        """Return those of the forwarders through which a sender can reach a base."""
        return np.asarray(forwarders[self.depths(forwarders) != UNREACHED])

    def _confirm(self, forwarders: Ints) -> None:
        among = np.ix_(forwarders, forwarders)
        one, other = forwarders[np.array(np.nonzero(np.triu(~self._is_confirmed[among], 1)))]
        if len(one):
            holds = self._paths.hold(self.antennas[one], self.antennas[other])
            self.links[one, other] = self.links[other, one] = holds
            self._is_confirmed[among] = True


class Chains:
    """The cheapest chain of forwarders from a base to each one, within the limit on hops."""

    def __init__(self, forwarders: Forwarders, prices: Floats) -> None:
        """Find the chains by Bellman and Ford's method, whose nth round has those of up to n forwarders."""
        self.cost = np.where(forwarders.at_base & (forwarders.deepest > 0), prices, np.inf)
        """The sum of the prices along each forwarder's chain."""
        self._previous: list[Ints] = []
        """Each forwarder's predecessor in each round, or -1 where its chain became no cheaper."""
        changed = np.flatnonzero(np.isfinite(self.cost))
        while len(changed) and len(self._previous) < forwarders.deepest - 1:
            cheapest_first = changed[np.argsort(self.cost[changed], kind="stable")]
            links = forwarders.links[:, cheapest_first]
            previous = cheapest_first[links.argmax(axis=1)]
            cost = np.where(links.any(axis=1), self.cost[previous] + prices, np.inf)
            is_cheaper = cost < self.cost
            self._previous.append(np.where(is_cheaper, previous, -1))
            self.cost = np.minimum(self.cost, cost)
            changed = np.flatnonzero(is_cheaper)

    def to(self, forwarder: int) -> Ints:
        """Return the chain that ends at the forwarder."""
        chain = [forwarder]
        for previous in reversed(self._previous):
            if previous[chain[-1]] >= 0:
                chain.append(int(previous[chain[-1]]))
        return np.array(chain)
