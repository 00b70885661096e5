"""A network in whole steps and whole people. Nothing is stored per step."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from evacdesk.geometry.polygons import Floats
from evacdesk.model.mobility import MobilityClass
from evacdesk.model.network import Group
from evacdesk.planning.flow_graph import FlowGraph, Mask

Counts = NDArray[np.int64]

ROUNDING = 1e-9  # of a step or a person
PLENTY = 2**31  # more people or steps than there can be


@dataclass(frozen=True)
class SteppedMobility:
    """All that makes some people's routes differ from others'."""

    speed: float
    mobility_class: MobilityClass
    goals: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class SteppedGroup:
    group: Group
    people: int
    node: int
    ready: int
    mobility: SteppedMobility


class Leg(NamedTuple):
    way: int
    level: int
    """Its class, from 0."""
    enters: int
    arrives: int


@dataclass(frozen=True)
class Itinerary:
    party: SteppedGroup
    people: int
    legs: tuple[Leg, ...]
    out: int


def _allowance(per_step: Floats | float, steps: Counts) -> Counts:
    """⌊(t+1)c⌋ − ⌊tc⌋, so that 0.79 persons a step does not round to nobody."""
    rate = np.minimum(per_step, PLENTY)
    whole = np.floor(rate)
    part = rate % 1
    return np.asarray(whole + np.floor((steps + 1) * part + ROUNDING) - np.floor(steps * part + ROUNDING), np.int64)


class StepGraph:
    """Nodes are numbered as in the network, and ways as in its flow graph."""

    def __init__(self, graph: FlowGraph, step: float, weights: tuple[float, ...], horizon: float) -> None:
        self.graph = graph
        self.network = graph.network
        self.step = step
        self.weights = weights
        self.last_step = math.floor(horizon / step + ROUNDING)
        arrays = self.network.arrays
        nodes = self.network.nodes
        arcs = self.network.passages.values()
        index = arrays.node_number
        count = len(arrays.ways)
        self.size = len(nodes)
        self.tails = arrays.tails
        self.heads = arrays.heads
        self.opposites = graph.opposites[:count]
        self.flows = arrays.capacities * step
        self.node_flows = arrays.node_capacities * step
        self.way_closes = np.array([self._last_open(arc.closes_at) for arc in arcs], np.int64)
        self.node_closes = np.array([self._last_open(node.closes_at) for node in nodes], np.int64)
        mobilities = cache(
            lambda speed, mobility, goals: SteppedMobility(speed, mobility, tuple(index[name] for name in goals))
        )
        self.parties = [
            SteppedGroup(
                g,
                destination.people,
                index[g.node],
                int(self._whole(g.ready)),
                mobilities(g.speed, g.mobility, destination.goals),
            )
            for destination in graph.destinations.all
            if (g := destination.group)
        ]
        self.starting: Counter[int] = Counter()
        for party in self.parties:
            self.starting[party.node] += party.people
        self.holds = {
            i: max(0 if node.kind == "refuge" else node.holds, self.starting[i])
            for i, node in enumerate(nodes)
            if node.holds is not None and node.kind != "exit" and node.holds < self.network.people
        }
        """Where waiting is limited. A refuge's places are for those who end there."""
        self._useful = np.ones(count, bool) if self.holds else ~self._into_dead_ends()

    def by_mobility(self) -> dict[SteppedMobility, list[SteppedGroup]]:
        found: dict[SteppedMobility, list[SteppedGroup]] = {}
        for party in self.parties:
            found.setdefault(party.mobility, []).append(party)
        return found

    def ways_of(self, mobility: SteppedMobility) -> Counts:
        return np.flatnonzero(self._useful & self.network.arrays.allowed(mobility.mobility_class))

    def durations(self, speed: float, level: Counts | int) -> Counts:
        """For each way, in one class or in its own. It is rounded up, so that no time is flattered."""
        return np.maximum(
            1, self._whole(np.array(self.weights)[level] * self.graph.equivalent_lengths[: len(self.tails)] / speed)
        )

    def way_room(self, ways: Counts | int, level: int, steps: Counts) -> Counts:
        """Class k of K carries k/K. It never has a step that the highest lacks, or a mix would exceed the capacity."""
        flows = self.flows[ways]
        return np.minimum(_allowance(flows * (level + 1) / len(self.weights), steps), _allowance(flows, steps))

    def node_room(self, nodes: Counts | int, steps: Counts) -> Counts:
        return _allowance(self.node_flows[nodes], steps) * (steps <= self.node_closes[nodes])

    def distances(
        self, mobility: SteppedMobility, durations: Counts, starts: dict[int, int], backwards: bool = False
    ) -> Floats:
        """The fewest steps to each node from any of `starts`, which each begin at their own step."""
        ways = self.ways_of(mobility)
        tails, heads = (self.heads, self.tails) if backwards else (self.tails, self.heads)
        ends = (np.append(tails[ways], [self.size] * len(starts)), np.append(heads[ways], list(starts)))
        lengths = np.append(durations[ways], np.array(list(starts.values())) + 1.0)
        matrix: Any = csr_array((lengths, ends), shape=(self.size + 1,) * 2)
        return np.asarray(dijkstra(matrix, indices=[self.size])[0, :-1] - 1)

    def to_go(self, mobility: SteppedMobility, level: int) -> Floats:
        return self.distances(
            mobility, self.durations(mobility.speed, level), dict.fromkeys(mobility.goals, 0), backwards=True
        )

    def longest_walk(self, level: int) -> float:
        return max(float(self.to_go(h, level)[[p.node for p in own]].max()) for h, own in self.by_mobility().items())

    def _into_dead_ends(self) -> Mask:
        """Where anyone may wait anywhere, nobody need step aside into one."""
        neighbours: list[set[int]] = [set() for _ in range(self.size)]
        for tail, head in zip(self.tails.tolist(), self.heads.tolist(), strict=True):
            neighbours[tail].add(head)
            neighbours[head].add(tail)
        mouths = np.full(self.size, -1)
        waiting = list(range(self.size))
        while waiting:
            if len(neighbours[node := waiting.pop()]) == 1 and self.network.nodes[node].kind not in ("exit", "refuge"):
                mouths[node] = mouth = neighbours[node].pop()
                neighbours[mouth].remove(node)
                waiting.append(mouth)
        return np.asarray(mouths[self.heads] == self.tails)

    def _whole(self, seconds: Floats | float) -> Counts:
        return np.asarray(np.minimum(np.ceil(seconds / self.step - ROUNDING), PLENTY), np.int64)

    def _last_open(self, closes_at: float | None) -> int:
        """A step's people need the whole step to pass."""
        return PLENTY if closes_at is None else min(PLENTY, math.floor(closes_at / self.step + ROUNDING) - 1)


def first_ready(parties: list[SteppedGroup]) -> dict[int, int]:
    """By node."""
    return {party.node: party.ready for party in sorted(parties, key=lambda party: -party.ready)}
