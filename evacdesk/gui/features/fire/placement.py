"""Draw FDS's walls over a storey, and let the user move and turn them."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from evacdesk.geometry.polygons import Floats
from evacdesk.gui.plan_view.backdrop import PAPER, paint_shapes
from evacdesk.gui.plan_view.hazards import FIRE
from evacdesk.gui.plan_view.paths import line_path, pen
from evacdesk.gui.plan_view.view import WHEEL_ZOOM
from evacdesk.gui.plan_view.viewport import Viewport
from evacdesk.gui.state.document import Document
from evacdesk.gui.widgets.theme import ACCENT, shade
from evacdesk.model.fire import FirePlacement
from evacdesk.presentation.drawing.display_list import display_list
from evacdesk.routing.node_positions import NodePositions
from evacdesk.support.limits import LARGEST

ADVICE = (
    "Red is FDS's walls at head height, and dashed blue its meshes. Drag them onto the building, and hold Shift to "
    "turn them. The wheel zooms."
)
FIELDS = {"x": "&X (m)", "y": "&Y (m)", "z": "&Z (m)", "degrees": "&Turn (°)", "height": "Read &at (m)"}


class PlacementView(QWidget):
    dragged = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setAccessibleName("FDS's walls over the storey")
        self.setMinimumHeight(260)
        self.setCursor(Qt.CursorShape.SizeAllCursor)
        self._document = document
        self.viewport = Viewport()
        self.placement = FirePlacement()
        self.storey = ""
        self.meshes = self.walls = np.zeros((0, 3, 2))
        self._grabbed = QPointF()

    def fit(self) -> None:
        if self.storey:
            left, bottom, right, top = self._document.sheets.bounds
            points = np.vstack([[(left, bottom), (right, top)], *self._outlines(self.meshes)])
            (left, bottom), (right, top) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
            self.viewport.arrange([self.storey], (left, bottom, right, top), self.size())
        self.update()

    def _outlines(self, boxes: Floats) -> list[Floats]:
        corners = np.stack([boxes[:, 0, [0, 1, 1, 0, 0]], boxes[:, 1, [0, 0, 1, 1, 0]], boxes[:, 2, [0] * 5]], axis=2)
        return list(self.placement.into_building(corners)[:, :, :2])

    def _at_head_height(self, boxes: Floats) -> list[Floats]:
        document = self._document
        if document.project.bare:
            floor = NodePositions(document.project.bare).floor_heights[self.storey]
        else:
            assert document.project.building
            floor = next(one.elevation for one in document.project.building.storeys if one.name == self.storey)
        head = floor + self.placement.height - self.placement.z
        return self._outlines(boxes[(boxes[:, 2, 0] <= head) & (head <= boxes[:, 2, 1])])

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), shade(PAPER))
            if self.storey not in self.viewport.shown or self.storey not in self._document.sheets.names:
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setTransform(self.viewport.transform(self.storey))
            sheet = self._document.sheets[self.storey]
            paint_shapes(painter, sheet, display_list(sheet))
            meshes = self._at_head_height(self.meshes)
            painter.strokePath(line_path(meshes), pen(ACCENT, 1.5, Qt.PenStyle.DashLine))
            painter.strokePath(line_path(self._at_head_height(self.walls)), pen(FIRE, 2.0))
            if len(self.meshes) and not meshes:
                painter.resetTransform()
                painter.setPen(shade(FIRE))
                painter.drawText(
                    QPointF(10, 20), "No mesh reaches head height here. Choose another storey, or change Z."
                )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grabbed = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        before, self._grabbed = self._grabbed, event.position()
        at = self.placement
        if event.buttons() != Qt.MouseButton.LeftButton:
            self.viewport.pan(self._grabbed - before)
            self.update()
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            origin = self.viewport.point(self.storey, (at.x, at.y))
            was, now = (math.atan2(origin.y() - p.y(), p.x() - origin.x()) for p in (before, self._grabbed))
            self.dragged.emit(replace(at, degrees=(at.degrees + math.degrees(now - was) + 180) % 360 - 180))
        else:
            moved = (self._grabbed - before) / self.viewport.scale
            self.dragged.emit(replace(at, x=at.x + moved.x(), y=at.y - moved.y()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.viewport.zoom(WHEEL_ZOOM ** event.angleDelta().y(), event.position())
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.fit()


class PlacementPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.view = PlacementView(document)
        self.view.dragged.connect(self.set_placement)
        self.storeys = QComboBox()
        self.storeys.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.storeys.setAccessibleName("Storey")
        self.storeys.currentTextChanged.connect(self._show_storey)
        self.read = QPushButton("&Read the results here", autoDefault=False)
        self.boxes = {key: QDoubleSpinBox(decimals=2, singleStep=0.1) for key in FIELDS}
        row = QHBoxLayout()
        row.addWidget(self.storeys)
        for key, box in self.boxes.items():
            box.setRange(*{"degrees": (-360, 360), "height": (0.5, 3)}.get(key, (-LARGEST, LARGEST)))
            box.setKeyboardTracking(False)
            box.setFixedWidth(84)
            box.valueChanged.connect(partial(self._type, key))
            (label := QLabel(FIELDS[key])).setBuddy(box)
            row.addWidget(label)
            row.addWidget(box)
        row.addStretch()
        row.addWidget(self.read)
        column = QVBoxLayout(self)
        column.addWidget(QLabel(ADVICE, wordWrap=True))
        column.addWidget(self.view, 1)
        column.addLayout(row)

    def show_model(self, outline: tuple[Floats, Floats], placement: FirePlacement) -> None:
        self.view.meshes, self.view.walls = outline
        self.set_placement(placement)
        sheets = self._document.sheets
        self.storeys.clear()
        self.storeys.addItems(sheets.in_use)
        self.storeys.setCurrentText(self._document.shown_storey or (sheets.with_exits or sheets.names)[0])
        self.view.fit()

    def set_placement(self, placement: FirePlacement) -> None:
        for key, box in self.boxes.items():
            box.setValue(getattr(placement, key))
        self.view.placement = placement
        self.view.update()

    def _type(self, key: str, value: float) -> None:
        self.view.placement = replace(self.view.placement, **{key: value})
        self.view.update()

    def _show_storey(self, name: str) -> None:
        self.view.storey = name
        self.view.fit()
