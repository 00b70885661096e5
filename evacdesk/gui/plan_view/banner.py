"""A few lines above the plan that say how things stand, whenever there is no finished result to show there."""

import html
import re
from collections import Counter

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel, QSizePolicy

from evacdesk.gui.plan_view.result_strip import HEIGHT, MOODS
from evacdesk.gui.state.document import DERIVE, PLAN, Document
from evacdesk.gui.widgets.theme import shade
from evacdesk.model.finding import Finding, Severity
from evacdesk.network.scenario.case import Case
from evacdesk.presentation.messages import glance, verdict
from evacdesk.results.result import Result
from evacdesk.support import wording

_CALM, _STALE, _GRAVE = MOODS["plain"], MOODS["doubtful"], MOODS["grave"]
_DOUBTFUL: tuple[Severity, ...] = ("error", "warning")
REFUSAL_MILLISECONDS = 9000
FIRST_STEPS = "Draw rooms with the tools on the left, then doors, stairs and an exit. Then press Plan."


class Banner(QLabel):
    """Its height is fixed, or the plan would jump under the mouse. Its tip holds the whole text."""

    gave_way = Signal(bool)
    """Whether it has nothing to say that the result's own figures do not."""

    def __init__(self, document: Document) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.setAutoFillBackground(True)
        self.setAccessibleName("Status")
        self.setContentsMargins(8, 3, 8, 3)
        self.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(HEIGHT)
        self._document = document
        self._hint = ""
        self._notice = ("", _CALM)
        self._findings: set[object] | None = None
        self._fading = QTimer(self, singleShot=True, interval=REFUSAL_MILLISECONDS)
        self._fading.timeout.connect(self._forget_notice)
        for signal in (document.changed, document.jobs.busy_changed):
            signal.connect(self._refresh)
        for signal in (document.edited, document.selected, document.planned):
            signal.connect(self._forget_notice)
        document.refused.connect(lambda text: self.notify(text, _GRAVE))
        document.changed.connect(self._tell_new_findings)
        document.opened.connect(self._forget_notice)

    def show_hint(self, hint: str) -> None:
        """What the tool in hand does. It stands in for all but a notice."""
        if hint != self._hint:
            self._hint = hint
            self._forget_notice()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._refresh()
        super().changeEvent(event)

    def notify(self, text: str, background: str = _STALE) -> None:
        """It stands in for all else, for a while."""
        self._notice = (text, background)
        (self._fading.start if text else self._fading.stop)()
        self._refresh()

    def _forget_notice(self) -> None:
        self.notify("")

    def _tell_new_findings(self) -> None:
        """Findings is often behind another tab."""
        if (case := self._document.case) and self._document.is_derived:
            known = self._findings
            self._findings = {topic for finding in case.findings for topic in _topics(finding)}
            new = [f for f in case.findings if known is not None and not _topics(f) <= known and f.severity != "info"]
            # While a tool is in hand, a room has no way out only because its door is yet to be drawn.
            if new := [f for f in new if not self._hint or case.project.names.places.intersection(f.subjects)]:
                self.notify(new[0].message)

    def _refresh(self) -> None:
        if self._document.case:
            text, background = self._notice if self._notice[0] else self._state()
            self.setText(text)
            document = self._document
            self.gave_way.emit(bool(document.result) and not (self._notice[0] or self._hint or document.is_searching))
            self.setToolTip(f"<p>{html.escape(text)}</p>")
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.Window, shade(background))
            if self.palette().window().color() != shade(background):
                self.setPalette(palette)

    def _state(self) -> tuple[str, str]:
        document = self._document
        building = self._document.project.building
        assert document.case
        if self._hint:
            return self._hint, _CALM
        if document.result:
            return self._verdict(document.case, document.result)
        old = document.outdated_time
        stale = "" if old is None else f"Changed since the last plan, which took {wording.clock(old)}. "
        if document.jobs.is_busy(DERIVE) or document.jobs.is_busy(PLAN):
            return stale + ("Planning…" if document.jobs.is_busy(PLAN) else "Laying the routes…"), _STALE
        if not document.is_derived:
            return "The routes shown are from before your change. Press Plan to bring them up to date.", _STALE
        if building and not building.spaces:
            return FIRST_STEPS, _CALM
        if errors := [finding.message for finding in document.case.findings if finding.severity == "error"]:
            return f"{stale}{errors[0]} See Findings.", _GRAVE
        if stale:
            return f"{stale}Press Plan.", _STALE
        people = wording.people(document.case.network.people)
        advice = f"Click {'a room' if building else 'a group'} or an exit to change it, or follow the five steps."
        return " ".join(filter(None, (f"{people}.", _doubts(document.case), advice))), _CALM

    def _verdict(self, case: Case, result: Result) -> tuple[str, str]:
        warning = verdict.stranded_warning(result)
        if self._document.is_searching and result.is_workable:
            return f"{verdict.headline(result)} {warning or verdict.plan_sentence(result)} Checking it…", _STALE
        if self._document.is_searching:
            return f"Best so far: {verdict.headline(result)} {warning or verdict.bound_sentence(result)}", _STALE
        return " ".join(glance.in_full(case, result)), MOODS[glance.overall(case, result).mood]


def _doubts(case: Case) -> str:
    found = Counter(finding.severity for finding in case.findings)
    counts = [wording.count(found[kind], kind) for kind in _DOUBTFUL if found[kind]]
    return f"Findings has {' and '.join(counts)}." if counts else ""


def _topics(finding: Finding) -> set[object]:
    """A finding is not new when only its figures have changed, or it is about fewer places."""
    opening = re.sub(r"[\d,.]+", "", finding.message).split()[:4]
    return {(subject, *opening) for subject in finding.subjects} or {finding.message}
