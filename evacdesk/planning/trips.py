"""The planners' own forms of a move: a `Route` over a flow graph, a `Trip` with people, and a `Booking` with a time."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from evacdesk.model.network import open_until
from evacdesk.model.plan import Move, Plan
from evacdesk.planning.flow_graph import Demand, FlowGraph

Check = tuple[int, float]
"""A place where flow is counted, and the seconds from the start until it is reached.

A place is the start of a link. With mixed speeds, so is the end of each way, numbered after all links.
"""
Stay = tuple[int, int, float, float]
"""A two-way link, its opposite, and the seconds until its two ends are reached."""


class Route:
    """Some links, as one demand walks them."""

    def __init__(self, graph: FlowGraph, demand: Demand, links: tuple[int, ...]) -> None:
        self.demand = demand
        self.links = links
        self.array = np.array(links)
        self.reached = list(
            accumulate((graph.equivalent_lengths[self.array] / demand.group.speed).tolist(), initial=0.0)
        )
        self.walk = self.reached[-1]
        self.narrowest = float(graph.capacities[self.array].min())
        self.earliest = demand.group.ready + self.walk
        """When its first person could be out."""
        self.slowest = graph.slowest_release * self.narrowest
        self.deadline = demand.leaves_by
        """When its last person must have set off, to pass each place before it closes."""
        if graph.network.closes_later:
            own = open_until(graph.network.node_by_id[demand.group.node])
            latest = (graph.closings[self.array] - self.reached[1:]).min(initial=own)
            self.deadline = min(self.deadline, float(latest))

    def checks(self, graph: FlowGraph) -> list[Check]:
        starts = list(zip(self.links, self.reached, strict=False))
        if not graph.has_mixed_speeds:
            return starts
        found = []
        count = len(graph.tails)
        for (link, enters), leaves in zip(starts, self.reached[1:], strict=True):
            found += [(link, enters), (count + link, leaves)] if link < len(graph.ways) else [(link, enters)]
        return found

    def stays(self, graph: FlowGraph) -> list[Stay]:
        lanes = map(graph.lanes.__getitem__, self.links)
        every = zip(lanes, graph.opposites[self.array].tolist(), self.reached, self.reached[1:], strict=False)
        return [stay for stay in every if stay[1] >= 0]


class Trip(NamedTuple):
    route: Route
    people: int


@dataclass(frozen=True, eq=False)
class Booking:
    route: Route
    people: int
    start: float
    rate: float

    @property
    def span(self) -> float:
        return self.people / self.rate

    @property
    def end(self) -> float:
        return self.start + self.route.walk + self.people / self.rate

    @property
    def cost(self) -> float:
        """Person-seconds until they are out, with their walk counted again: a detour must save twice its length."""
        return self.people * (self.end - self.span / 2 + self.route.walk)


def total_time(bookings: Iterable[Booking]) -> float:
    return max((booking.end for booking in bookings), default=0.0)


def as_move(graph: FlowGraph, booking: Booking) -> Move:
    route = booking.route
    return Move(route.demand.group.id, booking.people, graph.nodes_along(route.links), booking.start, booking.rate)


def as_plan(graph: FlowGraph, bookings: list[Booking]) -> Plan:
    moves = tuple(as_move(graph, booking) for booking in sorted(bookings, key=lambda booking: booking.start))
    return Plan(moves, tuple(graph.destinations.stranded), total_time(bookings), tuple(graph.destinations.notes))


def as_bookings(graph: FlowGraph, moves: Iterable[Move]) -> list[Booking]:
    demands = {(d.group.id, goal): d for d in graph.demands for goal in d.kind.goals}
    return [
        Booking(
            Route(graph, demands[move.group, graph.vertex[move.exit]], graph.links_along(move.route)),
            move.people,
            move.start,
            move.rate,
        )
        for move in moves
    ]
