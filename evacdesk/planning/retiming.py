"""Remove idle capacity from a timetable with a linear program, which keeps the order at each place.

Who overlaps whom at each place is kept, or thinned. Within that, every start and rate is free. A span is
people / rate, which is convex, so chords above it give a program whose every solution is a valid plan.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from evacdesk.planning.shared_capacities import SharedCapacities
from evacdesk.planning.timetable_kernels import MOMENT
from evacdesk.planning.trips import Booking, total_time
from evacdesk.support.linear_program import Floats, LinearProgram

CHORDS = (-3.0, -1.0, 0.0, 1.0, 3.0)  # where they meet the curve, in steps from the present rate
ROOMY = 0.75  # of a capacity: those who together need less are let overlap
LARGEST_RETIMED = 900  # trips; the program's time grows with their square
EARLY = 0.02  # the weight of the mean time out beside the total time

_Visit = tuple[float, float, int, float, float]
"""From, until, the booking, and the seconds from its start to its first person's coming and its last one's going."""


def retime(limits: SharedCapacities, bookings: list[Booking], step: float) -> list[Booking]:
    """Return better starts and rates. Rates may change by about three times `step`, as a share."""
    program = _RetimingProgram(bookings, step)
    program.share(limits)
    solution = program.minimise_with_prices(program.objective(), method="highs-ds", primal_feasibility_tolerance=1e-9)
    if solution.values is None:
        return bookings
    starts = solution.values[program.starts].tolist()
    rates = solution.values[program.rates].tolist()
    retimed = [
        Booking(booking.route, booking.people, max(start, booking.route.demand.group.ready), rate)
        for booking, start, rate in zip(bookings, starts, rates, strict=True)
    ]
    return retimed if total_time(retimed) <= total_time(bookings) + MOMENT else bookings


class _RetimingProgram(LinearProgram):
    """Its variables are each booking's start, span and rate, the total time, and moments between crowds."""

    def __init__(self, bookings: list[Booking], step: float) -> None:
        super().__init__()
        self._bookings = bookings
        self._knots = [
            sorted({min(max(b.rate * (1 + step) ** k, b.route.slowest), b.route.narrowest) for k in CHORDS})
            for b in bookings
        ]
        pairs = list(zip(bookings, self._knots, strict=True))
        self.starts = [self.variable(least=booking.route.demand.group.ready) for booking in bookings]
        self._spans = [self.variable(least=booking.people / knots[-1]) for booking, knots in pairs]
        self.rates = [self.variable(knots[-1], least=knots[0]) for knots in self._knots]
        self._total_time = self.variable()
        for index, booking in enumerate(bookings):
            self._time_booking(index, booking)

    def _time_booking(self, index: int, booking: Booking) -> None:
        route = booking.route
        span = self._spans[index]
        for a, b in pairwise(self._knots[index]):
            chord = [(span, -1), (self.rates[index], -booking.people / (a * b))]
            self.require(chord, most=-booking.people * (a + b) / (a * b))
        last_start = [(self.starts[index], 1), (span, 1)]
        self.require([*last_start, (self._total_time, -1)], most=-route.walk)
        if route.deadline < np.inf:
            self.require(last_start, most=max(route.deadline, booking.start + booking.span))

    def share(self, limits: SharedCapacities) -> None:
        """Keep each shared place within its capacity, and opposing streams apart."""
        visits: dict[int, list[_Visit]] = defaultdict(list)
        stays = defaultdict(list)
        for index, booking in enumerate(self._bookings):
            start = booking.start
            end = start + booking.span
            checks, two_way = limits.needs(booking.route)
            for place, walk in checks:
                visits[place].append((start + walk, end + walk, index, walk, walk))
            for link, opposite, enters, leaves in two_way:
                stays[min(link, opposite)].append(((start + enters, end + leaves, index, enters, leaves), link))
        present = [booking.rate for booking in self._bookings]
        for place, passing in visits.items():
            capacity = limits.capacities[place]
            crowds = list(_crowds(passing, present, capacity))
            self._keep_apart(crowds)
            for crowd in crowds:
                if sum(self._knots[visit[2]][-1] for visit in crowd) > capacity:
                    self.require([(self.rates[visit[2]], 1) for visit in crowd], most=capacity)
        for passing_both_ways in stays.values():
            turns = groupby(sorted(passing_both_ways), key=lambda stay: stay[1])
            self._keep_apart([[visit for visit, _ in turn] for _, turn in turns])

    def objective(self) -> Floats:
        costs = np.zeros(self.variable_count)
        people = np.array([booking.people for booking in self._bookings], float)
        costs[self.starts] = EARLY * people / people.sum()
        costs[self._spans] = costs[self.starts] / 2
        costs[self._total_time] = 1.0
        return costs

    def _keep_apart(self, crowds: list[list[_Visit]]) -> None:
        """Whoever is in one crowd and not the next is gone before anyone new comes."""
        moment = None
        for crowd, following in pairwise(crowds):
            earlier = moment
            moment = self.variable()
            if earlier is not None:
                self.require([(earlier, 1), (moment, -1)], most=0.0)
            leaving = set(crowd).difference(following)
            coming = set(following).difference(crowd)
            for _, _, index, _, goes in (visit for visit in crowd if visit in leaving):
                self.require([(self.starts[index], 1), (self._spans[index], 1), (moment, -1)], most=-goes)
            for _, _, index, comes, _ in (visit for visit in following if visit in coming):
                self.require([(moment, 1), (self.starts[index], -1)], most=comes)


def _crowds(visits: list[_Visit], rates: list[float], capacity: float) -> Iterator[list[_Visit]]:
    """In order, the sets that may be at a place at once."""
    crowd: list[_Visit] = []
    for visit in sorted(visits):
        if sum(rates[other[2]] for other in crowd) + rates[visit[2]] > ROOMY * capacity:
            staying = [other for other in crowd if other[1] > visit[0] + 10 * MOMENT]
            if len(staying) < len(crowd):
                yield crowd
                crowd = staying
        crowd.append(visit)
    yield crowd
