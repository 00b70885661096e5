"""The plans and studies of the open project, each kept with the inputs that it came from."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Generic, TypeVar

from evacdesk.model.project import Project
from evacdesk.model.scenario import Scenario
from evacdesk.network.scenario.case import Case

Value = TypeVar("Value")

_NO_BEARING = {"name", "title_block", "underlays", "airlift", "scenarios", "results", "drills", "corrections"}


def network_inputs(project: Project, scenario: Scenario) -> object:
    """Return all that a scenario's network and findings depend on, for comparing with `==`."""
    shared = [getattr(project, field.name) for field in fields(project) if field.name not in _NO_BEARING]
    drawing = project.corrections.drawing
    removed = {kind: names for kind, names in drawing.removed.items() if kind != "equipment"}
    corrections = replace(project.corrections, drawing=replace(drawing, equipment=(), removed=removed))
    return scenario.essentials, scenario.findings, corrections, shared


def plan_inputs(project: Project, scenario: Scenario) -> object:
    return scenario.planning, network_inputs(project, scenario)


def study_inputs(project: Project, scenario: Scenario) -> object:
    return scenario.study, plan_inputs(project, scenario)


@dataclass(frozen=True)
class KeptResult(Generic[Value]):
    case: Case
    value: Value


class LastResults(Generic[Value]):
    """Each scenario's last result of one kind."""

    def __init__(self, inputs: Callable[[Project, Scenario], object]) -> None:
        self._inputs = inputs
        self._kept: dict[str, KeptResult[Value]] = {}

    def keep(self, case: Case, value: Value) -> None:
        self._kept[case.scenario.name] = KeptResult(case, value)

    def current(self, project: Project, scenario: Scenario) -> Value | None:
        """Return the result of these very inputs. A renamed or duplicated scenario finds its original's."""
        found = self._matching(project, scenario)
        return found.value if found else None

    def last(self, project: Project, scenario: Scenario) -> KeptResult[Value] | None:
        """Return the current result, or else the one that is out of date."""
        return self._matching(project, scenario) or self._kept.get(scenario.name)

    def _matching(self, project: Project, scenario: Scenario) -> KeptResult[Value] | None:
        inputs = self._inputs(project, scenario)
        own_first = sorted(self._kept.values(), key=lambda kept: kept.case.scenario.name != scenario.name)
        return next((kept for kept in own_first if self._inputs(kept.case.project, kept.case.scenario) == inputs), None)
