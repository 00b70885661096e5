"""The rule checks, in a panel beside the plan."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from evacdesk.assessment.rules.checking import check_rules
from evacdesk.assessment.rules.outcome import Check, RuleResults
from evacdesk.assessment.rules.rule_set import SHIPPED, RuleSet
from evacdesk.editing import scenarios
from evacdesk.gui.state.document import DERIVE, Document
from evacdesk.gui.state.shelf import shelf_of
from evacdesk.gui.widgets.file_dialogs import FileDialogs
from evacdesk.gui.widgets.table import TablePanel
from evacdesk.model.rule_choices import RuleChoices
from evacdesk.presentation.document import Table
from evacdesk.presentation.messages import rules as report
from evacdesk.storage.rule_set_file import load_rules
from evacdesk.support.errors import InputError

CHECK = "check"
MARGIN = 12
EXPLANATION_LINES = 4


class RulesPanel(QWidget):
    """The failures are drawn on the plan while it is open: all of them, or the chosen one alone."""

    def __init__(self, document: Document, zoom_to_subject: Callable[[str], None]) -> None:
        super().__init__()
        self._document = document
        self._zoom_to_subject = zoom_to_subject
        self._checked: tuple[object, RuleSet | None, RuleChoices] | None = None
        self._rules: RuleSet | None = None
        self._outcome: RuleResults | None = None
        self._checks: list[Check] = []
        self._complaint = ""
        self._loaded = ""
        self.rule_set = QComboBox()
        self.occupancy = QComboBox()
        for name, title in SHIPPED.items():
            self.rule_set.addItem(title, name)
        self.own_file = QPushButton("&File…", autoDefault=False)
        self.own_file.setToolTip("Use a rule set of your own")
        self.sprinklers = QCheckBox("&Sprinklers")
        self.voice_alarm = QCheckBox("&Voice alarm")
        self.layout_known = QCheckBox("&Layout is known")
        self.layout_known.setToolTip("The rooms will hold nothing that the plans do not show")
        self.passes = QCheckBox("Show &passes")
        self.status = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.table = TablePanel(document, "Rule checks", self._make_table, wraps=True)
        self.explanation = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.explanation.setAccessibleName("Explanation")
        self._lay_out()

        self.rule_set.activated.connect(self._choose_rules)
        self.own_file.clicked.connect(self._choose_file)
        for signal in (
            self.occupancy.activated,
            self.sprinklers.toggled,
            self.voice_alarm.toggled,
            self.layout_known.toggled,
        ):
            signal.connect(self._choose)
        self.passes.toggled.connect(self._list)
        self.table.chosen.connect(self._zoom)
        self.table.selectionModel().currentRowChanged.connect(self._explain)
        self.table.selectionModel().selectionChanged.connect(self._explain)
        document.edited.connect(self._follow)
        document.changed.connect(self._follow)
        document.jobs.busy_changed.connect(self._show_status)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.read_again()

    def read_again(self) -> None:
        """The owner of a rule set may have edited its file."""
        self._loaded = ""
        self._follow()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._document.jobs.cancel(CHECK)
        self._document.mark_failures(())

    def _lay_out(self) -> None:
        grid = QGridLayout()
        row = QHBoxLayout()
        column = QVBoxLayout(self)
        for line, (text, box) in enumerate((("&Rules", self.rule_set), ("&Occupancy", self.occupancy))):
            label = QLabel(text)
            label.setBuddy(box)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            grid.addWidget(label, line, 0)
            grid.addWidget(box, line, 1, 1, 1 + line)
        grid.addWidget(self.own_file, 0, 2)
        grid.setColumnStretch(1, 1)
        row.addWidget(self.sprinklers)
        row.addWidget(self.voice_alarm)
        row.addWidget(self.layout_known, 1)
        column.addLayout(grid)
        column.addLayout(row)
        column.addLayout(tally := QHBoxLayout())
        tally.addWidget(self.status, 1)
        tally.addWidget(self.passes)
        column.addWidget(self.table, 1)
        column.addWidget(self.explanation)
        self.explanation.setFixedHeight(EXPLANATION_LINES * self.fontMetrics().lineSpacing() + MARGIN)
        column.setContentsMargins(4, 4, 4, 0)
        column.setSpacing(3)

    def _choose_file(self) -> None:
        if path := FileDialogs(self, self._document).source("Choose a rule set", "Rule sets (*.toml)"):
            self._loaded = ""
            self._select(str(path))
            self._choose_rules()

    def _select(self, name: str) -> None:
        if self.rule_set.findData(name) < 0:
            self.rule_set.addItem(Path(name).name, name)
        self.rule_set.setCurrentIndex(self.rule_set.findData(name))

    def _choose_rules(self) -> None:
        """Each rule set has occupancies of its own."""
        if self.rule_set.currentData() != self._name_in_use():
            self._save(self._document.scenario.rule_choices.for_other_rules())
        else:
            self._choose()

    def _name_in_use(self) -> str:
        return self._document.scenario.rule_set or self._document.project.code.key

    def _choose(self) -> None:
        flags = (box.isChecked() for box in (self.sprinklers, self.voice_alarm, self.layout_known))
        choices = RuleChoices(self.occupancy.currentData(), *flags)  # type: ignore[arg-type]
        self._save(replace(choices, occupancies=self._document.scenario.rule_choices.occupancies))

    def _save(self, choices: RuleChoices) -> None:
        change = partial(scenarios.change, rule_set=self.rule_set.currentData(), rule_choices=choices)
        self._document.edit("rule choices", change)
        self._follow()

    def _show_choices(self) -> None:
        scenario = self._document.scenario
        name = self._name_in_use()
        self._select(name)
        if name != self._loaded:
            self._load_rules(name)
        with QSignalBlocker(self.sprinklers), QSignalBlocker(self.voice_alarm), QSignalBlocker(self.layout_known):
            self.layout_known.setChecked(scenario.rule_choices.layout_known)
            self.occupancy.setCurrentIndex(max(0, self.occupancy.findData(scenario.rule_choices.occupancy)))
            self.sprinklers.setChecked(scenario.rule_choices.sprinklers)
            self.voice_alarm.setChecked(scenario.rule_choices.voice_alarm)

    def _load_rules(self, name: str) -> None:
        self._loaded = name
        try:
            self._rules = load_rules(name)
            self._complaint = ""
        except InputError as error:
            self._rules = None
            self._complaint = str(error)
        self.occupancy.clear()
        self.occupancy.addItem("Guess", None)
        for key, occupancy in self._rules.occupancies.items() if self._rules else ():
            self.occupancy.addItem(f"{key}: {occupancy.label}", key)

    def _follow(self) -> None:
        """Results go the moment the project changes, and come back once its routes are laid and measured."""
        document = self._document
        self._show_choices()
        case = document.case if document.is_derived else None
        choices = document.scenario.rule_choices
        wanted = (case and case.network, self._rules, choices)
        if self._checked is None or wanted[0] is not self._checked[0] or wanted[1:] != self._checked[1:]:
            self._checked = wanted
            self._outcome = None
            document.jobs.cancel(CHECK)
        if case and self._rules and not self._outcome and self.isVisible() and not document.jobs.is_busy(CHECK):
            document.jobs.start(
                CHECK, "Checking rules", partial(check_rules, case, self._rules, choices), self._receive
            )
        self._list()

    def _receive(self, outcome: RuleResults) -> None:
        self._outcome = outcome
        self._list()

    def _list(self) -> None:
        guess = "Guess"
        if self._outcome and not self._outcome.choices.occupancy:
            guess = f"Guessed: {self._outcome.rules.occupancies[self._outcome.occupancy].label}"
        if self._outcome or self._complaint:
            shelf_of(self._document).keep("rules", self._outcome, self._inputs)
        self.occupancy.setItemText(0, guess)
        checks = self._outcome.checks if self._outcome else ()
        self._checks = [check for check in checks if self.passes.isChecked() or not check.passed]
        self.table.catch_up()
        self._explain()
        self._show_status()

    def _inputs(self) -> object:
        scenario = self._document.scenario
        return scenario.rule_set, scenario.rule_choices, self._document.network_inputs()

    def _make_table(self) -> Table:
        return report.check_table(self._checks, self._document.units)

    def _zoom(self, subject: str) -> None:
        """The keys stay with the table, so that the arrows step through the failures."""
        self._zoom_to_subject(subject)
        self.table.setFocus()

    def _explain(self) -> None:
        row = self.table.currentIndex().row()
        rows = self.table.rows
        if self.table.selectionModel().isRowSelected(row) and rows.order[row] < len(self._checks):
            marked = [self._checks[rows.order[row]]]
            text = report.explanation(marked[0], self._document.units)
        else:
            marked = self._outcome.having(False) if self._outcome else []
            text = "\n".join(report.caveats(self._outcome)[::-1]) if self._outcome else ""
        self.explanation.setPlainText(text)
        self._document.mark_failures(marked if self.isVisible() else ())

    def _show_status(self) -> None:
        jobs = self._document.jobs
        if self._complaint or self._outcome is None:
            is_busy = jobs.is_busy(CHECK) or jobs.is_busy(DERIVE)
            self.status.setText(self._complaint or ("Measuring…" if is_busy else "Stopped. Nothing has been checked."))
        else:
            self.status.setText(report.headline(self._outcome))
