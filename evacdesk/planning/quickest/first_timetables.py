"""Time a set of routes greedily, to give the search its starts."""

from collections.abc import Iterator
from itertools import pairwise

from evacdesk.model.plan import Plan
from evacdesk.planning.closures.deadline_scheduler import RateLimit, unlimited
from evacdesk.planning.closures.most_saved import even_streams
from evacdesk.planning.flow_graph import Demand, FlowGraph
from evacdesk.planning.timetable import Timetable
from evacdesk.planning.trips import Booking, Route, Trip

HASTE = 0.2
FEW_TRIPS = 1500
LEAST_SHARE = 0.15  # of a full search, for a plan that is carried over


def first_timetables(graph: FlowGraph, trips: list[Trip]) -> Iterator[list[Booking]]:
    """No one order suits every building. The first out may go first, or the slowest, or those from furthest away."""
    orders = [sorted(trips, key=lambda trip: trip.route.earliest)]
    if graph.has_mixed_speeds:
        orders.append(sorted(orders[0], key=lambda trip: trip.route.demand.group.speed))
    if len(trips) <= FEW_TRIPS:
        orders.append(sorted(trips, key=lambda trip: trip.route.demand.group.ready - trip.route.walk))
    for limit in (even_streams(graph, trips), unlimited):
        for order in orders:
            yield _timed(Timetable(graph), order, limit)


def carried_over(graph: FlowGraph, earlier: Plan, trips: list[Trip]) -> tuple[list[Booking], float]:
    """Keep the routes, order and rates of an earlier plan where they still hold, and add the others' `trips`.

    Also return the share of a full search that the change deserves.
    """
    demands = {(d.group.id, goal): d for d in graph.demands for goal in d.kind.goals}
    kept: dict[Demand, list[Booking]] = {}
    for move in earlier.moves:
        demand = demands.get((move.group, graph.vertex.get(move.exit, -1)))
        if demand and move.route[0] == demand.group.node and all(way in graph.link_of for way in pairwise(move.route)):
            route = Route(graph, demand, graph.links_along(move.route))
            if demand.kind.allowed[route.array].all():
                kept.setdefault(demand, []).append(Booking(route, move.people, move.start, move.rate))
    kept = {d: own for d, own in kept.items() if sum(b.people for b in own) == d.people and len(own) <= d.most_moves}
    timetable = Timetable(graph)
    bookings = []
    for old in sorted((booking for own in kept.values() for booking in own), key=lambda booking: booking.start):
        booking = timetable.fit(old.route, old.people, 1.0, (old.start, float("inf")), old.rate)
        assert booking
        timetable.book(booking)
        bookings.append(booking)
    others = sorted((trip for trip in trips if trip.route.demand not in kept), key=lambda trip: trip.route.earliest)
    share = sum(trip.people for trip in others) / sum(trip.people for trip in trips)
    return bookings + _timed(timetable, others, unlimited), min(1.0, LEAST_SHARE + share)


def _timed(timetable: Timetable, trips: list[Trip], limit: RateLimit) -> list[Booking]:
    bookings = []
    for route, people in trips:
        booking = timetable.fit(route, people, HASTE, most=limit(route))
        assert booking
        timetable.book(booking)
        bookings.append(booking)
    return bookings
