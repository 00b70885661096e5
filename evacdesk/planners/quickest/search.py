"""Rounds of: routes that level the load, a timetable for them, a linear program to tighten it, and local search.

Effort is counted in steps of work and not in seconds, so that it gives the same plan on a slow machine.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.model.effort import Effort
from evacdesk.model.plan import PlanOptions
from evacdesk.planners.assignment import assign
from evacdesk.planners.problem import Problem
from evacdesk.planners.quickest.balance import Estimate, balance
from evacdesk.planners.quickest.limits import Limits
from evacdesk.planners.quickest.packing import Packer
from evacdesk.planners.quickest.rerouting import Alternatives, Rerouter
from evacdesk.planners.quickest.retiming import retime
from evacdesk.planners.timetable import MOMENT
from evacdesk.planners.trips import Booking, Trip, total_time


@dataclass(frozen=True)
class _Allowance:
    work: float
    """For each trip. A million take about a second."""
    tries: int
    """For each stretch of a timetable."""
    close_enough: float


_ALLOWANCES: dict[Effort, _Allowance] = {
    "quick": _Allowance(1500, 3, 1.01),
    "normal": _Allowance(8000, 10, 1.002),
    "thorough": _Allowance(100_000, 30, 1.0005),
}
FULL_ALLOWANCE = 300  # trips; a larger network gets as much as this one, and a little for each trip beyond
LARGEST_RETIMED = 900  # trips; the program's time grows with their square
RETIMING_STEPS = (0.15, 0.06, 0.03)
FRUITLESS_ROUNDS = 12


def search(problem: Problem, start: list[Booking], options: PlanOptions) -> Iterator[list[Booking]]:
    """Ever better plans, none slower than `start`."""
    return _Search(problem, start, options).run()


class _Search:
    def __init__(self, problem: Problem, start: list[Booking], options: PlanOptions) -> None:
        graph, bound, self._first = problem.graph, problem.bound.time, problem.first_trips
        self._graph, self._bound, self._best, self._rng = graph, bound, start, random.Random(options.seed)
        self._allowance, count = _ALLOWANCES[options.effort], len(graph.demands)
        self._goal = bound * self._allowance.close_enough
        self._budget = int(self._allowance.work * (min(5 * count, FULL_ALLOWANCE) + count / 10))
        self._work, self._alternatives = 0, Alternatives(graph)
        self._pressure = np.zeros(len(graph.tails))
        """How much each link held the last timetable back."""

    def run(self) -> Iterator[list[Booking]]:
        graph, lags = self._graph, np.zeros(len(self._graph.tails))
        trips = self._balanced(self._first, lags, 6)
        yield from self._offer(self._timed(trips, tries=1, retimings=0))
        fruitless = 0
        while self._work < 0.7 * self._budget and fruitless < FRUITLESS_ROUNDS and total_time(self._best) > self._goal:
            before, began = total_time(self._best), self._work
            trips = self._balanced(trips, lags, 20)
            tries = int(np.clip(self._budget / len(trips) / 500, 2, self._allowance.tries))
            bookings = self._timed(trips, tries, retimings=1)
            yield from self._offer(bookings)
            if self._work + (self._work - began) > self._budget:
                break
            fruitless = 0 if total_time(self._best) < before else fruitless + 1
            if fruitless % 3 == 2:
                trips, lags = assign(graph, self._bound, self._rng.choice((0.0, 0.3, 1.0, 2.0))), 0 * lags
                self._work += 30 * len(graph.tails)
            else:
                lost = total_time(bookings) - Estimate(graph, trips, 0 * lags).time
                lags = lags / 2 + max(lost, 0.0) / 2 * self._pressure / (self._pressure.max() or 1.0)
        yield from self._finish()

    def _finish(self) -> Iterator[list[Booking]]:
        for _ in range(2 if total_time(self._best) > self._goal else 0):
            rerouter = Rerouter(self._graph, self._alternatives, self._best)
            rerouter.shorten(self._budget // 16, self._goal, self._rng)
            limits = Limits(self._graph, [booking.route for booking in rerouter.bookings])
            parts = [
                [rerouter.bookings[i] for i in part] for part in limits.apart([b.route for b in rerouter.bookings])
            ]
            yield from self._offer(self._retimed(limits, parts, RETIMING_STEPS[1:]))
        rerouter = Rerouter(self._graph, self._alternatives, self._best)
        rerouter.tidy(self._budget // 5)
        yield from self._offer(rerouter.bookings)

    def _offer(self, bookings: list[Booking]) -> Iterator[list[Booking]]:
        gain = total_time(self._best) - total_time(bookings)
        if gain > 10 * MOMENT or (
            gain > -10 * MOMENT and sum(b.cost for b in bookings) < sum(b.cost for b in self._best)
        ):
            self._best = bookings
            yield bookings

    def _balanced(self, trips: list[Trip], lags: Floats, rounds: int) -> list[Trip]:
        trips, work = balance(self._graph, trips, lags, rounds, self._rng)
        self._work += work
        return trips

    def _timed(self, trips: list[Trip], tries: int, retimings: int) -> list[Booking]:
        routes = [trip.route for trip in trips]
        limits, parts = Limits(self._graph, routes), []
        for part in limits.apart(routes):
            packer = Packer(self._graph, limits, [trips[index] for index in part], self._rng)
            parts.append(packer.pack(tries if packer.end > 0.9 * self._bound else 1))
            self._work += packer.work
        return self._retimed(limits, parts, RETIMING_STEPS[:retimings])

    def _retimed(self, limits: Limits, parts: list[list[Booking]], steps: tuple[float, ...]) -> list[Booking]:
        """The latest part goes first, and the others only if they are then later."""
        floor, self._pressure = self._goal, np.zeros(len(self._graph.tails))
        for part in sorted(parts, key=total_time, reverse=True):
            for step in steps if len(part) <= LARGEST_RETIMED else ():
                if (before := total_time(part)) <= floor:
                    break
                part[:], prices, work = retime(limits, part, step)
                self._work += work
                for place, price in prices.items() if total_time(part) >= floor else ():
                    self._pressure[place % len(self._pressure)] += price
                if total_time(part) > before * 0.999:
                    break
            floor = max(floor, total_time(part))
        return [booking for part in parts for booking in part]
