"""`evacdesk simulate`: the plan, or no plan, with slowing and queues."""

from dataclasses import asdict, dataclass
from typing import Any

from evacdesk.assessment.rset import doses_of
from evacdesk.network.scenario.case import Case
from evacdesk.presentation.messages import fire, simulation, verdict
from evacdesk.results.dose import Doses
from evacdesk.results.result import Result
from evacdesk.results.simulation import Simulation
from evacdesk.simulation import releases
from evacdesk.simulation.run import SimulationRun
from evacdesk.support import wording
from evacdesk.support.compiling import announcing_compilation
from evacdesk.support.errors import InputError
from evacdesk.support.files import naming
from evacdesk.support.progress import Progress
from evacdesk.workflows.commands.outcome import Outcome, errors, warnings
from evacdesk.workflows.commands.plan import plan_opened
from evacdesk.workflows.planning import require_exit
from evacdesk.workflows.request import Request
from evacdesk.workflows.simulating import advise_margin, run_of, with_trial

NO_RSET = "RSET and its margins are worked out only with a plan. This run's times have no added pre-movement."


@dataclass(frozen=True)
class Simulated:
    case: Case
    runs: dict[str, Simulation]
    chosen: str
    """The run that was asked for. The others are there for comparison."""
    result: Result | None = None
    advice: simulation.MarginAdvice | None = None
    dose: Doses | None = None
    """Of an unmanaged run. A plan's is in its result."""


def simulate_unmanaged(request: Request, progress: Progress, route_choice: str = "nearest") -> Outcome[Simulated]:
    choice = next((one for one in releases.ROUTE_CHOICES if one == route_choice), None)
    if choice is None:
        raise InputError(f"--route-choice {route_choice}: give {' or '.join(releases.ROUTE_CHOICES)}")
    opened = request.open(progress)
    case = opened.case
    progress(1.0, "Simulating")
    with naming(request.source), announcing_compilation(progress):
        require_exit(case)
        schedule = releases.unmanaged(case.network, choice)
        run = SimulationRun(case.network, schedule).outcome()
        dose = doses_of(case, schedule, case.scenario.planning.options().seed)
    name = simulation.UNMANAGED if choice == "nearest" else simulation.AVOIDING_QUEUES
    return Outcome(
        Simulated(case, {name: run}, name, dose=dose),
        lambda: (
            {"planner": None, "planned_time": None, "dose": dose and dose.as_dict()} | simulation.as_dict(case, run)
        ),
        (*opened.findings, *warnings(NO_RSET if case.scenario.asks_for_rset else None)),
        [*errors(_left_behind(run)), *(fire.dose_findings(case.network, dose) if dose else ())],
    )


def simulate_plan(
    request: Request, progress: Progress, *, ignoring: float, suggests_margin: bool | None
) -> Outcome[Simulated]:
    """`ignoring` is the share of the groups that ignore the plan.

    Suggesting a margin plans again several times. With None, that is done only if the timetable is the chosen plan.
    """
    if not 0 <= ignoring <= 1:
        raise InputError(f"--ignoring {ignoring:g}: give a share from 0 to 1, as in 0.2")
    opened = request.open(progress)
    result = plan_opened(request, opened, progress).value.result
    with naming(request.source):
        progress(0.0, "Simulating")
        result = with_trial(result, is_asked=True)
        # The document is about the timetable unless the workable plan is asked for.
        documented = result if opened.case.scenario.insists_on_workable_plan else result.yardstick()
        runs = simulation.runs_of(result)
        chosen = simulation.name_of(result)
        verdicts = [*verdict.findings(result), *([] if documented.is_workable else verdict.yardstick_findings(result))]
        run = runs[simulation.name_of(documented)]
        if ignoring:
            chosen = f"{chosen}, {ignoring:.0%} ignore it"
            runs[chosen] = run_of(result, ignoring).outcome()
            run = runs[chosen] if documented is result else run_of(documented, ignoring).outcome()
            verdicts += errors(_left_behind(runs[chosen]) or _left_behind(run))
        wants_advice = not result.is_workable if suggests_margin is None else suggests_margin
        advice = advise_margin(result.yardstick(), progress) if wants_advice else None

    def fields() -> dict[str, Any]:
        return {
            "planner": result.planner,
            "planned_time": documented.total_time,
            **{key: value for key, value in result.as_dict().items() if key in ("simulated", "safety", "dose")},
            "suggested_margin": advice and asdict(advice),
            **simulation.as_dict(opened.case, run),
        }

    return Outcome(Simulated(opened.case, runs, chosen, result, advice), fields, opened.findings, verdicts)


def _left_behind(run: Simulation) -> str | None:
    return f"This simulation leaves {wording.people(run.stranded_people)} behind." if run.stranded else None
