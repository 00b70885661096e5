"""Enter what a drill measured, and see the history beside the plan."""

import datetime
from functools import partial

from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import (
    QDateEdit,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLineEdit,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from evacdesk.editing import drills
from evacdesk.gui.state.document import Document
from evacdesk.gui.widgets.table import TablePanel
from evacdesk.gui.widgets.theme import set_alert
from evacdesk.model.drill import LONGEST_NOTE, Drill
from evacdesk.presentation.messages import drills as messages
from evacdesk.support import wording
from evacdesk.support.errors import InputError
from evacdesk.support.files import naming
from evacdesk.workflows.commands.drill import read_measured

NO_PLAN = "A drill is compared with the plan. Press Plan in the window first."


class DrillDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Drills")
        self._document = document
        self._exits: list[str] = []
        self.date = QDateEdit(QDate.currentDate())
        self.date.setCalendarPopup(True)
        self.date.setDisplayFormat("yyyy-MM-dd")
        self.time = QLineEdit(placeholderText="From the alarm, as in 4:30")
        self.people = QLineEdit(placeholderText="In all")
        self.note = QLineEdit(maxLength=LONGEST_NOTE)
        self.by_exit = QTableWidget(0, 2)
        self.by_exit.setAccessibleName("Counts at each exit")
        self.by_exit.setHorizontalHeaderLabels(["People", "Last out at"])
        self.by_exit.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.record = QPushButton("&Record", autoDefault=False)
        self.remove = QPushButton("Re&move the selected drill", autoDefault=False)
        self.history = TablePanel(document, "Drills", lambda: messages.history_table(document.project.drills))
        self.exits = TablePanel(document, "Exits in the drill", lambda: messages.exit_table(self._chosen()))
        self.status = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self._lay_out()
        self.record.clicked.connect(self._record)
        self.remove.clicked.connect(self._remove)
        self.history.selectionModel().selectionChanged.connect(self._show_chosen)
        for signal in (document.edited, document.changed):
            signal.connect(self._follow)
        self._follow()

    def _lay_out(self) -> None:
        form, right, row = QFormLayout(side := QWidget()), QVBoxLayout(), QHBoxLayout(self)
        rows = {"&Date": self.date, "&Last out at": self.time, "&People": self.people, "&Note": self.note}
        for label, widget in rows.items():
            form.addRow(label, widget)
        form.addRow(QLabel("At each exit, where it was measured:"))
        form.addRow(self.by_exit)
        form.addRow(self.record)
        side.setFixedWidth(340)
        for part in (self.history, self.status, self.exits, QLabel(messages.KEY, wordWrap=True)):
            right.addWidget(part)
        right.addWidget(self.remove, alignment=Qt.AlignmentFlag.AlignRight)
        row.addWidget(side)
        row.addLayout(right, 1)
        self.resize(1080, 520)

    def _chosen(self) -> Drill | None:
        history = self._document.project.drills
        rows = [row for row in self.history.chosen_rows() if row < len(history)]
        return history[rows[0]] if rows else history[-1] if history else None

    def _follow(self) -> None:
        case = self._document.case
        if case and (names := [node.id for node in case.network.exits]) != self._exits:
            self._exits = names
            self.by_exit.clearContents()
            self.by_exit.setRowCount(len(names))
            self.by_exit.setVerticalHeaderLabels(list(map(case.project.label_of, names)))
        self.history.catch_up()
        self._show_chosen()

    def _show_chosen(self) -> None:
        is_planned = self._document.result is not None
        self.record.setEnabled(is_planned)
        self.remove.setEnabled(bool(self.history.chosen_rows()))
        self.exits.catch_up()
        drill = self._chosen()
        set_alert(self.status, False)
        self.status.setText(
            " ".join(filter(None, (messages.sentence(drill) if drill else "", NO_PLAN * (not is_planned))))
        )

    def _record(self) -> None:
        document = self._document
        self.record.setFocus()  # which ends the editing of a cell
        assert document.result
        try:
            exits = {}
            for row, name in enumerate(self._exits):
                cells = (self.by_exit.item(row, column) or QTableWidgetItem() for column in range(2))
                with naming(f"exit {name}"):
                    exits[name] = read_measured(*(cell.text() for cell in cells))
            whole = read_measured(self.people.text(), self.time.text())
            date = datetime.date.fromisoformat(self.date.date().toString(Qt.DateFormat.ISODate))
            drill = drills.compared(document.result, document.scenario.name, date, whole, exits, self.note.text())
            document.apply("drill", lambda project, _: drills.add(project, drill))
        except InputError as error:
            set_alert(self.status, True)
            self.status.setText(wording.sentence(str(error)))
            return
        for box in (self.time, self.people, self.note):
            box.clear()
        self.by_exit.clearContents()

    def _remove(self) -> None:
        remove = partial(drills.remove, index=self.history.chosen_rows()[0])
        self._document.edit("removal of a drill", lambda project, _: remove(project))
