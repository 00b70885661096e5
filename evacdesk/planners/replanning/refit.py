"""New routes and times for the displaced, between those who keep theirs."""

import random
from collections import Counter
from dataclasses import replace

from evacdesk.analysis.errands import Errands
from evacdesk.model.effort import Effort
from evacdesk.model.network import Network, Way
from evacdesk.model.plan import Move, PlanOptions, Stranded
from evacdesk.planners.chances import Chances
from evacdesk.planners.flow_graph import Demand, FlowGraph, Kind
from evacdesk.planners.margin import narrowed
from evacdesk.planners.quickest.alternatives import Alternatives
from evacdesk.planners.quickest.rerouting import Rerouter
from evacdesk.planners.replanning.sorting import Sorting
from evacdesk.planners.rescue.boarding import Boarding
from evacdesk.planners.rescue.causes import left_behind
from evacdesk.planners.rescue.escapes import Escapes
from evacdesk.planners.rescue.saving import save
from evacdesk.planners.trips import Booking, Route, as_move, total_time

REROUTING: dict[Effort, int] = {"quick": 60_000, "normal": 120_000, "thorough": 3_000_000}  # steps of work


def refit(
    network: Network, sorting: Sorting, along: dict[Way, Way], at: float, options: PlanOptions
) -> tuple[list[Move], list[Stranded], list[str]]:
    """Those under threat go first, and then those who are under way. Also gives who is left, and any notes."""
    graph = FlowGraph(narrowed(network, options.flow_margin), _errands(network, sorting, at), along)
    fixed = [booking for move in sorting.kept if (booking := _as_booking(graph, move)).end > at]
    escapes, rng = Escapes(graph, Chances(graph)), random.Random(options.seed)
    for demand in graph.demands:
        one = sorting.displaced[demand.group.id]
        if one.party and not one.is_under_way:
            escapes.add(demand, graph.links_along(one.party.move.route[max(one.party.leg, 0) :]))
    saved = save(graph, escapes, "quick", rng, fixed).bookings
    boarding = Boarding(graph, escapes.of, saved, fixed)
    waiting = {demand for demand in graph.demands if not sorting.displaced[demand.group.id].is_under_way}
    for demand in sorted(graph.demands, key=lambda d: (d in waiting, escapes.earliest(d))):
        boarding.board(demand, haste=0.3 if demand in waiting else 1.0)
    waiting -= {booking.route.demand for booking in saved}
    first, later = ([b for b in boarding.bookings if (b.route.demand in waiting) == side] for side in (False, True))
    if later:
        rerouter = Rerouter(graph, Alternatives(graph), later, rng, (*fixed, *first))
        later = rerouter.shorten(REROUTING[options.effort], total_time((*fixed, *first)))
    left = [left_behind(graph, escapes, demand, n) for demand in graph.demands if (n := boarding.left(demand))]
    moves = [as_move(graph, booking) for booking in sorted((*first, *later), key=lambda booking: booking.start)]
    return moves, [*graph.errands.stranded, *left], graph.errands.notes


def _errands(network: Network, sorting: Sorting, at: float) -> Errands:
    """Of the displaced alone, to refuges that have room after the others."""
    sheltered, now = Counter[str](), network.at(at)
    for move in sorting.kept:
        sheltered[move.exit] += move.people
    nodes = (
        replace(n, holds=max(0, n.holds - sheltered[n.id])) if n.kind == "refuge" and n.holds else n for n in now.nodes
    )
    return Errands(Network(tuple(nodes), now.arcs, tuple(one.group for one in sorting.displaced.values())))


def _as_booking(graph: FlowGraph, move: Move) -> Booking:
    group = graph.network.group_by_id[move.group]
    demand = Demand(group, move.people, graph.vertex[group.node], Kind(graph.efforts[:0] > 0, ()), 1)
    return Booking(Route(graph, demand, graph.links_along(move.route)), move.people, move.start, move.rate)
