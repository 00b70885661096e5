"""`evacdesk report`: the plan and whatever else is asked for, as PDF, Word or HTML."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from evacdesk.assessment.rules.checking import check_rules
from evacdesk.editing import title_block
from evacdesk.model.finding import Finding
from evacdesk.model.incident import Incident
from evacdesk.model.study import StudyQuestion
from evacdesk.model.title_block import CAPTIONS, STATEMENTS, TitleBlock
from evacdesk.presentation.messages.comparison import summarise
from evacdesk.presentation.messages.fire import design_fire_findings
from evacdesk.reports.contents import SECTIONS
from evacdesk.reports.inputs import ReportInputs
from evacdesk.storage import saved_results
from evacdesk.support.errors import InputError
from evacdesk.support.files import naming
from evacdesk.support.progress import Progress, portion
from evacdesk.workflows import reporting
from evacdesk.workflows.changes import place_named
from evacdesk.workflows.commands.airlift import transport_verdicts, with_transport
from evacdesk.workflows.commands.check import RULE_OPTIONS, RuleOptions, rule_verdicts
from evacdesk.workflows.commands.compare import plan_alike
from evacdesk.workflows.commands.outcome import Outcome, errors, warnings
from evacdesk.workflows.commands.plan import PlannedCase, plan_opened
from evacdesk.workflows.commands.printing import read_page, read_units
from evacdesk.workflows.commands.replan import incident_verdicts
from evacdesk.workflows.commands.study import QUESTION_OPTIONS, current_or_new_answer, read_question, study_verdicts
from evacdesk.workflows.design_fires import check_design_fires, has_design_fires
from evacdesk.workflows.replanning import replan_case
from evacdesk.workflows.request import Request, names, seconds

_OTHER_OPTIONS = ("paper", "units", "sections", "without", "logo", "scenarios", "block", "at", "jobs")
REPORT_OPTIONS = (*CAPTIONS, *STATEMENTS, *RULE_OPTIONS, *QUESTION_OPTIONS, *_OTHER_OPTIONS)


@dataclass(frozen=True)
class ReportOptions:
    paper: str | None = None
    units: str | None = None
    sections: frozenset[str] = frozenset(SECTIONS)
    title_entries: dict[str, str] = field(default_factory=dict)
    logo: bytes | None = None
    compares_scenarios: bool = False
    rules: RuleOptions = field(default_factory=RuleOptions)
    question: StudyQuestion | None = None
    jobs: int | None = None
    blockage: Incident | None = None

    @staticmethod
    def of(options: Mapping[str, Any]) -> "ReportOptions":
        """Read and check the `REPORT_OPTIONS`, so that a slip is refused before the slow work."""
        entries = {name: options[name] for name in (*CAPTIONS, *STATEMENTS) if options.get(name) is not None}
        TitleBlock(**entries)
        rules = RuleOptions.of(options)
        read_page(options.get("paper"))
        read_units(options.get("units"))
        blocked = names(options.get("block") or ())
        if bool(blocked) != (options.get("at") is not None):
            raise InputError("--block and --at go together: what is blocked, and when")
        return ReportOptions(
            paper=options.get("paper"),
            units=options.get("units"),
            sections=_sections(names(options.get("sections") or ()), names(options.get("without") or ())),
            title_entries=entries,
            logo=title_block.read_logo(Path(options["logo"])) if options.get("logo") else None,
            compares_scenarios=bool(options.get("scenarios")),
            rules=rules,
            question=read_question(options),
            jobs=options.get("jobs"),
            blockage=Incident(seconds("at", options["at"]), blocked) if blocked else None,
        )


def report(
    request: Request, outputs: Sequence[Path], options: ReportOptions, progress: Progress
) -> Outcome[PlannedCase]:
    """Besides what the options ask for, the report has the scenario's saved rule checks, study and incidents."""
    for output in outputs:
        reporting.check_target(output)
        request.require_output(output)
    opened = request.open(portion(progress, 0.0, 0.4))
    case = opened.case
    project = title_block.set_entries(case.project, **options.title_entries)
    project = title_block.set_logo(project, options.logo) if options.logo else project
    case = replace(case, project=project) if project != case.project else case
    if options.rules != RuleOptions() and not (options.rules.rules or case.scenario.rule_set):
        raise InputError("--occupancy, --sprinklers, --voice-alarm and the like are for rule checks. Give --rules too")
    with naming(request.source):
        incidents = list(case.scenario.incidents)
        if blockage := options.blockage:
            places = tuple(place_named(project, case.scenario, "--block", name) for name in blockage.places)
            incidents = [replace(blockage, places=places)]
    planned = plan_opened(request, replace(opened, case=case), portion(progress, 0.0, 0.4))
    inputs = ReportInputs(
        case, planned.value.result, read_units(options.units, project), read_page(options.paper, project)
    )
    with naming(request.source):
        inputs = _with_analyses(inputs, request, options, portion(progress, 0.5, 0.7))
        if incidents:
            inputs = replace(inputs, incident=replan_case(case, inputs.result, incidents)[1])
        if "airlift" in options.sections:
            inputs = with_transport(inputs, portion(progress, 0.7, 0.8))
    remarks = reporting.save(inputs, options.sections, outputs, portion(progress, 0.8, 1.0))
    return replace(
        planned,
        findings=(*planned.findings, *warnings(*remarks)),
        verdicts=(*planned.verdicts, *_verdicts(inputs)),
        written=list(map(str, outputs)),
    )


def _with_analyses(inputs: ReportInputs, request: Request, options: ReportOptions, progress: Progress) -> ReportInputs:
    case = inputs.case
    if options.compares_scenarios:
        results = plan_alike(case.project, request, progress)
        inputs = replace(inputs, comparison={name: summarise(result) for name, result in results.items()})
    if "fires" in options.sections and inputs.result.is_workable and has_design_fires(case, options.compares_scenarios):
        inputs = replace(inputs, design_fires=check_design_fires(case, inputs.result, progress))
    if options.rules.rules or case.scenario.rule_set:
        inputs = replace(inputs, rules=check_rules(case, *options.rules.read(case), progress))
    if options.question:
        return replace(inputs, study=current_or_new_answer(case, options.question, progress, jobs=options.jobs))
    return replace(inputs, study=saved_results.current_study(case))


def _verdicts(inputs: ReportInputs) -> list[Finding]:
    found = []
    if any(summary.left_behind or summary.lacks_time for summary in (inputs.comparison or {}).values()):
        found += errors("A scenario leaves people behind, or has not time enough.")
    if inputs.rules:
        found += rule_verdicts(inputs.rules)
    if inputs.design_fires:
        found += design_fire_findings(inputs.design_fires)
    if inputs.study:
        found += study_verdicts(inputs.study)
    if inputs.incident:
        found += incident_verdicts(inputs.incident)
    return found + transport_verdicts(inputs)


def _sections(only: Sequence[str], without: Sequence[str]) -> frozenset[str]:
    def keys(option: str, texts: Sequence[str]) -> set[str]:
        named = {name.strip().lower() for text in texts for name in text.split(",")} - {""}
        if unknown := sorted(named - SECTIONS.keys()):
            raise InputError(f"{option}: there is no section {unknown[0]}. The sections are: {', '.join(SECTIONS)}")
        return named

    dropped = keys("--without", without)
    if required := sorted(key for key in dropped if SECTIONS[key].is_required):
        raise InputError(f"--without {required[0]}: the plan cannot be judged without it, so every report has it")
    return frozenset(keys("--sections", only) if only else SECTIONS) - dropped
