"""The jobs that the window hands to a child process, each returning all that is slow to make.

Their work is imported on use, so that the window itself starts without it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from importlib import import_module
from pathlib import Path

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.importers.picture import Picture, read_picture
from evacdesk.importers.tables.hazard_times import read_hazard_times
from evacdesk.importers.tables.occupants import Occupants
from evacdesk.model.finding import Finding
from evacdesk.model.fire import Fire, FirePlacement
from evacdesk.model.incident import Incident
from evacdesk.model.open_room import OpenRoom
from evacdesk.model.plan import PlanOptions
from evacdesk.model.project import Project
from evacdesk.model.scenario import Scenario
from evacdesk.model.source import ImportOptions
from evacdesk.model.study import StudyAnswer, StudyQuestion
from evacdesk.model.workable import Approval
from evacdesk.network.layout.cache import LayoutCache
from evacdesk.network.scenario.case import Case
from evacdesk.presentation.drawing.overlay import Overlay, with_crowds
from evacdesk.presentation.drawing.sheets import Sheets, draw_sheets
from evacdesk.presentation.messages import simulation, verdict
from evacdesk.results.design_fires import DesignFires
from evacdesk.results.playback import Replay
from evacdesk.results.replan import Replan
from evacdesk.results.result import Result
from evacdesk.routing.node_positions import pinned_down
from evacdesk.support.compiling import announcing_compilation
from evacdesk.support.files import naming, read_bytes
from evacdesk.support.progress import Progress, offer
from evacdesk.workflows.opening import generated_project, open_occupants, open_project


@dataclass(frozen=True)
class LaidOutCase:
    case: Case
    overlay: Overlay
    sheets: Sheets | None
    """Only for a bare network. The window draws a building's own, without waiting for its routes."""
    saved_plan: "PlayablePlan | None" = None
    saved_study: StudyAnswer | None = None
    """These two are from the project file, if they are up to date."""


@dataclass(frozen=True)
class PlayablePlan:
    result: Result
    replay: Replay
    overlay: Overlay


@dataclass(frozen=True)
class PlayableSimulations:
    runs: dict[str, PlayablePlan] = field(default_factory=dict)
    """Each shows its own timeline, in which every person is a move."""
    sentences: tuple[str, ...] = ()
    advice: simulation.MarginAdvice | None = None


def warm_up(progress: Progress) -> None:
    import_module("evacdesk.workflows.planning")
    import_module("evacdesk.workflows.replanning")


def occupants(path: Path, project: Project, progress: Progress) -> Occupants:
    return open_occupants(path, project, ImportOptions())


def revised(
    project: Project, paths: list[Path], options: ImportOptions, progress: Progress
) -> tuple[Project, tuple[Finding, ...]]:
    from evacdesk.editing.revision.revise import revise

    fresh = open_project(paths, options, progress)
    with naming(paths[0]):
        return revise(project, fresh)


def picture(path: Path, page: int, progress: Progress) -> Picture:
    with naming(path):
        return read_picture(read_bytes(path), page)


@cache
def _layout_cache() -> LayoutCache:
    """One for the life of the process."""
    return LayoutCache()


def derive(project: Project, scenario: Scenario, looks_for_saved: bool, progress: Progress) -> LaidOutCase:
    from evacdesk.storage import saved_results
    from evacdesk.workflows.planning import prepare, recall_or_prepare

    if not looks_for_saved:
        return derived(prepare(project, scenario, progress, _layout_cache()))
    case = recall_or_prepare(project, scenario, progress, _layout_cache())
    result = saved_results.current_plan(case)
    study = saved_results.current_study(case)
    return replace(derived(case), saved_plan=planned(case, result) if result else None, saved_study=study)


def prime_cache(project: Project, scenario: Scenario, progress: Progress) -> None:
    """Lay the routes of a project that opened with saved ones, so that its first edit is as quick as the rest."""
    from evacdesk.workflows.planning import prepare

    prepare(project, scenario, layout_cache=_layout_cache())


def derived(case: Case) -> LaidOutCase:
    _ = case.findings  # worked out here, and then carried along
    return LaidOutCase(case, with_crowds(case, None), None if case.building else draw_sheets(case))


def plan(case: Case, progress: Progress) -> PlayablePlan:
    from evacdesk.workflows.planning import plan_case

    def show(result: Result) -> None:
        offer(progress, planned(case, result))
        progress(
            min(0.95, 0.3 + 0.65 / (1 + 20 * result.gap)),
            "Comparing it with the timetable" if result.is_workable else "Looking for a quicker plan",
        )

    progress(0.1, "Planning")
    with announcing_compilation(progress):
        return planned(case, plan_case(case, on_better=show))


