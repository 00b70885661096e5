"""The spots at which wall plans hang: a plan to click, and their list."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QLineEdit, QListWidget, QPushButton, QSpinBox, QWidget

from evacdesk.editing import scenarios
from evacdesk.gui.features.notices.spot_picker import SpotPicker
from evacdesk.gui.state.document import Document
from evacdesk.model.notice_settings import Spot
from evacdesk.network.scenario.case import Case
from evacdesk.posted_notices.spots import read_spot, spot_at, spot_title
from evacdesk.posted_notices.suggested_spots import suggested_spots
from evacdesk.support.errors import InputError

ADVICE = "For a wall plan, click where its reader stands, and drag towards the wall. The wheel zooms."
LIST_HEIGHT = 90


class SpotsForm(QWidget):
    chosen = Signal()
    """A spot was added, changed, removed or selected."""
    refused = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.spots: list[Spot] = []
        self.storey = QComboBox()
        self.picker = SpotPicker(document)
        self.list = QListWidget()
        self.room = QLineEdit(placeholderText="Or type a room, and press Enter")
        self.facing = QSpinBox(maximum=359, singleStep=15, prefix="Facing ", suffix="°")
        self.facing.setWrapping(True)
        self.facing.setKeyboardTracking(False)
        self.facing.setToolTip("Clockwise from the top of the plan")
        self.remove = QPushButton("&Remove", autoDefault=False)
        self.suggest = QPushButton("&Suggest spots", autoDefault=False)
        self.suggest.setToolTip("For the whole building, so that everyone passes a plan soon after leaving their room")
        self.suggest.clicked.connect(self._suggest)
        names = {self.storey: "Storey", self.room: "Room", self.list: "Wall plans", self.facing: "Facing"}
        for widget, name in names.items():
            widget.setAccessibleName(name)
        self.list.setFixedHeight(LIST_HEIGHT)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(QLabel(ADVICE, wordWrap=True), 0, 0, 1, 3)
        grid.addWidget(self.storey, 1, 0)
        grid.addWidget(self.room, 1, 1)
        grid.addWidget(self.suggest, 1, 2)
        grid.addWidget(self.picker, 2, 0, 1, 3)
        grid.addWidget(self.list, 3, 0, 2, 2)
        grid.addWidget(self.facing, 3, 2)
        grid.addWidget(self.remove, 4, 2)
        grid.setRowStretch(2, 1)
        grid.setColumnStretch(1, 1)

        self.storey.currentTextChanged.connect(self.picker.show_sheet)
        self.picker.picked.connect(self._put)
        self.picker.refused.connect(self.refused)
        self.room.returnPressed.connect(self._add_typed)
        self.list.currentRowChanged.connect(self._show)
        self.facing.valueChanged.connect(self._turn)
        self.remove.clicked.connect(self._remove)
        document.opened.connect(self._start_afresh)
        document.changed.connect(self._list_storeys)
        document.edited.connect(self._follow)
        self._start_afresh()

    def spots_in(self, case: Case) -> tuple[Spot, ...]:
        """Found again, since the rooms may have been redrawn. One that has lost its floor raises InputError."""
        try:
            return tuple(spot_at(case, spot.sheet, spot.point, spot.facing) for spot in self.spots)
        except InputError as error:
            raise InputError(f"{error}. Remove that spot") from None

    def _suggest(self) -> None:
        def deliver(spots: tuple[Spot, ...]) -> None:
            self.spots = list(dict.fromkeys((*self.spots, *spots)))
            self._record(0 if self.spots else -1)

        if case := self._document.case:
            self._document.jobs.start("spots", "Choosing spots", partial(suggested_spots, case), deliver)

    def _start_afresh(self) -> None:
        self.spots = list(self._document.scenario.notices.spots)
        self._list_storeys()
        self.storey.setCurrentText(self._document.shown_storey or "")
        self.picker.show_sheet(self.storey.currentText())
        self._show(-1)

    def _follow(self) -> None:
        if self.spots != list(saved := self._document.scenario.notices.spots):
            self.spots = list(saved)
            self._show(min(self.list.currentRow(), len(saved) - 1))

    def _record(self, current: int) -> None:
        self._document.edit("wall plans", partial(scenarios.set_notices, spots=tuple(self.spots)), merges=True)
        self._show(current)

    def _list_storeys(self) -> None:
        names = self._document.sheets.in_use[::-1]
        shown = self.storey.currentText()
        if names != [self.storey.itemText(row) for row in range(self.storey.count())]:
            self.storey.clear()
            self.storey.addItems(names)
            self.storey.setCurrentText(shown)
        self.picker.update()

    def _put(self, index: int, spot: Spot) -> None:
        self.spots[index : index + 1] = [spot]
        self._record(index)

    def _add_typed(self) -> None:
        if self._document.case and (text := self.room.text().strip()):
            try:
                self._put(len(self.spots), read_spot(self._document.case, text))
            except InputError as error:
                self.refused.emit(f"{text}: {error}")
            else:
                self.room.clear()

    def _turn(self, degrees: int) -> None:
        self._put(row := self.list.currentRow(), replace(self.spots[row], facing=degrees))

    def _remove(self) -> None:
        del self.spots[row := self.list.currentRow()]
        self._record(min(row, len(self.spots) - 1))

    def _show(self, current: int) -> None:
        with QSignalBlocker(self.list), QSignalBlocker(self.facing):
            if list(map(spot_title, self.spots)) != [self.list.item(n).text() for n in range(self.list.count())]:
                self.list.clear()
                self.list.addItems([spot_title(spot) for spot in self.spots])
            self.list.setCurrentRow(current)
            self.facing.setValue(round(self.spots[current].facing) % 360 if current >= 0 else 0)
        for widget in (self.facing, self.remove):
            widget.setEnabled(current >= 0)
        if current >= 0:
            self.storey.setCurrentText(self.spots[current].sheet)
        self.picker.show_spots(self.spots, current)
        self.chosen.emit()
