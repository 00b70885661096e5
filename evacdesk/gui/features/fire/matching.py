"""The table that says which of CFAST's rooms each place is."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHeaderView, QLabel, QTableWidget, QTableWidgetItem, QVBoxLayout, QWidget

from evacdesk.editing import fire
from evacdesk.gui.state.document import Document

ADVICE = "Rooms are matched by id, number or name. Correct any here. Several places may share one of CFAST's rooms."
NO_ROOM = "Not covered"


class MatchingPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._places: list[str] = []
        self.table = QTableWidget(0, 3)
        self.table.setHorizontalHeaderLabels(["Place", "Storey", "CFAST's room"])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().hide()
        self.table.setAccessibleName("Matched rooms")
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.currentCellChanged.connect(self._offer_rooms)
        column = QVBoxLayout(self)
        column.addWidget(QLabel(ADVICE, wordWrap=True))
        column.addWidget(self.table)

    def refresh(self) -> None:
        case = self._document.case
        places = [one.place for one in case.fire.places] if case and case.fire and case.fire.fire.rooms else []
        matches = self._document.scenario.fire.matches if self._document.scenario.fire else {}
        self._places = [place.id for place in places]
        self.table.setRowCount(len(places))
        for row, place in enumerate(places):
            for column, text in enumerate((place.label, place.floor or "", matches.get(place.id, NO_ROOM))):
                self.table.setItem(row, column, QTableWidgetItem(text))
        self._offer_rooms(self.table.currentRow(), 0, self.table.currentRow())

    def _offer_rooms(self, row: int, _: int, row_before: int) -> None:
        """Only the current row has a list, since there may be thousands."""
        self.table.removeCellWidget(row_before, 2)
        if 0 <= row < len(self._places) and (results := self._document.scenario.fire):
            box = QComboBox()
            box.setAccessibleName("CFAST's room")
            box.addItems([NO_ROOM, *results.rooms])
            box.setCurrentText(results.matches.get(self._places[row], NO_ROOM))
            box.activated.connect(partial(self._match, self._places[row]), Qt.ConnectionType.QueuedConnection)
            self.table.setCellWidget(row, 2, box)

    def _match(self, place: str, index: int) -> None:
        if results := self._document.scenario.fire:
            room = results.rooms[index - 1] if index else None
            self._document.edit("match of a room", partial(fire.match_room, place=place, room=room))
