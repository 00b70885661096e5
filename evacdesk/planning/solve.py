"""The one way to get a plan: run a planner, check what it made, bound it, and measure it."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from evacdesk.model.deadlines import Deadlines
from evacdesk.model.network import Network
from evacdesk.model.plan import Plan, PlanOptions
from evacdesk.planning.aided.planner import Aid
from evacdesk.planning.bottlenecks import find_bottlenecks
from evacdesk.planning.checking import plan_faults
from evacdesk.planning.closures.tenable_routes import with_deadlines
from evacdesk.planning.flow_margin import narrowed
from evacdesk.planning.problem import Problem
from evacdesk.planning.registry import PlannerInfo, find_planner
from evacdesk.planning.smoke_allowance import allowing_for_smoke
from evacdesk.planning.validator import refuse_faulty
from evacdesk.results.result import Result
from evacdesk.routing.destinations import lost_refuges
from evacdesk.routing.exit_approaches import ways_past_exits, without_ways
from evacdesk.support import wording
from evacdesk.support.errors import InputError

WORTH_SHOWING = 0.997  # of the time of the last plan that was shown
ROUNDING = 1e-5
TRIVIAL_GAIN = 1.02  # of the lower bound


def solve(
    network: Network,
    planner: str | None = None,
    options: PlanOptions | None = None,
    on_better: Callable[[Result], None] | None = None,
    deadlines: Deadlines | None = None,
    earlier: Plan | None = None,
) -> Result:
    """`on_better` is given the best result so far, while a planner that searches goes on.

    Only such a planner heeds the `deadlines`, and starts from the `earlier` plan of a similar network, with less
    search the less has changed and no look for bottlenecks.
    Where smoke changes with time, the result has a slowed network.
    """
    chosen = find_planner(planner)
    options = options or PlanOptions()
    deadlines = deadlines if deadlines and deadlines.ways and chosen.searches else None
    if not network.smoke:
        return _solved(network, chosen, options, deadlines, on_better, earlier)
    began = time.perf_counter()
    results: list[Result] = []

    def make(slowed: Network) -> Result:
        results.append(_solved(slowed, chosen, options, deadlines))
        return results[-1]

    result = allowing_for_smoke(network, make, lambda result: result.plan)
    # Only the bound in clear air holds for every plan, and only for as many people.
    is_alike = results[0].plan.stranded_people == result.plan.stranded_people
    bound = (
        results[0].lower_bound if is_alike else 0.0 if network.needs_aid else Problem(network).least_time(result.plan)
    )
    return replace(result, lower_bound=min(bound, result.total_time), planning_seconds=time.perf_counter() - began)


def _solved(
    network: Network,
    chosen: PlannerInfo,
    options: PlanOptions,
    deadlines: Deadlines | None,
    on_better: Callable[[Result], None] | None = None,
    earlier: Plan | None = None,
) -> Result:
    if network.needs_aid:
        return _with_aid(network, chosen, options, deadlines)
    if deadlines and (result := _within_deadlines(network, chosen, options, deadlines)):
        return result
    problem = Problem(network)
    plans = chosen.load()
    seconds = 0.0
    shown = None
    began = time.perf_counter()
    planned_on = Problem(narrowed(network, options.flow_margin)) if options.flow_margin else problem
    if chosen.searches:  # the papers' planners stay as they were published
        planned_on = _without_passing_exits(planned_on)
        planned_on.earlier = earlier
    bottlenecks = cache(partial(find_bottlenecks, problem, planned_on))
    for plan in plans(planned_on, options):
        if chosen.searches and on_better and (shown is None or plan.total_time < WORTH_SHOWING * shown.total_time):
            problem.least_time(plan)
            seconds += time.perf_counter() - began
            result = _checked(chosen, problem, options, plan, seconds)
            on_better(replace(result, bottlenecks=bottlenecks()) if shown else result)
            shown = plan
            began = time.perf_counter()
    if chosen.searches:
        plan = replace(plan, notes=(*plan.notes, *_passing_note(network, plan)))
    result = _checked(chosen, problem, options, plan, seconds + time.perf_counter() - began)
    return result if earlier else replace(result, bottlenecks=bottlenecks())


def _within_deadlines(
    network: Network, planner: PlannerInfo, options: PlanOptions, deadlines: Deadlines
) -> Result | None:
    """Return None if the deadlines change nothing, or if keeping them would leave more behind or break a pin."""
    began = time.perf_counter()
    narrow = narrowed(network, options.flow_margin)
    if (closing := with_deadlines(narrow, deadlines)).closing_times == narrow.closing_times:
        return None
    *_, plan = planner.load()(Problem(closing), options)
    problem = Problem(network)
    if plan_faults(network, plan, options.flow_margin):
        return None
    if plan.stranded != tuple(problem.graph.destinations.stranded):
        free = next(iter(planner.load()(Problem(narrow), options)))
        if plan.stranded_people > free.stranded_people:
            return None
    result = _checked(planner, problem, options, plan, time.perf_counter() - began)
    return replace(result, bottlenecks=find_bottlenecks(problem))


def _with_aid(network: Network, planner: PlannerInfo, options: PlanOptions, deadlines: Deadlines | None) -> Result:
    """Plan for those who walk, and then fit the staff and the lifts round them."""
    if planner.is_stepped:
        raise InputError(f"the {planner.name} planner cannot plan staff or lifts. Choose the default planner")
    began = time.perf_counter()
    aid = Aid(network, options.seed, deadlines=deadlines)
    result = _solved(aid.walkers, planner, options, deadlines)
    plan, staff_bound = aid.added_to(result.plan)
    if not planner.searches:
        note = f"The {planner.name} planner knows no staff or lifts, so it plans only for those who walk."
        plan = replace(plan, notes=(*plan.notes, note))
    if plan.total_time > result.total_time:  # the doors and stairs then do not set the time
        result = replace(result, bottlenecks=(), slowest_group=None)
    bound = aid.lower_bound(result.lower_bound, staff_bound, plan)
    return replace(result, network=network, plan=plan, lower_bound=bound, planning_seconds=time.perf_counter() - began)


def _without_passing_exits(problem: Problem) -> Problem:
    """Bar the ways past open exits, unless that would cost more than a trivial share of the time, or anyone's route."""
    network = problem.network
    if network.closes_later or not (past := ways_past_exits(network)).any():
        return problem
    natural = Problem(without_ways(network, past))
    is_as_free = natural.graph.destinations.all == problem.graph.destinations.all
    return natural if is_as_free and natural.bound.time <= TRIVIAL_GAIN * problem.bound.time else problem


def _passing_note(network: Network, plan: Plan) -> tuple[str, ...]:
    past = ways_past_exits(network)
    passing = [move for move in plan.moves if past[network.arrays.along(move.route)[1:]].any()]
    people = wording.people(sum(move.people for move in passing))
    return (f"The timetable sends {people} past an open exit, so a marshal must stand there.",) if passing else ()


def _checked(planner: PlannerInfo, problem: Problem, options: PlanOptions, plan: Plan, seconds: float) -> Result:
    network = problem.network
    bound = problem.least_time(plan)
    faults = plan_faults(network, plan, options.flow_margin)
    if not (faults or planner.is_stepped) and plan.total_time < bound * (1 - ROUNDING):
        faults.append(f"it takes {plan.total_time:.3f} s, where the lower bound is {bound:.3f} s")
    refuse_faulty(f"the {planner.name} planner", faults)
    plan = replace(plan, notes=(*plan.notes, *lost_refuges(network, plan.moves)))
    lone = None if network.closes_later else problem.bound.lone
    return Result(
        planner.name,
        network,
        plan,
        min(bound, plan.total_time),
        seconds,
        options,
        slowest_group=lone.group.id if lone else None,
    )
