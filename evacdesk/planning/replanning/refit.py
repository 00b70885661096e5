"""Find new routes and times for the people whom an incident displaces, between those who keep theirs."""

import random
from collections import Counter
from dataclasses import replace

from evacdesk.model.effort import Effort
from evacdesk.model.network import Network, Way
from evacdesk.model.plan import Move, PlanOptions, Stranded
from evacdesk.planning.closures.deadline_scheduler import DeadlineScheduler
from evacdesk.planning.closures.escape_routes import EscapeRoutes
from evacdesk.planning.closures.most_saved import save
from evacdesk.planning.closures.stranding_reasons import left_behind
from evacdesk.planning.flow_graph import Commodity, Demand, FlowGraph
from evacdesk.planning.flow_margin import narrowed
from evacdesk.planning.latest_departure import LatestDepartures
from evacdesk.planning.quickest.annealing import Annealing
from evacdesk.planning.replanning.displacement import Displacement
from evacdesk.planning.trips import Booking, Route, as_move, total_time
from evacdesk.routing.destinations import Destinations

REROUTING: dict[Effort, int] = {"quick": 5_000, "normal": 15_000, "thorough": 200_000}  # steps of work for each move


def refit(
    network: Network, sorting: Displacement, along: dict[Way, Way], at: float, options: PlanOptions
) -> tuple[list[Move], list[Stranded], list[str]]:
    """Those under threat go first, and then those who are under way. Also gives who is left, and any notes."""
    graph = FlowGraph(narrowed(network, options.flow_margin), _errands(network, sorting, at), along)
    fixed = [booking for move in sorting.kept if (booking := _as_booking(graph, move)).end > at]
    escapes = EscapeRoutes(graph, LatestDepartures(graph))
    rng = random.Random(options.seed)
    for demand in graph.demands:
        one = sorting.displaced[demand.group.id]
        if one.party and not one.is_under_way:
            escapes.add(demand, graph.links_along(one.party.move.route[max(one.party.leg, 0) :]))
    saved = save(graph, escapes, "quick", rng, fixed).bookings
    scheduler = DeadlineScheduler(graph, escapes.of, saved, fixed)
    waiting = {demand for demand in graph.demands if not sorting.displaced[demand.group.id].is_under_way}
    for demand in sorted(graph.demands, key=lambda d: (d in waiting, escapes.earliest(d))):
        scheduler.board(demand, haste=0.3 if demand in waiting else 1.0)
    waiting -= {booking.route.demand for booking in saved}
    first, later = ([b for b in scheduler.bookings if (b.route.demand in waiting) == side] for side in (False, True))
    if later:
        annealing = Annealing(graph, [later], options.seed, (*fixed, *first))
        later = annealing.shorten(REROUTING[options.effort] * len(later), total_time((*fixed, *first)))
    left = [left_behind(graph, escapes, demand, n) for demand in graph.demands if (n := scheduler.left(demand))]
    moves = [as_move(graph, booking) for booking in sorted((*first, *later), key=lambda booking: booking.start)]
    return moves, [*graph.destinations.stranded, *left], graph.destinations.notes


def _errands(network: Network, sorting: Displacement, at: float) -> Destinations:
    """Of the displaced alone, to refuges that have room after the others."""
    sheltered = Counter[str]()
    now = network.at(at)
    for move in sorting.kept:
        sheltered[move.exit] += move.people
    nodes = (
        replace(n, holds=max(0, n.holds - sheltered[n.id])) if n.kind == "refuge" and n.holds else n for n in now.nodes
    )
    return Destinations(Network(tuple(nodes), now.arcs, tuple(one.group for one in sorting.displaced.values())))


def _as_booking(graph: FlowGraph, move: Move) -> Booking:
    group = graph.network.group_by_id[move.group]
    demand = Demand(group, move.people, graph.vertex[group.node], Commodity(graph.equivalent_lengths[:0] > 0, ()), 1)
    return Booking(Route(graph, demand, graph.links_along(move.route)), move.people, move.start, move.rate)
