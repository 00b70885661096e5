"""An evacuation as a series of plans, each taking over from the last at an incident."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, Signal

from evacdesk.analysis.incident import Incident, Replan
from evacdesk.gui.document import Document
from evacdesk.gui.shelf import shelf_of
from evacdesk.network.case import Case
from evacdesk.workflows import background
from evacdesk.workflows.background import Planned

REPLAN = "replan"


@dataclass(frozen=True)
class Stage:
    case: Case
    planned: Planned
    incident: Incident | None = None
    replan: Replan | None = None

    @property
    def start(self) -> float:
        return self.incident.at if self.incident else 0.0


class Stages(QObject):
    changed = Signal()
    replanned = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self.all = document, list[Stage]()
        for signal in (document.changed, document.planned):
            signal.connect(self.follow)
        self.changed.connect(self._keep_for_report)

    @property
    def is_busy(self) -> bool:
        return self._document.jobs.is_busy(REPLAN)

    def follow(self) -> None:
        """Incidents belong to one plan, and go with it."""
        document = self._document
        planned = None if document.is_searching else document.shown_plan
        if planned is None and not document.is_derived and not document.outdated:
            return  # the plan comes back once the routes are laid, as after a change of the title block
        if (planned and planned.result) is not (self.all[0].planned.result if self.all else None):
            document.jobs.cancel(REPLAN)
            self.all = [Stage(document.case, planned)] if document.case and planned else []
            self.changed.emit()

    def _keep_for_report(self) -> None:
        document = self._document
        shelf_of(document).keep("incident", self.all[-1].replan if self.all else None, lambda: id(document.result))

    def at(self, time: float) -> Stage:
        return next(stage for stage in reversed(self.all) if stage.start <= time)

    def add(self, incident: Incident, frees_waiting: bool) -> None:
        """Any that came later are forgotten. One at the same moment is joined with it."""
        kept = [stage for stage in self.all if stage.incident is None or stage.start < incident.at]
        for same in (stage.incident for stage in self.all if stage.incident and stage.start == incident.at):
            incident = same.joined(incident)
        first, earlier = kept[0], [stage.incident for stage in kept if stage.incident]

        def deliver(outcome: tuple[Case, Replan, Planned]) -> None:
            self.all = [*kept, Stage(outcome[0], outcome[2], incident, outcome[1])]
            self.changed.emit()
            self.replanned.emit()

        work = partial(background.replan, first.case, first.planned.result, [*earlier, incident], frees_waiting)
        self._document.jobs.start(REPLAN, "Replanning", work, deliver)

    def undo(self) -> None:
        self._document.jobs.cancel(REPLAN)
        self.all = self.all[: max(1, len(self.all) - 1)]
        self.changed.emit()
