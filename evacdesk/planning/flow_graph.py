"""A network as arrays for flows and searches, and the people who are to be moved over it."""

import copy
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from evacdesk.geometry.polygons import Floats
from evacdesk.model.deadlines import Deadlines
from evacdesk.model.mobility import MobilityClass
from evacdesk.model.network import Group, Network, Way
from evacdesk.model.plan import PEOPLE_PER_MOVE
from evacdesk.planning.flow_margin import slowest_release
from evacdesk.routing.destinations import Destinations

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

WORST_HARM = 20.0
TIE = 1e-9  # added to every link in a search, so that no walk is free


@dataclass(frozen=True, eq=False)
class Commodity:
    """Where some people may walk, and where they may end."""

    allowed: Mask
    goals: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Demand:
    group: Group
    people: int
    source: int
    kind: Commodity
    most_moves: int
    leaves_by: float = math.inf
    """When its last person must have set off, whatever the route."""


def freest_kind(demands: Iterable[Demand]) -> Commodity:
    """With every freedom that any of them has."""
    kinds = list(dict.fromkeys(demand.kind for demand in demands))
    goals = tuple(sorted({goal for kind in kinds for goal in kind.goals}))
    return kinds[0] if len(kinds) == 1 else Commodity(np.any([kind.allowed for kind in kinds], axis=0), goals)


@dataclass(frozen=True)
class ShortestPathTree:
    """The cheapest way from each vertex to some goals."""

    costs: Floats
    links: Indices
    """The link to take. -1 at a goal, and where there is no way."""
    heads: list[int]

    @cached_property
    def onward(self) -> list[int]:
        return list(self.links.tolist())

    def route(self, vertex: int) -> tuple[int, ...]:
        links = []
        onward = self.onward
        heads = self.heads
        while (link := onward[vertex]) >= 0:
            links.append(link)
            vertex = heads[link]
        return tuple(links)


