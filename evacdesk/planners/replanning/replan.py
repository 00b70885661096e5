"""The one way to replan: sort people, refit the displaced, check the whole, and bound what is left."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from evacdesk import wording
from evacdesk.analysis.incident import Change, Replan
from evacdesk.analysis.metrics import measure
from evacdesk.analysis.result import Result
from evacdesk.analysis.routes import arrival_times
from evacdesk.errors import InputError
from evacdesk.model import checks
from evacdesk.model.network import Network
from evacdesk.model.plan import Move, Plan, Stranded, people_by_group
from evacdesk.planners.flow_graph import FlowGraph
from evacdesk.planners.proof.bound import lower_bound
from evacdesk.planners.replanning.refit import refit
from evacdesk.planners.replanning.scene import Scene
from evacdesk.planners.replanning.sorting import Sorting
from evacdesk.planners.validator import find_faults, refuse_faulty

HELD_BACK = "Groups that had not set off were given new turns too, since that saves more people."


@dataclass(frozen=True)
class _Draft:
    scene: Scene
    sorting: Sorting
    network: Network
    moves: list[Move]
    left: list[Stranded]
    notes: list[str]

    @property
    def people_left(self) -> int:
        return sum(entry.people for entry in (*self.sorting.stranded, *self.left))


def replan(
    earlier: Result | Replan,
    after: Network,
    at: float,
    counts: Mapping[str, int] | None = None,
    frees_waiting: bool = False,
) -> Replan:
    """`after` is the network with what now closes. `counts` are the people seen waiting, by group."""
    began, result = time.perf_counter(), earlier.whole if isinstance(earlier, Replan) else earlier
    checks.not_negative("the incident", "its time", at)
    if result.plan.stepping:
        raise InputError(f"{result.planner} makes stepped plans, and only a staged one can be replanned. Use quickest")
    if isinstance(earlier, Replan) and at < earlier.at:
        raise InputError(f"the plan was last changed at {earlier.at:,.1f} s, so an incident cannot come before that")

    def draft(frees_waiting: bool) -> _Draft:
        scene = Scene(result.network, after, at, earlier.stubs if isinstance(earlier, Replan) else {})
        sorting = Sorting(result, after, scene, at, counts or {}, frees_waiting)
        network = replace(scene.network(), groups=sorting.whole_groups())
        along = {(arc.tail, arc.head): scene.stubs[arc.id].way for arc in network.arcs if arc.id in scene.stubs}
        return _Draft(scene, sorting, network, *refit(network, sorting, along, at, result.options))

    best = draft(frees_waiting)
    if best.left and not frees_waiting and (freer := draft(True)).people_left < best.people_left:
        best = replace(freer, notes=[*freer.notes, HELD_BACK])
    whole = _whole(result, best, time.perf_counter() - began)
    rest, older = _rest(whole, best, at), earlier.origins if isinstance(earlier, Replan) else {}
    origins = older | {name: older.get(origin, origin) for name, origin in best.sorting.origins.items()}
    first, missed = (earlier.before, earlier.not_counted) if isinstance(earlier, Replan) else (earlier, 0)
    whole, changes = replace(whole, lower_bound=rest.lower_bound), tuple(_changes(best, origins))
    return Replan(at, first, whole, rest, changes, origins, best.scene.stubs, missed + best.sorting.not_counted)


def _whole(before: Result, draft: _Draft, seconds: float) -> Result:
    network, sorting, moves = draft.network, draft.sorting, (*draft.sorting.kept, *draft.moves)
    notes = list(draft.notes)
    if sorting.not_counted:
        notes.append(f"The counts find {wording.people(sorting.not_counted)} fewer than planned. They are left out.")
    total = max((arrival_times(network, move)[-1] + move.span for move in moves), default=0.0)
    plan = Plan(moves, (*sorting.stranded, *draft.left), total, tuple(notes))
    refuse_faulty("replanning", find_faults(network, plan, {move.group for move in sorting.kept}))
    return Result(before.planner, network, plan, measure(network, plan), 0.0, seconds, before.options)


def _rest(whole: Result, draft: _Draft, at: float) -> Result:
    sorting, now = draft.sorting, whole.network.at(at)
    moves = (*(move for _, move in sorting.going_on), *draft.moves)
    groups = [group for group, _ in (*sorting.going_on, *sorting.displaced)]
    shut_in, moving = people_by_group(sorting.stranded), people_by_group(moves)
    saved = replace(now, groups=tuple(replace(group, size=moving[group.id], exit=None) for group in groups))
    groups += [replace(whole.network.group_by_id[name], size=people) for name, people in shut_in.items()]
    network, plan = replace(now, groups=tuple(groups)), replace(whole.plan, moves=moves)
    bound = min(lower_bound(FlowGraph(saved)).time, whole.total_time) if moves else whole.total_time
    return replace(whole, network=network, plan=plan, metrics=measure(network, plan), lower_bound=bound)


def _changes(draft: _Draft, origins: dict[str, str]) -> Iterator[Change]:
    parties = {group.id: party for group, party in draft.sorting.displaced}
    entries: tuple[Stranded | Move, ...] = (*draft.left, *draft.moves)
    for entry in entries:
        party, now = parties[entry.group], entry if isinstance(entry, Move) else None
        is_walking = bool(party and party.is_walking)
        turns = bool(party and now and is_walking and now.route[1] != party.move.route[party.leg + 1])
        yield Change(origins[entry.group], entry.people, party.move if party else None, now, is_walking, turns)
