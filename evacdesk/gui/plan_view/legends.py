"""The scale bar and the colour legends in the plan's corners."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QLinearGradient, QPainter

from evacdesk.geometry.polygons import XY
from evacdesk.gui.plan_view.backdrop import PAPER
from evacdesk.gui.plan_view.paths import pen, sized
from evacdesk.gui.widgets.theme import shade
from evacdesk.presentation import colours
from evacdesk.presentation.drawing.heat import ColourScale
from evacdesk.presentation.units import Units, round_length

LEGEND_HEIGHT = 50
KEY_ROW = 15
LEAST_LEGEND_WIDTH = 170


def _veil() -> QColor:
    colour = shade(PAPER)
    colour.setAlpha(225)
    return colour


def paint_scale_bar(painter: QPainter, scale: float | None, units: Units) -> None:
    painter.setFont(sized(painter.font(), 11))
    painter.setPen(pen(colours.INK, 1.5))
    y = painter.window().height() - 12
    if scale is None:
        painter.drawText(QPointF(12, y), "Diagram, not to scale")
        return
    length = round_length(120 / scale / units.size("length"))
    end = 12 + length * units.size("length") * scale
    painter.fillRect(QRectF(6, y - 13, end + 44, 20), _veil())
    painter.drawPolyline([QPointF(12, y - 5), QPointF(12, y), QPointF(end, y), QPointF(end, y - 5)])
    painter.drawText(QPointF(end + 6, y + 1), f"{length:g} {units.symbol('length')}")


def paint_position(painter: QPainter, point: XY, units: Units) -> None:
    painter.setFont(sized(painter.font(), 11))
    painter.setPen(shade(colours.INK))
    painter.drawText(
        QPointF(12, painter.window().height() - 32), f"x {units.show(point[0])}   y {units.show(point[1])}"
    )


def paint_legends(painter: QPainter, scales: list[ColourScale], units: Units) -> None:
    painter.setFont(sized(painter.font(), 11))
    window = QRectF(painter.window())
    for number, scale in enumerate(scales, 1):
        width = max(LEAST_LEGEND_WIDTH, QFontMetricsF(painter.font()).horizontalAdvance(scale.title) + 16)
        box = QRectF(window.width() - width - 6, window.height() - number * (LEGEND_HEIGHT + 4), width, LEGEND_HEIGHT)
        painter.setPen(pen(colours.VOID))
        painter.setBrush(_veil())
        painter.drawRoundedRect(box, 3, 3)
        inner = box.adjusted(8, 3, -8, -2)
        gradient = QLinearGradient(inner.topLeft(), inner.topRight())
        for step in range(9):
            gradient.setColorAt(step / 8, shade(colours.ramp(step / 8)))
        painter.fillRect(QRectF(inner.left(), inner.top() + 18, inner.width(), 10), gradient)
        most = units.show(scale.most, scale.quantity, 0) if scale.quantity else f"{scale.most:,.0f} {scale.unit}"
        painter.setPen(shade(colours.INK))
        painter.drawText(inner, Qt.AlignmentFlag.AlignTop, scale.title)
        marks = list(scale.grades) or ["0", most.strip()]
        for place, mark in enumerate(marks):
            spare = inner.width() - QFontMetricsF(painter.font()).horizontalAdvance(mark)
            painter.drawText(inner.translated(spare * place / (len(marks) - 1), 0), Qt.AlignmentFlag.AlignBottom, mark)


def paint_key(painter: QPainter, title: str, key: dict[str, str]) -> None:
    painter.setFont(sized(painter.font(), 11))
    width = max(QFontMetricsF(painter.font()).horizontalAdvance(text) for text in (title, *key)) + 36
    box = QRectF(painter.window().width() - width - 6, 6, width, KEY_ROW * (len(key) + 1) + 8)
    painter.setPen(pen(colours.VOID))
    painter.setBrush(_veil())
    painter.drawRoundedRect(box, 3, 3)
    painter.setPen(shade(colours.INK))
    painter.drawText(box.topLeft() + QPointF(8, KEY_ROW), title)
    for row, (name, colour) in enumerate(key.items(), 2):
        corner = box.topLeft() + QPointF(8, KEY_ROW * row)
        painter.fillRect(QRectF(corner.x(), corner.y() - 10, 14, 11), shade(colour))
        painter.drawText(corner + QPointF(20, 0), name)
