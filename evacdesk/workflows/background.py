"""The jobs that the window hands to a child process, each returning all that is slow to make.

Their work is imported on use, so that the window itself starts without it.
"""

from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from pathlib import Path

from evacdesk.analysis.incident import Incident, Replan
from evacdesk.analysis.metrics import measure
from evacdesk.analysis.positions import pinned_down
from evacdesk.analysis.replay import Replay
from evacdesk.analysis.result import Result
from evacdesk.importers.picture import Picture, read_picture
from evacdesk.importers.tables.hazard_times import read_hazard_times
from evacdesk.importers.tables.occupants import Occupants
from evacdesk.model.finding import Finding
from evacdesk.model.open_room import OpenRoom
from evacdesk.model.plan import PlanOptions
from evacdesk.model.project import Project
from evacdesk.model.scenario import Scenario
from evacdesk.model.source import ImportOptions
from evacdesk.model.study import Answer, Question
from evacdesk.network.case import Case
from evacdesk.network.memory import Memory
from evacdesk.progress import Progress, offer
from evacdesk.reports import simulation, verdict
from evacdesk.reports.comparison import Summary, summarise
from evacdesk.reports.overlay import Overlay, draw_overlay
from evacdesk.reports.sheets import Sheets, draw_sheets
from evacdesk.storage.files import naming, read_bytes
from evacdesk.workflows.opening import generated_project, open_occupants, open_project

UNFINISHED = "The search did not run to its end, so this plan is not simulated, and planning again may give another."


@dataclass(frozen=True)
class Derived:
    case: Case
    overlay: Overlay
    sheets: Sheets | None
    """Only for a bare network. The window draws a building's own, without waiting for its routes."""


@dataclass(frozen=True)
class Planned:
    result: Result
    replay: Replay
    overlay: Overlay

    @property
    def is_finished(self) -> bool:
        return UNFINISHED not in self.result.plan.notes


@dataclass(frozen=True)
class Simulated:
    runs: dict[str, Planned] = field(default_factory=dict)
    """Each as a plan in which every person is a move."""
    sentences: tuple[str, ...] = ()
    advice: simulation.Advice | None = None


def warm_up(progress: Progress) -> None:
    import_module("evacdesk.workflows.planning")
    import_module("evacdesk.workflows.replanning")


def occupants(path: Path, project: Project, progress: Progress) -> Occupants:
    return open_occupants(path, project, ImportOptions())


def revised(
    project: Project, paths: list[Path], options: ImportOptions, progress: Progress
) -> tuple[Project, tuple[Finding, ...]]:
    from evacdesk.workflows.revision import revise

    fresh = open_project(paths, options, progress)
    with naming(paths[0]):
        return revise(project, fresh)


def picture(path: Path, page: int, progress: Progress) -> Picture:
    with naming(path):
        return read_picture(read_bytes(path), page)


@cache
def _memory() -> Memory:
    """One for the life of the process."""
    return Memory()


def derive(project: Project, scenario: Scenario, progress: Progress) -> Derived:
    from evacdesk.workflows.planning import prepare

    return derived(prepare(project, scenario, progress, _memory()))


def derived(case: Case) -> Derived:
    _ = case.findings  # worked out here, and then carried along
    return Derived(case, draw_overlay(case, None), None if case.building else draw_sheets(case))


def plan(case: Case, planner: str, options: PlanOptions, progress: Progress) -> Planned:
    from evacdesk.workflows.planning import plan_case

    def show(result: Result) -> None:
        so_far = replace(result.plan, notes=(*result.plan.notes, UNFINISHED))
        offer(progress, planned(case, replace(result, plan=so_far)))
        progress(min(0.95, 0.3 + 0.65 / (1 + 20 * result.gap)), "Looking for a quicker plan")

    progress(0.1, "Planning")
    return planned(case, plan_case(case, planner, options, show))


def planned(case: Case, result: Result) -> Planned:
    return Planned(result, Replay(result), draw_overlay(case, result))


def compare(project: Project, planner: str, options: PlanOptions, progress: Progress) -> dict[str, Summary]:
    from evacdesk.workflows.planning import plan_scenarios

    return {name: summarise(result) for name, result in plan_scenarios(project, planner, options, progress).items()}


def rivals(case: Case, planners: list[str], options: PlanOptions, progress: Progress) -> dict[str, Planned | str]:
    """It offers those that are done as it goes."""
    from evacdesk.workflows.planning import plan_rivals

    done: dict[str, Planned | str] = {}
    for name, outcome in plan_rivals(case, planners, options, progress):
        done = done | {name: outcome if isinstance(outcome, str) else planned(case, outcome)}
        offer(progress, done)
    return done


def simulate(case: Case, result: Result, ignoring: float, progress: Progress) -> Simulated:
    """It offers the runs before it looks for a margin."""
    from evacdesk.workflows import simulating

    result, network = simulating.with_trial(result, is_asked=True), result.network
    assert result.trial
    kinds = {  # whether it is the phased plan, and the share of the groups that ignore it
        simulation.PLAN: (False, 0.0),
        simulation.UNMANAGED: (False, 1.0),
        f"{ignoring:.0%} ignore it": (False, ignoring),
    }
    if result.phased:
        kinds[simulation.PHASED] = (True, 0.0)
    runs = {}
    for number, (name, kind) in enumerate(kinds.items()):
        progress(number / len(kinds), f"Simulating: {name}")
        run = simulating.run_of(result, *kind)
        moves, trial = run.as_plan(), replace(result.trial, managed=run.outcome())
        runs[name] = planned(case, replace(result, plan=moves, metrics=measure(network, moves), trial=trial))
    offer(progress, shown := Simulated(runs, (verdict.headline(result), *simulation.verdicts(result))))
    return replace(shown, advice=simulating.advise_margin(result, progress))


def study(
    case: Case, planner: str, options: PlanOptions, question: Question, scheduler: str | None, progress: Progress
) -> Answer:
    from evacdesk.workflows.studies.study import run_study

    return run_study(case, planner, options, question, None, scheduler, progress)


def hazard_times(path: Path, project: Project, progress: Progress) -> tuple[dict[str, float], list[str]]:
    return read_hazard_times(path, project, ImportOptions())


def replan(
    case: Case, result: Result, incidents: list[Incident], frees_waiting: bool, progress: Progress
) -> tuple[Case, Replan, Planned]:
    from evacdesk.workflows.replanning import replan_case

    after, new = replan_case(case, result, incidents, frees_waiting)
    return after, new, planned(after, replace(new.whole, network=pinned_down(new.whole.network, case.network)))


def open_room(room: OpenRoom, progress: Progress) -> Project:
    return generated_project(room)
