"""From a project's scenario to its network, and to a plan."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from evacdesk.assessment.deadlines import deadlines_of
from evacdesk.model.plan import PlanOptions
from evacdesk.model.project import Project
from evacdesk.model.scenario import Scenario
from evacdesk.network.layout.cache import LayoutCache
from evacdesk.network.layout.derive import derive_layout
from evacdesk.network.layout.findings import NO_EXIT
from evacdesk.network.scenario.case import Case, layout_inputs
from evacdesk.planning.solve import solve
from evacdesk.results.result import Result
from evacdesk.results.simulation import SimulationComparison
from evacdesk.storage import saved_results
from evacdesk.support.errors import InputError
from evacdesk.support.files import naming
from evacdesk.support.progress import Progress, silent
from evacdesk.workflows.simulating import can_simulate, with_safety, with_trial
from evacdesk.workflows.workable import workable_plan


def prepare(
    project: Project, scenario: Scenario, progress: Progress = silent, layout_cache: LayoutCache | None = None
) -> Case:
    inputs = layout_inputs(project, scenario)
    return Case(project, scenario, derive_layout(inputs, progress, layout_cache) if inputs else None)


def recall_or_prepare(
    project: Project, scenario: Scenario, progress: Progress = silent, layout_cache: LayoutCache | None = None
) -> Case:
    """Make the case on the project's saved routes if they are up to date, and otherwise lay them."""
    inputs = layout_inputs(project, scenario) if project.results else None
    if inputs and (layout := saved_results.current_layout(project, inputs)):
        return Case(project, scenario, layout)
    return prepare(project, scenario, progress, layout_cache)


def require_exit(case: Case) -> None:
    if case.building and not case.building.spaces and case.project.airlift:
        raise InputError("it holds only onward transport. Use Plan > Onward transport, or `evacdesk airlift -o FILE`")
    if case.building and not case.building.exits:
        raise InputError(NO_EXIT)
    if not case.building and not case.network.exits:
        raise InputError('it has no exit. Give at least one node "kind": "exit"')


def plan_case(
    case: Case,
    planner: str | None = None,
    options: PlanOptions | None = None,
    on_better: Callable[[Result], None] | None = None,
) -> Result:
    """Plan anew, with the scenario's planner and options unless they are given.

    The result is the workable plan's, with a timetable as its yardstick, unless a timetable's planner is named.
    """
    require_exit(case)
    scenario = case.scenario
    if planner:
        scenario = replace(scenario, planning=replace(scenario.planning, planner=planner))
    workable = workable_plan(case) if scenario.wants_workable_plan and can_simulate(case.network) else None
    offers = 0

    def offer(result: Result) -> None:
        nonlocal offers
        if on_better and not (workable and offers):  # a better yardstick changes nothing that is shown
            on_better(replace(result, phased=workable, left_out=case.people_left_out, is_finished=False).leading())
        offers += 1

    options = options or scenario.planning.options()
    timetable = solve(
        case.network, scenario.planning.planner, options, offer if on_better else None, deadlines_of(case)
    )
    return assessed(case, replace(timetable, phased=workable)).leading()


def assessed(case: Case, result: Result, earlier: SimulationComparison | None = None) -> Result:
    """Simulate the plan, work out its RSET, and record the people whom the case leaves out."""
    return with_safety(case, with_trial(replace(result, left_out=case.people_left_out), earlier))


def plan_with_each(
    case: Case, planners: Sequence[str], options: PlanOptions, progress: Progress = silent
) -> Iterator[tuple[str, Result | str]]:
    """Each planner's result, or why it gave none."""
    require_exit(case)
    earlier = None
    for number, name in enumerate(planners):
        progress(number / len(planners), f"Planning with {name}")
        try:
            result = assessed(case, solve(case.network, name, options, deadlines=deadlines_of(case)), earlier)
        except InputError as refusal:
            yield name, str(refusal)
        else:
            earlier = result.trial
            yield name, result


def current_or_new_plan(case: Case, planner: str | None = None) -> Result:
    """Return the project's saved plan if it is finished and up to date, and otherwise plan."""
    saved = saved_results.current_plan(case)
    return saved if saved and saved.is_finished else plan_case(case, planner)


def plan_scenarios(project: Project, progress: Progress = silent) -> Iterator[tuple[Case, Result]]:
    """Plan every scenario with its own settings. Saved plans are used where they are up to date."""
    cache = LayoutCache()
    for number, scenario in enumerate(project.scenarios):
        progress(number / len(project.scenarios), f"Planning {scenario.name}")
        with naming(f"scenario {scenario.name}"):
            case = recall_or_prepare(project, scenario, layout_cache=cache)
            yield case, current_or_new_plan(case)
