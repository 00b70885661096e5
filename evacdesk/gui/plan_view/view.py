"""The plan: one storey or all of them, with pan and zoom. The left button and the keys go to the tool in hand."""

from collections.abc import Iterator
from functools import partial
from typing import Protocol

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget
from shapely import Point
from shapely.geometry.base import BaseGeometry

from evacdesk.geometry.polygons import XY, Floats
from evacdesk.gui.plan_view import backdrop, bars, legends, picking
from evacdesk.gui.plan_view.aid_tokens import paint_tokens
from evacdesk.gui.plan_view.layer import CachedPicture
from evacdesk.gui.plan_view.people import paint_density, paint_people
from evacdesk.gui.plan_view.sketch import Sketch
from evacdesk.gui.plan_view.underlays import UnderlayPainter
from evacdesk.gui.plan_view.view_options import ViewOptions
from evacdesk.gui.plan_view.viewport import Viewport
from evacdesk.gui.state.clock import Clock
from evacdesk.gui.state.document import Document
from evacdesk.presentation import colours
from evacdesk.presentation.drawing.overlay import route_lines
from evacdesk.presentation.drawing.sheets import MARGIN, Bounds

CONTEXT = 5.0  # metres shown round something that is zoomed to
SCAN_UNDER_PLAN = 0.35  # of its strength while tracing, or its lettering would garble the rooms' labels
WHEEL_ZOOM = 1.0015  # per eighth of a degree
FOLLOWED_MARGIN = 0.25  # of the view, which a followed group may not come nearer to its edge than


def pull_towards_middle(at: Floats, view: QWidget) -> QPointF | None:
    """The pan that keeps a followed point clear of the view's edges."""
    size = np.array([view.width(), view.height()])
    by = np.clip(at, FOLLOWED_MARGIN * size, (1 - FOLLOWED_MARGIN) * size) - at
    return QPointF(*by.tolist()) if by.any() else None


class InputHandler(Protocol):
    """What the view tells its tools."""

    pans: bool

    def mouse(self, event: QMouseEvent) -> None: ...
    def key(self, event: QKeyEvent) -> bool: ...
    def leave(self) -> None: ...
    def paint(self, painter: QPainter) -> None: ...


