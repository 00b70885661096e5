"""Paint people one by one, in their rooms and on their way, and how densely they stand."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from evacdesk.geometry.polygons import Floats
from evacdesk.gui.plan_view.bars import Palette, ToScreen, draw_points
from evacdesk.gui.widgets.theme import shade
from evacdesk.presentation import colours
from evacdesk.presentation.drawing.heat import ColourScale

BODY = 0.42  # metres across
LEAST_PIXELS = 2.0
MOST_ROUND = 3000
CELL = 1.5  # metres
DENSITY = ColourScale("Density now, persons/m²", 4.0, "")
LEAST_DENSITY = 0.5


def paint_people(painter: QPainter, centres: Floats, palette: Palette, indices: NDArray[np.intp], scale: float) -> None:
    """`indices` point into the palette's colours."""
    window = painter.window()
    on = ((centres >= 0) & (centres <= (window.width(), window.height()))).all(axis=1)
    is_fine = bool(on.sum() <= MOST_ROUND)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, is_fine)
    cap = Qt.PenCapStyle.RoundCap if is_fine else Qt.PenCapStyle.SquareCap
    for index in np.unique(indices[on]).tolist():
        painter.setPen(QPen(shade(palette.colours[index]), max(BODY * scale, LEAST_PIXELS), c=cap))
        draw_points(painter, centres[on & (indices == index)])
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def paint_density(painter: QPainter, points: Floats, to_screen: ToScreen, scale: float) -> None:
    cells, counts = np.unique(points // CELL, axis=0, return_counts=True)
    densities = counts / CELL**2
    shown = densities >= LEAST_DENSITY
    painter.setOpacity(0.8)
    for (x, y), density in zip(
        to_screen((cells[shown] + (0, 1)) * CELL).tolist(), densities[shown].tolist(), strict=True
    ):
        colour = shade(colours.ramp(min(density / DENSITY.most, 1.0)))
        painter.fillRect(QRectF(QPointF(x, y), QPointF(x + CELL * scale, y + CELL * scale)), colour)
    painter.setOpacity(1.0)
