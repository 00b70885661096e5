"""The rule checks, in a window that stays open beside the plan."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, QSignalBlocker, Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from evacdesk.errors import InputError
from evacdesk.gui.dialogs.files import FileDialogs
from evacdesk.gui.document import DERIVE, Document
from evacdesk.gui.last_plans import substance
from evacdesk.gui.panels.table import TablePanel
from evacdesk.gui.shelf import shelf_of
from evacdesk.network.case import Case
from evacdesk.reports import rules as report
from evacdesk.reports.document import Table
from evacdesk.rules.judge import guess_occupancy, judge
from evacdesk.rules.outcome import Check, Choices, Outcome
from evacdesk.rules.rule_set import SHIPPED, RuleSet, load_rules
from evacdesk.rules.survey import Survey, survey

CHECK = "check"
SIZE = (600, 560)
MARGIN = 12
EXPLANATION_LINES = 5


class RulesDialog(QDialog):
    """The building is measured once for each edit. Another rule set or occupancy then takes no time."""

    def __init__(self, parent: QWidget, document: Document, zoom_to_subject: Callable[[str], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Rule checks")
        self._document, self._zoom_to_subject = document, zoom_to_subject
        self._case: Case | None = None
        self._survey: Survey | None = None
        self._rules: RuleSet | None = None
        self._outcome: Outcome | None = None
        self._checks: list[Check] = []
        self._complaint = ""
        self.rule_set, self.occupancy = QComboBox(), QComboBox()
        for name, title in SHIPPED.items():
            self.rule_set.addItem(title, name)
        self.own_file = QPushButton("&File…", autoDefault=False)
        self.own_file.setToolTip("Use a rule set of your own")
        self.sprinklers, self.voice_alarm = QCheckBox("&Sprinklers"), QCheckBox("&Voice alarm")
        self.passes = QCheckBox("Show &passes")
        self.status = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.table = TablePanel(document, "Rule checks", self._make_table, wraps=True)
        self.explanation = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.explanation.setAccessibleName("Explanation")
        self._lay_out(parent)

        self.rule_set.activated.connect(self._load_rules)
        self.own_file.clicked.connect(self._choose_file)
        for signal in (
            self.occupancy.activated,
            self.sprinklers.toggled,
            self.voice_alarm.toggled,
            self.passes.toggled,
        ):
            signal.connect(self._judge)
        self.table.chosen.connect(self._zoom)
        self.table.selectionModel().currentRowChanged.connect(self._explain)
        self.table.selectionModel().selectionChanged.connect(self._explain)
        document.edited.connect(self._follow)
        document.changed.connect(self._follow)
        document.opened.connect(self._forget_building)
        document.jobs.busy_changed.connect(self._show_status)

    def showEvent(self, event: QShowEvent) -> None:
        """The file is read again, since its owner may have edited it."""
        super().showEvent(event)
        self._load_rules()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._document.jobs.cancel(CHECK)

    def _lay_out(self, parent: QWidget) -> None:
        grid, row, column = QGridLayout(), QHBoxLayout(), QVBoxLayout(self)
        for line, (text, box) in enumerate((("&Rules", self.rule_set), ("&Occupancy", self.occupancy))):
            label = QLabel(text)
            label.setBuddy(box)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            grid.addWidget(label, line, 0)
            grid.addWidget(box, line, 1, 1, 1 + line)
        grid.addWidget(self.own_file, 0, 2)
        grid.setColumnStretch(1, 1)
        row.addWidget(self.sprinklers)
        row.addWidget(self.voice_alarm, 1)
        row.addWidget(self.passes)
        column.addLayout(grid)
        column.addLayout(row)
        column.addWidget(self.status)
        column.addWidget(self.table, 1)
        column.addWidget(self.explanation)
        column.addWidget(QLabel(report.DISCLAIMER, wordWrap=True))
        self.explanation.setFixedHeight(EXPLANATION_LINES * self.fontMetrics().lineSpacing() + MARGIN)
        self.resize(*SIZE)
        self.move(parent.mapToGlobal(parent.rect().bottomRight()) - QPoint(SIZE[0] + MARGIN, SIZE[1] + 3 * MARGIN))

    def _choose_file(self) -> None:
        if path := FileDialogs(self, self._document).source("Choose a rule set", "Rule sets (*.toml)"):
            name = str(path)
            if self.rule_set.findData(name) < 0:
                self.rule_set.addItem(path.name, name)
            self.rule_set.setCurrentIndex(self.rule_set.findData(name))
            self._load_rules()

    def _load_rules(self) -> None:
        try:
            self._rules, self._complaint = load_rules(self.rule_set.currentData()), ""
        except InputError as error:
            self._rules, self._complaint = None, str(error)
        chosen = self.occupancy.currentData()
        with QSignalBlocker(self.occupancy):
            self.occupancy.clear()
            self.occupancy.addItem("Guess", None)
            for key, occupancy in self._rules.occupancies.items() if self._rules else ():
                self.occupancy.addItem(f"{key}: {occupancy.label}", key)
            self.occupancy.setCurrentIndex(max(0, self.occupancy.findData(chosen)))
        self._follow()

    def _forget_building(self) -> None:
        """One building's sprinklers must not flatter the next."""
        self.occupancy.setCurrentIndex(0)
        self.sprinklers.setChecked(False)
        self.voice_alarm.setChecked(False)
        self._judge()

    def _follow(self) -> None:
        """Results go the moment the project changes, and come back once its routes are laid and measured."""
        document = self._document
        case = document.case if document.is_derived else None
        if case is not self._case:
            self._case, self._survey = case, None
            document.jobs.cancel(CHECK)
        if case and self._survey is None and self.isVisible() and not document.jobs.is_busy(CHECK):
            document.jobs.start(CHECK, "Checking rules", partial(survey, case), self._receive)
        self._judge()

    def _receive(self, measured: Survey) -> None:
        self._survey = measured
        self._judge()

    def _judge(self) -> None:
        self._outcome, guess = None, "Guess"
        if self._survey and self._rules and self.isVisible():
            choices = Choices(self.occupancy.currentData(), self.sprinklers.isChecked(), self.voice_alarm.isChecked())
            self._outcome = judge(self._survey, self._rules, choices)
            guess = f"Guessed: {self._rules.occupancies[guess_occupancy(self._survey, self._rules)].label}"
        if self._outcome or self._complaint:
            shelf_of(self._document).keep("rules", self._outcome, self._inputs)
        self.occupancy.setItemText(0, guess)
        checks = self._outcome.checks if self._outcome else ()
        self._checks = [check for check in checks if self.passes.isChecked() or not check.passed]
        self.table.catch_up()
        self._explain()
        self._show_status()

    def _inputs(self) -> object:
        return self._document.scenario, substance(self._document.project)

    def _make_table(self) -> Table:
        return report.check_table(self._checks, self._document.units)

    def _zoom(self, subject: str) -> None:
        """The keys stay with the table, so that the arrows step through the failures."""
        self._zoom_to_subject(subject)
        self.table.setFocus()

    def _explain(self) -> None:
        row, rows = self.table.currentIndex().row(), self.table.rows
        if self.table.selectionModel().isRowSelected(row) and rows.order[row] < len(self._checks):
            text = report.explanation(self._checks[rows.order[row]], self._document.units)
        else:
            text = "\n".join(report.caveats(self._outcome)[:-1]) if self._outcome else ""
        self.explanation.setPlainText(text)

    def _show_status(self) -> None:
        jobs = self._document.jobs
        if self._complaint or self._outcome is None:
            is_busy = jobs.is_busy(CHECK) or jobs.is_busy(DERIVE)
            self.status.setText(self._complaint or ("Measuring…" if is_busy else "Stopped. Nothing has been checked."))
        else:
            self.status.setText(report.headline(self._outcome))
