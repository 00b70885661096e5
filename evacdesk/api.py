"""The functions that `import evacdesk` offers. Each takes its command's options as keywords, and returns its JSON."""

import json
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Unpack, cast

from evacdesk import api_types as types
from evacdesk.api_types import FilePath, Quantity
from evacdesk.editing import scenarios
from evacdesk.model.project import Project as Project
from evacdesk.storage.project_file import save_project
from evacdesk.support.progress import silent
from evacdesk.transport.options import USUAL_TIME_LIMIT, AirliftOptions, Method
from evacdesk.workflows.commands import airlift as airlift_command
from evacdesk.workflows.commands import approve as approve_command
from evacdesk.workflows.commands import check as check_command
from evacdesk.workflows.commands import drill as drill_command
from evacdesk.workflows.commands import export as export_command
from evacdesk.workflows.commands import fire as fire_command
from evacdesk.workflows.commands import notices as notices_command
from evacdesk.workflows.commands import plan as plan_command
from evacdesk.workflows.commands import replan as replan_command
from evacdesk.workflows.commands import report as report_command
from evacdesk.workflows.commands import simulate as simulate_command
from evacdesk.workflows.commands import study as study_command
from evacdesk.workflows.commands.outcome import Outcome
from evacdesk.workflows.commands.printing import read_page, read_units
from evacdesk.workflows.opening import network_project
from evacdesk.workflows.request import Request, seconds, share


def load(path: FilePath | Mapping[str, Any], *more_paths: FilePath, **options: Unpack[types.LoadOptions]) -> Project:
    """Open a project, a model, a network or several files of one kind. A network may also be a dictionary."""
    if isinstance(path, Mapping):
        return _edited(Request.of(network_project(path), options))
    return _edited(Request.of([Path(path), *map(Path, more_paths)], options))


def save(project: Project, path: FilePath) -> None:
    """Write an `.evac` file. A project that was there is kept with `.bak` added to its name."""
    save_project(project, Path(path))


def findings(project: Project, *, scenario: str | None = None) -> list[types.Finding]:
    """List what the import and the scenario have to say, gravest first."""
    opened = Request.of(project, {"scenario": scenario}).open(silent)
    return [cast(types.Finding, finding.as_dict()) for finding in opened.findings]


def edit(project: Project, *, copy_as: str | None = None, **options: Unpack[types.Options]) -> Project:
    """Return a changed copy. With `copy_as`, the changes go into a new scenario of that name."""
    if copy_as is not None:
        project = scenarios.add(project, copy_as, project.scenario(options.get("scenario")))
        options["scenario"] = copy_as.strip()
    return _edited(Request.of(project, options))


def plan(project: Project, **options: Unpack[types.Options]) -> types.Plan:
    """Return the scenario's saved plan if it is up to date, and otherwise a new one.

    The document is about the timetable. With `phased=True`, or once one is approved, it holds the workable plan too.
    """
    return cast(types.Plan, _document(plan_command.plan(Request.of(project, options).for_program(), silent)))


def with_plan(project: Project, **options: Unpack[types.Options]) -> Project:
    """Return a copy that holds its plan. Later calls then use that plan, and `save` keeps it."""
    return plan_command.plan(Request.of(project, options), silent).value.project_with_plan()


def approve(
    project: Project,
    *,
    name: str = "",
    date: str = "",
    afresh: bool = False,
    withdraw: bool = False,
    **options: Unpack[types.Options],
) -> Project:
    """Return a copy whose workable plan is approved. One that was approved before is revised as little as possible."""
    request = Request.of(project, options)
    return approve_command.approve(
        request, silent, name=name, date=date, afresh=afresh, withdraw=withdraw
    ).value.project


def simulate(
    project: Project,
    *,
    unmanaged: bool = False,
    route_choice: Literal["nearest", "quickest"] = "nearest",
    ignoring: Quantity = 0,
    suggest_margin: bool = False,
    **options: Unpack[types.Options],
) -> types.Simulation:
    """Play the plan with slowing and queues. With `unmanaged`, everyone makes for the nearest exit instead."""
    request = Request.of(project, options)
    if unmanaged:
        outcome = simulate_command.simulate_unmanaged(request, silent, route_choice)
    else:
        ignored = share("ignoring", ignoring)
        outcome = simulate_command.simulate_plan(
            request.for_program(), silent, ignoring=ignored, suggests_margin=suggest_margin
        )
    return cast(types.Simulation, _document(outcome))


def fire(project: Project, **options: Unpack[types.Options]) -> types.Fire:
    """Find each place's ASET in the scenario's fire results, or in those of the file `fire`."""
    return cast(types.Fire, _document(fire_command.fire(Request.of(project, options), silent)))


def design_fires(project: Project, **options: Unpack[types.Options]) -> types.DesignFires:
    """Check the scenario's approved plan, or else its workable plan, against the fire of every scenario."""
    return cast(types.DesignFires, _document(fire_command.design_fires(Request.of(project, options), silent)))


