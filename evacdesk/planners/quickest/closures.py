"""Planning where places close: first as many people as can be saved, and then the least time for those."""

import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from evacdesk import wording
from evacdesk.model.network import Group
from evacdesk.model.plan import Plan, PlanOptions
from evacdesk.planners.chances import Chances
from evacdesk.planners.problem import Problem
from evacdesk.planners.quickest.urgency import hasten
from evacdesk.planners.rescue.boarding import Boarding
from evacdesk.planners.rescue.causes import left_behind, unpinned_note
from evacdesk.planners.rescue.escapes import Escapes
from evacdesk.planners.rescue.saving import save
from evacdesk.planners.trips import Booking, as_plan


def improve_in_time(problem: Problem, options: PlanOptions) -> Iterator[Plan]:
    first, bookings, left = _most_saved(problem, options)
    if unpinned := _unpinned(problem, left):
        yield from _noted(improve_in_time(unpinned[0], options), unpinned[1])
        return
    if sheltering := _sheltering(problem, left):
        plans = _noted(improve_in_time(sheltering[0], options), sheltering[1])
        if (other := next(plans)).stranded_people < first.stranded_people:
            yield from chain([other], plans)
            return
    yield first
    if first.moves:
        bound = max(problem.least_time(first), first.total_time / 2)  # the proof says nothing of refuges
        for found in hasten(problem.graph, bound, bookings, options):
            yield replace(as_plan(problem.graph, found), stranded=first.stranded, notes=first.notes)


def _most_saved(problem: Problem, options: PlanOptions) -> tuple[Plan, list[Booking], list[Group]]:
    """A first plan, its bookings, and the groups of whom some miss their exit."""
    graph = problem.graph
    escapes = Escapes(graph, Chances(graph))
    saved = save(graph, escapes, options.effort, random.Random(options.seed))
    boarding = Boarding(graph, escapes.of, saved.bookings)
    for demand in sorted(graph.demands, key=escapes.earliest):
        boarding.board(demand, haste=0.3)
    left = {demand: people for demand in graph.demands if (people := boarding.left(demand))}
    plan = as_plan(graph, boarding.bookings)
    if left:
        stranded = (*plan.stranded, *(left_behind(graph, escapes, *item) for item in left.items()))
        shortfall = _shortfall(sum(left.values()), saved.fewest_left, options.flow_margin)
        plan = replace(plan, stranded=stranded, notes=(*plan.notes, shortfall))
    return plan, boarding.bookings, [demand.group for demand in graph.leaving(left)]


def _unpinned(problem: Problem, late: list[Group]) -> tuple[Problem, str] | None:
    if not (pinned := [group for group in late if group.exit]):
        return None
    groups = tuple(replace(group, exit=None) if group in pinned else group for group in problem.network.groups)
    return Problem(replace(problem.network, groups=groups), problem.sheltering), unpinned_note(pinned)


def _sheltering(problem: Problem, late: list[Group]) -> tuple[Problem, str] | None:
    if not (problem.network.refuges and (step_free := [group for group in late if group.step_free])):
        return None
    note = f"Sent to a refuge, since the way out closes too soon: {wording.some([g.label for g in step_free])}."
    return Problem(problem.network, problem.sheltering.union(group.id for group in step_free)), note


def _noted(plans: Iterator[Plan], note: str) -> Iterator[Plan]:
    return (replace(plan, notes=(*plan.notes, note)) for plan in plans)


def _shortfall(left: int, fewest_left: int, margin: float) -> str:
    rivals = f"staged plan{' with this flow margin' * bool(margin)}"
    known = f"At most {left - fewest_left:,} of them could be saved by another {rivals}."
    known = known if left > fewest_left else f"No {rivals} saves more."
    return f"Places close before {wording.people(left)} can get out. {known}"
