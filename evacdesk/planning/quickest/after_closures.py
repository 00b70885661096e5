"""Shorten a plan for a network in which places close. Whoever is under threat still leaves first."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

from evacdesk.model.plan import PlanOptions
from evacdesk.planning.bounds.flow_over_time import guide
from evacdesk.planning.closures.deadline_scheduler import unlimited
from evacdesk.planning.closures.escape_routes import EscapeRoutes
from evacdesk.planning.closures.most_saved import boarded, even_streams, guided_trips
from evacdesk.planning.flow_graph import Demand, FlowGraph
from evacdesk.planning.latest_departure import LatestDepartures
from evacdesk.planning.quickest.search import search
from evacdesk.planning.trips import Booking, Route, Trip, total_time

URGENT = 1.15  # of the total time; whoever's last chance comes sooner leaves first
PATIENCE = 0.1  # of the time that they then have in hand: the most by which they are put back for a quicker end
HOPED_FOR = 1.03  # of the lower bound
MENDING = 200_000  # steps of work


def hasten(graph: FlowGraph, bound: float, first: list[Booking], options: PlanOptions) -> Iterator[list[Booking]]:
    """Ever better bookings for the people of `first`."""
    target = HOPED_FOR * max(bound, total_time(first) / 2)  # the bound is weak where refuges are in use
    served, bookings = _of_the_saved(graph, first, lambda *_: math.inf)
    escapes = EscapeRoutes(served, LatestDepartures(served))
    escapes.add_all(booking.route for booking in bookings)
    trips = _guided(served, escapes, bookings, target)
    bookings = min([bookings, *_along(served, escapes, trips, target, random.Random(options.seed))], key=total_time)
    served, bookings = _of_the_saved(served, bookings, partial(_leaves_by, escapes.departures, target))
    return chain([bookings], search(served, bound, [bookings], options))


def _of_the_saved(
    graph: FlowGraph, bookings: list[Booking], leaves_by: Callable[[Demand, list[Booking]], float]
) -> tuple[FlowGraph, list[Booking]]:
    own = defaultdict[Demand, list[Booking]](list)
    for booking in bookings:
        own[booking.route.demand].append(booking)
    demands = {
        demand: replace(demand, people=sum(booking.people for booking in found), leaves_by=leaves_by(demand, found))
        for demand, found in own.items()
    }
    served = graph.serving(list(demands.values()))
    return served, [replace(b, route=Route(served, demands[b.route.demand], b.route.links)) for b in bookings]


def _leaves_by(departures: LatestDepartures, target: float, demand: Demand, bookings: list[Booking]) -> float:
    """Whoever is under threat may not be held back far for a quicker end."""
    gone = max(booking.start + booking.span for booking in bookings)
    last = departures.latest_time(demand)
    return gone + PATIENCE * max(0.0, last - gone) if last < URGENT * target else math.inf


def _guided(graph: FlowGraph, escapes: EscapeRoutes, bookings: list[Booking], target: float) -> list[Trip]:
    """Along a flow over time. Whoever it does not place whole keeps their routes."""
    shares = guide(graph, graph.demands, target)
    trips = guided_trips(escapes, shares)
    placed = Counter[Demand]()
    for route, people in trips:
        placed[route.demand] += people
    whole = {demand for demand, people in placed.items() if people == demand.people}
    kept = [Trip(booking.route, booking.people) for booking in bookings if booking.route.demand not in whole]
    return [trip for trip in trips if trip.route.demand in whole] + kept


def _along(
    graph: FlowGraph, escapes: EscapeRoutes, trips: list[Trip], target: float, rng: random.Random
) -> Iterator[list[Booking]]:
    """Timetables for these routes that leave nobody out, with the urgent first."""

    def urgency(trip: Trip) -> tuple[bool, float]:
        is_urgent = escapes.departures.latest_time(trip.route.demand) < URGENT * target
        return not is_urgent, min(trip.route.deadline, target)

    for limit in (even_streams(graph, trips), unlimited):
        scheduler = boarded(graph, escapes, sorted(trips, key=urgency), limit, graph.demands)
        scheduler.improve(graph.demands, rng, MENDING)
        if not any(map(scheduler.left, graph.demands)):
            yield scheduler.bookings
