"""What a report holds. A new section is a function of the `ReportInputs` in `sections`, and a line here."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial

from evacdesk.model.title_block import STATEMENTS
from evacdesk.presentation.document import Block, Bullets, Paragraph, Report, Section, Table
from evacdesk.presentation.places import names_with_measurements
from evacdesk.presentation.units import Units
from evacdesk.reports import cover
from evacdesk.reports.inputs import ONWARD_TRANSPORT, ReportInputs
from evacdesk.reports.plans.storey_plans import storey_plans
from evacdesk.reports.sections import (
    animation,
    basis,
    brief,
    capacities,
    fire,
    incidents,
    method,
    occupants,
    rule_checks,
    scenarios_and_studies,
    simulation_results,
    summary,
    zones,
)
from evacdesk.reports.sections.staff_and_lifts import staff_and_lifts


@dataclass(frozen=True)
class Topic:
    title: str
    make: Callable[[ReportInputs], list[Section]]
    """It gives none if it has nothing to say."""
    source: Callable[[ReportInputs], object] = bool
    """What it reports, which is None or empty until that is run."""
    advice: str = ""
    """How to run it in the window."""
    is_required: bool = False
    """So that no choice of sections hides those who are left behind, or what the plan was made for."""


def _onward_transport(report_inputs: ReportInputs) -> list[Section]:
    return report_inputs.airlift.sections(report_inputs.units) if report_inputs.airlift else []


def _statement(name: str) -> Topic:
    def text(inputs: ReportInputs) -> object:
        return getattr(inputs.case.project.title_block, name)

    return Topic(STATEMENTS[name], partial(brief.statement, name), text, "write it first", is_required=True)


_MAIN = {
    "summary": Topic("Summary", summary.summary, is_required=True),
    "help": Topic("People who need help", summary.left_inside, is_required=True),
    **{name: _statement(name) for name in ("scope", "acceptance", "strategy")},
    "results": Topic("Results", summary.results, is_required=True),
    "phased": Topic("Workable plan", zones.workable_plan, lambda m: m.result.is_workable, "choose it as the planner"),
    "staff": Topic(
        "Staff and lifts", staff_and_lifts, lambda m: m.result.plan.aided, "none are used", is_required=True
    ),
    "animation": Topic("Animation (HTML only)", animation.animation),
    "hazards": Topic("Hazards", incidents.hazards, is_required=True),
    "safety": Topic("RSET and ASET", simulation_results.time_enough, lambda m: m.result.safety, "set the times first"),
    "fire": Topic(
        "Fire and tenability", fire.fire_results, lambda m: m.case.fire, "add results first", is_required=True
    ),
    "fires": Topic("Design fires", fire.design_fires, lambda m: m.design_fires, "check them under Fire results"),
    "bottlenecks": Topic("Bottlenecks", zones.limits_on_time),
    "scenarios": Topic("Scenario comparison", scenarios_and_studies.scenarios, lambda m: m.comparison, "compare first"),
    "rules": Topic(
        "Rule checks", rule_checks.rule_checks, lambda m: m.rules or m.case.scenario.rule_set, "check first"
    ),
    "conclusions": _statement("conclusions"),
    "plans": Topic("Storey plans", lambda m: storey_plans(m.case, m.result, m.page, m.units)),
}
_ANNEXES = {
    "basis": Topic("Basis and assumptions", basis.basis),
    "findings": Topic("Findings and corrections", basis.findings),
    "occupants": Topic("Occupant schedule", occupants.occupants),
    "capacities": Topic("Exit and stair capacities", capacities.capacities),
    "zones": Topic("Zone statistics", zones.zones),
    "simulation": Topic("Simulation", simulation_results.simulated, lambda m: m.result.trial, "too many people"),
    "schedule": Topic("Release schedule", zones.schedule),
    "study": Topic("Studies", scenarios_and_studies.studies, lambda m: m.study, "run one first"),
    "drills": Topic("Drills", scenarios_and_studies.drill_history, lambda m: m.case.project.drills, "record one first"),
    "incident": Topic(
        "Incident", incidents.replanned, lambda m: m.incident or m.case.scenario.incidents, "block something first"
    ),
    "airlift": Topic(ONWARD_TRANSPORT, _onward_transport, lambda m: m.airlift, "schedule it first"),
    "limits": Topic("Limits of the method", method.limits),
    "verification": Topic("Verification annex", method.verification),
}
SECTIONS = _MAIN | _ANNEXES
ANNEXES = Section("Annexes", (Paragraph("The sections from here on hold the detail behind the results."),), True)


def build_report(report_inputs: ReportInputs, sections: Collection[str] | None = None) -> Report:
    """With the sections of those keys, or with all. Its front page names those that were left out."""
    project = report_inputs.case.project
    scenario = report_inputs.case.scenario.name
    chosen = [key for key, topic in SECTIONS.items() if sections is None or key in sections or topic.is_required]
    left_out = [topic.title for key, topic in SECTIONS.items() if key not in chosen and topic.source(report_inputs)]
    names = names_with_measurements(project) if report_inputs.units.imperial else []
    main, annexes = (
        [one for key in chosen if key in part for one in part[key].make(report_inputs)] for part in (_MAIN, _ANNEXES)
    )
    annexes += rule_checks.rule_details(report_inputs) if "rules" in chosen else []
    made = tuple(_in_units(one, report_inputs.units, names) for one in (*main, *[ANNEXES] * bool(annexes), *annexes))
    kind = "Stepped" if report_inputs.result.plan.stepping else "Staged"
    return Report(
        f"{kind} evacuation plan: {cover.project_title(project)}",
        cover.subtitle(project, scenario),
        made,
        report_inputs.page,
        cover=cover.cover(project, scenario, left_out),
    )


def _in_units(section: Section, units: Units, names: Sequence[str]) -> Section:
    def prose(text: str) -> str:
        return units.prose(text, names)

    def converted(block: Block) -> Block:
        if isinstance(block, Table):
            rows = tuple(tuple(prose(cell) if isinstance(cell, str) else cell for cell in row) for row in block.rows)
            return units.table(replace(block, rows=rows, note=prose(block.note)))
        if isinstance(block, Paragraph):
            return replace(block, text=prose(block.text))
        if isinstance(block, Bullets):
            return replace(block, items=tuple(map(prose, block.items)))
        return block

    return replace(section, blocks=tuple(map(converted, section.blocks))) if units.imperial else section