def check(project: Project, **options: Unpack[types.CheckOptions]) -> types.RuleChecks:
    """Check travel distances, exits and widths against a rule set."""
    own, common = _split(options, check_command.RULE_OPTIONS)
    outcome = check_command.check(Request.of(project, common), check_command.RuleOptions.of(own), silent)
    return cast(types.RuleChecks, _document(outcome))


def study(project: Project, *, scheduler: str | None = None, **options: Unpack[types.StudyOptions]) -> types.Study:
    """Run what-if and Monte Carlo studies. With none named, lose each exit and each stair in turn."""
    own, common = _split(options, (*study_command.QUESTION_OPTIONS, "jobs"))
    question = study_command.read_question(own)
    outcome = study_command.study(
        Request.of(project, common), question, silent, jobs=own.get("jobs"), scheduler=scheduler
    )
    return cast(types.Study, _document(outcome))


def replan(
    project: Project,
    *,
    at: Quantity | None = None,
    spread: Quantity | None = None,
    counts: FilePath | None = None,
    retime: bool = False,
    **options: Unpack[types.Options],
) -> types.Replan:
    """Plan again from where people are `at` some time after the alarm, when the places in `close` are blocked."""
    request = Request.of(project, options)
    observed = Path(counts) if counts else None
    outcome = replan_command.replan(request.for_program(), silent, at=at, spread=spread, counts=observed, retime=retime)
    return cast(types.Replan, _document(outcome))


def airlift(
    case: Project | FilePath,
    *,
    method: Method = "auto",
    time_limit: Quantity = USUAL_TIME_LIMIT,
    fixed: bool = False,
    compare: bool = False,
    smallest_fleet: bool = False,
    seed: int = 0,
    table: Mapping[str, FilePath] | None = None,
    decimal: Literal[".", ","] | None = None,
    output: FilePath | None = None,
    paper: str = "A4",
    units: str = "metric",
) -> types.Schedule:
    """Schedule onward transport to care sites, for a project or a case file."""
    request = airlift_command.AirliftRequest(
        case if isinstance(case, Project) else Path(case),
        AirliftOptions(method, seconds("time_limit", time_limit), fixed, compare, smallest_fleet, seed),
        tables=[(name, Path(path)) for name, path in (table or {}).items()],
        decimal=decimal,
        outputs=[Path(output)] if output else [],
        page=read_page(paper),
        units=read_units(units),
    )
    return cast(types.Schedule, _document(airlift_command.airlift(request, silent)))


def report(project: Project, path: FilePath, **options: Unpack[types.ReportOptions]) -> types.Plan:
    """Write the report as `.pdf`, `.docx` or `.html`, and return its plan."""
    own, common = _split(options, (*report_command.REPORT_OPTIONS, "title"))
    settings = report_command.ReportOptions.of(own | {"project": own.get("title")})
    outcome = report_command.report(Request.of(project, common), [Path(path)], settings, silent)
    known = set(outcome.value.case.findings)
    for finding in (finding for finding in outcome.findings if finding not in known):
        warnings.warn(finding.message, stacklevel=2)
    return cast(types.Plan, _document(outcome))


def notices(project: Project, path: FilePath, **options: Unpack[types.NoticeOptions]) -> types.Plan:
    """Write room cards, wardens' sheets and wall plans as `.pdf`, `.docx` or `.html`, and return their plan."""
    own, common = _split(options, notices_command.NOTICE_OPTIONS)
    return cast(types.Plan, _document(notices_command.notices(Request.of(project, common), Path(path), own, silent)))


def record_drill(project: Project, **options: Unpack[types.DrillOptions]) -> Project:
    """Return a copy whose history holds this drill, beside the figures of the scenario's plan."""
    own, common = _split(options, drill_command.DRILL_OPTIONS)
    return drill_command.drill(Request.of(project, common), own, None, silent).value


def export(
    project: Project,
    path: FilePath,
    *,
    model: FilePath | Sequence[FilePath] = (),
    units: str | None = None,
    **options: Unpack[types.Options],
) -> types.Export:
    """Write the network, or the plan as data or drawings. An IFC copy needs the source `model`."""
    models = [Path(one) for one in model] if isinstance(model, list | tuple) else [Path(cast(FilePath, model))]
    outcome = export_command.export(Request.of(project, options), Path(path), silent, models=models, units=units)
    return cast(types.Export, _document(outcome))


def _edited(request: Request) -> Project:
    editor = request.edited(silent)
    for remark in editor.remarks:
        warnings.warn(remark.message, stacklevel=3)
    return editor.project


def _split(options: Mapping[str, Any], own_names: Iterable[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Part a command's own options from those that all commands take."""
    own = {name: options[name] for name in own_names if name in options}
    return own, {name: value for name, value in options.items() if name not in own}


def _document(outcome: Outcome[Any]) -> Any:
    """Return plain lists and numbers, exactly as a script would read them from `--json`."""
    return json.loads(json.dumps(outcome.document()))
