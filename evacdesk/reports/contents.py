"""What a report holds. A new section is a function of the `Materials` in `sections`, and a line in `SECTIONS`."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from evacdesk.airlift.schedule import Solution
from evacdesk.model.project import Project
from evacdesk.reports import airlift, cover
from evacdesk.reports.document import Page, Report, Section, Table
from evacdesk.reports.materials import Materials
from evacdesk.reports.sections import (
    animation,
    basis,
    capacities,
    incidents,
    method,
    occupants,
    rule_checks,
    summary,
    trials,
    what_if,
    zones,
)
from evacdesk.reports.storey_plans import storey_plans
from evacdesk.reports.units import Units


@dataclass(frozen=True)
class Topic:
    title: str
    make: Callable[[Materials], list[Section]]
    """It gives none if it has nothing to say."""
    source: Callable[[Materials], object] = bool
    """What it reports, which is None or empty until that is run."""
    advice: str = ""
    """How to run it in the window."""
    is_required: bool = False
    """So that no choice of sections hides those who are left behind, or what the plan was made for."""


def _onward_transport(materials: Materials) -> list[Section]:
    return airlift.sections(materials.airlift, materials.units) if materials.airlift else []


SECTIONS = {
    "summary": Topic("Summary", summary.summary, is_required=True),
    "help": Topic("People who need help", summary.left_inside, is_required=True),
    "animation": Topic("Animation (HTML only)", animation.animation),
    "basis": Topic("Basis and assumptions", basis.basis),
    "findings": Topic("Findings and corrections", basis.findings),
    "hazards": Topic("Hazards", incidents.hazards, is_required=True),
    "occupants": Topic("Occupant schedule", occupants.occupants),
    "capacities": Topic("Exit and stair capacities", capacities.capacities),
    "zones": Topic("Zone statistics", zones.zones),
    "bottlenecks": Topic("Bottlenecks", zones.limits_on_time),
    "simulation": Topic("Simulation", trials.simulated, lambda m: m.result.trial, "too many people"),
    "safety": Topic("RSET and ASET", trials.time_enough, lambda m: m.result.safety, "set the times first"),
    "plans": Topic("Storey plans", lambda m: storey_plans(m.case, m.result, m.page, m.units)),
    "schedule": Topic("Release schedule", zones.schedule),
    "phased": Topic("Phased plan", zones.phased_plan, lambda m: m.result.phased, "set phases first"),
    "scenarios": Topic("Scenario comparison", what_if.scenarios, lambda m: m.comparison, "compare first"),
    "rules": Topic("Rule checks", rule_checks.rule_checks, lambda m: m.rules, "check first"),
    "study": Topic("Studies", what_if.studies, lambda m: m.study, "run one first"),
    "incident": Topic("Incident", incidents.replanned, lambda m: m.incident, "block something first"),
    "airlift": Topic(airlift.TITLE, _onward_transport, lambda m: m.airlift, "schedule it first"),
    "limits": Topic("Limits of the method", method.limits),
    "verification": Topic("Verification annex", method.verification),
}


def build_report(materials: Materials, sections: Collection[str] | None = None) -> Report:
    """With the sections of those keys, or with all. Its front page names those that were left out."""
    project, scenario = materials.case.project, materials.case.scenario.name
    chosen = [key for key, topic in SECTIONS.items() if sections is None or key in sections or topic.is_required]
    left_out = [topic.title for key, topic in SECTIONS.items() if key not in chosen and topic.source(materials)]
    made = tuple(_in_units(one, materials.units) for key in chosen for one in SECTIONS[key].make(materials))
    return Report(
        f"{'Stepped' if materials.result.plan.stepping else 'Staged'} evacuation plan: {cover.project_title(project)}",
        cover.subtitle(project, scenario),
        made,
        materials.page,
        cover=cover.cover(project, scenario, left_out),
    )


def airlift_report(project: Project, solution: Solution, page: Page, units: Units) -> Report:
    """Of onward transport alone, which needs no building and no plan."""
    title, sections = f"{airlift.TITLE}: {cover.project_title(project)}", tuple(airlift.sections(solution, units))
    return Report(title, cover.subtitle(project), sections, page, cover=cover.cover(project))


def _in_units(section: Section, units: Units) -> Section:
    return replace(section, blocks=tuple(units.table(b) if isinstance(b, Table) else b for b in section.blocks))
