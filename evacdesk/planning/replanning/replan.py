"""The one way to replan: sort people, refit the displaced, check the whole, and bound what is left."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

from evacdesk.model import checks
from evacdesk.model.network import Network
from evacdesk.model.plan import Move, Plan, PlanOptions, Stranded, people_by_group
from evacdesk.planning.bottlenecks import QUICK_ARCS
from evacdesk.planning.bounds.lower_bound import lower_bound
from evacdesk.planning.closures.stranding_reasons import unpinned_note
from evacdesk.planning.flow_graph import FlowGraph
from evacdesk.planning.replanning.displacement import Displacement, IncidentUpdate
from evacdesk.planning.replanning.incident_network import IncidentNetwork
from evacdesk.planning.replanning.refit import refit
from evacdesk.planning.smoke_allowance import with_unused_places_slowed
from evacdesk.planning.validator import find_faults, refuse_faulty
from evacdesk.results.replan import ChangedInstruction, Replan
from evacdesk.results.result import Result
from evacdesk.routing.destinations import lost_refuges
from evacdesk.routing.free_walking import arrival_times
from evacdesk.support.errors import InputError

HELD_BACK = "Groups that had not set off were given new turns too, since that saves more people."


@dataclass(frozen=True)
class _Draft:
    scene: IncidentNetwork
    sorting: Displacement
    network: Network
    moves: list[Move]
    left: list[Stranded]
    notes: list[str]

    @property
    def people_left(self) -> int:
        return sum(entry.people for entry in (*self.sorting.stranded, *self.left))


def replan(earlier: Result | Replan, news: IncidentUpdate, frees_waiting: bool = False) -> Replan:
    """With `frees_waiting`, groups that have not set off get new turns too."""
    began = time.perf_counter()
    at = news.at
    last = earlier if isinstance(earlier, Replan) else None
    result = earlier.whole if isinstance(earlier, Replan) else earlier
    checks.not_negative("the incident", "its time", at)
    if result.plan.stepping:
        raise InputError(f"{result.planner} makes stepped plans, and only a staged one can be replanned. Use quickest")
    if last and at < last.at:
        raise InputError(f"the plan was last changed at {last.at:,.1f} s, so an incident cannot come before that")

    result = replace(result, network=with_unused_places_slowed(result.network, result.plan))

    def draft(frees_waiting: bool) -> _Draft:
        scene = IncidentNetwork(result.network, news.after, at, last.stubs if last else {})
        sorting = Displacement(result, last.origins if last else {}, scene, news, frees_waiting)
        return _refitted(scene, sorting, at, result.options)

    best = draft(frees_waiting)
    if best.left and not frees_waiting and (freer := draft(True)).people_left < best.people_left:
        best = replace(freer, notes=[*freer.notes, HELD_BACK])
    whole = _whole(result, best, time.perf_counter() - began)
    rest = _rest(whole, best, at)
    missed = best.sorting.not_counted + (last.not_counted if last else 0)
    plans = (last.before if last else result, replace(whole, lower_bound=rest.lower_bound), rest)
    return Replan(at, *plans, tuple(_changes(best)), best.sorting.origins, best.scene.stubs, missed)


def _refitted(scene: IncidentNetwork, sorting: Displacement, at: float, options: PlanOptions) -> _Draft:
    """Whoever would miss the exit that they are pinned to may take any."""
    network = replace(scene.network(), groups=sorting.whole_groups())
    along = {(arc.tail, arc.head): scene.stubs[arc.id].way for arc in network.arcs if arc.id in scene.stubs}
    draft = _Draft(scene, sorting, network, *refit(network, sorting, along, at, options))
    if pinned := [group for entry in draft.left if (group := sorting.displaced[entry.group].group).exit]:
        sorting.unpin(pinned)
        freer = _refitted(scene, sorting, at, options)
        return replace(freer, notes=[*freer.notes, unpinned_note(pinned)]) if freer.moves != draft.moves else freer
    return draft


def _whole(before: Result, draft: _Draft, seconds: float) -> Result:
    network = draft.network
    sorting = draft.sorting
    moves = (*draft.sorting.kept, *draft.moves)
    notes = (*draft.notes, *lost_refuges(network, moves))
    total = max((arrival_times(network, move)[-1] + move.span for move in moves), default=0.0)
    plan = Plan(moves, (*sorting.stranded, *draft.left), total, notes)
    refuse_faulty("replanning", find_faults(network, plan, {move.group for move in sorting.kept}))
    return Result(before.planner, network, plan, 0.0, seconds, before.options)


def _rest(whole: Result, draft: _Draft, at: float) -> Result:
    sorting = draft.sorting
    now = whole.network.at(at)
    moves = (*(move for _, move in sorting.going_on), *draft.moves)
    groups = [group for group, _ in sorting.going_on] + [one.group for one in sorting.displaced.values()]
    shut_in = people_by_group(sorting.stranded)
    moving = people_by_group(moves)
    saved = replace(now, groups=tuple(replace(group, size=moving[group.id], exit=None) for group in groups))
    groups += [replace(whole.network.group_by_id[name], size=people) for name, people in shut_in.items()]
    network = replace(now, groups=tuple(groups))
    plan = replace(whole.plan, moves=moves)
    bound = min(lower_bound(FlowGraph(saved), QUICK_ARCS).time, whole.total_time) if moves else whole.total_time
    return replace(whole, network=network, plan=plan, lower_bound=bound)


def _changes(draft: _Draft) -> Iterator[ChangedInstruction]:
    entries: tuple[Stranded | Move, ...] = (*draft.left, *draft.moves)
    for entry in entries:
        one = draft.sorting.displaced[entry.group]
        now = entry if isinstance(entry, Move) else None
        party = one.party
        turns = one.has_retreated
        if party and now and party.is_walking:
            turns = turns or now.route[1] != party.move.route[party.leg + 1]
        halt = now.start - one.group.ready if now and one.is_under_way else 0.0
        was = party.move if party else None
        origin = draft.sorting.origins[entry.group]
        yield ChangedInstruction(origin, entry.people, was, now, one.is_under_way, turns and now is not None, halt)
