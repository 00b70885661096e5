"""An incident in mid-evacuation: what is blocked, what was counted, and the plan that follows."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from evacdesk.assessment.tracking import CountComparison, latest, track
from evacdesk.editing import hazards
from evacdesk.model.incident import Incident
from evacdesk.model.network import Network, Node
from evacdesk.network.scenario.case import Case
from evacdesk.network.scenario.head_counts import share_out
from evacdesk.planning.replanning.aided import walkers_of, with_aid
from evacdesk.planning.replanning.displacement import IncidentUpdate
from evacdesk.planning.replanning.replan import replan
from evacdesk.planning.replanning.workable import replan_workable
from evacdesk.presentation.places import full_label
from evacdesk.presentation.tables import holder
from evacdesk.reports.inputs import require_current
from evacdesk.results.replan import Replan
from evacdesk.results.result import Result
from evacdesk.support import wording
from evacdesk.support.errors import InputError
from evacdesk.workflows.simulating import with_trial
from evacdesk.workflows.workable import brief_of

FRESH = 1.0  # seconds; a count so recent is taken as it is, however little it differs from the plan


def replan_case(
    case: Case, result: Result, incidents: Sequence[Incident], frees_waiting: bool = False
) -> tuple[Case, Replan]:
    """The case with the incidents among its hazards, and the plan after the last of them."""
    require_current(case, result)
    aided = result.plan.aided
    plan: Result | Replan = walkers_of(result, aided) if aided else result
    aided_steps = []
    events: list[str] = []
    for incident in sorted(incidents, key=lambda incident: incident.at):
        seen = _recounted(result, incident, plan.at if isinstance(plan, Replan) else math.inf)
        case = _with(case, incident, seen)
        events += _in_words(case, incident, seen)
        counts = _by_group(case.network, seen)
        if aided and (helped := counts.keys() & aided.groups):
            names = wording.some([case.network.group_by_id[name].label for name in sorted(helped)])
            raise InputError(f"counts cannot change the people whom staff or lifts move: {names}")
        walkers = case.network.without_aid(aided.groups) if aided else case.network
        news = IncidentUpdate(incident.at, walkers, counts, partial(_locate, case))
        if result.is_workable:
            plan = replan_workable(plan, news, brief_of(case), frees_waiting or incident.retime)
        else:
            plan = replan(plan, news, frees_waiting or incident.retime)
        aided_steps.append((plan, case.network))
    assert isinstance(plan, Replan)
    rest = replace(plan.rest, left_out=result.left_out)
    if (rest.network.closes_later or rest.network.smoke) and not rest.is_workable:
        rest = with_trial(rest)
    new = replace(plan, rest=rest, whole=replace(plan.whole, left_out=result.left_out), events=tuple(events))
    for step, network in (*aided_steps[:-1], (new, case.network)) if aided else ():
        assert aided
        new = with_aid(step, result, aided, network)
        aided = new.whole.plan.aided
    return case, new


def _in_words(case: Case, incident: Incident, seen: dict[str, int]) -> Iterator[str]:
    if incident.places:
        names = wording.some([full_label(case.project, place) for place in incident.places], 3, "; ")
        spreading = f", and spreads at {incident.spread:g} m/s" if incident.spread else ""
        yield f"Blocked at {incident.at:,.0f} s{spreading}: {names}."
    if incident.counts:
        yield f"The counts up to {incident.at:,.0f} s differ from the plan in {wording.count(len(seen), 'room')}."


def _locate(case: Case, node: Node) -> str | None:
    if (building := case.building) is None or node.x is None or node.y is None:
        return None
    if node.kind in ("refuge", "exit"):
        return case.project.label_of(node.id)
    room = building.space_at(building.storey_ids[node.floor or ""], (node.x, node.y))
    return room.label if room else "A stair or a doorway"


def _recounted(result: Result, incident: Incident, changed_at: float) -> dict[str, int]:
    """The rooms whose last count is not the first plan's, or comes after that was changed."""

    def is_news(reading: CountComparison) -> bool:
        is_fresh = incident.at - reading.count.time <= FRESH and reading.count.people != reading.planned
        return reading.deviates or is_fresh or reading.count.time > changed_at

    rooms = latest(track(result, (one for one in incident.counts if not one.is_exit and one.time <= incident.at)))
    return {reading.count.place: reading.count.people for reading in rooms if is_news(reading)}


def _with(case: Case, incident: Incident, seen: dict[str, int]) -> Case:
    """The routes stay as they were laid. A room that was taken for empty gets a group."""
    project = case.project
    scenario = case.scenario
    if incident.places:
        at = incident.at + scenario.timing.before_alarm
        project = hazards.add_at_places(project, scenario, incident.places, at=at, spread=incident.spread)
        scenario = project.scenario(scenario.name)
    found = {room: 1 for room, people in seen.items() if people and not case.head_counts[room]}
    scenario = replace(scenario, head_counts=scenario.head_counts | found)
    return Case(project.with_scenario(scenario), scenario, case.layout)


def _by_group(after: Network, seen: dict[str, int]) -> dict[str, int]:
    """A large room's count is shared between its parts."""
    parts = defaultdict(list)
    counts = dict[str, int]()
    for group in after.groups:
        parts[holder(group)].append(group)
    for room, people in seen.items():
        if own := parts[room]:
            counts |= zip((g.id for g in own), share_out(people, [max(g.size, 1) for g in own]), strict=True)
    return counts
