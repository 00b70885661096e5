"""Rounds of annealing, each followed by a linear program that tightens the timetable.

Effort is counted in steps of work and not in seconds, so that it gives the same plan on a slow machine.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from evacdesk.model.effort import Effort
from evacdesk.model.plan import PlanOptions
from evacdesk.planning.flow_graph import FlowGraph
from evacdesk.planning.quickest.annealing import RUNS, Annealing
from evacdesk.planning.retiming import LARGEST_RETIMED, retime
from evacdesk.planning.shared_capacities import SharedCapacities
from evacdesk.planning.timetable_kernels import MOMENT
from evacdesk.planning.trips import Booking, total_time


@dataclass(frozen=True)
class _Allowance:
    work: float
    """For a network of `FULL_ALLOWANCE` moves. Twenty million take about a second."""
    rounds: int
    close_enough: float


_ALLOWANCES: dict[Effort, _Allowance] = {
    "quick": _Allowance(3e6, 1, 1.01),
    "normal": _Allowance(14e6, 1, 1.003),
    "thorough": _Allowance(300e6, 4, 1.0005),
}
FULL_ALLOWANCE = 60  # moves; a smaller network gets its share
DOUBLE_ALLOWANCE = 10_000  # moves
FEW_MOVES, FRESH_STARTS = 30, 4  # a small timetable is more a matter of luck, so it gets more and shorter rounds
MIXED_SPEEDS = 1.5  # times the work, for the same reason
RETIMING_STEP = 0.1
REHEATING = 0.3  # the share of the cooling that a later round skips
FOR_TIDYING = 0.08  # of the work


def search(
    graph: FlowGraph, bound: float, starts: list[list[Booking]], options: PlanOptions, share: float = 1.0
) -> Iterator[list[Booking]]:
    """Yield ever better timetables, from the best of the `starts`, with this share of the usual work."""
    allowance = _ALLOWANCES[options.effort]
    goal = bound * allowance.close_enough
    moves = sum(demand.most_moves for demand in graph.demands)
    work = allowance.work * min(moves / FULL_ALLOWANCE, 1 + moves / DOUBLE_ALLOWANCE)
    work *= MIXED_SPEEDS if graph.has_mixed_speeds else 1
    rounds = allowance.rounds * (FRESH_STARTS if moves <= FEW_MOVES else 1)
    starts = sorted(starts, key=total_time)
    yield (best := starts[0])
    annealing = Annealing(graph, starts[:RUNS], options.seed)
    for number in range(rounds):
        if total_time(best) <= goal:
            break
        is_fresh = moves <= FEW_MOVES or not number
        if number:
            annealing.restart([starts[number % len(starts)] if is_fresh else best])
        found = _retimed(graph, annealing.shorten(work * share / rounds, goal, 0.0 if is_fresh else REHEATING), goal)
        if total_time(found) < total_time(best) - 10 * MOMENT:
            yield (best := found)
    annealing.restart([best])
    yield annealing.tidy(FOR_TIDYING * work)


def _retimed(graph: FlowGraph, bookings: list[Booking], goal: float) -> list[Booking]:
    """The latest part goes first, and the others only if they are then later."""
    if total_time(bookings) <= goal or len(bookings) > 2 * LARGEST_RETIMED:
        return bookings
    limits = SharedCapacities(graph, routes := [booking.route for booking in bookings])
    parts = [[bookings[index] for index in part] for part in limits.apart(routes)]
    for part in sorted(parts, key=total_time, reverse=True):
        if total_time(part) > goal and len(part) <= LARGEST_RETIMED:
            part[:] = retime(limits, part, RETIMING_STEP)
        goal = max(goal, total_time(part))
    return [booking for part in parts for booking in part]
