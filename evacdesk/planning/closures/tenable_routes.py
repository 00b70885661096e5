"""Turn each place's ASET into a closure for the timetable, and put off only those that somebody cannot keep."""

import math
import random
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from evacdesk.model.deadlines import Deadlines
from evacdesk.model.network import Network, Way
from evacdesk.model.network_arrays import Floats
from evacdesk.planning.closures.deadline_scheduler import DeadlineScheduler
from evacdesk.planning.closures.escape_routes import EscapeRoutes
from evacdesk.planning.closures.most_saved import save
from evacdesk.planning.flow_graph import FlowGraph
from evacdesk.planning.latest_departure import LatestDepartures

MOST_ROUNDS = 6
HALVINGS = 7
LEAST_LEVEL = 1e-3  # of the level at which no deadline binds


def with_deadlines(network: Network, deadlines: Deadlines) -> Network:
    """Return a network whose closures keep people clear where that can be done, and leave nobody more behind.

    The deadlines on the longest-lasting routes of those who would be late are put off, to the least common dose at
    which all get out. Without doses, they are put off by the least common time.
    """
    strict = deadlines.as_closures(network)
    if strict.closing_times == network.closing_times:
        return network
    unavoidable = _Boarding(network).left if network.closes_later else 0
    boarding = _Boarding(strict)
    if boarding.left <= unavoidable or (not unavoidable and boarding.fits_with_search()):
        return strict
    put_off: set[Way] = set()
    for _ in range(MOST_ROUNDS):
        put_off |= boarding.ways_of_the_late()
        boarding = _Boarding(_relaxed(deadlines, network, put_off, math.inf))
        if boarding.left <= unavoidable:
            break
    else:
        put_off = set(deadlines.ways)
        boarding = _Boarding(network)
    best = boarding.network
    high = _level_at(deadlines, network, put_off, 2 * boarding.end)
    low = LEAST_LEVEL * high
    for _ in range(HALVINGS):
        level = math.sqrt(low * high)
        if _Boarding(relaxed := _relaxed(deadlines, network, put_off, level)).left <= unavoidable:
            best = relaxed
            high = level
        else:
            low = level
    return best


class _Boarding:
    """A first timetable, which takes the groups in the order of their last chances."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._graph = graph = FlowGraph(network)
        self._escapes = EscapeRoutes(graph, LatestDepartures(graph))
        scheduler = DeadlineScheduler(graph, self._escapes.of)
        latest = {demand: self._escapes.departures.latest_time(demand) for demand in graph.demands}
        self._threatened = sorted((one for one in latest if latest[one] < math.inf), key=latest.__getitem__)
        scheduler.top_up([*self._threatened, *(one for one in latest if latest[one] == math.inf)])
        self._late = [demand for demand in graph.demands if scheduler.left(demand)]
        self.left = sum(map(scheduler.left, self._late))
        self.end = max((booking.end for booking in scheduler.bookings), default=1.0)

    def fits_with_search(self) -> bool:
        if not all(map(self._escapes.of, self._late)):
            return False
        saved = save(self._graph, self._escapes, "quick", random.Random(0))
        return sum(booking.people for booking in saved.bookings) == sum(one.people for one in self._threatened)

    def ways_of_the_late(self) -> set[Way]:
        ways = self._graph.ways
        routes = (self._escapes.departures.of(demand).route(demand.source) for demand in self._late)
        found = {ways[link] for route in routes for link in route if link < len(ways)}
        return found | {way[::-1] for way in found}


def _relaxed(deadlines: Deadlines, network: Network, put_off: Collection[Way], level: float) -> Network:
    ways = {way: time for way, time in deadlines.ways.items() if way not in put_off}
    for way in deadlines.on(network).ways.keys() & put_off if level < math.inf else ():
        doses = _doses(deadlines, network, way)
        if doses is None:
            ways[way] = max(deadlines.ways[way], 0.0) + level
        elif level < doses[1][-1]:
            ways[way] = max(deadlines.ways[way], float(np.interp(level, doses[1], doses[0])))
    return replace(deadlines, ways=ways).as_closures(network)


def _level_at(deadlines: Deadlines, network: Network, ways: Collection[Way], time: float) -> float:
    curves = [_doses(deadlines, network, way) for way in deadlines.on(network).ways.keys() & ways]
    return max((float(np.interp(time, *curve)) if curve else time for curve in curves), default=time) + 1e-9


def _doses(deadlines: Deadlines, network: Network, way: Way) -> tuple[Floats, Floats] | None:
    """Return the times, and the greater dose by each of someone who stays on the way."""
    if (table := deadlines.doses) is None or not table.doses:
        return None
    row = table.rows.get(network.passages[way].id, 0)
    return table.times, np.max([doses[row] for doses in table.doses.values()], axis=0)
