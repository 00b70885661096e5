"""Make the workable plan: choose its routes and signals, and make sure that it is no worse than no plan."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from evacdesk.model.deadlines import Deadlines
from evacdesk.model.network import Network
from evacdesk.model.plan import Stranded
from evacdesk.model.workable import Instruction, Phase, WorkablePlan, WorkableSettings
from evacdesk.planning.problem import Problem
from evacdesk.planning.workable.outcome import played_out
from evacdesk.planning.workable.rehearsal import Rehearsal
from evacdesk.planning.workable.routes import RouteChooser, Routing
from evacdesk.planning.workable.signals import SignalSearch, threatened_zones, zone_of, zone_orders
from evacdesk.simulation.releases import TRAPPED, Release, unmanaged
from evacdesk.simulation.run import SimulationRun
from evacdesk.support import wording
from evacdesk.support.errors import InputError

AS_UNMANAGED = "No signed routes save as many as people do by themselves, so each is sent by the nearest way."


@dataclass(frozen=True)
class WorkableBrief:
    """All that the workable plan must keep to."""

    settings: WorkableSettings = field(default_factory=WorkableSettings)
    longest_wait: float | None = None
    first_zones: tuple[str, ...] = ()
    """Those of the fire, and of the storey above it."""
    deadlines: Deadlines = field(default_factory=Deadlines)
    seed: int = 0


def plan_workable(network: Network, brief: WorkableBrief) -> WorkablePlan:
    _check_order(network, brief.settings.signal_order)
    problem = Problem(network)
    best = _planned(network, problem, brief)
    for loosen in (Problem.with_pins_lifted, Problem.with_refuges_allowed):
        if loosened := loosen(problem, [network.group_by_id[name] for name in caught_groups(best)]):
            other = _planned(network, loosened[0], brief)
            if harm_of(other) < harm_of(best):
                problem = loosened[0]
                best = replace(other, notes=(*other.notes, loosened[1]))
    if caught_groups(best):
        for choice in ("nearest", "quickest"):
            schedule = unmanaged(network, choice)
            run = SimulationRun(network, schedule)
            if run.ending()[1] < best.stranded_people:
                releases = schedule.releases if choice == "nearest" else _as_walked(network, run, schedule.releases)
                other = _assembled(network, releases, {}, schedule.stranded, brief.seed)
                best = replace(other, notes=(AS_UNMANAGED,)) if harm_of(other) < harm_of(best) else best
    return best


def harm_of(plan: WorkablePlan) -> tuple[int, int]:
    """Rank a plan by the people whom it leaves behind, and then by those whom a closure turns back."""
    return plan.stranded_people, plan.turned_back


def caught_groups(plan: WorkablePlan) -> list[str]:
    """List the groups that a closure traps or turns back."""
    told = {(one.group, one.route) for one in plan.instructions}
    turned = [move.group for move in plan.moves if (move.group, move.route) not in told]
    return list(dict.fromkeys([*(entry.group for entry in plan.stranded if entry.reason == TRAPPED), *turned]))


def _as_walked(network: Network, run: SimulationRun, releases: Sequence[Release]) -> list[Release]:
    """Turn the routes that people found for themselves into instructions. Whoever was trapped keeps the nearest."""
    groups = network.group_by_id
    nearest = {release.group.id: release for release in releases}
    walked = [Release(groups[move.group], move.people, move.route, move.start) for move in run.moves()]
    return walked + [replace(nearest[one.group], people=one.people) for one in run.stranded if one.reason == TRAPPED]


def _check_order(network: Network, order: Sequence[str]) -> None:
    known = {zone_of(network, group) for group in network.groups} | {node.floor for node in network.nodes if node.floor}
    if unknown := [zone for zone in order if zone not in known]:
        names = wording.some(sorted(known, key=wording.natural_order), 30)
        raise InputError(
            f"the order of signals names {unknown[0]}, which is no storey or alarm zone. They are: {names}"
        )


def _planned(network: Network, problem: Problem, brief: WorkableBrief) -> WorkablePlan:
    destinations = problem.graph.destinations
    if not destinations.all:
        return _assembled(network, (), {}, destinations.stranded, brief.seed)
    chooser = RouteChooser(problem.graph, brief.settings, brief.deadlines, brief.seed)
    routing = chooser.choose()
    zones = {zone_of(network, release.group) for release in routing.releases}
    fixed = (*brief.settings.signal_order, *threatened_zones(network, routing.releases, brief.deadlines))
    orders = zone_orders(network, routing.releases, brief.first_zones, fixed)

    def search_for(routing: Routing) -> SignalSearch:
        rehearsal = Rehearsal(network, routing.releases, brief.deadlines, seed=brief.seed)
        return SignalSearch(network, routing.releases, rehearsal, brief.longest_wait, len(zones & {*brief.first_zones}))

    search = search_for(routing)
    promise = search.guess(orders, brief.settings.most_signals)
    if search.may_stage and routing is not chooser.nearest and (other := chooser.levelled_by_zone(routing, orders[0])):
        other_search = search_for(other)
        if other_search.guess(orders, brief.settings.most_signals) < promise:
            routing = other
            search = other_search
    releases = routing.releases
    bands, curve = search.run(brief.settings.time_allowance)
    plan = _assembled(network, releases, bands.by_zone(), destinations.stranded, brief.seed)
    if len(plan.phases) > 1 and caught_groups(
        plan
    ):  # the search plays large crowds in clumps, and may have missed them
        plan = min(_assembled(network, releases, {}, destinations.stranded, brief.seed), plan, key=harm_of)
    notes = (*destinations.notes, *chooser.notes(routing), *_notes(network, plan, brief, len(zones)))
    return replace(plan, trade_offs=tuple(curve), notes=notes)


def _assembled(
    network: Network, releases: Sequence[Release], signals: dict[str, float], stranded: Sequence[Stranded], seed: int
) -> WorkablePlan:
    """`signals` are by zone. Any other zone is released at once."""
    zones = [zone_of(network, release.group) for release in releases]
    signals = {zone: signals.get(zone, 0.0) for zone in (*signals, *zones)}
    times = sorted(set(signals.values()))
    phases = tuple(Phase(time, tuple(zone for zone in signals if signals[zone] == time)) for time in times)
    instructions = tuple(
        Instruction(release.group.id, release.people, release.route, times.index(signals[zone]))
        for release, zone in zip(releases, zones, strict=True)
    )
    return played_out(network, phases, instructions, tuple(stranded), seed)


def _notes(network: Network, plan: WorkablePlan, brief: WorkableBrief, zones: int) -> Iterator[str]:
    if brief.longest_wait is not None and plan.longest_wait > brief.longest_wait:
        cure = "Allow more signals, or draw" if zones > brief.settings.most_signals else "Draw"
        yield (
            f"The limit of {brief.longest_wait:g} s on queueing cannot be kept: the longest wait is "
            f"{math.ceil(plan.longest_wait)} s. {cure} smaller alarm zones."
        )
    exits = defaultdict(set)
    for instruction in plan.instructions:
        if (group := network.group_by_id[instruction.group]).space:
            exits[group.space, network.node_by_id[group.node].name or group.space].add(instruction.exit)
    if divided := [name for (_, name), used in exits.items() if len(used) > 1]:
        yield f"Too large for one exit, and so divided into areas that have one each: {wording.some(divided)}."
