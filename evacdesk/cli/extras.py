"""What a command runs beside the plan, for the report to tell of."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from evacdesk.analysis.incident import Incident
from evacdesk.cli.checking import read_rules
from evacdesk.cli.request import place_named
from evacdesk.cli.runs import status_of
from evacdesk.cli.studying import read_sweep
from evacdesk.errors import InputError
from evacdesk.model.study import Question
from evacdesk.network.case import Case
from evacdesk.processes.worker import run_isolated
from evacdesk.progress import Progress
from evacdesk.reports import airlift, incident, study
from evacdesk.reports.comparison import summarise
from evacdesk.reports.materials import Materials
from evacdesk.rules.judge import judge
from evacdesk.rules.outcome import Choices
from evacdesk.rules.rule_set import RuleSet
from evacdesk.rules.survey import survey
from evacdesk.workflows.airlift import solve_case
from evacdesk.workflows.planning import plan_scenarios
from evacdesk.workflows.replanning import replan_case
from evacdesk.workflows.studies.study import run_study


@dataclass(frozen=True)
class Extras:
    compares: bool
    rules: tuple[RuleSet, Choices] | None
    question: Question | None
    jobs: int | None
    blockage: Incident | None

    @staticmethod
    def among(options: Mapping[str, Any]) -> "Extras":
        return Extras(options["scenarios"], _rules(options), _question(options), options["jobs"], _blockage(options))

    def within(self, case: Case) -> "Extras":
        """With the ids of the places that the options name."""
        if self.blockage is None:
            return self
        places = tuple(place_named(case.project, case.scenario, "--block", name) for name in self.blockage.places)
        return replace(self, blockage=replace(self.blockage, places=places))

    def run(self, materials: Materials, progress: Progress) -> tuple[Materials, list[str]]:
        """And a sentence for each comparison, study or incident that fails."""
        case, result, failures = materials.case, materials.result, []
        if self.compares:
            results = plan_scenarios(case.project, result.planner, result.options, progress)
            materials = replace(materials, comparison={name: summarise(one) for name, one in results.items()})
            if status_of(*results.values()):
                failures.append("A scenario leaves people behind, or has not time enough.")
        if self.rules:
            materials = replace(materials, rules=judge(survey(case, progress), *self.rules))
        if self.question:
            unphased = replace(result.options, phases=None, longest_wait=None)
            answer = run_study(case, result.planner, unphased, self.question, self.jobs, None, progress)
            materials = replace(materials, study=answer)
            if study.fails(answer):
                failures.append(study.FAILURE)
        if self.blockage:
            _, replan = replan_case(case, result, [self.blockage])
            materials = replace(materials, incident=replan)
            if incident.leaves_people(replan):
                failures.append("The incident leaves people behind.")
        return materials, failures


def with_airlift(materials: Materials, progress: Progress) -> Materials:
    """With the project's onward transport scheduled, if it has any."""
    case = materials.case.project.airlift
    if not (case and case.people):
        return materials
    return replace(materials, airlift=run_isolated(partial(solve_case, case, None), progress))


def airlift_failures(materials: Materials) -> list[str]:
    solution = materials.airlift
    return [airlift.headline(solution)] if solution and solution.schedule.unserved else []


def _rules(options: Mapping[str, Any]) -> tuple[RuleSet, Choices] | None:
    choices = Choices(options["occupancy"], options["sprinklers"], options["voice_alarm"])
    if options["rules"] is not None:
        return read_rules(options["rules"], choices)
    if choices != Choices():
        raise InputError("--occupancy, --sprinklers and --voice-alarm are for rule checks. Give --rules too")
    return None


def _question(options: Mapping[str, Any]) -> Question | None:
    losses = options["lose_each_exit"], options["lose_each_stair"]
    question = Question(*losses, read_sweep(options["sweep"]), options["target_time"], options["runs"])
    return None if question == Question() else question


def _blockage(options: Mapping[str, Any]) -> Incident | None:
    if bool(options["block"]) != (options["at"] is not None):
        raise InputError("--block and --at go together: what is blocked, and when")
    return Incident(options["at"], options["block"]) if options["block"] else None
