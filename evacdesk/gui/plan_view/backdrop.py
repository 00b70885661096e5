"""Painting all that stands still: rooms, walls, routes and labels."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF
from PySide6.QtSvg import QSvgRenderer

from evacdesk.geometry.polygons import Floats
from evacdesk.gui.plan_view.paths import area_path, line_path, paths_of, pen, sized
from evacdesk.gui.plan_view.viewport import Viewport
from evacdesk.gui.widgets.theme import shade
from evacdesk.presentation import colours
from evacdesk.presentation.drawing.display_list import FLOOR_LAYERS, Shape, display_list
from evacdesk.presentation.drawing.heat import Heat
from evacdesk.presentation.drawing.merged_routes import arrow_spots
from evacdesk.presentation.drawing.overlay import Overlay
from evacdesk.presentation.drawing.sheets import Sheet, Tag
from evacdesk.presentation.drawing.svg import Svg
from evacdesk.presentation.units import Units, round_length
from evacdesk.reports.plans import symbols

PAPER = "#ffffff"
LABEL_PIXELS, SIGN_PIXELS = (10, 14), (11, 26)  # the least and the most
ROUTE_PIXELS, ARROW_PIXELS, ARROW_SPACING = 2.0, 10.0, 90.0
LABEL_OPACITY = 0.8  # of the ground behind a label
ROUTE_OPACITY = 0.7
GHOST_OPACITY = 0.22
UNOCCUPIED_LABEL = "#6b7785"
CENTRED = Qt.AlignmentFlag.AlignCenter
GRID = "#eef1f4"
GRID_PIXELS = 60
LINES_AT_ONCE = 1500
LABELS_FROM_SCALE = 5.0
NODES_FROM_SCALE = 1.5  # pixels per metre; further out, a bare network's nodes would hide its arcs


@dataclass
class PlanScene:
    overlay: Overlay
    arcs: dict[str, list[Floats]] = field(default_factory=dict)
    heat: Heat | None = None

    def fill(self, room: str) -> str:
        if room in self.overlay.stranded:
            return colours.tint(colours.ALERT)
        if self.heat is None:
            return self.overlay.fills.get(room, colours.FLOOR)
        plain = colours.VOID if self.overlay.fills.get(room) == colours.VOID else colours.FLOOR
        return self.heat.fills.get(room, plain)

    def shapes(self, sheet: Sheet) -> list[Shape]:
        return display_list(sheet, {room.id: self.fill(room.id) for room in sheet.rooms}, self.overlay.closed)


def paint_sheet(
    painter: QPainter, viewport: Viewport, sheet: Sheet, scene: PlanScene, with_labels: bool = True
) -> Iterator[None]:
    """It pauses often, so that a large sheet can be painted over several frames."""
    overlay = scene.overlay
    transform = viewport.transform(sheet.name)
    painter.setTransform(transform)
    shapes = scene.shapes(sheet)
    paint_shapes(painter, sheet, shapes, lambda shape: shape.layer in FLOOR_LAYERS)
    for colour, area in scene.heat.patches[sheet.name] if scene.heat else ():
        painter.fillPath(area_path(area), shade(colour))
    paint_shapes(painter, sheet, shapes, lambda shape: shape.layer not in FLOOR_LAYERS)
    paint_stranded(painter, sheet, scene)
    yield
    batches: dict[tuple[str, float, float], list[Floats]] = defaultdict(list)
    batches[colours.FAINT, 0.6, 1.0] += scene.arcs.get(sheet.name, [])
    batches[colours.ALERT, 1.0, 1.0] += [line for name, line in sheet.arcs.items() if name in overlay.closed]
    for colour, width, line in scene.heat.lines[sheet.name] if scene.heat else ():
        batches[colour, round(width), 1.0].append(line)
    for colour, lines in overlay.routes[sheet.name].items() if not scene.heat else ():
        batches[colour, 1.0 if sheet.nodes else ROUTE_PIXELS, ROUTE_OPACITY] += lines
    for (colour, width, opacity), lines in batches.items():
        painter.setOpacity(opacity)
        yield from paint_lines(painter, lines, pen(colour, width))
    painter.setOpacity(1.0)
    painter.resetTransform()
    _paint_nodes(painter, viewport, sheet, overlay)
    _paint_arrows(painter, viewport, sheet.name, overlay)
    if sheet.rooms and not scene.heat:
        _paint_route_arrows(painter, viewport, sheet.name, overlay)
    yield
    if with_labels:
        paint_labels(painter, viewport, sheet, scene)


def paint_labels(painter: QPainter, viewport: Viewport, sheet: Sheet, scene: PlanScene) -> None:
    overlay = scene.overlay
    painter.setFont(sized(painter.font(), round(float(np.clip(0.7 * viewport.scale, *LABEL_PIXELS)))))
    _paint_room_labels(painter, viewport, sheet, scene)
    side = float(np.clip(0.9 * viewport.scale, *SIGN_PIXELS))
    for item in sheet.equipment:
        centre = viewport.point(sheet.name, item.point)
        _sign(item.kind).render(painter, QRectF(centre.x() - side / 2, centre.y() - side / 2, side, side))
    for marker in overlay.markers[sheet.name] if viewport.scale >= LABELS_FROM_SCALE else ():
        if marker.label:
            painter.setPen(shade(colours.ALERT if marker.colour == colours.ALERT else colours.INK))
            painter.drawText(viewport.point(sheet.name, marker.point) + QPointF(11, 4), marker.label)
    for point, text in scene.heat.rings[sheet.name] if scene.heat else ():
        paint_ring(painter, viewport.point(sheet.name, point), text)
    for tag, box in tag_boxes(viewport, sheet, painter.font()):
        paint_tag(painter, box, tag, overlay.tag_colour(sheet, tag))
    if len(viewport.shown) > 1:
        painter.setFont(sized(painter.font(), 12, bold=True))
        painter.setPen(shade(colours.INK))
        painter.drawText(viewport.frame(sheet.name).topLeft() + QPointF(6, 2), sheet.name)


def paint_lines(painter: QPainter, lines: list[Floats], stroke: QPen) -> Iterator[None]:
    for first in range(0, len(lines), LINES_AT_ONCE):
        painter.strokePath(line_path(lines[first : first + LINES_AT_ONCE]), stroke)
        yield


def paint_shapes(
    painter: QPainter, sheet: Sheet, shapes: list[Shape], is_wanted: Callable[[Shape], bool] = lambda shape: True
) -> None:
    """Paint a sheet's display list, or some of it."""
    for shape, path in zip(shapes, paths_of(sheet).shapes, strict=True):
        if is_wanted(shape):
            width = 3.0 if shape.fill == shape.edge == colours.ALERT else 0.5 if shape.is_upright else 1.0
            painter.setPen(pen(shape.edge, width) if shape.edge else Qt.PenStyle.NoPen)
            painter.setBrush(shade(shape.fill) if shape.fill else Qt.BrushStyle.NoBrush)
            painter.drawPath(path)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def paint_stranded(painter: QPainter, sheet: Sheet, scene: PlanScene) -> None:
    """Hatch the rooms in which people are stranded, so that colour is not the only sign of it."""
    hatch = QBrush(shade(colours.ALERT), Qt.BrushStyle.BDiagPattern)
    hatch.setTransform(painter.transform().inverted()[0])
    for room in sheet.rooms:
        if room.id in scene.overlay.stranded:
            painter.fillPath(paths_of(sheet).by_id[room.id], hatch)


