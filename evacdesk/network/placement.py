"""Sliding each node of one level along its gate, so that no route is much longer than the shortest walk."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import dijkstra

from evacdesk.geometry.polygons import Floats
from evacdesk.network.cells import Port
from evacdesk.network.ground import MOST_SPOTS
from evacdesk.network.spot_graph import SpotGraph

# Routes are promised within 10% or 2 m of the shortest walk. Keeping clear of corners uses part of that,
# so a route's excess is measured in units of this smaller allowance.
ALLOWED_SHARE, ALLOWED_METRES = 0.05, 1.0
LEAST_KINK = 0.1  # metres
MOST_TRIALS = 1500  # per level; each is one search of its network

Indices = NDArray[np.intp]


class Placement:
    """The routes considered run from each origin and stair to each exit and stair."""

    def __init__(self, graph: SpotGraph) -> None:
        self._graph, self._ports = graph, graph.ports
        self._goals = [i for i, port in enumerate(self._ports) if port.kind in ("exit", "stair")]
        stairs = [i for i, port in enumerate(self._ports) if port.kind == "stair"]
        self._origins = np.array([*stairs, *range(len(self._ports), graph.size)], np.intp)
        self._chosen = np.zeros(graph.size, np.intp)
        self._chosen[: len(self._ports)] = [port.chosen for port in self._ports]
        goals = [graph.spot(self._ports[goal]) for goal in self._goals]
        lengths, trees = dijkstra(graph.backwards, indices=goals, return_predecessors=True)
        self._shortest = lengths[:, self._origins * MOST_SPOTS]
        self._centre_on(trees)
        self._shorten_the_worst()

    def kinks(self, too_long: float) -> list[tuple[Port, float]]:
        """Where a route whose excess is above `too_long` would gain by crossing elsewhere, with that excess."""
        excess, onward = self._excess()
        graph, chosen = self._graph, self._chosen
        link = {pair: i for i, pair in enumerate(zip(graph.tails.tolist(), graph.heads.tolist(), strict=True))}
        worst: dict[int, float] = {}
        for goal, origin in zip(*np.nonzero(excess > too_long), strict=True):
            route = self._route(onward[goal], origin)
            gains = {}
            for a, b, c in zip(route, route[1:], route[2:], strict=False):
                via = graph.lengths[link[a, b], chosen[a]] + graph.lengths[link[b, c], :, chosen[c]]
                gains[b] = via[chosen[b]] - via.min()
            for place, gain in gains.items():
                if gain > max(LEAST_KINK, max(gains.values()) / 2):
                    worst[place] = max(worst.get(place, 0.0), excess[goal, origin])
        return [(self._ports[place], worst[place]) for place in sorted(worst, key=lambda place: -worst[place])]

    def _centre_on(self, trees: NDArray[np.int32]) -> None:
        """Put each node amid the spots that the shortest walks use."""
        used = np.zeros(trees.shape[1], bool)
        for tree in trees:
            spots = self._origins * MOST_SPOTS
            while len(spots := np.unique(tree[spots][tree[spots] >= 0])):
                used[spots] = True
        for i, port in enumerate(self._ports):
            crossings = np.flatnonzero(used[i * MOST_SPOTS : (i + 1) * MOST_SPOTS])
            if len(crossings) and port.kind != "exit":
                middle, centre = (crossings[0] + crossings[-1]) / 2, len(port.spots) // 2
                self._choose(i, int(np.floor(middle) if middle > centre else np.ceil(middle)))

    def _shorten_the_worst(self) -> None:
        """Move the nodes of the routes that most exceed their allowance, for as long as that helps."""
        graph, (excess, onward) = self._graph, self._excess()
        settled: set[int] = set()
        trials = 0
        while trials < MOST_TRIALS and (port := self._next_to_try(excess, onward, settled)) is not None:
            settled.add(port)
            for spot in range(len(self._ports[port].spots)):
                if spot != (before := self._chosen[port]):
                    self._choose(port, spot)
                    tried, tried_onward = self._excess()
                    trials += 1
                    if (tried**6).sum() < 0.99 * (excess**6).sum():
                        excess, onward = tried, tried_onward
                        settled -= {*graph.heads[graph.tails == port], *graph.tails[graph.heads == port]}
                    else:
                        self._choose(port, int(before))

    def _next_to_try(self, excess: Floats, onward: Indices, settled: set[int]) -> int | None:
        goals, origins = np.nonzero(excess > 1)
        for k in np.argsort(-excess[goals, origins], kind="stable"):
            for place in self._route(onward[goals[k]], origins[k])[1:-1]:
                if place not in settled:
                    return place
        return None

    def _route(self, tree: Indices, origin: int) -> list[int]:
        route = [int(self._origins[origin])]
        while (place := int(tree[route[-1]])) >= 0:
            route.append(place)
        return route

    def _excess(self) -> tuple[Floats, Indices]:
        """By goal and origin: how many allowances too long the route is. And the trees of those routes."""
        network = self._graph.backwards_through(self._chosen)
        lengths, onward = dijkstra(network, indices=self._goals, return_predecessors=True)
        found = np.isfinite(self._shortest)
        shortest = np.where(found, self._shortest, 0)
        extra = np.where(found, lengths[:, self._origins], 0) - shortest
        return extra / np.maximum(ALLOWED_METRES, ALLOWED_SHARE * shortest), onward.astype(np.intp)

    def _choose(self, port: int, spot: int) -> None:
        self._chosen[port] = self._ports[port].chosen = spot
