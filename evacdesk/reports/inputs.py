"""All that a report is made from."""

from dataclasses import dataclass, field
from typing import Protocol

from evacdesk.assessment.rules.outcome import RuleResults
from evacdesk.model.study import StudyAnswer
from evacdesk.network.scenario.case import Case
from evacdesk.presentation.document import Page, Section
from evacdesk.presentation.messages.comparison import PlanSummary
from evacdesk.presentation.units import METRIC, Units
from evacdesk.results.design_fires import DesignFires
from evacdesk.results.replan import Replan
from evacdesk.results.result import Result
from evacdesk.support.errors import InputError

ONWARD_TRANSPORT = "Onward transport"


class OnwardTransport(Protocol):
    """What a report needs to know of a schedule for onward transport."""

    @property
    def headline(self) -> str: ...

    @property
    def unserved(self) -> int: ...

    def sections(self, units: Units) -> list[Section]: ...


@dataclass(frozen=True)
class ReportInputs:
    """What was not run is None, and has no section."""

    case: Case
    result: Result
    units: Units = METRIC
    page: Page = field(default_factory=Page)
    comparison: dict[str, PlanSummary] | None = None
    """By scenario."""
    rules: RuleResults | None = None
    study: StudyAnswer | None = None
    incident: Replan | None = None
    design_fires: DesignFires | None = None
    airlift: OnwardTransport | None = None

    def __post_init__(self) -> None:
        require_current(self.case, self.result)


def require_current(case: Case, result: Result) -> None:
    if result.network.without_allowance != case.network:
        raise InputError("the plan was made before the last change. Plan again first")
