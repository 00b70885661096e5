"""A scenario's fire results: choosing and placing them, their criteria, each place's ASET, and the design fires."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLabel, QPushButton, QTabWidget, QVBoxLayout, QWidget

from evacdesk.editing.fire import set_fire
from evacdesk.geometry.polygons import Floats
from evacdesk.gui.features.fire.criteria import CriteriaPage
from evacdesk.gui.features.fire.matching import MatchingPage
from evacdesk.gui.features.fire.placement import PlacementPage
from evacdesk.gui.state.document import Document
from evacdesk.gui.state.shelf import shelf_of
from evacdesk.gui.widgets.dialog_job import DialogJob
from evacdesk.gui.widgets.file_dialogs import FileDialogs
from evacdesk.gui.widgets.table import TablePanel
from evacdesk.model.fire import Fire, FirePlacement
from evacdesk.presentation.drawing.aset_maps import ASET_MAP, MARGIN_MAP
from evacdesk.presentation.messages import fire as messages
from evacdesk.results.design_fires import DesignFires
from evacdesk.workflows import background

KINDS = "Fire results (*.smv *_compartments.csv);;All files (*)"
NO_FIRE = "This scenario has no fire results. Choose FDS's .smv file, or CFAST's _compartments.csv."
DESIGN_FIRES = "Give each design fire a scenario of its own. This scenario's plan is then checked, unchanged, in each."


class FireDialog(QDialog):
    """It stays open beside the window, and follows the scenario that is shown there."""

    def __init__(self, parent: QWidget, document: Document, show_map: Callable[[str], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Fire results")
        self._document = document
        self._placed: Path | None = None
        """The FDS file whose walls the preview shows."""
        self._checked: DesignFires | None = None
        self._reading = DialogJob(self, document, "fire", lambda: (document.scenario.name, document.project.building))
        self._checking = DialogJob(self, document, "design fires", self._inputs)
        self._checking.withdrawn.connect(partial(self._show_design_fires, None))
        self.status = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.placement = PlacementPage(document)
        self.placement.read.clicked.connect(lambda: self._placed and self._read(self._placed))
        self.matching = MatchingPage(document)
        self.criteria = CriteriaPage(document)
        self.places = TablePanel(
            document, "ASET", lambda: messages.place_table(document.case.fire if document.case else None)
        )
        self.fires = TablePanel(document, "Design fires", lambda: messages.design_fire_table(self._checked))
        self.worst = QLabel(DESIGN_FIRES, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.choose = _button("&Choose results…", self._choose)
        self.remove = _button("Re&move", lambda: document.edit("removal of the fire", partial(set_fire, fire=None)))
        self.place_again = _button("&Place again…", self._place_again)
        self.check = _button("Chec&k the plan against every fire", self._check)
        self.maps = [_button(f"Show {name}", partial(show_map, name)) for name in (ASET_MAP, MARGIN_MAP)]
        fires = QVBoxLayout(page := QWidget())
        for widget in (self.worst, self.fires, self.check):
            fires.addWidget(widget)
        self.tabs = QTabWidget()
        pages = (self.places, self.placement, self.matching, self.criteria, page)
        for shown, title in zip(pages, ("ASET", "Placement", "Rooms", "Criteria", "Design fires"), strict=True):
            self.tabs.addTab(shown, title)
        row = QHBoxLayout()
        for button in (self.choose, self.place_again, self.remove):
            row.addWidget(button)
        row.addStretch()
        for button in (*self.maps, _button("Close", self.reject)):
            row.addWidget(button)
        column = QVBoxLayout(self)
        column.addWidget(self.status)
        column.addWidget(self.tabs, 1)
        column.addLayout(row)
        self.resize(980, 620)
        for signal in (document.edited, document.changed):
            signal.connect(self._refresh)
        document.opened.connect(self._stop_placing)
        document.refused.connect(self.status.setText)
        self._refresh()

    def _refresh(self) -> None:
        document = self._document
        fire = document.scenario.fire
        case = document.case if document.is_derived else None
        doubts = [finding.message for finding in case.fire_findings] if case else []
        summary = messages.summary(case.fire) if case and case.fire else "Working out the ASETs…" if fire else NO_FIRE
        self.status.setText(" ".join([f"Placing {self._placed.name}."] if self._placed else [summary, *doubts]))
        self.tabs.setTabVisible(self.tabs.indexOf(self.placement), self._placed is not None)
        self.tabs.setTabVisible(self.tabs.indexOf(self.matching), bool(fire and fire.rooms))
        self.place_again.setVisible(bool(fire and fire.points))
        self.remove.setEnabled(fire is not None)
        self.check.setEnabled(case is not None)
        self.maps[0].setEnabled(fire is not None)
        self.maps[1].setEnabled(bool(document.result and document.result.safety))
        self.matching.refresh()
        self.criteria.refresh()

    def _choose(self) -> None:
        if path := FileDialogs(self, self._document).source("Choose the fire's results", KINDS):
            (self._place if path.suffix.lower() == ".smv" else self._read)(path)

    def _place_again(self) -> None:
        if fire := self._document.scenario.fire:
            self._place(Path(fire.path))

    def _place(self, path: Path) -> None:
        def show(outline: tuple[Floats, Floats]) -> None:
            fire = self._document.scenario.fire
            self._placed = path
            self._refresh()
            self.tabs.setCurrentWidget(self.placement)
            self.placement.show_model(outline, fire.placement if fire else FirePlacement())

        self._reading.start(f"Reading {path.name}", partial(background.fds_outline, path), show)

    def _stop_placing(self) -> None:
        self._placed = None
        self._refresh()

    def _read(self, path: Path) -> None:
        def take(fire: Fire) -> None:
            self._placed = None
            self._document.edit("fire results", partial(set_fire, fire=fire))
            self._refresh()
            is_unmatched = set(fire.rooms) - set(fire.matches.values())
            self.tabs.setCurrentWidget(self.matching if is_unmatched else self.places)

        work = partial(background.fire_results, path, self._document.project, self.placement.view.placement)
        self._reading.start(f"Reading {path.name}", work, take)

    def _inputs(self) -> object:
        document = self._document
        return document.scenario.name, [(one.name, document.plan_inputs(one)) for one in document.project.scenarios]

    def _check(self) -> None:
        if case := self._document.case:
            work = partial(background.design_fires, case, self._document.finished_plan(case.scenario))
            self._checking.start("Checking the design fires", work, self._show_design_fires)

    def _show_design_fires(self, checked: DesignFires | None) -> None:
        self._checked = checked
        shelf_of(self._document).keep("design_fires", checked, self._inputs)
        self.worst.setText(messages.design_fire_findings(checked)[0].message if checked else DESIGN_FIRES)
        self.fires.catch_up()


def _button(text: str, run: Callable[[], object]) -> QPushButton:
    button = QPushButton(text, autoDefault=False)
    button.clicked.connect(lambda: run())
    return button
