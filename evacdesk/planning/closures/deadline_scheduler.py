"""Fit as many people into a timetable as can pass each place before it closes."""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from evacdesk.planning.flow_graph import Demand, FlowGraph
from evacdesk.planning.timetable import Timetable
from evacdesk.planning.timetable_kernels import MOMENT
from evacdesk.planning.trips import Booking, Route

MOST_DISTURBED = 4  # demands, at one try
RESTLESS = 0.02  # of their cost: by so much, a try that saves no more may be worse and still be kept

RateLimit = Callable[[Route], float]


def unlimited(route: Route) -> float:
    return math.inf


class DeadlineScheduler:
    def __init__(
        self,
        graph: FlowGraph,
        routes: Callable[[Demand], Sequence[Route]],
        booked: Iterable[Booking] = (),
        fixed: Iterable[Booking] = (),
    ) -> None:
        """`fixed` bookings are never moved."""
        self._graph = graph
        self._routes = routes
        self._timetable = Timetable(graph, booked=fixed)
        self._own: dict[Demand, list[Booking]] = defaultdict(list)
        self._on: dict[int, dict[Booking, None]] = defaultdict(dict)
        for booking in booked:
            self._book(booking)

    @property
    def work(self) -> int:
        return self._timetable.work

    @property
    def bookings(self) -> list[Booking]:
        return [booking for own in self._own.values() for booking in own]

    def left(self, demand: Demand) -> int:
        return demand.people - sum(booking.people for booking in self._own[demand])

    def board(self, demand: Demand, limit: RateLimit = unlimited, haste: float = 1.0) -> None:
        """Each of its spare moves takes as many as fit, by the route that costs them least."""
        while (people := self.left(demand)) and len(self._own[demand]) < demand.most_moves:
            best: Booking | None = None
            for route in self._routes(demand):
                fewest = best.people if best else 1
                latest = math.inf
                if best and fewest == people:  # it must be out by this time to cost less
                    latest = best.cost / people - route.walk + people / route.slowest
                fit = self._most(route, fewest, people, limit(route), haste, latest)
                best = fit if fit and (not best or (-fit.people, fit.cost) < (-best.people, best.cost)) else best
            if best is None:
                return
            self._book(best)

    def board_along(self, route: Route, people: int, limit: RateLimit = unlimited) -> None:
        people = min(people, self.left(route.demand))
        has_moves = len(self._own[route.demand]) < route.demand.most_moves
        if people and has_moves and (fit := self._most(route, 1, people, limit(route), 1.0, math.inf)):
            self._book(fit)

    def top_up(self, demands: Iterable[Demand]) -> None:
        """A demand's spare moves first, and then all of it afresh."""
        for demand in demands:
            self.board(demand)
            if self.left(demand) and self._own[demand]:
                self._redo([demand], lambda _: unlimited, 0.0)

    def improve(self, demands: Sequence[Demand], rng: random.Random, budget: int, fewest_left: int = 0) -> None:
        """Someone who is left and a few who are in their way are taken out, and put back in another order."""
        until = self.work + budget
        needy = [demand for demand in demands if self.left(demand) and self._routes(demand)]
        while needy and self.work < until and sum(map(self.left, demands)) > fewest_left:
            self._timetable.work += 50 + len(demands)
            demand = rng.choice(needy)
            route = rng.choice(self._routes(demand))
            disturbed = [demand, *self._in_the_way(route, rng)]
            if rng.random() < 0.5:
                rng.shuffle(disturbed)
            share = self._fair_share(route, rng)
            self._redo(disturbed, lambda _: rng.choice((unlimited, share)), RESTLESS * rng.random())  # noqa: B023
            needy = [demand for demand in dict.fromkeys([*needy, *disturbed]) if self.left(demand)]

    def _in_the_way(self, route: Route, rng: random.Random) -> list[Demand]:
        """Those at one place of the route, near one moment before it closes."""
        crowded = [(link, walk) for link, walk in zip(route.links, route.reached, strict=False) if self._on[link]]
        if not crowded:
            return []
        loads = [(sum(b.people for b in self._on[link]) / self._graph.capacities[link]) ** 3 for link, _ in crowded]
        link, walk = rng.choices(crowded, loads)[0]
        times = {b: b.start + b.route.reached[b.route.links.index(link)] + b.span / 2 for b in self._on[link]}
        moment = walk + rng.uniform(route.demand.group.ready, min(route.deadline, max(times.values())))
        nearest = sorted(times, key=lambda booking: abs(times[booking] - moment) * rng.uniform(1, 3))
        others = dict.fromkeys(b.route.demand for b in nearest if b.route.demand is not route.demand)
        return list(others)[: rng.randint(1, MOST_DISTURBED)]

    def _fair_share(self, route: Route, rng: random.Random) -> RateLimit:
        """Equal streams that fill one of the route's places exactly."""
        capacity = float(self._graph.capacities[rng.choice(route.links)])
        extra = rng.choice((0, 0, 1))
        return lambda other: capacity / (math.ceil(capacity / other.narrowest - 1e-9) + extra)

    def _redo(self, demands: list[Demand], limit: Callable[[Demand], RateLimit], restless: float) -> None:
        old = [booking for demand in demands for booking in self._own[demand]]
        for booking in old:
            self._cancel(booking)
        for demand in demands:
            self.board(demand, limit(demand))
        new = [booking for demand in demands for booking in self._own[demand]]
        (had, was), (has, cost) = ((sum(b.people for b in part), sum(b.cost for b in part)) for part in (old, new))
        if has < had or (has == had and cost > was * (1 + restless)):
            for booking in new:
                self._cancel(booking)
            for booking in old:
                self._book(booking)

    def _most(self, route: Route, fewest: int, most: int, rate: float, haste: float, latest: float) -> Booking | None:
        """As many as fit, or nobody if that is fewer than `fewest`."""
        passable = (route.deadline - route.demand.group.ready + MOMENT) * route.narrowest
        most = int(min(most, max(passable, 0)))
        best = None
        for people in (most, fewest) if most > fewest else (most,) * (most == fewest):
            if best := self._timetable.fit(route, people, haste, (0.0, latest), rate):
                break
            most = people - 1
        while best and best.people < most:
            people = (best.people + most + 1) // 2
            fit = self._timetable.fit(route, people, haste, (0.0, latest), rate)
            best, most = (fit, most) if fit else (best, people - 1)
        return best

    def _book(self, booking: Booking) -> None:
        self._timetable.book(booking)
        self._own[booking.route.demand].append(booking)
        for link in booking.route.links:
            self._on[link][booking] = None

    def _cancel(self, booking: Booking) -> None:
        self._timetable.cancel(booking)
        self._own[booking.route.demand].remove(booking)
        for link in booking.route.links:
            del self._on[link][booking]