def paint_grid(painter: QPainter, viewport: Viewport, sheet: str, units: Units) -> None:
    step = round_length(GRID_PIXELS / viewport.scale / units.size("length")) * units.size("length") * viewport.scale
    origin = viewport.point(sheet, (0, 0))
    window = painter.window()
    for x in np.arange(origin.x() % step, window.width(), step).tolist():
        painter.fillRect(round(x), 0, 1, window.height(), shade(GRID))
    for y in np.arange(origin.y() % step, window.height(), step).tolist():
        painter.fillRect(0, round(y), window.width(), 1, shade(GRID))


def paint_ghost(painter: QPainter, viewport: Viewport, shown: str, below: Sheet) -> None:
    """The storey below, faintly, over the one shown."""
    painter.setTransform(viewport.transform(shown))
    painter.setOpacity(GHOST_OPACITY)
    paint_shapes(painter, below, display_list(below), lambda shape: shape.layer == "WALLS")
    painter.setPen(pen(colours.WALL, 1.0, Qt.PenStyle.DashLine))
    for name in (*below.stairs, *(room.id for room in below.rooms if below.walls.is_empty)):
        painter.drawPath(paths_of(below).by_id[name])
    painter.drawPath(line_path(below.arcs.values()))
    painter.setOpacity(1.0)
    painter.resetTransform()


def _paint_nodes(painter: QPainter, viewport: Viewport, sheet: Sheet, overlay: Overlay) -> None:
    if sheet.nodes and (viewport.scale >= NODES_FROM_SCALE or len(sheet.nodes) < LINES_AT_ONCE):
        window = QRectF(painter.window())
        for name, (point, _) in sheet.nodes.items():
            if window.contains(centre := viewport.point(sheet.name, point)):
                colour = colours.ALERT if name in overlay.closed else UNOCCUPIED_LABEL
                painter.fillRect(QRectF(centre.x() - 2, centre.y() - 2, 4, 4), shade(colour))


