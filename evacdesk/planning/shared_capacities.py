"""Find the places whose capacity a set of routes can really exceed, so that the rest need no constraint."""

import math
from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from itertools import pairwise

from scipy.cluster.hierarchy import DisjointSet

from evacdesk.planning.flow_graph import FlowGraph
from evacdesk.planning.trips import Check, Route, Stay

ALIKE = 1 + 1e-9

Needs = tuple[list[Check], list[Stay]]
_Neighbours = dict[int, dict[tuple[int, float], None]]
"""For each place, the places just before or after it, once for each time that the step can take."""


class SharedCapacities:
    """A place is left out if those after it, or those before it, cannot pass more than it can."""

    def __init__(self, graph: FlowGraph, routes: Sequence[Route]) -> None:
        """A route that is taken twice is listed twice."""
        self.capacities = graph.capacities.tolist() * 2
        count = len(graph.tails)
        checks = {route: route.checks(graph) for route in routes}
        after: _Neighbours = defaultdict(dict)
        before: _Neighbours = defaultdict(dict)
        steps: dict[tuple[int, int, float], None] = {}
        fed = defaultdict[int, float](float)
        drained = dict[int, float]()
        for route in routes:
            places = [place for place, _ in checks[route]]
            speed = route.demand.group.speed
            steps |= {(a, b, speed if b == a + count else 0.0): None for a, b in pairwise(places)}
            fed[places[0]] += route.narrowest
            drained[places[-1]] = math.inf
        for a, b, speed in steps:
            after[a][b, speed] = before[b][a, speed] = None
        every = dict.fromkeys([*after, *before, *fed])
        kept = self._binding(every, after, before, drained, every)
        kept &= self._binding(every, before, after, fed, kept)
        self.places = kept
        self._needs: dict[Route, Needs] = {
            route: (
                [check for check in found if check[0] in kept],
                [stay for stay in route.stays(graph) if stay[1] in every],
            )
            for route, found in checks.items()
        }

    def needs(self, route: Route) -> Needs:
        return self._needs[route]

    def apart(self, routes: Sequence[Route]) -> list[list[int]]:
        """The indices of the routes, in sets that can be timed without regard to each other."""
        sets = DisjointSet(range(len(routes)))
        first = dict[int, int]()
        for index, route in enumerate(routes):
            checks, stays = self._needs[route]
            for place in (*(place for place, _ in checks), *(-1 - min(stay[:2]) for stay in stays)):
                sets.merge(first.setdefault(place, index), index)
        return sorted(sorted(members) for members in sets.subsets())

    def _binding(
        self,
        places: dict[int, None],
        near: _Neighbours,
        far: _Neighbours,
        own: dict[int, float],
        holding: Container[int],
    ) -> set[int]:
        """Those that their `near` neighbours, of which only `holding` count, could overfill. In a loop, all are."""
        waiting = Counter({place: len(near[place]) for place in places})
        ready = [place for place in places if not waiting[place]]
        passes = dict[int, float]()
        binding = set(places)
        while ready:
            place = ready.pop()
            most = own.get(place, 0.0) + sum(passes[other] for other, _ in near[place])
            capacity = self.capacities[place]
            passes[place] = min(most, capacity) if place in holding else most
            if most <= capacity * ALIKE:
                binding.discard(place)
            for other, _ in far[place]:
                waiting[other] -= 1
                ready += [other] * (waiting[other] == 0)
        return binding
