"""Schedule first the groups whose every way out closes, and save as many of them as can be found."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from evacdesk.model.effort import Effort
from evacdesk.planning.bounds import flow_over_time
from evacdesk.planning.bounds.flow_over_time import Share
from evacdesk.planning.closures.deadline_scheduler import DeadlineScheduler, RateLimit, unlimited
from evacdesk.planning.closures.escape_routes import EscapeRoutes
from evacdesk.planning.flow_graph import Demand, FlowGraph
from evacdesk.planning.retiming import LARGEST_RETIMED, retime
from evacdesk.planning.shared_capacities import SharedCapacities
from evacdesk.planning.trips import Booking, Route, Trip, total_time

WORK: dict[Effort, int] = {"quick": 400_000, "normal": 2_500_000, "thorough": 20_000_000}
FULL_WORK = 25  # moves that the threatened may make; fewer get their share of it
ROUNDS = 8  # of local search, each followed by a squeeze


@dataclass(frozen=True)
class Saved:
    bookings: list[Booking]
    fewest_left: int
    """No plan leaves fewer of them behind."""


def save(
    graph: FlowGraph,
    escapes: EscapeRoutes,
    equivalent_length: Effort,
    rng: random.Random,
    fixed: Sequence[Booking] = (),
) -> Saved:
    """`fixed` bookings are other people's, and stay as they are."""
    latest_time = {demand: escapes.departures.latest_time(demand) for demand in graph.demands}
    demands = [demand for demand in graph.demands if latest_time[demand] < math.inf]
    if not demands:
        return Saved([], 0)
    demands.sort(key=latest_time.__getitem__)
    best = DeadlineScheduler(graph, escapes.of, fixed=fixed)
    best.top_up(demands)
    if not _left(best, demands):
        return Saved(best.bookings, 0)
    horizon = 1.05 * max(1.0, total_time(best.bookings), *(demand.group.ready for demand in demands))
    hopeful = [demand for demand in demands if escapes.of(demand)]
    lost = sum(demand.people for demand in demands if not escapes.of(demand))
    fewest_left = flow_over_time.fewest_left(graph, demands, horizon, escapes.departures)
    if _left(best, demands) <= max(fewest_left, lost):
        return Saved(best.bookings, fewest_left)
    shares = flow_over_time.guide(graph, hopeful, horizon, escapes.departures)
    budget = int(WORK[equivalent_length] * min(1.0, sum(demand.most_moves for demand in hopeful) / FULL_WORK))
    spent = 0
    for scheduler in _first_tries(graph, escapes, hopeful, guided_trips(escapes, shares), fixed):
        best = min(best, scheduler, key=lambda one: _left(one, demands))
        spent = spent + scheduler.work
        if _left(best, demands) <= fewest_left or spent > budget / 2:
            break
    for _ in range(ROUNDS):
        if _left(best, demands) > fewest_left:
            best = DeadlineScheduler(
                graph, escapes.of, best.bookings if fixed else _squeezed(graph, best.bookings), fixed
            )
            best.top_up(hopeful)
            best.improve(hopeful, rng, budget // 2 // ROUNDS, fewest_left - lost)
    return Saved(best.bookings, fewest_left)


def guided_trips(escapes: EscapeRoutes, shares: dict[Demand, list[Share]]) -> list[Trip]:
    """Whole people along the flow's main routes, the first to leave first."""
    found = []
    for demand, own in shares.items():
        usable = [(route, share) for share in own if (route := escapes.add(demand, share.links))][: demand.most_moves]
        parts = np.cumsum([0.0, *(share.people for _, share in usable)])
        people = np.diff(np.round(parts / (parts[-1] or 1) * min(demand.people, sum(share.people for share in own))))
        found += [(s.start, Trip(route, int(n))) for (route, s), n in zip(usable, people.tolist(), strict=True) if n]
    return [trip for _, trip in sorted(found, key=lambda pair: pair[0])]


def _left(scheduler: DeadlineScheduler, demands: list[Demand]) -> int:
    return sum(map(scheduler.left, demands))


def _first_tries(
    graph: FlowGraph, escapes: EscapeRoutes, demands: list[Demand], trips: list[Trip], fixed: Sequence[Booking]
) -> Iterator[DeadlineScheduler]:
    def tightest(trip: Trip) -> tuple[float, float]:
        return trip.route.deadline + trip.route.walk, trip.route.earliest

    for limit in (even_streams(graph, trips), unlimited):
        for order in (trips, sorted(trips, key=tightest), sorted(trips, key=lambda trip: trip.route.earliest)):
            yield boarded(graph, escapes, order, limit, demands, fixed)


def boarded(
    graph: FlowGraph,
    escapes: EscapeRoutes,
    trips: list[Trip],
    limit: RateLimit,
    demands: list[Demand],
    fixed: Sequence[Booking] = (),
) -> DeadlineScheduler:
    """The trips in their order, and then whoever of the demands is left, by any route."""
    scheduler = DeadlineScheduler(graph, escapes.of, fixed=fixed)
    for route, people in trips:
        scheduler.board_along(route, people, limit)
    scheduler.top_up(demands)
    return scheduler


def even_streams(graph: FlowGraph, trips: list[Trip]) -> RateLimit:
    """Rates that fill each route's busiest place exactly, and leave no rest that is too small for anyone."""
    busy = np.zeros(len(graph.tails))
    for route, people in trips:
        busy[route.array] += people / graph.capacities[route.array]

    def limit(route: Route) -> float:
        capacity = float(graph.capacities[route.array[busy[route.array].argmax()]])
        return capacity / math.ceil(capacity / route.narrowest - 1e-9)

    return limit


def _squeezed(graph: FlowGraph, bookings: list[Booking]) -> list[Booking]:
    limits = SharedCapacities(graph, routes := [booking.route for booking in bookings])
    found = list[Booking]()
    for indices in limits.apart(routes):
        part = [bookings[index] for index in indices]
        found += retime(limits, part, 0.15) if 1 < len(part) <= LARGEST_RETIMED else part
    return found
