"""All scenarios side by side, as a table and a chart."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QVBoxLayout, QWidget

from evacdesk.gui.chart_view import ChartView
from evacdesk.gui.state.document import Document
from evacdesk.gui.state.shelf import shelf_of
from evacdesk.gui.widgets.dialog_job import DialogJob
from evacdesk.gui.widgets.table import TablePanel
from evacdesk.model.effort import WORKABLE
from evacdesk.network.scenario.case import Case
from evacdesk.presentation.drawing.charts import Chart, Curve
from evacdesk.presentation.messages.comparison import PlanSummary, comparison_table, summarise
from evacdesk.support import wording
from evacdesk.workflows import background

COMPARE = "compare"


class ScenarioComparisonDialog(QDialog):
    """It stays open beside the window. Its figures are withdrawn as soon as their inputs change."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare scenarios")
        self._document = document
        self._summaries = dict[str, PlanSummary]()
        self._job = DialogJob(self, document, COMPARE, self._inputs)
        self.status = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.table = TablePanel(
            document, "Scenarios", lambda: comparison_table("Scenario", self._summaries, document.project)
        )
        self.table.doubleClicked.connect(lambda index: document.choose_scenario(index.siblingAtColumn(0).data()))
        self.chart = ChartView("People outside over time, by scenario", self._chart)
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
        self.resize(1080, 560)
        self._job.withdrawn.connect(lambda: self._show({}))
        document.jobs.busy_changed.connect(self._show_state)

    def compare(self) -> None:
        """A scenario that the window has planned is not planned again."""
        document = self._document
        project = self._document.project
        if self._summaries or self._job.is_busy:
            return
        known = {one.name: summarise(plan) for one in project.scenarios if (plan := document.finished_plan(one))}

        def deliver(fresh: list[tuple[Case, background.PlayablePlan]]) -> None:
            for case, planned in fresh:
                document.keep_plan(case, planned)
            summaries = known | {case.scenario.name: summarise(planned.result) for case, planned in fresh}
            self._show({one.name: summaries[one.name] for one in project.scenarios})

        if missing := tuple(one for one in project.scenarios if one.name not in known):
            work = partial(background.compare, replace(project, scenarios=missing))
            self._job.start("Comparing scenarios", work, deliver)
        else:
            self._job.watch()
            deliver([])

    def _inputs(self) -> object:
        return [(scenario.name, self._document.plan_inputs(scenario)) for scenario in self._document.project.scenarios]

    def _show(self, summaries: dict[str, PlanSummary]) -> None:
        self._summaries = summaries
        shelf_of(self._document).keep("comparison", summaries, self._inputs)
        self.table.refresh()
        self.chart.renew()
        self._show_state()

    def _show_state(self) -> None:
        is_busy = self._job.is_busy
        self.again.setEnabled(not (is_busy or self._summaries))
        text = "Planning the scenarios…" if is_busy else "Out of date. Press Update."
        if self._summaries:
            planners = dict.fromkeys(
                WORKABLE if one.wants_workable_plan else one.planning.planner or WORKABLE
                for one in self._document.project.scenarios
            )
            text = f"Planned with {wording.some(list(planners))}. Double-click a scenario to show it in the window."
            text += " Scenario > Duplicate makes another to compare." * (len(self._summaries) == 1)
        self.status.setText(text)

    def _chart(self) -> Chart:
        pairs = zip(self._summaries.items(), comparison_table("", self._summaries).colours, strict=True)
        return Chart([Curve(name, colour or "", summary.people_out) for (name, summary), colour in pairs])
