"""All that a report is made from."""

from dataclasses import dataclass, field

from evacdesk.airlift.schedule import Solution
from evacdesk.analysis.incident import Replan
from evacdesk.analysis.result import Result
from evacdesk.errors import InputError
from evacdesk.model.study import Answer
from evacdesk.network.case import Case
from evacdesk.reports.comparison import Summary
from evacdesk.reports.document import Page
from evacdesk.reports.units import METRIC, Units
from evacdesk.rules.outcome import Outcome


@dataclass(frozen=True)
class Materials:
    """What was not run is None, and has no section."""

    case: Case
    result: Result
    units: Units = METRIC
    page: Page = field(default_factory=Page)
    comparison: dict[str, Summary] | None = None
    """By scenario."""
    rules: Outcome | None = None
    study: Answer | None = None
    incident: Replan | None = None
    airlift: Solution | None = None

    def __post_init__(self) -> None:
        require_current(self.case, self.result)


def require_current(case: Case, result: Result) -> None:
    if result.network != case.network:
        raise InputError("the plan was made before the last change. Plan again first")
