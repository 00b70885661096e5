"""How late someone can be at each vertex, and still get out before their way closes."""

import heapq
import math
from functools import cached_property

import numpy as np

from evacdesk.model.network import open_until
from evacdesk.planning.flow_graph import Commodity, Demand, FlowGraph, ShortestPathTree

MOST_SPEEDS = 6  # beyond so many, groups share the search of the next faster speed


class LatestDepartures:
    def __init__(self, graph: FlowGraph) -> None:
        self._graph = graph
        self._trees = dict[tuple[Commodity, float], ShortestPathTree]()
        speeds = sorted({demand.group.speed for demand in graph.demands}, reverse=True)
        self._speeds = speeds[:: math.ceil(len(speeds) / MOST_SPEEDS) or 1]

    def of(self, demand: Demand) -> ShortestPathTree:
        return self.tree(demand.kind, min(speed for speed in self._speeds if speed >= demand.group.speed))

    def latest_time(self, demand: Demand) -> float:
        """Nobody who sets off later gets out. It is infinite where a way never closes."""
        own = open_until(self._graph.network.node_by_id[demand.group.node])
        return min(self.of(demand).costs.item(demand.source), own)

    def tree(self, kind: Commodity, speed: float) -> ShortestPathTree:
        """Its costs are the latest times. Of ways that stay open equally long, it takes the shortest."""
        if (kind, speed) not in self._trees:
            graph = self._graph
            walks = (graph.equivalent_lengths / speed).tolist()
            closings = np.where(kind.allowed, graph.closings, -np.inf).tolist()
            latest = [-math.inf] * graph.size
            onward = [-1] * graph.size
            tails = graph.tails.tolist()
            heap = [(-math.inf, 0.0, goal, -1) for goal in sorted(kind.goals)]
            while heap:
                earliness, walk, vertex, link = heapq.heappop(heap)
                if latest[vertex] == -math.inf and earliness < math.inf:
                    latest[vertex] = -earliness
                    onward[vertex] = link
                    for link in self._inwards[vertex]:
                        time = min(latest[vertex], closings[link]) - walks[link]
                        heapq.heappush(heap, (-time, walk + walks[link], tails[link], link))
            self._trees[kind, speed] = ShortestPathTree(np.array(latest), np.array(onward), graph.heads.tolist())
        return self._trees[kind, speed]

    @cached_property
    def _inwards(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in range(self._graph.size)]
        for link, head in enumerate(self._graph.heads.tolist()):
            found[head].append(link)
        return found
