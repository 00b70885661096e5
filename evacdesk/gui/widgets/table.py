"""Any of the report's tables as a sortable view, linked to the selection in the plan."""

from collections.abc import Callable, Iterable
from typing import Any, Protocol

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    Qt,
    Signal,
    SignalInstance,
)
from PySide6.QtCore import QPersistentModelIndex as PersistentIndex
from PySide6.QtGui import QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QTableView

from evacdesk.editing.table_cells import as_text
from evacdesk.gui.widgets.theme import shade
from evacdesk.presentation import colours
from evacdesk.presentation.document import Cell, Table
from evacdesk.presentation.messages.rset import FAILS
from evacdesk.presentation.tables import ASSISTED, STRANDED
from evacdesk.presentation.units import Units
from evacdesk.support import wording

Role = Qt.ItemDataRole
Index = QModelIndex | PersistentIndex
_ROOT = QModelIndex()
_GRAVE = {STRANDED, ASSISTED, FAILS, "Error", "Behind"}
LEAST_WIDE_COLUMN = 100
MOST_COLUMN, WIDEST_NAME = 150, 240
SAMPLED_ROWS = 30


def _sort_key(cell: Cell) -> tuple[int, Any]:
    """Numbers by value, and text so that E2 comes before E10."""
    if isinstance(cell, str):
        return 1, wording.natural_order(cell)
    return (2, 0) if cell is None else (0, cell)


class TableModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.table = Table(())
        self.order: list[int] = []
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)
        self.is_editable: Callable[[int], bool] = lambda column: False

    def set_table(self, table: Table) -> None:
        if any(table.subjects) and table.subjects == self.table.subjects and table.columns == self.table.columns:
            # The same rows stay where they are, so that an edit does not lose its place.
            self.table = table
            self.dataChanged.emit(self.index(0, 0), self.index(len(table.rows) - 1, len(table.columns) - 1))
        else:
            self._reset(table)

    def _reset(self, table: Table) -> None:
        self.beginResetModel()
        self.table, (column, direction) = table, self._sorting
        self.order = list(range(len(table.rows)))
        if 0 <= column < len(table.columns):
            descending = direction == Qt.SortOrder.DescendingOrder
            self.order.sort(key=lambda row: _sort_key(table.rows[row][column]), reverse=descending)
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order)
        self._reset(self.table)

    def subjects(self, row: int) -> tuple[str, ...]:
        return self.table.subjects[self.order[row]]

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.isValid() and self.is_editable(index.column()) else flags

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.table.columns):
            return None
        if role == Role.TextAlignmentRole:
            return self._alignment(section)
        return self.table.columns[section].title if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = self.order[index.row()]
        column = index.column()
        if role == Role.DisplayRole:
            return self.table.columns[column].show(self.table.rows[row][column])
        if role == Role.TextAlignmentRole:
            return self._alignment(column)
        if role == Role.DecorationRole and column == 0 and self.table.colours and self.table.colours[row]:
            return shade(self.table.colours[row] or "")
        if role == Role.ForegroundRole and not _GRAVE.isdisjoint(self.table.rows[row]):
            return shade(colours.ALERT)
        return None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        is_text = self.table.columns[column].number_format is None
        return Qt.AlignmentFlag.AlignVCenter | (Qt.AlignmentFlag.AlignLeft if is_text else Qt.AlignmentFlag.AlignRight)


class TableSource(Protocol):
    """What a table shows a part of: the document, or the state of the onward-transport tab."""

    @property
    def changed(self) -> SignalInstance: ...

    @property
    def selected(self) -> SignalInstance: ...

    @property
    def selection(self) -> frozenset[str]: ...

    @property
    def units(self) -> Units: ...

    def select(self, names: Iterable[str], /) -> None: ...


