"""Oh et al. (2019), section V: the heuristic on the multi-class time-expanded network.

Its choice of class was derived for one source and one arc. So a class for each way is tried too, and the best kept.
"""

from functools import cache

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.model.plan import Plan, PlanOptions
from evacdesk.model.stepping import class_weights
from evacdesk.planning.adapters import from_strict_method
from evacdesk.planning.problem import Problem
from evacdesk.planning.stepped.ccrp import earliest_first
from evacdesk.planning.stepped.earliest_route import EarliestRouteSearch, Lane
from evacdesk.planning.stepped.plan_building import as_plan
from evacdesk.planning.stepped.reservations import Reservations
from evacdesk.planning.stepped.step_graph import ROUNDING, Counts, Itinerary, StepGraph, SteppedGroup
from evacdesk.planning.stepped.way_classes import promising_classes
from evacdesk.support.gc_pause import collection_paused


@collection_paused()
def plan(problem: Problem, options: PlanOptions) -> Plan:
    weights = class_weights(options.weights, options.classes)
    graph = StepGraph(problem.graph, options.time_step, weights, options.horizon)
    found = [class_by_class(graph), *(earliest_first(graph, levels) for levels in promising_classes(problem, weights))]
    return as_plan(graph, min(found, key=_rank))


def _rank(itineraries: list[Itinerary]) -> tuple[int, int]:
    return -sum(one.people for one in itineraries), max((one.out for one in itineraries), default=0)


def class_by_class(graph: StepGraph) -> list[Itinerary]:
    """Algorithm 3: from the highest class down, each source sends people while that class is effective for them.

    Whoever finds no way in their own class then tries the higher ones.
    """
    reservations = Reservations(graph)
    itineraries = []
    effective = effective_classes(graph)
    left = {party: party.people for party in _threatened_first(graph)}
    levels = range(len(graph.weights))
    for number, level in enumerate([*reversed(levels), *levels[1:]]):
        reservations.forget_openings()
        lane = cache(lambda mobility, level=level: Lane(reservations, mobility, level))
        for party in left:
            if left[party] > (least := effective[party][level] + ROUNDING if number in levels else 0):
                search = EarliestRouteSearch(lane(party.mobility), {party: left[party]})
                while left[party] > least and (itinerary := search.earliest()):
                    search.send(itinerary)
                    itineraries.append(itinerary)
                    left[party] -= itinerary.people
    return itineraries


def effective_classes(graph: StepGraph) -> dict[SteppedGroup, list[float]]:
    """For each class, I_k: it is quicker than every lower one while more than so many of the party are left.

    The paper compares s / kμ + w_k λ for one source and one arc. Here that arc is the busiest on the party's shortest
    route, and s is everyone whose shortest route passes there. A class that does not pay over the whole route
    is left out.
    """
    flows = graph.graph
    count = len(graph.weights)
    trees = {kind: flows.tree(kind) for kind in flows.by_kind()}
    routes = [np.array(trees[demand.kind].route(demand.source)) for demand in flows.demands]
    loads = np.zeros(len(flows.tails))
    for party, route in zip(graph.parties, routes, strict=True):
        loads[route] += party.people
    busy = loads / flows.capacities / graph.step
    found = {}
    durations = cache(lambda speed: np.array([graph.durations(speed, level) for level in range(count)]))
    for party, route in zip(graph.parties, routes, strict=True):
        ways = route[route < len(graph.tails)]
        takes = durations(party.mobility.speed)[:, ways]
        each = np.maximum(busy[ways].max() * count / np.arange(1, count + 1), busy[route].max()) / party.people
        pays = np.array(_break_even(takes.sum(axis=1), each)) + ROUNDING < party.people
        found[party] = np.where(pays, _break_even(takes[:, busy[ways].argmax()], each), np.inf).tolist()
    return found


def _break_even(walks: Counts, each: Floats) -> list[float]:
    """For each class, the people above whom it beats every lower one, given its steps for the walk and for each."""
    return [
        max(
            (float((walks[k] - walks[m]) / (each[m] - each[k])) if each[m] > each[k] else np.inf for m in range(k)),
            default=0.0,
        )
        for k in range(len(walks))
    ]


def _threatened_first(graph: StepGraph) -> list[SteppedGroup]:
    """The paper takes sources in any order. Here, those whose shortest route closes soonest are first."""
    flows = graph.graph
    if not graph.network.closes_later:
        return graph.parties
    trees = {kind: flows.tree(kind) for kind in flows.by_kind()}
    closing = [
        min(flows.closings[list(trees[d.kind].route(d.source))].min() / graph.step, graph.node_closes[party.node])
        for party, d in zip(graph.parties, flows.demands, strict=True)
    ]
    return [graph.parties[number] for number in np.argsort(closing, kind="stable").tolist()]


plans = from_strict_method(plan)
