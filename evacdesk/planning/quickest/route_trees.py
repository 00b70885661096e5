"""The trees of routes that the annealing draws from: to each goal, by wide ways, and round whatever is busy."""

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.planning.flow_graph import Commodity, FlowGraph, ShortestPathTree

MOST_GOALS = 40
TIMED_TREES = 8
NARROWNESS = (0.0, 30.0)  # metres of walk for each second that a person takes to pass
TOLLS = (0.015, 0.05, 0.15, 0.5)  # metres for each second of the total time, at the busiest link
NOISE = 0.3
HEAD_ON = 5.0  # the weight of the flow that comes the other way
OVER = 0.8  # of a moment: links that close before this are of no use then
DETOUR = 1.1  # a timed tree is chosen as readily as if it were at most so much longer than the shortest


class RouteTrees:
    """Each kind of people has a run of trees. The first few are renewed to suit the traffic at some moment."""

    def __init__(self, graph: FlowGraph, kinds: list[Commodity]) -> None:
        self._graph = graph
        self.runs: dict[Commodity, tuple[int, int]] = {}
        """The first tree and their number."""
        trees: list[ShortestPathTree] = []
        for kind in kinds:
            own = [graph.tree(kind, graph.equivalent_lengths + weight / graph.capacities) for weight in NARROWNESS]
            own = own[:1] * TIMED_TREES + own
            lasting = np.where(np.isfinite(graph.closings), np.inf, graph.equivalent_lengths)
            own += [graph.tree(kind, lasting)] if graph.network.closes_later else []
            for part in np.array_split(kind.goals, min(len(kind.goals), MOST_GOALS)):
                own.append(graph.tree(Commodity(kind.allowed, tuple(part.tolist()))))
            self.runs[kind] = (len(trees), len(own))
            trees += own
        self.onward = np.array([tree.links for tree in trees], np.int64)
        self.to_go = np.array([tree.costs for tree in trees], np.float32)
        self._turn = 0

    def renew(self, flows: Floats, moment: float, end: float, rng: np.random.Generator) -> None:
        """Replace the oldest timed tree by one that avoids the `flows`, by link, of those who get out at `moment`."""
        graph = self._graph
        busy = flows / graph.capacities
        busy = (busy / (busy.max() or 1.0)) ** 3 * rng.lognormal(0, NOISE, len(busy))
        oncoming = np.append(flows, 0)[graph.opposites] / graph.capacities
        weights = graph.equivalent_lengths * rng.lognormal(0, NOISE / 2, len(busy))
        weights += end * rng.choice(TOLLS) * (busy + HEAD_ON * oncoming)
        weights[graph.closings < OVER * moment] = np.inf
        self._turn = (self._turn + 1) % TIMED_TREES
        for kind, (first, _) in self.runs.items():
            tree = graph.tree(kind, weights)
            likely = np.minimum(tree.costs, DETOUR * self.to_go[first + TIMED_TREES])
            self.onward[first + self._turn] = tree.links
            self.to_go[first + self._turn] = np.where(np.isfinite(tree.costs), likely, np.inf)
