"""Planning where places close: first as many people as can be saved, and then the least time for those."""

import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from evacdesk.model.network import Group
from evacdesk.model.plan import Plan, PlanOptions
from evacdesk.planning.closures.deadline_scheduler import DeadlineScheduler
from evacdesk.planning.closures.escape_routes import EscapeRoutes
from evacdesk.planning.closures.most_saved import save
from evacdesk.planning.closures.stranding_reasons import left_behind
from evacdesk.planning.latest_departure import LatestDepartures
from evacdesk.planning.problem import Problem
from evacdesk.planning.quickest.after_closures import hasten
from evacdesk.planning.trips import Booking, as_plan
from evacdesk.support import wording


def improve_in_time(problem: Problem, options: PlanOptions) -> Iterator[Plan]:
    first, bookings, left = _most_saved(problem, options)
    if unpinned := problem.with_pins_lifted(left):
        yield from _noted(improve_in_time(unpinned[0], options), unpinned[1])
        return
    if sheltering := problem.with_refuges_allowed(left):
        plans = _noted(improve_in_time(sheltering[0], options), sheltering[1])
        if (other := next(plans)).stranded_people < first.stranded_people:
            yield from chain([other], plans)
            return
    yield first
    if first.moves:
        for found in hasten(problem.graph, problem.least_time(first), bookings, options):
            yield replace(as_plan(problem.graph, found), stranded=first.stranded, notes=first.notes)


def _most_saved(problem: Problem, options: PlanOptions) -> tuple[Plan, list[Booking], list[Group]]:
    """A first plan, its bookings, and the groups of whom some miss their exit."""
    graph = problem.graph
    escapes = EscapeRoutes(graph, LatestDepartures(graph))
    saved = save(graph, escapes, options.effort, random.Random(options.seed))
    scheduler = DeadlineScheduler(graph, escapes.of, saved.bookings)
    for demand in sorted(graph.demands, key=escapes.earliest):
        scheduler.board(demand, haste=0.3)
    left = {demand: people for demand in graph.demands if (people := scheduler.left(demand))}
    plan = as_plan(graph, scheduler.bookings)
    if left:
        stranded = (*plan.stranded, *(left_behind(graph, escapes, *item) for item in left.items()))
        shortfall = _shortfall(sum(left.values()), saved.fewest_left, options.flow_margin)
        plan = replace(plan, stranded=stranded, notes=(*plan.notes, shortfall))
    return plan, scheduler.bookings, [demand.group for demand in graph.leaving(left)]


def _noted(plans: Iterator[Plan], note: str) -> Iterator[Plan]:
    return (replace(plan, notes=(*plan.notes, note)) for plan in plans)


def _shortfall(left: int, fewest_left: int, margin: float) -> str:
    rivals = f"staged plan{' with this flow margin' * bool(margin)}"
    known = f"At most {left - fewest_left:,} of them could be saved by another {rivals}."
    known = known if left > fewest_left else f"No {rivals} saves more."
    return f"Places close before {wording.people(left)} can get out. {known}"
