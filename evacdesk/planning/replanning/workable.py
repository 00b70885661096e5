"""Replan the workable plan in mid-evacuation, from where each simulated person is."""

import math
import time
from bisect import bisect_right
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from evacdesk.model import checks
from evacdesk.model.ids import free_ids
from evacdesk.model.network import Group, Network
from evacdesk.model.plan import Move, Plan, Stranded
from evacdesk.model.workable import EVERYWHERE, Instruction, Phase, WorkablePlan
from evacdesk.planning.bottlenecks import QUICK_ARCS
from evacdesk.planning.bounds.lower_bound import lower_bound
from evacdesk.planning.flow_graph import FlowGraph
from evacdesk.planning.replanning.displacement import IncidentUpdate
from evacdesk.planning.workable.planner import WorkableBrief, harm_of
from evacdesk.planning.workable.revising import revised
from evacdesk.results.itineraries import Itinerary, gathered
from evacdesk.results.replan import ChangedInstruction, Replan
from evacdesk.results.result import Result
from evacdesk.simulation.releases import as_workable
from evacdesk.simulation.run import SimulationRun
from evacdesk.support.errors import InputError

WORTH_CHANGING_ALL = 1.25  # times a fresh plan's time, up to which those who can keep their routes do
RELEASED_EARLY = "Everyone who is still waiting for a signal is to leave now."


class _Party(NamedTuple):
    """People of one group who are at one place, with the same route ahead of them."""

    group: str
    ahead: tuple[str, ...]
    """From the node at which they can take a new instruction."""
    is_under_way: bool
    turns_back: bool


def replan_workable(
    earlier: Result | Replan, news: IncidentUpdate, brief: WorkableBrief, frees_waiting: bool
) -> Replan:
    """Whoever can keeps their route and their signal. With `frees_waiting`, everyone who waits leaves now."""
    began = time.perf_counter()
    at = news.at
    checks.not_negative("the incident", "its time", at)
    last = earlier if isinstance(earlier, Replan) else None
    before = earlier.before if isinstance(earlier, Replan) else earlier
    if last and at < last.at:
        raise InputError(f"the plan was last changed at {last.at:,.1f} s, so an incident cannot come before that")
    assert before.phased
    people = list(last.itineraries) if last else _itineraries(before.network, before.phased)
    done, parties = _located(people, news)
    missed = _recount(parties, news)

    names = free_ids("@", news.after.group_by_id)
    per_group = Counter(party.group for party in parties)
    ids = {party: party.group if per_group[party.group] == 1 else f"{party.group} {next(names)}" for party in parties}
    brief = replace(brief, first_zones=(), settings=replace(brief.settings, most_signals=1, signal_order=()))

    def attempt(releases_all: bool) -> tuple[Network, WorkablePlan]:
        groups = [_group(news, ids[party], party, own, releases_all) for party, own in parties.items()]
        network = replace(_with_places_left(news.after.at(at), done), groups=tuple(groups))
        kept = [
            Instruction(ids[party], len(own), party.ahead, 0)
            for party, own in parties.items()
            if _is_open(network, party.ahead)
        ]
        own_brief = replace(brief, deadlines=brief.deadlines.on(network))
        return network, revised(network, (Phase(0.0, (EVERYWHERE,)),), kept, own_brief, WORTH_CHANGING_ALL)

    network, plan = attempt(frees_waiting)
    if not frees_waiting and any(harm_of(plan)) and harm_of((sooner := attempt(True))[1]) < harm_of(plan):
        network = sooner[0]
        plan = replace(sooner[1], notes=(*sooner[1].notes, RELEASED_EARLY))

    origins = {name: party.group for party, name in ids.items()}
    waiting = {ids[party]: iter(own) for party, own in parties.items()}
    people = [*done, *(_continued(next(waiting[one.group]), one) for one in _itineraries(network, plan))]
    sizes = Counter(one.group for one in people)
    stranded = tuple(replace(entry, group=origins[entry.group]) for entry in plan.stranded)
    total = max((one.times[-1] for one in people if one.is_safe), default=0.0)
    everyone = replace(news.after, groups=tuple(replace(group, size=sizes[group.id]) for group in news.after.groups))
    bound = min(lower_bound(FlowGraph(network), QUICK_ARCS).time, total) if plan.moves and not plan.stranded else 0.0
    seconds = time.perf_counter() - began
    whole = Result(
        before.planner,
        everyone,
        Plan(gathered(people), stranded, total),
        bound,
        seconds,
        before.options,
        is_workable=True,
    )
    rest = replace(whole, network=network, plan=Plan(plan.moves, plan.stranded, total, plan.notes), phased=plan)
    changes = _changes(parties, ids, network, plan)
    missed += last.not_counted if last else 0
    return Replan(at, before, whole, rest, changes, origins, {}, missed, itineraries=tuple(people))


def _itineraries(network: Network, plan: WorkablePlan) -> list[Itinerary]:
    """List everyone's, with those who have no instruction staying where they are."""
    schedule = as_workable(network, plan)
    staying = [_staying(network.group_by_id[entry.group]) for entry in schedule.stranded for _ in range(entry.people)]
    return [*SimulationRun(network, schedule).itineraries(), *staying]


def _staying(group: Group) -> Itinerary:
    return Itinerary(group.id, group.ready, (group.node,), (math.inf,), (), is_safe=False)


