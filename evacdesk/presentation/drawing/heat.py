"""Heat maps: a measure such as density or start time, shown on the plan as colour, with its legend."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import cycle, pairwise

import numpy as np

from evacdesk.assessment.fruin import LEVELS, worst_levels
from evacdesk.geometry.polygons import XY, Area, Floats
from evacdesk.model.network import Network
from evacdesk.network.scenario.case import Case
from evacdesk.presentation import colours
from evacdesk.presentation.document import Quantity
from evacdesk.presentation.messages.bottlenecks import nodes_of
from evacdesk.presentation.tables import holder
from evacdesk.results.result import Result
from evacdesk.routing.free_walking import follow
from evacdesk.routing.node_positions import NodePositions

WIDEST_LINE = 7.0  # pixels
CROWDING = "Crowding"


@dataclass(frozen=True)
class ColourScale:
    title: str
    most: float
    unit: str = ""
    quantity: Quantity | None = None
    grades: str = ""
    """A letter for each whole number from 0, shown in their place."""

    def colour(self, value: float) -> str:
        return colours.ramp(value / self.most if self.most else 0.0)


@dataclass
class Heat:
    scale: ColourScale | None
    fills: dict[str, str] = field(default_factory=dict)
    """By room, or by a group that is in none."""
    lines: dict[str, list[tuple[str, float, Floats]]] = field(default_factory=lambda: defaultdict(list))
    """By sheet: colour, width in pixels, and points."""
    rings: dict[str, list[tuple[XY, str]]] = field(default_factory=lambda: defaultdict(list))
    """By sheet: a place to ring, and its label."""
    captions: dict[str, str] = field(default_factory=dict)
    """By room, in place of its people and their exit."""
    patches: dict[str, list[tuple[str, Area]]] = field(default_factory=lambda: defaultdict(list))
    """By sheet: pieces of floor, with their colours."""
    title: str = ""
    key: dict[str, str] = field(default_factory=dict)
    """The colour of each class, for a map that has classes and no scale."""


def travel_distance(case: Case, result: Result | None) -> Heat:
    longest: dict[str, float] = defaultdict(float)
    if result:
        for journey in result.metrics.journeys:
            longest[holder(journey.group)] = max(longest[holder(journey.group)], journey.length)
        return _by_holder("Travel distance, as planned", longest, quantity="length")
    network = case.network
    ways = case.ways_out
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
    scale = ColourScale(title, max(values.values(), default=0.0), unit, quantity)
    return Heat(scale, {name: scale.colour(value) for name, value in values.items()})


def arc_use(case: Case, result: Result | None) -> Heat | None:
    if result is None:
        return None
    people = _people_by_way(result)
    return _by_way(
        result.network, ColourScale("People who use each arc", max(people.values(), default=0)), dict(people)
    )


def bottleneck(case: Case, result: Result | None) -> Heat | None:
    """The share of the whole time for which each arc would have to run full. The minimum cut is ringed."""
    if result is None:
        return None
    network = result.network
    total = result.total_time or 1.0
    positions = NodePositions(result.network)
    ways = {way: 100 * n / network.passages[way].capacity / total for way, n in _people_by_way(result).items()}
    heat = _by_way(network, ColourScale("Capacity used; rings set the time", 100, "%"), ways)
    for place in result.bottlenecks:
        nodes = nodes_of(case, place)
        text = f"widen: −{place.saving:,.0f} s"
        if len(nodes) == 1:
            heat.rings[positions.floor(nodes[0])].append((positions.points[nodes[0]], text))
        for floor, line in positions.halves(network.passages[nodes[0], nodes[1]], nodes[0]) if nodes[1:] else ():
            heat.rings[floor].append((tuple(np.mean(line, axis=0).tolist()), text))
    return heat


def signals_and_signs(case: Case, result: Result | None) -> Heat | None:
    """Rooms by their signal, and the routes that signs would show by their exit."""
    if result is None or (plan := result.phased) is None:
        return None
    network = result.network
    positions = NodePositions(result.network)
    exits = colours.zone_colours(result.network)
    signals = {}
    ends = defaultdict[str, dict[str, None]](dict)
    for one in plan.instructions:
        signals[name := holder(network.group_by_id[one.group])] = plan.phases[one.phase].release
        ends[name][one.exit] = None
    heat = _by_holder("Signal", signals, unit="s")
    heat.captions = {name: f"{signals[name]:.0f} s · {', '.join(used)}" for name, used in ends.items()}
    for way, exit_ in {(way, one.exit): None for one in plan.instructions for way in pairwise(one.route)}:
        for sheet, line in positions.halves(network.passages[way], way[0]):
            heat.lines[sheet].append((exits[exit_], 2.0, line))
    return heat


def alarm_zones(case: Case, result: Result | None) -> Heat:
    zones = {
        holder(group): group.alarm_zone for group in case.network.groups if group.alarm_zone
    } | case.scenario.alarm_zones
    tints = dict(zip(sorted(set(zones.values())), cycle(map(colours.tint, colours.PALETTE))))
    return Heat(None, {name: tints[zone] for name, zone in zones.items()}, captions=zones)


def crowding(case: Case, result: Result | None) -> Heat | None:
    if result is None or result.trial is None:
        return None
    scale = ColourScale("Worst Fruin level in the simulation", len(LEVELS) - 1, grades=LEVELS)
    return _by_way(result.network, scale, dict(worst_levels(result.network, result.trial.managed)))


def _people_by_way(result: Result) -> Counter[tuple[str, str]]:
    people: Counter[tuple[str, str]] = Counter()
    for move in result.timeline.moves:
        for way in pairwise(move.route):
            people[way] += move.people
    return people


def _by_way(network: Network, scale: ColourScale, values: dict[tuple[str, str], float]) -> Heat:
    heat = Heat(scale)
    positions = NodePositions(network)
    for way, value in sorted(values.items(), key=lambda item: item[1]):
        for sheet, line in positions.halves(network.passages[way], way[0]):
            heat.lines[sheet].append((scale.colour(value), 1.5 + (WIDEST_LINE - 1.5) * value / scale.most, line))
    return heat
