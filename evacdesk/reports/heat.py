"""Measures laid over the plan as colour, each with its legend."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from evacdesk.analysis.positions import Positions
from evacdesk.analysis.result import Result
from evacdesk.analysis.routes import follow
from evacdesk.geometry.polygons import XY, Floats
from evacdesk.model.network import Network
from evacdesk.network.case import Case
from evacdesk.reports import colours
from evacdesk.reports.document import Quantity
from evacdesk.reports.tables import holder

WIDEST_LINE = 7.0  # pixels
BUSY = 0.7  # of the busiest place's share, to count as a bottleneck too
MOST_MARKED = 6


@dataclass(frozen=True)
class Scale:
    title: str
    most: float
    unit: str = ""
    quantity: Quantity | None = None

    def colour(self, value: float) -> str:
        return colours.ramp(value / self.most if self.most else 0.0)


@dataclass
class Heat:
    scale: Scale
    fills: dict[str, str] = field(default_factory=dict)
    """By room, or by a group that is in none."""
    lines: dict[str, list[tuple[str, float, Floats]]] = field(default_factory=lambda: defaultdict(list))
    """By sheet: colour, width in pixels, and points."""
    rings: dict[str, list[tuple[XY, str]]] = field(default_factory=lambda: defaultdict(list))
    """By sheet: a place to ring, and its label."""


def travel_distance(case: Case, result: Result | None) -> Heat:
    longest: dict[str, float] = defaultdict(float)
    if result:
        for journey in result.metrics.journeys:
            longest[holder(journey.group)] = max(longest[holder(journey.group)], journey.length)
        return _by_holder("Travel distance, as planned", longest, quantity="length")
    network, ways = case.network, case.ways_out
    for group in (group for group in network.groups if group.size and group.node in ways):
        length = sum(network.passages[way].length for way in pairwise(follow(ways, group.node)))
        longest[holder(group)] = max(longest[holder(group)], length)
    return _by_holder("Travel distance to the nearest exit", longest, quantity="length")


def release_times(case: Case, result: Result | None) -> Heat | None:
    """A room that leaves in parts shows its last."""
    latest: dict[str, float] = defaultdict(float)
    for journey in result.metrics.journeys if result else ():
        latest[holder(journey.group)] = max(latest[holder(journey.group)], journey.move.start)
    return _by_holder("Release time", latest, unit="s") if result else None


def _by_holder(title: str, values: dict[str, float], unit: str = "", quantity: Quantity | None = None) -> Heat:
    scale = Scale(title, max(values.values(), default=0.0), unit, quantity)
    return Heat(scale, {name: scale.colour(value) for name, value in values.items()})


def arc_use(case: Case, result: Result | None) -> Heat | None:
    if result is None:
        return None
    people = _people_by_way(result)
    return _by_way(result.network, Scale("People who use each arc", max(people.values(), default=0)), dict(people))


def bottleneck(case: Case, result: Result | None) -> Heat | None:
    """The share of the whole evacuation for which each place would have to run full to pass its people."""
    if result is None:
        return None
    network, people, total = result.network, _people_by_way(result), result.total_time or 1.0
    through: Counter[str] = Counter()
    for (_, head), count in people.items():
        through[head] += count
    nodes = {name: 100 * n / flow / total for name, n in through.items() if (flow := network.node_by_id[name].capacity)}
    ways = {way: 100 * count / network.passages[way].capacity / total for way, count in people.items()}
    heat = _by_way(network, Scale("Bottlenecks: capacity used over the whole time", 100, "%"), ways)
    positions = Positions(network)
    places = [(share, positions.floor(name), positions.points[name]) for name, share in nodes.items()]
    for way, share in ways.items():
        if share > 1.01 * max(nodes.get(way[0], 0), nodes.get(way[1], 0)):
            floor, line = positions.halves(network.passages[way], way[0])[0]
            places.append((share, floor, tuple(np.mean(line, axis=0).tolist())))
    places.sort(reverse=True)
    for share, floor, point in places[:MOST_MARKED]:
        if share >= BUSY * places[0][0]:
            heat.rings[floor].append((point, f"{share:.0f}%"))
    return heat


def _people_by_way(result: Result) -> Counter[tuple[str, str]]:
    people: Counter[tuple[str, str]] = Counter()
    for move in result.plan.moves:
        for way in pairwise(move.route):
            people[way] += move.people
    return people


def _by_way(network: Network, scale: Scale, values: dict[tuple[str, str], float]) -> Heat:
    heat, positions = Heat(scale), Positions(network)
    for way, value in sorted(values.items(), key=lambda item: item[1]):
        for sheet, line in positions.halves(network.passages[way], way[0]):
            heat.lines[sheet].append((scale.colour(value), 1.5 + (WIDEST_LINE - 1.5) * value / scale.most, line))
    return heat


HEATS: dict[str, Callable[[Case, Result | None], Heat | None]] = {
    "Arc use": arc_use,
    "Bottleneck": bottleneck,
    "Travel distance": travel_distance,
    "Release times": release_times,
}
