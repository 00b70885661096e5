"""Start the search from the published planners' plans, so that its result is never slower than theirs."""

from collections.abc import Iterator

from evacdesk.model.plan import Plan, PlanOptions
from evacdesk.planning.problem import Problem
from evacdesk.planning.published import nearest, time_equalised
from evacdesk.planning.quickest.closures import improve_in_time
from evacdesk.planning.quickest.first_timetables import carried_over, first_timetables
from evacdesk.planning.quickest.search import search
from evacdesk.planning.special_groups import plan_apart
from evacdesk.planning.trips import as_bookings, as_plan


def plans(problem: Problem, options: PlanOptions) -> Iterator[Plan]:
    yield from (improve_in_time if problem.network.closes_later else _improve)(problem, options)


def _improve(problem: Problem, options: PlanOptions) -> Iterator[Plan]:
    graph = problem.graph
    notes = tuple(problem.graph.destinations.notes)
    published = [plan_apart(planner.plan, problem.network, options) for planner in (time_equalised, nearest)]
    for found in sorted(published, key=lambda found: -found.total_time):
        best = Plan(found.moves, found.stranded, found.total_time, notes)
        yield best
    if best.moves:
        starts = [as_bookings(graph, best.moves), *first_timetables(graph, problem.first_trips)]
        share = 1.0
        if problem.earlier:
            mended, share = carried_over(graph, problem.earlier, problem.first_trips)
            starts.append(mended)
        for bookings in search(graph, problem.bound.time, starts, options, share):
            yield as_plan(graph, bookings)
