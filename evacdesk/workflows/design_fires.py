"""Check one workable plan, as it stands, against the fire of every scenario."""

from dataclasses import replace

from evacdesk.assessment.rset import assess_cases
from evacdesk.model.scenario import Scenario
from evacdesk.network.layout.cache import LayoutCache
from evacdesk.network.scenario.case import Case
from evacdesk.results.design_fires import DesignFire, DesignFires
from evacdesk.results.result import Result
from evacdesk.simulation.releases import as_workable
from evacdesk.support import wording
from evacdesk.support.errors import InputError
from evacdesk.support.files import naming
from evacdesk.support.progress import Progress
from evacdesk.workflows.approving import approve
from evacdesk.workflows.planning import recall_or_prepare
from evacdesk.workflows.workable import workable_plan


def has_fire(scenario: Scenario) -> bool:
    return scenario.fire is not None or bool(scenario.hazards)


def has_design_fires(case: Case, is_comparing: bool) -> bool:
    """Whether a report checks its plan against other scenarios' fire results. It does so unasked for a fire's plan."""
    others = (one for one in case.project.scenarios if one.name != case.scenario.name)
    return (is_comparing or case.fire is not None) and any(one.fire for one in others)


def check_design_fires(case: Case, shown: Result | None, progress: Progress) -> DesignFires:
    """The plan is the case's approved one, or else the one that is `shown`, saved or made now."""
    project = case.project
    if not (scenarios := list(filter(has_fire, project.scenarios))):
        raise InputError("no scenario has a fire or a hazard. Make one scenario for each design fire")
    approval = case.scenario.approval or approve(case, "", "", False, shown=shown).approval
    cache = LayoutCache()
    fires = []
    for number, scenario in enumerate(scenarios):
        progress(number / len(scenarios), f"Checking the plan against {scenario.name}")
        with naming(f"scenario {scenario.name}"):
            other = recall_or_prepare(project, replace(scenario, approval=approval), layout_cache=cache)
            plan = workable_plan(other)
            safety = assess_cases(other, as_workable(other.network, plan), scenario.planning.options().seed)
        source = scenario.fire.name if scenario.fire else wording.some([one.label for one in scenario.hazards], 2)
        left = plan.stranded_people + plan.people_at_risk + other.people_left_out
        fires.append(DesignFire(scenario.name, source, safety, left))
    return DesignFires(case.scenario.name, bool(case.scenario.approval), tuple(sorted(fires, key=DesignFire.gravity)))
