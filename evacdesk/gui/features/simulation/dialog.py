"""The plan in the simulator, beside no plan and one that some ignore."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSpinBox,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from evacdesk.gui.plan_view.side_by_side import SideBySide
from evacdesk.gui.state.document import Document
from evacdesk.gui.widgets.table import TablePanel
from evacdesk.presentation.document import Table
from evacdesk.presentation.drawing.heat import CROWDING
from evacdesk.presentation.messages import simulation as tables
from evacdesk.results.result import Result
from evacdesk.results.simulation import Simulation
from evacdesk.workflows import background
from evacdesk.workflows.background import PlayableSimulations

SIMULATE = "simulate"
USUAL_IGNORING = 20  # per cent


class SimulationDialog(QDialog):
    """It stays open beside the window, and follows the plan that is shown there."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Simulation")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._document = document
        self._shown = PlayableSimulations()
        self._subject: tuple[Result, int] | None = None
        self.ignoring = QSpinBox(suffix="%", maximum=100, singleStep=10)
        self.crowding = QCheckBox("Fruin &levels")
        self.ignoring.setValue(USUAL_IGNORING)
        self.ignoring.setKeyboardTracking(False)
        self.ignoring.valueChanged.connect(self.follow)
        self.crowding.setToolTip("Colour each arc by its worst level of service")
        self.use_margin = QPushButton(autoDefault=False)
        self.use_margin.clicked.connect(self._take_advice)
        self.status = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.runs = TablePanel(document, "Simulations", lambda: tables.run_table(self._simulations()))
        self.details = [
            TablePanel(document, name, partial(self._detail, name)) for name in ("Clearance times", "Queues")
        ]
        self.runs.selectionModel().currentRowChanged.connect(self._show_details)
        self.heading = QLabel()
        self.player = SideBySide(document, "Simulation")
        self.tabs = QTabWidget()
        self.people, self.density = QCheckBox("P&eople"), QCheckBox("&Density")
        self.people.setToolTip("Play each person as a dot, and not each group as a bar")
        self.people.toggled.connect(lambda is_on: self.player.set_looks(shows_people=is_on))
        self.density.toggled.connect(lambda is_on: self.player.set_looks(shows_density=is_on))
        self.people.setChecked(True)
        for box in (self.crowding, self.density, self.people):
            self.player.playback.add(box)
        self.crowding.toggled.connect(lambda is_on: self.player.set_looks(heat=CROWDING if is_on else None))
        self.tabs.addTab(self.player, "Side &by side")
        self.tabs.addTab(self._figures(), "Fi&gures")
        QShortcut(Qt.Key.Key_Space, self.player, self.player.clock.toggle)
        row = QHBoxLayout()
        column = QVBoxLayout(self)
        label = QLabel("Groups that &ignore the plan, in the mixed run")
        label.setBuddy(self.ignoring)
        for widget in (label, self.ignoring):
            row.addWidget(widget)
        row.addStretch()
        row.addWidget(self.use_margin)
        column.addWidget(self.status)
        column.addLayout(row)
        column.addWidget(self.tabs, 1)
        self.resize(parent.size() * 0.85)
        for signal in (document.changed, document.planned):
            signal.connect(self.follow)
        document.jobs.busy_changed.connect(self._show_state)
        document.jobs.offered.connect(lambda slot, shown: self._show(shown) if slot == SIMULATE else None)
        self.rejected.connect(self._forget)
        self._show(PlayableSimulations())

    def follow(self) -> None:
        document = self._document
        share = self.ignoring.value()
        result = document.result if self.isVisible() and document.result and not document.is_searching else None
        if result and self._subject and self._subject[0] is result and self._subject[1] == share:
            return
        self._forget()
        if result and document.case:
            self._subject = (result, share)
            work = partial(background.simulate, document.case, result, share / 100)
            document.jobs.start(SIMULATE, "Simulating", work, self._show)

    def _forget(self) -> None:
        self._subject = None
        self._document.jobs.cancel(SIMULATE)
        self._show(PlayableSimulations())

    def _figures(self) -> QWidget:
        grid = QGridLayout(page := QWidget())
        grid.addWidget(self.runs, 0, 0, 1, 2)
        grid.addWidget(self.heading, 1, 0, 1, 2)
        for column, table in enumerate(self.details):
            grid.addWidget(table, 2, column)
        grid.addWidget(QLabel(tables.METHOD, wordWrap=True), 3, 0, 1, 2)
        grid.setRowStretch(2, 1)
        self.runs.setFixedHeight(5 * self.runs.verticalHeader().defaultSectionSize() + 8)
        return page

    def _simulations(self) -> dict[str, Simulation]:
        return {name: one.result.trial.managed for name, one in self._shown.runs.items() if one.result.trial}

    def _chosen(self) -> str:
        return self.runs.currentIndex().siblingAtColumn(0).data() or tables.PLAN

    def _detail(self, name: str) -> Table:
        case = self._document.case
        simulation = self._simulations().get(self._chosen())
        make = tables.queue_table if name == "Queues" else tables.clearance_table
        return make(case, simulation) if case and simulation else Table(())

    def _show_details(self) -> None:
        self.heading.setText(f"<b>{self._chosen()}</b>. Select another row above for its places.")
        for table in self.details:
            table.refresh()

    def _show(self, shown: PlayableSimulations) -> None:
        is_first = shown.runs and not self._shown.runs
        self._shown = shown
        self.runs.refresh()
        self._show_details()
        self.player.offer(shown.runs)
        self.tabs.setVisible(bool(shown.runs))
        if is_first:
            self.player.sides[0].view.setFocus()  # so that Space pauses
            self.player.clock.play()
        self._show_state()

    def _show_state(self) -> None:
        shown = self._shown
        is_busy = self._document.jobs.is_busy(SIMULATE)
        self.use_margin.setVisible(shown.advice is not None)
        if shown.advice:
            self.use_margin.setText(f"&Plan with a margin of {shown.advice.margin:.0%}")
        waiting = ("Looking for a flow margin…" if shown.runs else "Simulating…") * is_busy
        text = " ".join(filter(None, (*shown.sentences, str(shown.advice or ""), waiting)))
        self.status.setText(text or "There is no finished plan to simulate. Press Plan in the window.")

    def _take_advice(self) -> None:
        assert self._shown.advice
        self._document.choose_planner(self._document.planner, flow_margin=self._shown.advice.margin)
        self._document.plan()
