"""Make a case's workable plan, or check its approved one."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import pairwise

from evacdesk.assessment.deadlines import deadlines_of
from evacdesk.model.network import Network
from evacdesk.model.plan import Plan
from evacdesk.model.workable import WorkablePlan
from evacdesk.network.scenario.case import Case
from evacdesk.planning.aided.planner import Aid
from evacdesk.planning.smoke_allowance import allowing_for_smoke
from evacdesk.planning.workable.approval import Landmarks, as_approved
from evacdesk.planning.workable.planner import WorkableBrief, plan_workable
from evacdesk.planning.workable.reliability import people_at_risk
from evacdesk.planning.workable.signals import zone_of
from evacdesk.presentation.places import full_label
from evacdesk.support.wording import natural_order


def workable_plan(case: Case) -> WorkablePlan:
    brief = brief_of(case)
    if case.network.needs_aid:  # staff and lifts keep fixed speeds, as a timetable does
        plan = allowing_for_smoke(
            case.network,
            partial(_with_aid, case, brief),
            lambda plan: Plan((), (), plan.total_time, aided=plan.aided),
        )
    else:
        plan = _for_walkers(case, brief, case.network)
    return replace(plan, at_risk=people_at_risk(case.network, plan, case.scenario.timing.pre_movement, brief.seed))


def _for_walkers(case: Case, brief: WorkableBrief, walkers: Network) -> WorkablePlan:
    approval = case.scenario.approval
    return as_approved(walkers, approval, landmarks_of(case), brief.seed) if approval else plan_workable(walkers, brief)


def _with_aid(case: Case, brief: WorkableBrief, network: Network) -> WorkablePlan:
    aid = Aid(network, brief.seed, deadlines=deadlines_of(case))
    plan = _for_walkers(case, brief, aid.walkers.without_allowance)
    whole = aid.added_to(plan)[0]
    notes = (*whole.notes, "Late reactions and mixed speeds are tried only for those who walk, not for staff or lifts.")
    return replace(whole, rehearsed_time=max(plan.rehearsed_time, whole.total_time), notes=notes)


def brief_of(case: Case) -> WorkableBrief:
    scenario = case.scenario
    return WorkableBrief(
        settings=replace(scenario.workable, most_signals=scenario.phases or scenario.workable.most_signals),
        longest_wait=scenario.longest_wait,
        first_zones=_zones_near_fire(case),
        deadlines=deadlines_of(case, with_closures=True),
        seed=scenario.planning.options().seed,
    )


def landmarks_of(case: Case) -> Landmarks:
    """In a building they are the doors, flights, exits and refuges. In a bare network, they are all the nodes."""
    network = case.network
    if case.layout is None:
        return Landmarks({node.id: node.id for node in network.nodes}, str)
    ends = {node.id: node.id for node in (*network.exits, *network.refuges)}
    return Landmarks(case.layout.owners() | ends, partial(_label, case))


def _label(case: Case, place: str) -> str:
    is_known = place in case.project.names.places
    return full_label(case.project, place) if is_known else f"{place}, which is no longer there"


def _zones_near_fire(case: Case) -> tuple[str, ...]:
    """List the zones on each hazard's own storey and on the one above it."""
    network = case.network
    heights = defaultdict(list)
    for node in (node for node in case.unharmed.nodes if node.floor is not None and node.kind != "exit"):
        heights[node.floor].append(node.z)
    upwards = sorted(heights, key=lambda floor: (min(z or 0.0 for z in heights[floor]), natural_order(floor or "")))
    seats: set[str | None] = set()
    for threat in case.threats:
        first = min((threat.time_of(place) for place in threat.extents), default=0.0)
        for extent in (extent for place, extent in threat.extents.items() if threat.time_of(place) == first):
            arcs = [arc for name in extent.arcs if (arc := case.unharmed.arc_by_id.get(name))]
            names = {*extent.nodes, *(end for arc in arcs for end in (arc.tail, arc.head))}
            seats |= {case.unharmed.node_by_id[name].floor for name in names}
    if (
        failing := [(one.aset, one.place.floor) for one in case.fire.places if one.aset is not None]
        if case.fire
        else []
    ):
        seats.add(min(failing, key=lambda pair: pair[0])[1])
    floors = seats | {above for below, above in pairwise(upwards) if below in seats}
    groups = (group for group in network.groups if network.node_by_id[group.node].floor in floors)
    return tuple(dict.fromkeys(zone_of(network, group) for group in groups))