class PlanView(QWidget):
    moved = Signal()
    """It was panned or zoomed."""

    def __init__(self, document: Document, clock: Clock, view_options: ViewOptions) -> None:
        super().__init__()
        self.setAccessibleName("Floor plan")
        self.setMinimumSize(320, 200)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.viewport = Viewport()
        self.layer = CachedPicture(self, self._paint_backdrop, self._paint_labels)
        self.hand: InputHandler | None = None
        self.document = document
        self.clock = clock
        self.view_options = view_options
        self._underlays = UnderlayPainter()
        self._selected: dict[str, tuple[list[BaseGeometry], list[Floats]]] = {}
        self._routes: dict[str, list[Floats]] | None = None
        self._grabbed: QPointF | None = None
        self._is_panning = False
        document.opened.connect(self.fit)
        for signal in (document.edited, document.storey_shown, view_options.changed):
            signal.connect(self._refresh)
        document.selected.connect(self._show_selection)
        document.marked.connect(self.update)
        clock.ticked.connect(self._tick)

    def fit(self) -> None:
        self.viewport.arrange(self._wanted(), self.document.sheets.bounds, self.size())
        self.layer.forget()

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        self.viewport.zoom(factor, about or QRectF(self.rect()).center())
        self.layer.moved()
        self.moved.emit()

    def pan(self, by: QPointF) -> None:
        self.viewport.pan(by)
        self.layer.moved()
        self.moved.emit()

    def bring_into_view(self, sheet: str, point: XY) -> None:
        window = QRectF(self.rect())
        if sheet in self.viewport.shown and not window.contains(position := self.viewport.point(sheet, point)):
            self.pan(window.center() - position)

    def zoom_to(self, sheet: str, bounds: Bounds) -> None:
        left, bottom, right, top = bounds
        scale = min(self.width() / (right - left + 2 * CONTEXT), self.height() / (top - bottom + 2 * CONTEXT))
        centre = self.viewport.point(sheet, ((left + right) / 2, (bottom + top) / 2))
        self.viewport.pan(QRectF(self.rect()).center() - centre)
        self.zoom(scale / self.viewport.scale)

    def pick(self, position: QPointF) -> str | None:
        return picking.pick(self.document, self.viewport, self.font(), position, self.clock.now)

    def place_at(self, position: QPointF) -> str | None:
        """What a hazard could be put on. An exit may be meant by its label."""
        if (picked := self.pick(position)) in self.document.project.names.exits:
            return picked
        spot = self.viewport.to_plan(position)
        return picking.place_at(self.document, *spot, self.viewport.scale) if spot else None

    def below(self) -> str | None:
        """The sheet that is shown faintly."""
        sheets = self.document.sheets
        shown = self.document.shown_storey
        if not self.view_options.shows_below or shown is None:
            return None
        return next((n for n in reversed(sheets.names[: sheets.names.index(shown)]) if n in sheets.in_use), None)

    def _wanted(self) -> list[str]:
        sheets = self.document.sheets
        shown = self.document.shown_storey
        return [shown] if shown else sheets.in_use or sheets.names

    def _refresh(self) -> None:
        """One storey stays where it is on the screen, whatever is drawn and whichever storey it is."""
        names = self._wanted()
        viewport = self.viewport
        self._show_selection()
        if len(names) == len(viewport.shown) == 1:
            viewport.swap(names[0], self.document.sheets.bounds)
        elif names[::-1] != viewport.shown or self.document.sheets.bounds != viewport.bounds:
            self.fit()
        self.layer.renew()

    def _show_selection(self) -> None:
        self._selected = {}
        self._routes = None
        self.update()

    def _tick(self) -> None:
        replay = self.document.replay
        move = self.view_options.followed
        if replay and move is not None and self.isVisible():
            sheet, point, _ = replay.leader_at(move, self.clock.now)
            if self.document.shown_storey:
                self.document.show_storey(sheet)
            is_adrift = sheet in self.viewport.shown and not self.viewport.is_fitted
            if is_adrift and (by := pull_towards_middle(self.viewport.to_screen(sheet, point), self)):
                self.pan(by)
        self.update()

    def _visible(self) -> list[str]:
        window = QRectF(self.rect())
        shown = self.viewport.shown
        return [name for name in shown if len(shown) == 1 or window.intersects(self.viewport.frame(name))]

    def _paint_backdrop(self, painter: QPainter) -> Iterator[None]:
        project = self.document.project
        sheets = self.document.sheets
        for name in self._visible():
            sheet = sheets[name]
            if project.imported and not project.imported.spaces and len(self.viewport.shown) == 1:
                backdrop.paint_grid(painter, self.viewport, name, self.document.units)
            yield
            yield from backdrop.paint_sheet(painter, self.viewport, sheet, self.view_options.scene, with_labels=False)
            if below := self.below():
                backdrop.paint_ghost(painter, self.viewport, name, sheets[below])
            for underlay in project.underlays:
                if project.building and project.building.storey_names[underlay.storey] == name:
                    strength = SCAN_UNDER_PLAN if self.document.result else 1.0
                    self._underlays.paint(painter, self.viewport, name, underlay, strength)

    def _paint_labels(self, painter: QPainter) -> None:
        for name in self._visible():
            backdrop.paint_labels(painter, self.viewport, self.document.sheets[name], self.view_options.scene)

    def paintEvent(self, event: QPaintEvent) -> None:
        document = self.document
        viewport = self.viewport
        replay = self.document.replay
        with QPainter(self) as painter:
            self.layer.draw(painter, viewport.placing())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            visible = self._visible()
            for name in visible:
                self.view_options.paint_hazards(painter, name, viewport.transform(name), self.clock.now)
            for name in visible if document.selection else ():
                self._paint_selection(Sketch(painter, viewport, name))
            for name in visible:
                lines = [mark.line for mark in document.failures.get(name, ())]
                Sketch(painter, viewport, name).lines(lines, colours.ALERT, 3.0)
            if replay and (self.view_options.shows_people or self.view_options.shows_density):
                self._paint_people(painter, visible)
            if replay:
                self._paint_bars(painter, [] if self.view_options.shows_people else visible)
            for name in visible:
                self.view_options.paint_dots(
                    painter, name, partial(viewport.to_screen, name), viewport.scale, self.clock.now
                )
            self.layer.draw_over(painter, viewport.placing())
            if replay and replay.aid:
                paint_tokens(painter, viewport, replay.aid.tokens_at(self.clock.now), visible)
            if self.hand:
                self.hand.paint(painter)
            legends.paint_scale_bar(painter, viewport.scale if document.sheets.to_scale else None, document.units)
            legends.paint_legends(painter, self.view_options.scales, document.units)
            if (heat := self.view_options.scene.heat) and heat.key:
                legends.paint_key(painter, heat.title, heat.key)

    def _paint_people(self, painter: QPainter, visible: list[str]) -> None:
        replay, overlay, options = self.document.replay, self.document.overlay, self.view_options
        assert replay
        moving = replay.people_at(self.clock.now, overlay.at_edge)
        for name in (name for name in visible if name in replay.floors):
            here = moving.floors == replay.floors.index(name)
            to_screen = partial(self.viewport.to_screen, name)
            if options.shows_density:
                in_rooms = overlay.crowds[name].at(self.clock.now)[0] if name in overlay.crowds else np.empty((0, 2))
                paint_density(painter, np.vstack([moving.points[here], in_rooms]), to_screen, self.viewport.scale)
            if options.shows_people:
                indices = options.palette.indices[moving.moves[here]]
                paint_people(painter, to_screen(moving.points[here]), options.palette, indices, self.viewport.scale)

    def _paint_bars(self, painter: QPainter, visible: list[str]) -> None:
        replay = self.document.replay
        assert replay
        moving = replay.bars_at(self.clock.now, self.document.overlay.at_edge)
        origins = [self.viewport.to_screen(n, (0, 0)) if n in visible else (np.nan, np.nan) for n in replay.floors]
        corners = np.array(origins)[moving.floors]
        flip = np.array([1, -1]) * self.viewport.scale
        ends = np.hstack([corners + moving.starts * flip, corners + moving.ends * flip])
        bars.paint_bars(
            painter,
            ends,
            moving.moves,
            moving.flows,
            replay=replay,
            palette=self.view_options.palette,
            scale=self.viewport.scale,
        )
        if (move := self.view_options.followed) is not None:
            sheet, point, _ = replay.leader_at(move, self.clock.now)
            if sheet in self.viewport.shown:
                Sketch(painter, self.viewport, sheet).handle(point, is_round=True, is_hot=True)

    def _paint_selection(self, sketch: Sketch) -> None:
        document = self.document
        if self._routes is None:
            self._routes = route_lines(document.result, document.selection) if document.result else {}
        if sketch.sheet not in self._selected:
            shapes = picking.shapes_on(document, sketch.sheet)
            chosen = [shapes[name] for name in document.selection & shapes.keys()]
            self._selected[sketch.sheet] = (chosen, self._routes.get(sketch.sheet, []))
        chosen, routes = self._selected[sketch.sheet]
        sketch.lines(routes if self.view_options.traces_selection else [], colours.INK, 2.5)
        for shape in chosen:
            is_tag = isinstance(shape, Point) and any(
                t.point == (shape.x, shape.y) for t in document.sheets[sketch.sheet].tags
            )
            sketch.shape(shape, width=2.5, wash=0.1, ring=20 if is_tag else 9)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A plan that was wholly in view stays so."""
        frame = self.viewport.frame(self.viewport.shown[0]) if len(self.viewport.shown) == 1 else QRectF()
        drawn = frame.adjusted(*(side * MARGIN * self.viewport.scale for side in (1, 1, -1, -1)))
        was_whole, is_whole = (QRectF(QPointF(), size).contains(drawn) for size in (event.oldSize(), event.size()))
        if self.viewport.is_fitted or (was_whole and not is_whole):
            self.viewport.arrange(self._wanted(), self.document.sheets.bounds, self.size())
        self.layer.renew()

    def hideEvent(self, event: QHideEvent) -> None:
        self.layer.renew()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.layer.forget()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(WHEEL_ZOOM ** event.angleDelta().y(), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or self.hand is None or self.hand.pans:
            self._grabbed = event.position()
            self._is_panning = False
        else:
            self.hand.mouse(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is not None:
            moved = event.position() - self._grabbed
            if self._is_panning or moved.manhattanLength() >= QApplication.startDragDistance():
                self._grabbed = event.position()
                self._is_panning = True
                self.pan(moved)
        elif self.hand:
            self.hand.mouse(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_panning = self._is_panning
        self._grabbed = None
        self._is_panning = False
        if self.hand and not was_panning:
            self.hand.mouse(event)

    def leaveEvent(self, event: QEvent) -> None:
        if self.hand:
            self.hand.leave()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not (self.hand and self.hand.key(event)):
            super().keyPressEvent(event)
