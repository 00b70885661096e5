"""What `evacdesk report` does."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from pathlib import Path
from typing import Any

from evacdesk.analysis.incident import Incident
from evacdesk.cli import runs, terminal
from evacdesk.cli.options import Request
from evacdesk.cli.request import case_for, place_named, plan_options
from evacdesk.editing import title_block
from evacdesk.errors import InputError
from evacdesk.model.project import Project
from evacdesk.model.study import Question, Sweep
from evacdesk.model.title_block import CAPTIONS, TitleBlock
from evacdesk.processes.worker import run_isolated
from evacdesk.progress import Progress, portion
from evacdesk.reports import airlift, study
from evacdesk.reports import rules as rule_report
from evacdesk.reports.comparison import summarise
from evacdesk.reports.contents import SECTIONS
from evacdesk.reports.document import Page
from evacdesk.reports.materials import Materials
from evacdesk.reports.units import Units
from evacdesk.rules.judge import judge
from evacdesk.rules.outcome import Choices
from evacdesk.rules.rule_set import RuleSet, load_rules
from evacdesk.rules.survey import survey
from evacdesk.storage.files import naming
from evacdesk.workflows import reporting
from evacdesk.workflows.airlift import solve_case
from evacdesk.workflows.planning import plan_case, plan_scenarios
from evacdesk.workflows.replanning import replan_case
from evacdesk.workflows.studies.study import run_study


@dataclass(frozen=True)
class _Extras:
    """What is to be run beside the plan."""

    compares: bool
    rules: tuple[RuleSet, Choices] | None
    question: Question | None
    jobs: int | None


def report(outputs: Sequence[Path], options: dict[str, Any]) -> int:
    """Every option is checked before the slow work begins."""
    request = Request(**{field.name: options[field.name] for field in fields(Request) if field.name in options})
    planner, settings = request.planner, plan_options(request)
    for output in outputs:
        reporting.check_target(output)
        runs.refuse_overwriting_input(request, output)
    sections = _sections(options["sections"], options["without"])
    extras = _Extras(options["scenarios"], _rules(options), _question(options), options["jobs"])
    if bool(options["block"]) != (options["at"] is not None):
        raise InputError("--block and --at go together: what is blocked, and when")
    entries = {name: options[name] for name in CAPTIONS if options[name] is not None}
    TitleBlock(**entries)
    logo = title_block.read_logo(options["logo"]) if options["logo"] else None

    with terminal.progress_bar() as progress:
        case = case_for(request, portion(progress, 0.0, 0.4))
        case = replace(case, project=_titled(case.project, entries, logo))
        progress(0.4, "Planning")
        with naming(request.source):
            blocked = tuple(place_named(case.project, case.scenario, "--block", name) for name in options["block"])
            result = plan_case(case, planner, settings)
            materials = Materials(case, result, Units(options["units"] == "imperial"), Page(options["paper"]))
            materials, fails = _with_extras(materials, extras, portion(progress, 0.5, 0.8))
            if blocked:
                replan = replan_case(case, result, [Incident(options["at"], blocked)])[1]
                materials = replace(materials, incident=replan)
                fails += ["The incident leaves people behind."] * bool(replan.rest.plan.stranded)
            if "airlift" in sections:
                materials, unserved = with_airlift(materials, progress)
                fails += unserved
        warnings = reporting.save(materials, sections, outputs, portion(progress, 0.8, 1.0))

    status = runs.conclude(request, case, result, None)
    if materials.rules:
        terminal.note(f"Rule checks: {rule_report.headline(materials.rules)}")
    for text in (*fails, *(f"warning: {warning}" for warning in warnings)):
        terminal.note(text)
    for output in outputs:
        runs.announce(output)
    return runs.STRANDED if fails or (materials.rules and materials.rules.passed is False) else status


def with_airlift(materials: Materials, progress: Progress) -> tuple[Materials, list[str]]:
    """With the project's onward transport scheduled, if it has any, and a sentence if that leaves anyone unserved."""
    case = materials.case.project.airlift
    if not (case and case.people):
        return materials, []
    solution = run_isolated(partial(solve_case, case, None), progress)
    return replace(materials, airlift=solution), [airlift.headline(solution)] * bool(solution.schedule.unserved)


def _sections(only: Sequence[str], without: Sequence[str]) -> set[str]:
    def keys(option: str, texts: Sequence[str]) -> set[str]:
        named = {name.strip().lower() for text in texts for name in text.split(",")} - {""}
        if unknown := sorted(named - SECTIONS.keys()):
            raise InputError(f"{option}: there is no section {unknown[0]}. The sections are: {', '.join(SECTIONS)}")
        return named

    dropped = keys("--without", without)
    if required := sorted(key for key in dropped if SECTIONS[key].is_required):
        raise InputError(f"--without {required[0]}: it says who is left behind, so every report has it")
    return (keys("--sections", only) if only else set(SECTIONS)) - dropped


def _rules(options: dict[str, Any]) -> tuple[RuleSet, Choices] | None:
    choices = Choices(options["occupancy"], options["sprinklers"], options["voice_alarm"])
    if options["rules"] is None:
        if choices != Choices():
            raise InputError("--occupancy, --sprinklers and --voice-alarm are for rule checks. Give --rules too")
        return None
    rule_set = load_rules(options["rules"])
    with naming("--occupancy"):
        return rule_set, replace(choices, occupancy=choices.occupancy and rule_set.occupancy_key(choices.occupancy))


def _question(options: dict[str, Any]) -> Question | None:
    text: str | None = options["sweep"]
    with naming(f"--sweep {text}"):
        sweep = None if text is None else Sweep.read(*text.rpartition("=")[::2])
    losses = options["lose_each_exit"], options["lose_each_stair"]
    question = Question(*losses, sweep, options["target_time"], options["runs"])
    return None if question == Question() else question


def _titled(project: Project, entries: dict[str, str], logo: bytes | None) -> Project:
    project = title_block.set_entries(project, **entries) if entries else project
    return title_block.set_logo(project, logo) if logo else project


def _with_extras(materials: Materials, extras: _Extras, progress: Progress) -> tuple[Materials, list[str]]:
    """And a sentence for each comparison or study that fails."""
    case, planner, settings, fails = materials.case, materials.result.planner, materials.result.options, []
    if extras.compares:
        results = plan_scenarios(case.project, planner, settings, progress)
        materials = replace(materials, comparison={name: summarise(result) for name, result in results.items()})
        fails += ["A scenario leaves people behind, or has not time enough."] * bool(runs.status_of(*results.values()))
    if extras.rules:
        materials = replace(materials, rules=judge(survey(case, progress), *extras.rules))
    if extras.question:
        answer = run_study(
            case,
            planner,
            replace(settings, phases=None, longest_wait=None),
            extras.question,
            extras.jobs,
            None,
            progress,
        )
        materials = replace(materials, study=answer)
        fails += [study.FAILURE] * study.fails(answer)
    return materials, fails
