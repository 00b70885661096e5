"""What `evacdesk report` does."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from evacdesk.cli import runs, terminal
from evacdesk.cli.extras import Extras, airlift_failures, with_airlift
from evacdesk.cli.options import Request
from evacdesk.cli.request import case_for, plan_options
from evacdesk.cli.statuses import FAILED
from evacdesk.editing import title_block
from evacdesk.errors import InputError
from evacdesk.model.project import Project
from evacdesk.model.title_block import CAPTIONS, TitleBlock
from evacdesk.progress import portion
from evacdesk.reports import rules as rule_report
from evacdesk.reports.contents import SECTIONS
from evacdesk.reports.document import Page
from evacdesk.reports.materials import Materials
from evacdesk.reports.units import Units
from evacdesk.storage.files import naming
from evacdesk.workflows import reporting
from evacdesk.workflows.planning import plan_case


def report(outputs: Sequence[Path], options: dict[str, Any]) -> int:
    """Every option is checked before the slow work begins."""
    request = Request.among(options)
    planner, settings = request.planner, plan_options(request)
    for output in outputs:
        reporting.check_target(output)
        runs.refuse_overwriting_input(request, output)
    sections, extras = _sections(options["sections"], options["without"]), Extras.among(options)
    entries = {name: options[name] for name in CAPTIONS if options[name] is not None}
    TitleBlock(**entries)
    logo = title_block.read_logo(options["logo"]) if options["logo"] else None
    with terminal.progress_bar() as progress:
        case = case_for(request, portion(progress, 0.0, 0.4))
        case = replace(case, project=_titled(case.project, entries, logo))
        progress(0.4, "Planning")
        with naming(request.source):
            extras = extras.within(case)
            result = plan_case(case, planner, settings)
            materials = Materials(case, result, Units(options["units"] == "imperial"), Page(options["paper"]))
            materials, failures = extras.run(materials, portion(progress, 0.5, 0.7))
            if "airlift" in sections:
                materials = with_airlift(materials, portion(progress, 0.7, 0.8))
                failures += airlift_failures(materials)
        warnings = reporting.save(materials, sections, outputs, portion(progress, 0.8, 1.0))
    status = runs.conclude(request, case, result, None)
    if materials.rules:
        terminal.note(f"Rule checks: {rule_report.headline(materials.rules)}")
    for text in failures:
        terminal.note(text)
    terminal.warn(*warnings)
    for output in outputs:
        runs.announce(output)
    return FAILED if failures or (materials.rules and materials.rules.passed is False) else status


def _sections(only: Sequence[str], without: Sequence[str]) -> set[str]:
    def keys(option: str, texts: Sequence[str]) -> set[str]:
        named = {name.strip().lower() for text in texts for name in text.split(",")} - {""}
        if unknown := sorted(named - SECTIONS.keys()):
            raise InputError(f"{option}: there is no section {unknown[0]}. The sections are: {', '.join(SECTIONS)}")
        return named

    dropped = keys("--without", without)
    if required := sorted(key for key in dropped if SECTIONS[key].is_required):
        raise InputError(f"--without {required[0]}: the plan cannot be judged without it, so every report has it")
    return (keys("--sections", only) if only else set(SECTIONS)) - dropped


def _titled(project: Project, entries: dict[str, str], logo: bytes | None) -> Project:
    project = title_block.set_entries(project, **entries) if entries else project
    return title_block.set_logo(project, logo) if logo else project
