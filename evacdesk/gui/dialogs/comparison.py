"""All scenarios side by side, as a table and a chart."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QVBoxLayout, QWidget

from evacdesk.gui.charts.curves import Curve, CurveChart
from evacdesk.gui.document import Document
from evacdesk.gui.panels.table import TablePanel
from evacdesk.gui.shelf import shelf_of, substance
from evacdesk.reports.comparison import Summary, comparison_table
from evacdesk.workflows import background

COMPARE = "compare"


class ComparisonDialog(QDialog):
    """It stays open beside the window. Its figures are withdrawn as soon as their inputs change."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare scenarios")
        self._document, self._summaries = document, dict[str, Summary]()
        self._inputs: object = None
        self.status = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.table = TablePanel(document, "Scenarios", lambda: comparison_table("Scenario", self._summaries))
        self.table.doubleClicked.connect(lambda index: document.choose_scenario(index.siblingAtColumn(0).data()))
        self.chart = CurveChart("People outside over time, by scenario", None, self._curves)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.again = buttons.addButton("&Update", QDialogButtonBox.ButtonRole.ActionRole)
        self.again.clicked.connect(self.compare)
        column = QVBoxLayout(self)
        column.addWidget(self.status)
        column.addWidget(self.table, 2)
        column.addWidget(QLabel("People outside"))
        column.addWidget(self.chart, 4)
        column.addWidget(buttons)
        self.resize(800, 540)
        document.edited.connect(self._follow)
        document.jobs.busy_changed.connect(self._show_state)
        self.rejected.connect(partial(document.jobs.cancel, COMPARE))

    def compare(self) -> None:
        document = self._document
        if not (self._summaries and self._inputs == self._current()):
            self._inputs = self._current()
            self._show({})
            work = partial(background.compare, document.project, document.planner, document.options)
            document.jobs.start(COMPARE, "Comparing scenarios", work, self._show)

    def _current(self) -> object:
        document = self._document
        return document.planner, document.options, document.project.scenarios, substance(document.project)

    def _follow(self) -> None:
        if self._inputs is not None and self._inputs != self._current():
            self._inputs = None
            self._document.jobs.cancel(COMPARE)
            self._show({})

    def _show(self, summaries: dict[str, Summary]) -> None:
        self._summaries = summaries
        shelf_of(self._document).keep("comparison", summaries, self._current)
        self.table.refresh()
        self.chart.renew()
        self._show_state()

    def _show_state(self) -> None:
        is_busy = self._document.jobs.is_busy(COMPARE)
        self.again.setEnabled(not (is_busy or self._summaries))
        text = "Planning every scenario…" if is_busy else "Out of date. Press Update."
        if self._summaries:
            text = f"Planned with {self._document.planner}. Double-click a scenario to show it in the window."
            text += " Scenario > Duplicate makes another to compare." * (len(self._summaries) == 1)
        self.status.setText(text)

    def _curves(self) -> list[Curve]:
        pairs = zip(self._summaries.items(), comparison_table("", self._summaries).colours, strict=True)
        return [Curve(name, colour or "", summary.people_out) for (name, summary), colour in pairs]
