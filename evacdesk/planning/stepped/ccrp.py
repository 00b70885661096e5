"""Lu, George and Shekhar (2005): the capacity constrained route planner."""

import heapq

from evacdesk.model.plan import Plan, PlanOptions
from evacdesk.planning.adapters import from_strict_method
from evacdesk.planning.problem import Problem
from evacdesk.planning.stepped.earliest_route import EarliestRouteSearch, Lane
from evacdesk.planning.stepped.plan_building import as_plan
from evacdesk.planning.stepped.reservations import Reservations
from evacdesk.planning.stepped.step_graph import Counts, Itinerary, StepGraph
from evacdesk.support.gc_pause import collection_paused


@collection_paused()
def plan(problem: Problem, options: PlanOptions) -> Plan:
    graph = StepGraph(problem.graph, options.time_step, (1.0,), options.horizon)
    return as_plan(graph, earliest_first(graph, 0))


def earliest_first(graph: StepGraph, level: Counts | int) -> list[Itinerary]:
    """Whoever can be out first takes that route, with as many as fit, until nobody is left."""
    reservations = Reservations(graph)
    itineraries = []
    searches = [
        EarliestRouteSearch(Lane(reservations, mobility, level), {party: party.people for party in parties})
        for mobility, parties in graph.by_mobility().items()
    ]
    turns = sorted((search.too_soon, number) for number, search in enumerate(searches))
    while turns:
        _, number = heapq.heappop(turns)
        search = searches[number]
        if (itinerary := search.earliest()) is None:
            continue
        if not turns or search.too_soon <= turns[0][0]:
            search.send(itinerary)
            itineraries.append(itinerary)
        if search.left:
            heapq.heappush(turns, (search.too_soon, number))
    return itineraries


plans = from_strict_method(plan)
