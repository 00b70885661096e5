"""What each command does. Each returns its exit status."""

from pathlib import Path

from evacdesk import wording
from evacdesk.analysis.result import Result
from evacdesk.cli import terminal
from evacdesk.cli.options import Request
from evacdesk.cli.request import case_for
from evacdesk.errors import InputError
from evacdesk.model.plan import PlanOptions
from evacdesk.network.case import Case
from evacdesk.planners.registry import PLANNERS
from evacdesk.reports.comparison import comparison_table, summarise
from evacdesk.storage import project_file
from evacdesk.storage.files import naming
from evacdesk.workflows import outputs
from evacdesk.workflows.planning import plan_case, plan_scenarios, require_exit
from evacdesk.workflows.summary import import_summary

DONE, STRANDED = 0, 3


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
    _announce(output)
    return DONE


def plan(request: Request, output: Path | None) -> int:
    _refuse_overwriting_input(request, output)
    case, result = _planned(request)
    if output:
        outputs.write_plan(result, output)
    return _conclude(request, case, result, output)


def compare(request: Request, by_scenario: bool) -> int:
    options = PlanOptions(seed=request.seed, effort=request.effort)
    with terminal.progress_bar() as progress:
        case = case_for(request, progress)
        with naming(request.source):
            if by_scenario:
                results = plan_scenarios(case.project, request.planner, options, progress)
            else:
                results = {name: plan_case(case, name, options) for name in PLANNERS}
    terminal.warn_of(case.findings)
    kind = "scenario" if by_scenario else "planner"
    if request.as_json:
        rows = [{kind: name} | result.as_dict() for name, result in results.items()]
        terminal.print_json({f"{kind}s": [{k: v for k, v in row.items() if k != "moves"} for row in rows]})
    else:
        terminal.print_table(comparison_table(kind.capitalize(), {name: summarise(r) for name, r in results.items()}))
    return STRANDED if any(result.plan.stranded for result in results.values()) else DONE


def report(request: Request, output: Path) -> int:
    return _conclude(request, *_reported(request, output), output)


def export(request: Request, output: Path) -> int:
    outputs.writer_for(output, outputs.EXPORTS)
    _refuse_overwriting_input(request, output)
    with terminal.progress_bar() as progress:
        case = case_for(request, progress)
    with naming(request.source):
        require_exit(case)
    outputs.write_export(case, output)
    terminal.warn_of(case.findings)
    network = case.network
    if request.as_json:
        counts = {"nodes": len(network.nodes), "arcs": len(network.arcs), "groups": len(network.groups)}
        terminal.print_json({"output": str(output), **counts, "people": network.people})
    terminal.note(f"Wrote {output}: {wording.count(len(network.nodes), 'node')}, {wording.people(network.people)}.")
    return STRANDED if case.stranded_groups else DONE


def demo(request: Request, output: Path, play: bool) -> int:
    case, result = _reported(request, output)
    status = _conclude(request, case, result, output)
    if play and not request.as_json:
        from evacdesk.gui.launch import launch, window_problem

        if problem := window_problem():
            terminal.note(f"The plan is not played: {problem}")
        else:
            launch(planned=(case, result))
    return status


def _planned(request: Request) -> tuple[Case, Result]:
    with terminal.progress_bar() as progress:
        case = case_for(request, progress)
        progress(1.0, "Planning")
        with naming(request.source):
            return case, plan_case(case, request.planner, PlanOptions(seed=request.seed, effort=request.effort))


def _reported(request: Request, output: Path) -> tuple[Case, Result]:
    outputs.writer_for(output, outputs.REPORTS)
    case, result = _planned(request)
    outputs.write_report(case, result, output)
    return case, result


def _conclude(request: Request, case: Case, result: Result, output: Path | None) -> int:
    terminal.warn_of(case.findings)
    if request.as_json:
        terminal.print_json(result.as_dict())
    else:
        terminal.print_result(case, result)
    _announce(output)
    return STRANDED if result.plan.stranded else DONE


def _refuse_overwriting_input(request: Request, output: Path | None) -> None:
    if output and output.resolve() in (source.resolve() for source in request.sources):
        raise InputError(f"{output}: this is the input file, which would be lost. Choose another name")


def _announce(output: Path | None) -> None:
    if output:
        terminal.note(f"Wrote {output}")
