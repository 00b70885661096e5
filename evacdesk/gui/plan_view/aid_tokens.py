"""Paint the staff, the people whom they move, and the lift cars."""

from collections import Counter
from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from evacdesk.gui.plan_view.viewport import Viewport
from evacdesk.results.aid_playback import Token

COLOURS = {"staff": "#0b7a3e", "assisted": "#f59e0b", "car": "#1d4ed8", "riders": "#475569"}


def paint_tokens(painter: QPainter, viewport: Viewport, tokens: Iterable[Token], floors: list[str]) -> None:
    """Those who are in one place stand side by side."""
    beside: Counter[tuple[str, str, tuple[float, float]]] = Counter()
    shown = [token for token in tokens if token.floor in floors]
    taken = {(token.floor, token.point) for token in shown if token.kind != "staff"}
    for token in shown:
        key = (token.kind, token.floor, token.point)
        centre = QPointF(viewport.point(token.floor, token.point))
        painter.setPen(QPen(QColor("#ffffff"), 1.2))
        painter.setBrush(QColor(COLOURS[token.kind]))
        if token.kind == "staff":
            aside = QPointF(-4, -8) if (token.floor, token.point) in taken else QPointF()
            painter.drawEllipse(centre + aside + QPointF(9 * beside[key], 0), 4.5, 4.5)
        else:
            box = QRectF(
                centre + QPointF(22 * beside[key] - 10, -7), QPointF(centre.x() + 22 * beside[key] + 10, centre.y() + 7)
            )
            painter.drawRoundedRect(box, *(7, 7) if token.kind == "riders" else (2, 2))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, str(token.people or ""))
        beside[key] += 1
    painter.setBrush(Qt.BrushStyle.NoBrush)