def _paint_arrows(painter: QPainter, viewport: Viewport, sheet: str, overlay: Overlay) -> None:
    painter.setPen(pen(PAPER))
    painter.setBrush(shade(colours.INK))
    for point, (dx, dy) in overlay.arrows[sheet][:LINES_AT_ONCE]:
        centre = viewport.point(sheet, point)
        ahead = QPointF(dx, -dy) * 6
        aside = QPointF(dy, dx) * 4.5
        painter.drawPolygon(QPolygonF([centre + ahead, centre - ahead * 0.7 + aside, centre - ahead * 0.7 - aside]))


def _paint_route_arrows(painter: QPainter, viewport: Viewport, sheet: str, overlay: Overlay) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    for colour, lines in overlay.routes[sheet].items():
        painter.setBrush(shade(colour))
        for spot in arrow_spots((viewport.to_screen(sheet, line) for line in lines), ARROW_SPACING, 1.5 * ARROW_PIXELS):
            painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in symbols.arrowhead(*spot, ARROW_PIXELS)]))


@cache
def _sign(kind: str) -> QSvgRenderer:
    symbols.put(svg := Svg(10, 10), symbols.EQUIPMENT_SIGNS[kind], (5, 5), 10)
    return QSvgRenderer(str(svg).encode())


def _paint_room_labels(painter: QPainter, viewport: Viewport, sheet: Sheet, scene: PlanScene) -> None:
    """As much of each as fits inside its room."""
    metrics = QFontMetricsF(painter.font())
    window = QRectF(painter.window())
    scale = viewport.scale
    width_of = cache(metrics.horizontalAdvance)
    line_height = metrics.height()
    captions = scene.heat.captions if scene.heat else {}
    for room in sheet.rooms:
        outline = paths_of(sheet).by_id[room.id]
        centre = viewport.point(sheet.name, room.anchor)
        size = outline.boundingRect().size() * scale
        for lines in (
            scene.overlay.wordings(room, captions.get(room.id, ""))
            if size.height() >= line_height and window.contains(centre)
            else ()
        ):
            width = max(map(width_of, lines)) + 2
            height = line_height * len(lines)
            if width > size.width() or height > size.height():
                continue
            x, y = room.anchor
            if outline.contains(QRectF(x - width / 2 / scale, y - height / 2 / scale, width / scale, height / scale)):
                ink = colours.INK if room.id in scene.overlay.captions else UNOCCUPIED_LABEL
                painter.setPen(shade(PAPER if QColor(scene.fill(room.id)).lightness() < 130 else ink))
                ground = shade(scene.fill(room.id))
                ground.setAlphaF(0.0 if scene.heat and scene.heat.patches[sheet.name] else LABEL_OPACITY)
                for number, line in enumerate(lines):
                    corner = centre + QPointF(-width_of(line) / 2, number * line_height - height / 2)
                    painter.fillRect(QRectF(corner, QSizeF(width_of(line), line_height)), ground)
                    painter.drawText(corner + QPointF(0, metrics.ascent()), line)
                break


def paint_ring(painter: QPainter, centre: QPointF, text: str) -> None:
    painter.setPen(pen(colours.ALERT, 2.5))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(centre, 11, 11)
    painter.setFont(sized(painter.font(), 11, bold=True))
    box = QRectF(centre + QPointF(13, -19), QFontMetricsF(painter.font()).size(0, f" {text} "))
    painter.fillRect(box, shade(PAPER))
    painter.drawText(box, CENTRED, text)


def tag_boxes(viewport: Viewport, sheet: Sheet, font: QFont) -> list[tuple[Tag, QRectF]]:
    """A label that would cover another steps further out."""
    metrics = QFontMetricsF(sized(font, 11, bold=True))
    placed = list[tuple[Tag, QRectF]]()
    for tag in sheet.tags:
        box = QRectF(0, 0, metrics.horizontalAdvance(tag.id) + 8, 16)
        dx, dy = tag.outwards
        step = QPointF(dx * (box.width() + 2), -dy * 18)
        box.moveCenter(viewport.point(sheet.name, tag.point) + QPointF(dx * (box.width() / 2 + 5), -dy * 13))
        for _ in range(2 if dx or dy else 0):
            if any(box.intersects(other) for _, other in placed):
                box.translate(step)
        placed.append((tag, box))
    return placed


def paint_tag(painter: QPainter, box: QRectF, tag: Tag, colour: str | None) -> None:
    painter.setPen(pen(PAPER))
    painter.setBrush(shade(colour or colours.FAINT))
    painter.drawRoundedRect(box, 3, 3)
    font = sized(painter.font(), 11, bold=True)
    font.setStrikeOut(colour is None)
    painter.save()
    painter.setFont(font)
    painter.drawText(box, CENTRED, tag.id)
    painter.restore()
