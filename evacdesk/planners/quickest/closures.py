"""A first timetable that has everyone past each place before it closes."""

import math

from evacdesk.planners.flow_graph import FlowGraph
from evacdesk.planners.quickest.alternatives import Alternatives
from evacdesk.planners.timetable import Timetable
from evacdesk.planners.trips import Booking

ATTEMPTS = 6


def in_time(graph: FlowGraph, alternatives: Alternatives, bookings: list[Booking]) -> tuple[list[Booking], int]:
    """Those who have no lasting way out go first, by their deadlines. Whoever then misses theirs moves to the front.

    Gives no bookings if that fails, and the work.
    """

    def last_chance(booking: Booking) -> float:
        return max(route.deadline for route in alternatives.of(booking.route))

    for booking in bookings:
        alternatives.add_diversion(booking.route)
    order = sorted(bookings, key=lambda booking: (last_chance(booking), booking.start))
    work = 0
    for _ in range(ATTEMPTS):
        timetable, found, missed = Timetable(graph), [], []
        for old in order:
            haste = 1.0 if last_chance(old) < math.inf else 0.3
            fits = (timetable.fit(route, old.people, haste) for route in alternatives.of(old.route))
            if fit := min(filter(None, fits), key=lambda fit: fit.cost, default=None):
                timetable.book(fit)
                found.append(fit)
            else:
                missed.append(old)
        work += timetable.work
        if not missed:
            return found, work
        order = [*missed, *(booking for booking in order if booking not in missed)]
    return [], work