class FlowGraph:
    """Whatever has a capacity is a link: each way along an arc, and the inside of each node that has a limit."""

    def __init__(
        self, network: Network, destinations: Destinations | None = None, along: Mapping[Way, Way] | None = None
    ) -> None:
        """`along` gives the real way of each that starts part of the way along one. Bars meet head-on there too."""
        arrays = network.arrays
        self.network = network
        self.ways = arrays.ways
        self.link_of = arrays.way_number
        node_count = len(network.nodes)
        entries = np.flatnonzero(np.isfinite(arrays.node_capacities))
        self.limited = [network.nodes[number] for number in entries.tolist()]
        self.size = node_count + len(entries)
        departures = np.arange(node_count)
        departures[entries] = np.arange(node_count, self.size)
        self.vertex: dict[str, int] = dict(zip(arrays.node_ids, departures.tolist(), strict=True))
        """Where each node is left. People who start there do not count against its capacity."""
        self.tails = np.append(departures[arrays.tails], entries)
        self.heads = np.append(arrays.heads, departures[entries])
        self.equivalent_lengths = np.append(arrays.equivalent_lengths, np.zeros(len(entries)))
        self.capacities = np.append(arrays.capacities, arrays.node_capacities[entries])
        real = [along.get(way, way) for way in self.ways] if along else self.ways
        self.lanes = [self.link_of.get(way, link) for link, way in enumerate(real)] + [-1] * len(self.limited)
        self.opposites = np.array([self.link_of.get((b, a), -1) for a, b in real] + [-1] * len(self.limited), np.intp)
        self.destinations = destinations or Destinations(network)
        self.slowest_release = slowest_release(network)
        self.harms = np.ones(len(self.tails))
        """How much it is worth to keep clear of each link that closes, which grows with the dose on it."""

    def serving(self, demands: list[Demand]) -> "FlowGraph":
        other = copy.copy(self)
        other.demands = demands
        return other

    def closing_by(self, deadlines: Deadlines) -> "FlowGraph":
        """Return the graph with these deadlines among its `closings`. Its network stays as it is."""
        other = self.serving(self.demands)
        other.closings = self.closings.copy()
        for way, time in deadlines.on(self.network).ways.items():
            other.closings[self.link_of[way]] = min(time, self.closings[self.link_of[way]])
        if (table := deadlines.doses) and table.doses:
            rows = [table.rows.get(arc.id, 0) for arc in self.network.passages.values()]
            doses = np.max([own[rows, -1] for own in table.doses.values()], axis=0) * self.network.arrays.lengths
            other.harms = np.append(
                1 + WORST_HARM * doses / (doses.max(initial=0.0) or 1.0), np.ones(len(self.limited))
            )
        return other

    @cached_property
    def demands(self) -> list[Demand]:
        kinds: dict[tuple[MobilityClass, tuple[str, ...]], Commodity] = {}
        exits = {node.id for node in self.network.exits}
        found = []
        for destination in self.destinations.all:
            group = destination.group
            if (key := (group.mobility, destination.goals)) not in kinds:
                kinds[key] = Commodity(
                    self.allowed_links(group.mobility), tuple(self.vertex[name] for name in destination.goals)
                )
            moves = math.ceil(destination.people / PEOPLE_PER_MOVE) if destination.goals[0] in exits else 1
            found.append(Demand(group, destination.people, self.vertex[group.node], kinds[key], moves))
        return found

    @cached_property
    def has_mixed_speeds(self) -> bool:
        return len({group.speed for group in self.network.groups if group.size}) > 1

    @cached_property
    def closings(self) -> Floats:
        """For each link, the time by which everyone must have left its far end."""
        return np.append(self.network.arrays.closing_times, np.full(len(self.limited), math.inf))

    def leaving(self, demands: Iterable[Demand]) -> list[Demand]:
        """Those that make for an exit, and not for a refuge."""
        exits = {self.vertex[node.id] for node in self.network.exits}
        return [demand for demand in demands if demand.kind.goals[0] in exits]

    def by_kind(self) -> dict[Commodity, list[Demand]]:
        """Those with the least choice first."""
        found: dict[Commodity, list[Demand]] = {}
        for demand in sorted(self.demands, key=lambda d: (len(d.kind.goals), d.group.mobility.takes_steps)):
            found.setdefault(demand.kind, []).append(demand)
        return found

    def tree(self, kind: Commodity, weights: Floats | None = None) -> ShortestPathTree:
        """An infinite weight shuts a link."""
        costs = np.where(kind.allowed, (self.equivalent_lengths if weights is None else weights) + TIE, np.inf)
        order, graph = self._backwards
        graph.data = costs[order]
        found = dijkstra(graph, indices=list(kind.goals), min_only=True, return_predecessors=True)
        onward = np.full(self.size, -1)
        taken = np.flatnonzero(found[1][self.tails] == self.heads)
        onward[self.tails[taken]] = taken
        return ShortestPathTree(found[0], onward, self._head_list)

    def idle_times(self, demands: list[Demand]) -> Floats:
        """For each link, the time that people of one kind need to come to it and to get out from it."""
        speed = max(demand.group.speed for demand in demands)
        starts = dict[int, float]()
        kind = demands[0].kind
        for demand in demands:
            starts[demand.source] = min(demand.group.ready, starts.get(demand.source, math.inf))
        links = np.flatnonzero(kind.allowed)
        ends = (np.append(self.tails[links], [self.size] * len(starts)), np.append(self.heads[links], list(starts)))
        times = np.append(self.equivalent_lengths[links] / speed, list(starts.values())) + TIE
        forwards: Any = csr_array((times, ends), shape=(self.size + 1,) * 2)
        onward = (self.equivalent_lengths + self.tree(kind).costs[self.heads]) / speed
        return np.where(kind.allowed, dijkstra(forwards, indices=[self.size])[0][self.tails] + onward, np.inf)

    def links_along(self, route: tuple[str, ...]) -> tuple[int, ...]:
        links = []
        first_limited = len(self.network.nodes)
        for way in pairwise(route):
            links.append(self.link_of[way])
            if (vertex := self.vertex[way[1]]) >= first_limited:
                links.append(len(self.ways) + vertex - first_limited)
        return tuple(links)

    def nodes_along(self, links: tuple[int, ...]) -> tuple[str, ...]:
        ways = self.ways
        return ways[links[0]][0], *(ways[link][1] for link in links if link < len(ways))

    def allowed_links(self, mobility: MobilityClass) -> Mask:
        return np.append(self.network.arrays.allowed(mobility), np.ones(len(self.limited), bool))

    @cached_property
    def _head_list(self) -> list[int]:
        return list(self.heads.tolist())

    @cached_property
    def _backwards(self) -> tuple[Indices, "csr_array[np.float64]"]:
        order = np.argsort(self.heads, kind="stable")
        rows = np.searchsorted(self.heads[order], np.arange(self.size + 1))
        parts = (np.ones(len(order)), self.tails[order].astype(np.int32), rows.astype(np.int32))
        return order, csr_array(parts, shape=(self.size, self.size))
