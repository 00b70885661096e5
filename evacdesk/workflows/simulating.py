"""Simulating a plan, and finding a flow margin at which it holds."""

from dataclasses import replace

from evacdesk.assessment.rset import assess_cases
from evacdesk.model.network import Network
from evacdesk.network.scenario.case import Case
from evacdesk.planning.registry import find_planner
from evacdesk.planning.solve import solve
from evacdesk.presentation.messages.simulation import MarginAdvice, holds
from evacdesk.results.result import Result
from evacdesk.results.simulation import SimulationComparison
from evacdesk.simulation import releases
from evacdesk.simulation.comparison import simulate_plan
from evacdesk.simulation.run import SimulationRun
from evacdesk.support import limits, wording
from evacdesk.support.errors import InputError
from evacdesk.support.progress import Progress, silent

MARGINS = (0.05, 0.1, 0.2, 0.3)


def can_simulate(network: Network) -> bool:
    return network.people <= limits.SIMULATED_PEOPLE.most


def with_trial(result: Result, earlier: SimulationComparison | None = None, is_asked: bool = False) -> Result:
    """Simulate a timetable's result. One that is too large is refused if it `is_asked` for, and else left as it is."""
    if result.trial or not (is_asked or can_simulate(result.network)):
        return result
    plan = result.plan
    trial = simulate_plan(result.network, result.plan, result.phased, earlier)
    if (more := plan.stranded_people - trial.best_unmanaged.stranded_people) > 0 and not plan.stepping:
        note = (
            f"With no plan, the simulator gets {wording.people(more)} more to safety than this timetable does. "
            "They may be queueing outside a room that closes, which only the workable plan allows."
        )
        plan = replace(plan, notes=(*plan.notes, note))
    return replace(result, plan=plan, trial=trial)


def with_safety(case: Case, result: Result) -> Result:
    """Work out RSET with the workable plan if there is one, since that is the one to be carried out."""
    if not case.scenario.asks_for_rset:
        return result
    schedule = schedule_of(result.leading())
    safety = assess_cases(case, schedule, result.options.seed)
    return replace(result, safety=safety)


def schedule_of(result: Result) -> releases.ReleaseSchedule:
    if result.is_workable and result.phased:
        return releases.as_workable(result.network, result.phased)
    return releases.as_planned(result.network, result.plan)


def run_of(result: Result, ignoring: float = 0.0) -> SimulationRun:
    network = result.network
    given = schedule_of(result)
    if ignoring:
        given = releases.partly_ignored(releases.unmanaged(network), given, ignoring, result.options.seed)
    return SimulationRun(network, given)


def advise_margin(result: Result, progress: Progress = silent) -> MarginAdvice | None:
    """The least of a few margins at which the same planner's plan holds. None if this one does, or none would."""
    if (
        result.is_workable
        or result.trial is None
        or holds(result.plan, result.trial.managed)
        or find_planner(result.planner).is_exact
    ):
        return None
    for number, margin in enumerate(m for m in MARGINS if m > result.options.flow_margin):
        progress(number / len(MARGINS), f"Trying a flow margin of {margin:.0%}")
        try:
            other = solve(result.network.without_allowance, result.planner, replace(result.options, flow_margin=margin))
        except InputError:
            return None
        if holds(other.plan, simulated := run_of(other).outcome()):
            return MarginAdvice(margin, other.total_time, simulated.total_time)
    return None
