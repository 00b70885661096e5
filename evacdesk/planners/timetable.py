"""Who passes each node and arc when, so that another move can be fitted in between."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from evacdesk.model.network import Group, Network
from evacdesk.model.plan import SLOWEST_RELEASE, Move

ROUNDING = 1e-9
SHARES = (1.0, 0.5, SLOWEST_RELEASE)  # of a route's narrowest capacity


class _Load:
    """A flow that changes in steps: `flows[i]` holds from `times[i]`."""

    def __init__(self) -> None:
        self.times, self.flows = [-math.inf], [0.0]

    def add(self, start: float, end: float, flow: float) -> None:
        first, last = self._split(start), self._split(end)
        self.flows[first:last] = [old + flow for old in self.flows[first:last]]

    def _split(self, time: float) -> int:
        index = bisect_left(self.times, time)
        if index == len(self.times) or self.times[index] != time:
            self.times.insert(index, time)
            self.flows.insert(index, self.flows[index - 1])
        return index

    def first_gap(self, start: float, span: float, most: float) -> float:
        """The earliest time from `start` at which the flow stays within `most` for `span` seconds."""
        index = bisect_right(self.times, start + ROUNDING) - 1
        while index < len(self.times) - 1 and self.times[index] < start + span - ROUNDING:
            if self.flows[index] > most + ROUNDING:
                start = self.times[index + 1]
            index += 1
        return start


class Timetable:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._loads: dict[tuple[str, ...], _Load] = defaultdict(_Load)

    def book(self, move: Move) -> None:
        speed = self._network.group_by_id[move.group].speed
        for place, _, walk in self._limits(move.route, speed):
            self._loads[place].add(move.start + walk, move.start + walk + move.span, move.rate)
        for way, enters, leaves in self._stays(move.route, speed):
            self._loads["on", *way].add(move.start + enters, move.start + leaves + move.span, 1.0)

    def fit(self, group: Group, people: int, route: tuple[str, ...]) -> Move:
        """The move along this route that ends first. It is not booked."""
        narrowest = min(capacity for _, capacity, _ in self._limits(route, group.speed))
        rates = (share * narrowest for share in SHARES)
        moves = (Move(group.id, people, route, self._start(group, people / rate, rate, route), rate) for rate in rates)
        return min(moves, key=lambda move: move.start + move.span)

    def _start(self, group: Group, span: float, rate: float, route: tuple[str, ...]) -> float:
        needs = [(place, walk, span, most - rate) for place, most, walk in self._limits(route, group.speed)]
        needs += [
            (("on", b, a), enters, leaves - enters + span, 0.0)
            for (a, b), enters, leaves in self._stays(route, group.speed)
        ]
        start, earlier = group.ready, -math.inf
        while start > earlier + ROUNDING:
            earlier = start
            for place, walk, lasts, most in needs:
                if place in self._loads:
                    start = max(start, self._loads[place].first_gap(start + walk, lasts, most) - walk)
        return start

    def _stays(self, route: tuple[str, ...], speed: float) -> Iterator[tuple[tuple[str, str], float, float]]:
        """Each arc, with the seconds from the start until its two ends are reached."""
        walk = 0.0
        for way in pairwise(route):
            yield way, walk, (walk := walk + self._network.passages[way].effort / speed)

    def _limits(self, route: tuple[str, ...], speed: float) -> Iterator[tuple[tuple[str, ...], float, float]]:
        """Each place that limits the flow, with its capacity and the seconds until it is reached."""
        for way, enters, leaves in self._stays(route, speed):
            capacity = self._network.passages[way].capacity
            yield ("into", *way), capacity, enters
            yield ("out of", *way), capacity, leaves
            if own := self._network.node_by_id[way[1]].capacity:
                yield ("at", way[1]), own, leaves
