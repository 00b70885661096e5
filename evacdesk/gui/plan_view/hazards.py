"""Painting the hazards as they stand at a moment, in the plan and over the 3D view."""

from bisect import bisect_right

import shapely
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QTransform

from evacdesk.gui.plan_view.paths import area_path, pen, sized
from evacdesk.gui.widgets.theme import shade
from evacdesk.presentation import colours
from evacdesk.presentation.drawing.hazard_marks import Mark

FIRE = "#e0391d"
SMOKE = "#4b5563"
OPACITY = 0.38
SMOKE_OPACITY = 0.24  # of each of a fire model's three steps
MOST_LABELLED = 12


class HazardPainter:
    """For one sheet and one kind. All is one path, so that marks which overlap are no darker."""

    def __init__(self, marks: list[Mark], colour: str) -> None:
        self._marks = marks
        self._times = [mark.time for mark in marks]
        self._colour = colour
        self._origins = [(mark, area_path(mark.area)) for mark in marks if mark.is_origin]
        self._path = QPainterPath()
        self._count = 0

    def paint(self, painter: QPainter, view: QTransform, time: float) -> None:
        count = bisect_right(self._times, time)
        if count < self._count:
            self._path = QPainterPath()
            self._count = 0
        for mark in self._marks[self._count : count]:
            self._path.addPath(area_path(shapely.orient_polygons(mark.area)))
        self._count, fill = count, shade(self._colour)
        self._path.setFillRule(Qt.FillRule.WindingFill)
        fill.setAlphaF(SMOKE_OPACITY if self._marks[0].thickness else OPACITY)
        painter.fillPath(view.map(self._path), fill)
        painter.setFont(sized(painter.font(), 11, bold=True))
        for mark, path in self._origins:
            is_due = mark.time > time
            outline = view.map(path)
            painter.strokePath(
                outline, pen(self._colour, 2.0, Qt.PenStyle.DashLine if is_due else Qt.PenStyle.SolidLine)
            )
            if is_due and len(self._origins) <= MOST_LABELLED:
                painter.setPen(shade(colours.ALERT))
                painter.drawText(outline.boundingRect().topLeft() - QPointF(0, 4), f"from {mark.time:,.0f} s")


def hazard_painters(marks: list[Mark]) -> list[HazardPainter]:
    kinds = sorted({(not mark.is_smoke, mark.thickness) for mark in marks})
    return [
        HazardPainter(
            [mark for mark in marks if (not mark.is_smoke, mark.thickness) == kind], FIRE if kind[0] else SMOKE
        )
        for kind in kinds
    ]
