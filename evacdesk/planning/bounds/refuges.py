"""A lower bound for plans that end in refuges where places close. The flow over time counts only exits."""

import math

import numpy as np
from scipy.optimize import brentq

from evacdesk.model.mobility import STEP_FREE
from evacdesk.model.plan import PEOPLE_PER_MOVE, Plan
from evacdesk.planning.bounds.lower_bound import lower_bound
from evacdesk.planning.flow_graph import Commodity, Demand, FlowGraph

ROUNDING = 1e-6  # of the time, so that the bound errs low


def least_time_to_safety(graph: FlowGraph, plan: Plan) -> float:
    """Return a time before which no staged plan has as many people out or in refuges as this plan has."""
    relaxed = _with_every_refuge(graph)
    moved = sum(move.people for move in plan.moves)
    starts_safe = any(demand.source in demand.kind.goals for demand in relaxed.demands)
    if moved == sum(demand.people for demand in relaxed.demands) and not starts_safe:
        return lower_bound(relaxed).time
    return _time_without_crowding(relaxed, moved)


def _with_every_refuge(graph: FlowGraph) -> FlowGraph:
    """Let step-free groups end at any exit or refuge, however full, since closures may change where they go."""
    network = graph.network
    ends = (*network.open_exits, *(node for node in network.refuges if not node.closed))
    kind = Commodity(graph.allowed_links(STEP_FREE), tuple(graph.vertex[node.id] for node in ends))
    walks = graph.tree(kind).costs
    demands = [demand for demand in graph.demands if not demand.group.mobility.may_end_in_refuge]
    for group in network.groups:
        source = graph.vertex[group.node]
        if group.mobility.may_end_in_refuge and group.size and np.isfinite(walks[source]):
            demands.append(Demand(group, group.size, source, kind, math.ceil(group.size / PEOPLE_PER_MOVE)))
    return graph.serving(demands)


def _time_without_crowding(graph: FlowGraph, people: int) -> float:
    """Each group walks its shortest route alone, and leaves as fast as all the arcs from its node allow."""
    walks = {kind: graph.tree(kind).costs for kind in graph.by_kind()}
    first_out = np.array([d.group.ready + walks[d.kind][d.source] / d.group.speed for d in graph.demands])
    rates = np.bincount(graph.tails, graph.capacities, graph.size)[[demand.source for demand in graph.demands]]
    rates = np.maximum(rates, graph.capacities.min())  # a refuge with people in it may have no arc out
    sizes = np.array([demand.people for demand in graph.demands])

    def surplus(time: float) -> float:
        return float(np.clip((time - first_out) * rates, 0, sizes).sum()) - people * (1 - ROUNDING)

    return float(brentq(surplus, 0, (first_out + sizes / rates).max() + 1)) * (1 - ROUNDING)
