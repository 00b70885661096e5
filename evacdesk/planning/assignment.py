"""Choose first routes by a minimum-cost flow, in which no link gets more people than it can pass in the time."""

from itertools import pairwise
from typing import Any

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.planning.flow_graph import Commodity, Demand, FlowGraph
from evacdesk.planning.flow_solvers import Whole, cheapest_flow, columns, most_flow
from evacdesk.planning.trips import Route, Trip

PARTS = 16  # of a person
TICKS = 1e5  # in the whole time
CLOSE_ENOUGH = 1.0005
QUEUE_STEPS = 8
# Up to each share of a link's room, the toll as a share of the time. Several full places in a row are hard to time.
TOLLS = ((0.0, 0.0), (0.75, 0.0), (0.87, 0.02), (1.0, 0.1))
MOST_LINKS_TOLLED = 10_000  # tolls treble the solver's time


def assign(graph: FlowGraph, time: float) -> list[Trip]:
    """Each kind of people takes what the kinds before it left. `time` is raised as far as is needed."""
    loads = np.zeros(len(graph.tails))
    trips = list[Trip]()
    for kind, demands in graph.by_kind().items():
        flow = _StaticFlow(graph, kind, demands, loads)
        found = _follow(graph, kind, demands, flow.cheapest(time := flow.least_time(time)))
        for route, people in found:
            loads[route.array] += people
        trips += found
    return trips


class _StaticFlow:
    """A link is of use from when it can first be reached until the last moment that still leads out in time."""

    def __init__(self, graph: FlowGraph, kind: Commodity, demands: list[Demand], loads: Floats) -> None:
        self._graph = graph
        self._kind = kind
        self._loads = loads
        self._speed = max(demand.group.speed for demand in demands)
        self._idle = graph.idle_times(demands)
        self._everyone = PARTS * sum(demand.people for demand in demands)
        self._feeds = (graph.size, [d.source for d in demands], [PARTS * d.people for d in demands])

    def least_time(self, low: float) -> float:
        if self._is_enough(low):
            return low
        gain = 1.01
        while not self._is_enough(low * gain):
            low = low * gain
            gain = min(gain**3, 4.0)
        while gain > CLOSE_ENOUGH:
            gain **= 0.5
            low *= 1 if self._is_enough(low * gain) else gain
        return low * gain

    def cheapest(self, time: float) -> Floats:
        """People by link. At the goals each pays for the wait that they add, so that no exit idles for nothing."""
        graph = self._graph
        room = self._room(time)
        links = np.flatnonzero(room)
        walks = np.ceil(graph.equivalent_lengths[links] / self._speed / time * TICKS) + 1
        tolls = TOLLS if len(links) <= MOST_LINKS_TOLLED else ((0.0, 0.0), (1.0, 0.0))
        blocks = list[tuple[Any, ...]]()
        for (low, _), (high, toll) in pairwise(tolls):
            part = self._room(time, high)[links] - self._room(time, low)[links]
            blocks.append((graph.tails[links], graph.heads[links], part, walks + toll * TICKS))
        goals = np.array(self._kind.goals)
        shares = np.minimum(
            np.bincount(graph.heads, room, graph.size),
            np.bincount(graph.heads, graph.capacities * time * PARTS, graph.size),
        )[goals]
        blocks += [
            (goals, graph.size + 1, np.ceil(shares / QUEUE_STEPS), step * TICKS / QUEUE_STEPS / 2)
            for step in range(QUEUE_STEPS)
        ]
        flows = cheapest_flow(
            columns([*blocks, (*self._feeds, 0)]), {graph.size: self._everyone, graph.size + 1: -self._everyone}
        )
        people = np.zeros(len(room))
        people[links] = flows[: len(links) * (len(tolls) - 1)].reshape(-1, len(links)).sum(axis=0) / PARTS
        return people

    def _room(self, time: float, share: float = 1.0) -> Whole:
        people = share * self._graph.capacities * np.maximum(time - self._idle, 0) - self._loads
        return np.asarray(np.clip(np.ceil(people * PARTS), 0, self._everyone), np.int64)

    def _is_enough(self, time: float) -> bool:
        graph = self._graph
        drains = (np.array(self._kind.goals), graph.size + 1, self._everyone)
        arcs = columns([(graph.tails, graph.heads, self._room(time)), self._feeds, drains])
        return bool(most_flow(arcs, graph.size, graph.size + 1).optimal_flow() == self._everyone)


def _follow(graph: FlowGraph, kind: Commodity, demands: list[Demand], flows: Floats) -> list[Trip]:
    """Whole groups along the flow. Those from furthest away choose first, and take the shorter branch."""
    to_go = graph.tree(kind).costs
    heads = graph.heads.tolist()
    left = flows.tolist()
    branches: dict[int, list[int]] = {}
    used = np.flatnonzero(flows)
    for link in used[np.argsort(graph.equivalent_lengths[used] + to_go[graph.heads[used]], kind="stable")].tolist():
        branches.setdefault(int(graph.tails[link]), []).append(link)
    trips = []
    for demand in sorted(demands, key=lambda d: -d.group.ready - to_go[d.source] / d.group.speed):
        people = demand.people
        parts = dict[tuple[int, ...], int]()
        for moves_left in range(demand.most_moves, 0, -1):
            links = []
            vertex = demand.source
            wanted = people / moves_left / 2
            while choices := branches.get(vertex):
                roomy = (link for link in choices if left[link] >= wanted)
                links.append(choices[0] if len(choices) == 1 else next(roomy, max(choices, key=left.__getitem__)))
                vertex = heads[links[-1]]
            size = round(min(left[link] for link in links))
            size = people if moves_left == 1 or not wanted <= size <= people - wanted / 2 else size
            for link in links:
                left[link] -= size
            parts[tuple(links)] = parts.get(tuple(links), 0) + size
            if not (people := people - size):
                break
        trips += [Trip(Route(graph, demand, links), size) for links, size in parts.items()]
    return trips
