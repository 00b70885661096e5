"""A time that no plan can beat."""

import math

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from evacdesk.analysis.errands import Errands
from evacdesk.model.network import Group, Network

TRIALS = 12  # sets of groups tried; each costs one maximum flow
_UNLIMITED = 2**30  # SciPy's flows are 32-bit integers


def lower_bound(network: Network) -> float:
    """The largest of τ + N / F over some sets of groups.

    If none of a set's N people can be out before τ, then each arc of their minimum cut, of capacity F,
    is of use to them for at most T − τ seconds. The sets tried are the groups that are slowest to
    arrive, and the largest group alone.
    """
    errands, exits = Errands(network), {node.id for node in network.exits}
    walks = [(errand, errands.earliest_arrival(errand)) for errand in errands.all]
    longest = max((walk for _, walk in walks), default=0.0)
    earliest = {errand.group: walk for errand, walk in walks if errand.goals[0] in exits}
    if not earliest:
        return longest
    ordered = sorted(earliest, key=earliest.__getitem__)
    firsts = {int(share * (len(ordered) - 1)) for share in np.linspace(0, 1, TRIALS)}
    sets = [ordered[first:] for first in firsts] + [[max(ordered, key=lambda group: group.size)]]
    flows = _Flows(network)
    return max(longest, *(earliest[some[0]] + sum(g.size for g in some) / flows.most_from(some) for some in sets))


class _Flows:
    """Steady flows from some groups to the exits. Node i is entered at 2i and left at 2i + 1."""

    def __init__(self, network: Network) -> None:
        self._index = {node.id: 2 * i for i, node in enumerate(network.nodes)}
        self._source, self._sink = 2 * len(self._index), 2 * len(self._index) + 1
        links = [(self._index[a] + 1, self._index[b], arc.capacity) for (a, b), arc in network.passages.items()]
        ceiling = sum(capacity for _, _, capacity in links)
        for node in network.nodes:
            entry = self._index[node.id]
            links.append((entry, self._sink if node.kind == "exit" else entry + 1, node.capacity or ceiling))
        self._scale = _UNLIMITED / (2 * ceiling)
        # Rounded up, so that the bound errs low.
        self._links = [(a, b, math.ceil(min(flow, ceiling) * self._scale)) for a, b, flow in links]

    def most_from(self, groups: list[Group]) -> float:
        feeds = [(self._source, self._index[node] + 1, _UNLIMITED) for node in {g.node for g in groups}]
        tails, heads, capacities = np.array(self._links + feeds, np.int32).T
        graph = csr_array((capacities, (tails, heads)), shape=(self._sink + 1, self._sink + 1))
        return float(maximum_flow(graph, self._source, self._sink).flow_value / self._scale)
