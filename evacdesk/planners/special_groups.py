"""Step-free and pinned groups, for planners whose method knows neither."""

from collections.abc import Callable
from dataclasses import replace

from evacdesk import wording
from evacdesk.analysis.errands import Errands
from evacdesk.analysis.routes import arrival_times
from evacdesk.model.network import Network
from evacdesk.model.plan import Plan, PlanOptions
from evacdesk.planners.timetable import Timetable

PlanFunction = Callable[[Network, PlanOptions], Plan]


def plan_apart(make_plan: PlanFunction, network: Network, options: PlanOptions) -> Plan:
    """Plan for everyone else, then fit each special group in, by its shortest route, as early as it can go."""
    special = {group.id for group in network.groups if group.size and (group.step_free or group.exit)}
    if not special:
        return make_plan(network, options)
    plan = make_plan(replace(network, groups=tuple(g for g in network.groups if g.id not in special)), options)
    errands = Errands(replace(network, groups=tuple(g for g in network.groups if g.id in special)))
    timetable, moves, total = Timetable(network), list(plan.moves), plan.total_time
    for move in moves:
        timetable.book(move)
    for errand in sorted(errands.all, key=errands.earliest_arrival):
        moves.append(timetable.fit(errand.group, errand.people, errands.nearest_route(errand)))
        timetable.book(moves[-1])
        total = max(total, arrival_times(network, moves[-1])[-1] + moves[-1].span)
    notes = [*plan.notes, *errands.notes]
    if errands.all:
        groups = wording.count(len(errands.all), "step-free or pinned group")
        notes.append(f"This planner times {groups} after everyone else, so they may wait long.")
    return Plan(tuple(moves), (*plan.stranded, *errands.stranded), total, tuple(notes))