def _located(people: list[Itinerary], news: IncidentUpdate) -> tuple[list[Itinerary], dict[_Party, list[Itinerary]]]:
    """Part those who are safe from those who are not. Each of the latter's itinerary is cut at their party's node.

    Its last time is then when they are ready to go on from there.
    """
    at = news.at
    network = news.after
    done = []
    parties: dict[_Party, list[Itinerary]] = defaultdict(list)

    def is_passable(tail: str, head: str) -> bool:
        way = network.arrays.way_number.get((tail, head))
        return way is not None and network.arrays.closing_times[way] > at

    def is_lost(node: str) -> bool:
        return bool(network.arrays.node_closing_times[network.arrays.node_number[node]] <= at)

    for one in people:
        route = one.route
        left = bisect_right(one.times, at) - (one.times[0] == at)  # the nodes that they have left
        if (
            one.is_safe
            and left == len(route)
            and not (network.node_by_id[route[-1]].kind == "refuge" and is_lost(route[-1]))
        ):
            done.append(one)
            continue
        place = max(0, left - 1)
        ready = max(at, one.released)
        is_walking = 0 < left < len(route)
        turns_back = is_walking and not is_passable(*route[place : place + 2])
        is_on_last_way = is_walking and not turns_back and one.is_safe and left == len(route) - 1
        if is_on_last_way and is_lost(route[place]):
            done.append(one)
            continue
        # Others on the last way walk it again, so that the exit's queue is not lost from the simulation.
        if is_walking and not turns_back and not is_on_last_way:
            place = left
            ready = max(at, one.arrivals[place - 1])
        elif turns_back:
            ready += min(at, one.arrivals[place]) - one.times[place]
            while place and is_lost(route[place]):
                place -= 1
                ready += one.arrivals[place] - one.times[place]
        so_far = one._replace(
            route=route[: place + 1], times=(*one.times[:place], ready), arrivals=one.arrivals[:place]
        )
        parties[_Party(one.group, route[place:], left > 0, turns_back)].append(so_far)
    return done, parties


def _recount(parties: dict[_Party, list[Itinerary]], news: IncidentUpdate) -> int:
    """Make each counted room hold as many as were seen. Return how many of the plan's people were not found."""
    missed = 0
    for name, seen in news.counts.items():
        group = news.after.group_by_id[name]
        own = [party for party in parties if party.group == name and not party.is_under_way]
        waiting = [one for party in own for one in parties.pop(party)]
        missed += max(0, len(waiting) - seen)
        if seen:
            person = waiting[0] if waiting else _staying(group)._replace(times=(max(news.at, group.ready),))
            parties[own[0] if own else _Party(name, (group.node,), False, False)] = [person] * seen
    return missed


def _group(news: IncidentUpdate, name: str, party: _Party, people: list[Itinerary], releases_all: bool) -> Group:
    group = news.after.group_by_id[party.group]
    ready = max(one.times[-1] for one in people)
    if releases_all and not party.is_under_way:
        ready = max(news.at, group.ready)
    where = news.locate(news.after.node_by_id[party.ahead[0]]) or party.ahead[0]
    label = f"{where}, from {group.label}" if party.is_under_way else group.label
    return replace(group, id=name, node=party.ahead[0], size=len(people), ready=ready, name=label, spots=())


def _with_places_left(network: Network, done: list[Itinerary]) -> Network:
    taken = Counter(one.route[-1] for one in done)
    nodes = (
        replace(node, holds=max(0, node.holds - taken[node.id])) if node.kind == "refuge" and node.holds else node
        for node in network.nodes
    )
    return replace(network, nodes=tuple(nodes))


def _is_open(network: Network, route: tuple[str, ...]) -> bool:
    return _leads_to_safety(network, route) and all(way in network.passages for way in pairwise(route))


def _leads_to_safety(network: Network, route: tuple[str, ...]) -> bool:
    return len(route) > 1 and network.node_by_id[route[-1]].kind in ("exit", "refuge")


def _continued(so_far: Itinerary, onward: Itinerary) -> Itinerary:
    return Itinerary(
        so_far.group,
        so_far.released if so_far.arrivals else onward.released,
        so_far.route[:-1] + onward.route,
        so_far.times[:-1] + onward.times,
        so_far.arrivals + onward.arrivals,
        onward.is_safe,
    )


def _changes(
    parties: dict[_Party, list[Itinerary]], ids: dict[_Party, str], network: Network, plan: WorkablePlan
) -> tuple[ChangedInstruction, ...]:
    outcomes: dict[str, list[Move | Stranded]] = defaultdict(list)
    entries: tuple[Stranded | Move, ...] = (*plan.stranded, *plan.moves)
    for entry in entries:
        outcomes[entry.group].append(entry)
    changes = []
    for party, people in parties.items():
        ready = max(one.times[-1] for one in people)
        was = (
            Move(party.group, len(people), party.ahead, ready, 1.0) if _leads_to_safety(network, party.ahead) else None
        )
        for entry in outcomes[ids[party]]:
            now = entry if isinstance(entry, Move) else None
            if (now and (now.route, now.start)) != (was and (was.route, was.start)):
                turns_back = party.turns_back and now is not None
                changes.append(
                    ChangedInstruction(party.group, entry.people, was, now, party.is_under_way, turns_back, 0)
                )
    return tuple(changes)
