"""Local search on the full timetable: first for an earlier end, then against needless walks and waits."""

import heapq
import math
import random
from itertools import chain

import numpy as np

from evacdesk.planners.flow_graph import Demand, FlowGraph, Kind, Tree
from evacdesk.planners.timetable import MOMENT, Timetable
from evacdesk.planners.trips import Booking, Route, total_time

SHARPNESS = 300.0  # of the soft maximum over the ends
NEAREST_GOALS, MOST_GOALS = 4, 40
MOST_DISTURBED, CHOSEN_AMONG = 4, 24


class Alternatives:
    """For each demand: the shortest routes to its nearest goals, and to whichever is nearest by wider ways."""

    def __init__(self, graph: FlowGraph) -> None:
        self._graph = graph
        self._trees: dict[Kind, tuple[list[Tree], list[Tree]]] = {}
        self._routes: dict[Demand, dict[tuple[int, ...], Route]] = {}

    def of(self, route: Route) -> list[Route]:
        """The route itself comes first. It is remembered as one more alternative."""
        demand = route.demand
        if demand not in self._routes:
            by_goal, wider = self._trees.get(demand.kind) or self._trees.setdefault(
                demand.kind, self._grow(demand.kind)
            )
            trees = heapq.nsmallest(NEAREST_GOALS, by_goal, key=lambda tree: tree.costs[demand.source]) + wider
            found = dict.fromkeys(tree.route(demand.source) for tree in trees if tree.costs[demand.source] < math.inf)
            self._routes[demand] = {links: Route(self._graph, demand, links) for links in found}
        self._routes[demand][route.links] = route
        return [route, *(other for other in self._routes[demand].values() if other is not route)]

    def _grow(self, kind: Kind) -> tuple[list[Tree], list[Tree]]:
        graph = self._graph
        by_goal = [graph.tree(Kind(kind.allowed, (goal,))) for goal in kind.goals[:MOST_GOALS]]
        return by_goal, [graph.tree(kind, graph.efforts + weight / graph.capacities) for weight in (0, 3, 30)]


class Rerouter:
    def __init__(self, graph: FlowGraph, alternatives: Alternatives, bookings: list[Booking]) -> None:
        self._alternatives, self.bookings, self._timetable = alternatives, list(bookings), Timetable(graph)
        for booking in bookings:
            self._timetable.book(booking)

    @property
    def work(self) -> int:
        return self._timetable.work

    def shorten(self, budget: int, goal: float, rng: random.Random) -> None:
        """Take out the last booking and some in its way, and put them back in another order or by other routes."""
        bookings, until, failures = self.bookings, self.work + budget, 0
        ends = np.array([booking.end for booking in bookings])
        while self.work < until and failures < 30 + 2 * len(bookings) and (end := float(ends.max())) > goal:
            last = rng.choice(np.flatnonzero(ends > end * (1 - 1 / SHARPNESS)).tolist())
            near = set(rng.choice(self._alternatives.of(bookings[last].route)).links)
            latest = np.argsort(-ends, kind="stable")[: rng.choice((1, 4, 16)) * CHOSEN_AMONG].tolist()
            others = [i for i in latest if i != last and not near.isdisjoint(bookings[i].route.links)]
            others = others[:CHOSEN_AMONG] if rng.random() < 0.7 else others
            taken = [last, *rng.sample(others, min(len(others), rng.randint(0, MOST_DISTURBED)))]
            self._timetable.work += len(latest)
            if rng.random() < 0.5:
                rng.shuffle(taken)
            if new := self._rebooked([bookings[i] for i in taken], end, rng):
                for index, booking in zip(taken, new, strict=True):
                    bookings[index], ends[index] = booking, booking.end
            failures = 0 if ends.max() < end - MOMENT else failures + 1

    def _rebooked(self, old: list[Booking], end: float, rng: random.Random) -> list[Booking] | None:
        timetable, new = self._timetable, []
        for booking in old:
            timetable.cancel(booking)
        for booking in old:
            own, *others = self._alternatives.of(booking.route)
            haste, most = rng.choice((0.2, 1.0, 1.0)), own.narrowest * rng.choice((1, 1, 1, 0.5))
            routes = [own, *rng.sample(others, min(2, len(others)))]
            fits = (
                timetable.fit(route, booking.people, haste, (0.0, end), most if route is own else math.inf)
                for route in routes
            )
            if (best := min(filter(None, fits), key=lambda fit: fit.end + 0.1 * fit.route.walk, default=None)) is None:
                break
            timetable.book(best)
            new.append(best)
        lateness = [sum(math.exp(SHARPNESS * (b.end / end - 1)) for b in some) for some in (old, new)]
        if len(new) == len(old) and lateness[1] < lateness[0] * (1 - 1e-6):
            return new
        for booking, sign in chain(((b, -1) for b in new), ((b, 1) for b in old)):
            timetable.book(booking, sign)
        return None

    def tidy(self, budget: int) -> None:
        """Each booking takes the route and the time that cost it least, given the others. The end gets no later."""
        bookings, timetable, end, until = self.bookings, self._timetable, total_time(self.bookings), self.work + budget
        has_changed = True
        while has_changed:
            has_changed = False
            for index in sorted(range(len(bookings)), key=lambda index: bookings[index].end):
                if self.work > until:
                    return
                best = old = bookings[index]
                timetable.cancel(old)
                for route in self._alternatives.of(old.route):
                    # It must be out by this time to cost less.
                    latest = best.cost / old.people - route.walk + old.people / route.slowest / 2
                    fit = timetable.fit(route, old.people, 0.5, (0.0, min(end, latest)))
                    best = fit if fit and fit.cost < best.cost - 0.01 * old.people else best
                timetable.book(best)
                bookings[index], has_changed = best, has_changed or best is not old
