"""Record the flow through each place over time, so that another move can be fitted in between."""

import math
from collections.abc import Iterable

import numpy as np

from evacdesk.planning import timetable_kernels as kernels
from evacdesk.planning.flow_graph import FlowGraph
from evacdesk.planning.timetable_kernels import SPARE_ROWS, TRIAL, Tables
from evacdesk.planning.trips import Booking, Route


def empty_tables(graph: FlowGraph, rows: int, longest_route: int, steps: int) -> Tables:
    """Make room for so many moves, links on a route, and changes of flow at all places together."""
    count = len(graph.tails)
    ends = 2 if graph.has_mixed_speeds else 1
    links = np.zeros(count, kernels.LINK)
    links["length"], links["closing"], links["head"] = graph.equivalent_lengths, graph.closings, graph.heads
    links["opposite"], links["last_leg"], links["far_end"] = graph.opposites, -1, -1
    links["lane"] = np.append(graph.lanes[: len(graph.ways)], np.arange(len(graph.ways), count))
    if graph.has_mixed_speeds:
        links["far_end"][: len(graph.ways)] = count + np.arange(len(graph.ways))
    places = np.zeros(ends * count, kernels.PLACE)
    places["capacity"], places["first"] = np.tile(graph.capacities, ends), 2 * np.arange(len(places))
    places["steps"], places["room"], places["watch"] = 2, 2, kernels.UNWATCHED
    used = 2 * len(places)
    times, free = np.empty((2, used + steps))
    times[:used], free[:used] = np.tile([-math.inf, math.inf], len(places)), np.repeat(places["capacity"], 2)
    state = np.zeros(1, kernels.STATE)
    state["slowest_release"], state["steps_used"] = graph.slowest_release, used
    moves = np.zeros(SPARE_ROWS + rows, kernels.MOVE)
    return Tables(links, places, times, free, moves, np.zeros((len(moves), ends * longest_route), kernels.LEG), state)


def lay(tables: Tables, row: int, route: Route) -> None:
    group = route.demand.group
    kernels.lay(tables, row, route.array, float(group.speed), float(group.ready), float(route.deadline))


def enter(tables: Tables, row: int, booking: Booking) -> None:
    lay(tables, row, booking.route)
    kernels.book(tables, row, booking.people, float(booking.start), float(booking.rate), 1)


class Timetable:
    def __init__(self, graph: FlowGraph, booked: Iterable[Booking] = (), keeps_deadlines: bool = True) -> None:
        self._graph = graph
        self._keeps_deadlines = keeps_deadlines
        self._rows = dict.fromkeys(booked, 0)
        self._longest_route = max((len(booking.route.links) for booking in self._rows), default=16)
        self.work = 0
        """The steps taken so far: a measure of work that is the same on every machine."""
        self._make_room(0)

    def _make_room(self, steps: int) -> None:
        rows = 2 * len(self._rows) + len(self._graph.demands) + 1
        steps = max(steps, 40 * sum(len(booking.route.links) for booking in self._rows), 100 * rows)
        self._tables = empty_tables(self._graph, rows, self._longest_route, steps)
        self._free_rows = list(range(SPARE_ROWS, SPARE_ROWS + rows))
        for booking in self._rows:
            self._rows[booking] = self._free_rows.pop()
            enter(self._tables, self._rows[booking], booking)
        self._check_room()

    def _check_room(self) -> None:
        if self._tables.state["is_full"][0] or not self._free_rows:
            self._make_room(2 * len(self._tables.times))

    def _admit(self, route: Route) -> None:
        self.work += 4 + len(route.links)
        if len(route.links) > self._longest_route:
            self._longest_route = 2 * len(route.links)
            self._make_room(0)

    def book(self, booking: Booking) -> None:
        self._admit(booking.route)
        self._rows[booking] = self._free_rows.pop()
        enter(self._tables, self._rows[booking], booking)
        self._check_room()

    def cancel(self, booking: Booking) -> None:
        self._free_rows.append(row := self._rows.pop(booking))
        kernels.book(self._tables, row, booking.people, float(booking.start), float(booking.rate), 0)
        self.work += 4 + len(booking.route.links)
        self._check_room()

    def fit(
        self,
        route: Route,
        people: int,
        haste: float = 1.0,
        window: tuple[float, float] = (0.0, math.inf),
        most: float = math.inf,
    ) -> Booking | None:
        """The booking within the window that has the least start + `haste` × span. It flows as fast as it may."""
        self._admit(route)
        lay(self._tables, TRIAL, route)
        latest = min(window[1], route.deadline + route.walk) if self._keeps_deadlines else window[1]
        start, rate = kernels.fit(
            self._tables, TRIAL, people, float(haste), float(window[0]), float(latest), float(most), kernels.EVERYWHERE
        )
        return Booking(route, people, float(start), float(rate)) if rate else None

    def book_earliest(self, route: Route, people: int) -> Booking:
        booking = self.fit(route, people)
        assert booking
        self.book(booking)
        return booking