def approve(
    case: Case, shown: Result | None, name: str, date: str, afresh: bool, progress: Progress
) -> tuple[Approval, list[str]]:
    """Return the approval, and what to say about the cards and signs to replace."""
    from evacdesk.workflows import approving

    approved = approving.approve(case, name, date, afresh, progress, shown)
    return approved.approval, approved.sentences()


def planned(case: Case, result: Result) -> PlayablePlan:
    return PlayablePlan(result, Replay(result), with_crowds(case, result))


def compare(project: Project, progress: Progress) -> list[tuple[Case, PlayablePlan]]:
    from evacdesk.workflows.planning import plan_scenarios

    return [(case, planned(case, result)) for case, result in plan_scenarios(project, progress)]


def rivals(case: Case, planners: list[str], options: PlanOptions, progress: Progress) -> dict[str, PlayablePlan | str]:
    """It offers those that are done as it goes."""
    from evacdesk.workflows.planning import plan_with_each

    done: dict[str, PlayablePlan | str] = {}
    for name, outcome in plan_with_each(case, planners, options, progress):
        done = done | {name: outcome if isinstance(outcome, str) else planned(case, outcome)}
        offer(progress, done)
    return done


def simulate(case: Case, result: Result, ignoring: float, progress: Progress) -> PlayableSimulations:
    """It offers the runs before it looks for a margin."""
    from evacdesk.simulation import releases
    from evacdesk.simulation.run import SimulationRun
    from evacdesk.workflows import simulating

    result = simulating.with_trial(result, is_asked=True)
    assert result.trial
    timetable = result.yardstick()
    unmanaged = partial(releases.unmanaged, result.network)
    plays: dict[str, Callable[[], SimulationRun]] = {
        simulation.name_of(result): partial(simulating.run_of, result),
        simulation.UNMANAGED: lambda: SimulationRun(result.network, unmanaged("nearest")),
        f"{ignoring:.0%} ignore it": partial(simulating.run_of, result, ignoring),
        simulation.AVOIDING_QUEUES: lambda: SimulationRun(result.network, unmanaged("quickest")),
        simulation.name_of(timetable): partial(simulating.run_of, timetable),
    }
    runs = {}
    for number, (name, play) in enumerate(plays.items()):
        progress(number / len(plays), f"Simulating: {name}")
        run = play()
        trial = replace(result.trial, managed=run.outcome())
        runs[name] = planned(case, replace(result, played=run.timeline(), trial=trial))
    offer(progress, shown := PlayableSimulations(runs, (verdict.headline(result), *simulation.verdicts(result))))
    return replace(shown, advice=simulating.advise_margin(result, progress))


def study(
    case: Case, planner: str, options: PlanOptions, question: StudyQuestion, scheduler: str | None, progress: Progress
) -> StudyAnswer:
    from evacdesk.workflows.studies.study import run_study

    return run_study(case, planner, options, question, None, scheduler, progress)


def hazard_times(path: Path, project: Project, progress: Progress) -> tuple[dict[str, float], list[str]]:
    return read_hazard_times(path, project, ImportOptions())


def replan(
    case: Case, result: Result, incidents: list[Incident], progress: Progress
) -> tuple[Case, Replan, PlayablePlan]:
    from evacdesk.workflows.replanning import replan_case

    after, new = replan_case(case, result, incidents)
    return after, new, planned(after, replace(new.whole, network=pinned_down(new.whole.network, case.network)))


def open_room(room: OpenRoom, progress: Progress) -> Project:
    return generated_project(room)


def fire_results(path: Path, project: Project, placement: FirePlacement, progress: Progress) -> Fire:
    from evacdesk.importers.fire.reader import read_fire

    return read_fire(path, project, placement, progress)


def fds_outline(path: Path, progress: Progress) -> tuple[Floats, Floats]:
    """Return the bounds of each mesh and of each obstruction, on each axis."""
    from evacdesk.importers.fire.fds import read_case

    with naming(path):
        meshes = read_case(path).meshes
    return np.array([mesh.bounds for mesh in meshes]), np.vstack([mesh.boxes for mesh in meshes])


def design_fires(case: Case, shown: Result | None, progress: Progress) -> DesignFires:
    from evacdesk.workflows.design_fires import check_design_fires

    return check_design_fires(case, shown, progress)
