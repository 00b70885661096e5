"""The places on the minimum cut, and what more capacity at each would save."""

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.model.network import NodeKind
from evacdesk.model.plan import EXTRA_FLOW, Bottleneck
from evacdesk.planning.bounds.clearance import clearance
from evacdesk.planning.bounds.critical_groups import slowest_groups
from evacdesk.planning.bounds.lower_bound import HURRY, lone_bound
from evacdesk.planning.flow_graph import FlowGraph, Indices
from evacdesk.planning.problem import Problem

MOST_LISTED = 12
LEAST_SHARE = 0.02
IN_SERIES = 0.5  # of a link's people, that must pass another for the two to be widened together
ALIKE = 0.02
QUICK_ARCS = 60_000
MOST_LINKS_SEARCHED = 10_000
MOST_SETS = 3


def find_bottlenecks(problem: Problem, routed: Problem | None = None) -> tuple[Bottleneck, ...]:
    """The greatest saving first. There are none where places close later, since the bound knows nothing of that.

    `routed` is the same problem with fewer ways, if that has its first routes already.
    """
    graph = problem.graph
    bound = problem.bound
    if not bound.sets or problem.network.closes_later:
        return ()
    lone = bound.lone
    slowest = clearance(graph, graph.capacities, [lone], lone.kind, bound.time) if lone else bound.sets[0]
    shares = slowest.cut(graph)
    found = list[Bottleneck]()
    passes = _passes(graph, routed or problem)
    while len(found) < MOST_LISTED and shares[link := int(shares.argmax())] >= LEAST_SHARE:
        links = _widened_with(graph, passes, link)
        capacities = graph.capacities.copy()
        capacities[links] += EXTRA_FLOW
        kind, place = _named(graph, link, links)
        ways = tuple(graph.ways[other] for other in links.tolist() if other < len(graph.ways))
        saving = max(0.0, bound.time - _bound_with(problem, capacities))
        found.append(Bottleneck(place, kind, ways, float(graph.capacities[link]), float(shares[links].sum()), saving))
        shares[links] = 0
    return tuple(sorted(found, key=lambda place: (-round(place.saving, 1), -place.share)))


def _passes(graph: FlowGraph, routed: Problem) -> tuple[Indices, Indices, Indices]:
    """Return the link, the trip and its people, for each link of each first route."""
    limited = range(len(graph.ways), len(graph.tails))
    numbers = np.array([*map(graph.link_of.__getitem__, routed.graph.ways), *limited])
    trips = routed.first_trips
    owners = np.repeat(np.arange(len(trips)), [len(trip.route.links) for trip in trips])
    people = np.array([trip.people for trip in trips])
    return numbers[np.concatenate([trip.route.array for trip in trips])], owners, people[owners]


def _widened_with(graph: FlowGraph, passes: tuple[Indices, Indices, Indices], link: int) -> Indices:
    """With it go the links that most of its people pass too and that are just as narrow, or are the same stair."""
    passed, owners, counts = passes
    people = np.bincount(passed, counts * np.isin(owners, owners[passed == link]), len(graph.tails))
    links = [
        other
        for other in np.flatnonzero(people > IN_SERIES * people[link]).tolist()
        if abs(graph.capacities[other] / graph.capacities[link] - 1) <= ALIKE
        or (_is_stair(graph, link) and _is_stair(graph, other))
    ]
    return np.unique([link, *links])


def _is_stair(graph: FlowGraph, link: int) -> bool:
    if link >= len(graph.ways):
        return graph.limited[link - len(graph.ways)].kind == "stair"
    ends = [graph.network.node_by_id[name] for name in graph.ways[link]]
    changes_floor = ends[0].floor != ends[1].floor and graph.network.has_steps(graph.network.passages[graph.ways[link]])
    return changes_floor or all(node.kind == "stair" for node in ends)


def _named(graph: FlowGraph, link: int, links: Indices) -> tuple[NodeKind, str]:
    """By its exit or its door, if it has one."""
    nodes = [graph.limited[other - len(graph.ways)] for other in links.tolist() if other >= len(graph.ways)]
    nodes += [graph.network.node_by_id[graph.ways[link][1]]] if link < len(graph.ways) else []
    own = ">".join(graph.ways[link]) if link < len(graph.ways) else graph.limited[link - len(graph.ways)].id
    if _is_stair(graph, link):
        return "stair", own
    for kind in ("exit", "door"):
        for node in (node for node in nodes if node.kind == kind):
            return node.kind, node.id
    return "junction", own


def _bound_with(problem: Problem, capacities: Floats) -> float:
    """From the sets that are known to be slow, and in all but a huge network, one more look for a slower."""
    graph = problem.graph
    sets = problem.bound.sets[:MOST_SETS]
    times = [clearance(graph, capacities, found.demands, found.kind, found.time).time for found in sets]
    if len(capacities) <= MOST_LINKS_SEARCHED:
        everyone = max(problem.bound.sets, key=lambda found: len(found.demands))
        time = max(*times, lone_bound(graph, capacities)[0])
        slowest = slowest_groups(graph, capacities, everyone.demands, everyone.kind, HURRY * time, QUICK_ARCS)
        times = [time, clearance(graph, capacities, slowest or everyone.demands, everyone.kind, time).time]
    return max(times)