class TablePanel(QTableView):
    """A table whose rows follow and lead its source's selection."""

    chosen = Signal(str)
    """The user clicked the row of this subject."""
    picked = Signal()
    """The user clicked a row, whatever it is about."""

    def __init__(self, source: TableSource, name: str, make_table: Callable[[], Table], wraps: bool = False) -> None:
        super().__init__()
        self._source = source
        self._make_table = make_table
        self._wraps = wraps
        self._following = self._is_due = False
        self.rows = TableModel()
        self.setModel(self.rows)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setAlternatingRowColors(True)
        self.setWordWrap(wraps)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        self.rows.modelReset.connect(self._follow_selection)
        self.rows.modelReset.connect(self._fit_rows)
        self.selectionModel().selectionChanged.connect(self._lead_selection)
        self.clicked.connect(self.picked)
        source.selected.connect(self._follow_selection)
        source.changed.connect(self.refresh)

    def refresh(self) -> None:
        """One that cannot be seen waits until it can."""
        self._is_due = self.visibleRegion().isEmpty()
        if not self._is_due:
            self.catch_up()

    def catch_up(self) -> None:
        self._is_due, scrolled = False, self.verticalScrollBar().value()
        self.rows.set_table(self._source.units.table(self._make_table()))
        self._fit_columns()
        self.verticalScrollBar().setValue(scrolled)

    def is_selected(self, subjects: tuple[str, ...]) -> bool:
        return bool(subjects) and self._source.selection.issuperset(subjects)

    def chosen_rows(self) -> list[int]:
        """The table's own rows, in the order shown."""
        ranges = self.selectionModel().selection()
        shown = {row for i in range(ranges.count()) for row in range(ranges.at(i).top(), ranges.at(i).bottom() + 1)}
        return [self.rows.order[row] for row in sorted(shown)]

    def copy(self) -> None:
        """Of a column that can be edited, only its cells, so that they can be pasted into other rows."""
        table = self.rows.table
        rows = self.chosen_rows()
        column = self.currentIndex().column()
        if rows and column > 0 and self.rows.is_editable(column):
            QApplication.clipboard().setText(
                "".join(f"{table.columns[column].show(table.rows[row][column])}\n" for row in rows)
            )
        else:
            QApplication.clipboard().setText(as_text(table, rows or self.rows.order))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._is_due:
            self.catch_up()
        super().paintEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _fit_columns(self) -> None:
        columns = self.rows.table.columns
        width_of = self.fontMetrics().horizontalAdvance
        rows = self.rows.table.rows
        sample = rows[:: 1 + len(rows) // SAMPLED_ROWS] + rows[:SAMPLED_ROWS]
        widths, least = [], LEAST_WIDE_COLUMN
        for i, column in enumerate(columns):
            swatch = 24 * (i == 0 and any(self.rows.table.colours))
            cells = max((width_of(text) + swatch for text in {column.show(row[i]) for row in sample}), default=0)
            most = min(MOST_COLUMN, self.viewport().width() // len(columns) + 8) if self._wraps else MOST_COLUMN
            widths.append(0 if column.wide else max(min(most, cells + 14), width_of(column.title) + 16))
            if column.wide and not self._wraps:
                least = max(least, min(cells + 14, WIDEST_NAME))
        spare = max(least, self.viewport().width() - sum(widths))
        for i, width in enumerate(widths):
            self.setColumnWidth(i, width or spare)
        self._fit_rows()

    def _fit_rows(self) -> None:
        if self._wraps and self.isVisible():
            self.resizeRowsToContents()

    def _lead_selection(self) -> None:
        if not self._following:
            self._following = True
            subjects = [name for row in self.chosen_rows() for name in self.rows.table.subjects[row]]
            self._source.select(subjects)
            self._following = False
            if subjects:
                self.chosen.emit(next(iter(self.rows.subjects(max(0, self.currentIndex().row()))), subjects[0]))

    def _follow_selection(self) -> None:
        if self._following:
            return
        self._following = True
        selection = QItemSelection()
        rows = self.rows
        for row in range(rows.rowCount()):
            if self.is_selected(rows.subjects(row)):
                selection.select(rows.index(row, 0), rows.index(row, rows.columnCount() - 1))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if not selection.isEmpty():
            current = rows.index(selection.first().top(), max(0, self.currentIndex().column()))
            self.selectionModel().setCurrentIndex(current, QItemSelectionModel.SelectionFlag.NoUpdate)
            self.scrollTo(selection.first().topLeft())
        self._following = False
