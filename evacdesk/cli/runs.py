"""What each command does. Each returns its exit status."""

from pathlib import Path
from typing import Any

from evacdesk import wording
from evacdesk.analysis.result import Result
from evacdesk.cli import terminal
from evacdesk.cli.options import Request
from evacdesk.cli.request import case_for, plan_options
from evacdesk.cli.statuses import DONE, FAILED
from evacdesk.errors import InputError
from evacdesk.model.open_room import OpenRoom
from evacdesk.network.case import Case
from evacdesk.planners.registry import PLANNERS, usual_rivals
from evacdesk.reports import safety
from evacdesk.reports.comparison import comparison_table, summarise
from evacdesk.storage import project_file
from evacdesk.storage.files import naming
from evacdesk.workflows import outputs, reporting
from evacdesk.workflows.opening import generated_project, is_project
from evacdesk.workflows.planning import plan_case, plan_rivals, plan_scenarios, prepare
from evacdesk.workflows.summary import import_summary


def import_model(request: Request, output: Path | None) -> int:
    if output:
        outputs.writer_for(output, {project_file.SUFFIX: None})
    with terminal.progress_bar() as progress:
        case = case_for(request, progress)
    if output:
        project_file.save_project(case.project, output)
    if request.as_json:
        terminal.print_json(import_summary(case))
    else:
        terminal.print_import(case)
    announce(output)
    return DONE


def plan(request: Request, output: Path | None) -> int:
    refuse_overwriting_input(request, output)
    case, result = planned(request)
    if output:
        outputs.write_plan(result, output)
    return conclude(request, case, result, output)


def compare_scenarios(request: Request) -> int:
    planner, options = request.planner, plan_options(request)
    with terminal.progress_bar() as progress:
        case = case_for(request, progress)
        with naming(request.source):
            results = plan_scenarios(case.project, planner, options, progress)
    terminal.warn_of(case.findings)
    if request.as_json:
        terminal.print_json({"scenarios": _without_moves("scenario", results)})
    else:
        terminal.print_table(comparison_table("Scenario", {name: summarise(r) for name, r in results.items()}))
        for text in safety.failures(results):
            terminal.say(text)
    return status_of(*results.values())


def compare_planners(request: Request, play: bool) -> int:
    options = plan_options(request)
    with terminal.progress_bar() as progress:
        case = case_for(request, progress)
        with naming(request.source):
            names = request.planners or usual_rivals(len(case.network.arcs))
            outcomes = dict(plan_rivals(case, names, options, progress))
            results = {name: result for name, result in outcomes.items() if not isinstance(result, str)}
            if not results:
                raise InputError(str(outcomes[names[0]]))
    terminal.warn_of(case.findings)
    refused = {name: reason for name, reason in outcomes.items() if isinstance(reason, str)}
    for name, reason in refused.items():
        terminal.note(f"{name} gave no plan: {reason}.")
    if request.as_json:
        reasons = [{"planner": name, "reason": reason} for name, reason in refused.items()]
        terminal.print_json({"planners": _without_moves("planner", results), "refused": reasons})
    else:
        terminal.print_rivals(results)
    if not request.planners and (others := [name for name in PLANNERS if name not in names]):
        terminal.note(f"Left out as slow, unless named with --planner: {wording.some(others)}.")
    if play:
        _play(case, *results.values())
    return status_of(*results.values())


def open_room(room: OpenRoom, output: Path) -> int:
    outputs.writer_for(output, {project_file.SUFFIX: None, **outputs.EXPORTS})
    project = generated_project(room)
    if is_project(output):
        project_file.save_project(project, output)
    else:
        outputs.write_export(prepare(project, project.scenario()), output)
    announce(output)
    return DONE


def demo(request: Request, output: Path, play: bool) -> int:
    reporting.check_target(output)
    case, result = planned(request)
    terminal.warn(*reporting.write_report(case, result, output))
    status = conclude(request, case, result, output)
    if play and not request.as_json:
        _play(case, result)
    return status


def _play(case: Case, *results: Result) -> None:
    from evacdesk.gui.launch import launch, window_problem

    if problem := window_problem():
        terminal.note(f"The plan is not played: {problem}")
    else:
        launch(planned=(case, results))


def _without_moves(kind: str, results: dict[str, Result]) -> list[dict[str, Any]]:
    rows = [{kind: name} | result.as_dict() for name, result in results.items()]
    return [{key: value for key, value in row.items() if key != "moves"} for row in rows]


def status_of(*results: Result) -> int:
    return FAILED if any(result.plan.stranded or result.lacks_time for result in results) else DONE


def planned(request: Request) -> tuple[Case, Result]:
    planner, options = request.planner, plan_options(request)
    with terminal.progress_bar() as progress:
        case = case_for(request, progress)
        progress(1.0, "Planning")
        with naming(request.source):
            return case, plan_case(case, planner, options)


def conclude(request: Request, case: Case, result: Result, output: Path | None) -> int:
    terminal.warn_of(case.findings)
    if request.as_json:
        terminal.print_json(result.as_dict())
        if late := result.cut_off:
            terminal.warn(f"in the simulation, {wording.people(late)} whom the plan has out are cut off.")
    else:
        terminal.print_result(case, result)
    announce(output)
    return status_of(result)


def refuse_overwriting_input(request: Request, output: Path | None, *others: Path | None) -> None:
    if output:
        outputs.refuse_overwriting(output, (*request.inputs, *filter(None, others)))


def announce(output: Path | None) -> None:
    if output:
        terminal.note(f"Wrote {output}")
