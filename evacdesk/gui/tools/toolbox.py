"""The tools, and which of them is in hand. It turns the view's events into what a tool understands."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter

from evacdesk.editing.bare_network import GraphClipping
from evacdesk.editing.scan_tracing import lines_of
from evacdesk.gui.plan_view import legends
from evacdesk.gui.plan_view.sketch import Sketch
from evacdesk.gui.plan_view.view import PlanView
from evacdesk.gui.tools import flights, points, shapes, typed
from evacdesk.gui.tools.hazard import HazardTool
from evacdesk.gui.tools.options import OptionStrip
from evacdesk.gui.tools.select import PanTool, PasteTool, SelectTool
from evacdesk.gui.tools.snapping import SNAP_PIXELS, Snap, snap
from evacdesk.gui.tools.tool import Pointer, Tool
from evacdesk.support.errors import InputError

TOOLS: tuple[tuple[type[Tool], ...], ...] = (
    (SelectTool, PanTool),
    (
        shapes.RectangleTool,
        shapes.PolygonTool,
        points.FillRoomTool,
        shapes.SplitTool,
        shapes.WallTool,
        shapes.ObstacleTool,
        shapes.SeatsTool,
        shapes.CompartmentTool,
    ),
    (
        points.DoorTool,
        points.ExitTool,
        flights.StairTool,
        flights.RampTool,
        flights.OutsideStairTool,
        points.NodeTool,
        points.ArcTool,
    ),
    (
        points.GroupTool,
        points.RefugeTool,
        points.AssemblyTool,
        points.EquipmentTool,
        shapes.AlarmZoneTool,
        HazardTool,
        shapes.MeasureTool,
    ),
)
"""In the groups in which the menu and the tool bar show them."""

NUDGE = 0.1
PAN_PIXELS = 60
_Key = Qt.Key
_Held = Qt.KeyboardModifier
ARROWS = {_Key.Key_Left: (-1, 0), _Key.Key_Right: (1, 0), _Key.Key_Up: (0, 1), _Key.Key_Down: (0, -1)}


class Toolbox(QObject):
    chosen = Signal()
    hinted = Signal(str)

    def __init__(self, view: PlanView) -> None:
        super().__init__(view)
        self._view = view
        self._document = view.document
        view.hand = self
        self.paster = PasteTool(view)
        self.all = {kind.key: kind(view) for group in TOOLS for kind in group} | {self.paster.key: self.paster}
        self.all["rectangle"].values = self.all[
            "polygon"
        ].values  # the use belongs to the next room, whatever its shape
        self.current = self.all["select"]
        self.pans = False
        self.snaps = True
        self._snap: Snap | None = None
        self.options = OptionStrip()
        self.options.dimension.returnPressed.connect(self._enter)
        self.options.dimension.left.connect(view.setFocus)
        self._document.opened.connect(self._start_afresh)
        self._document.storey_shown.connect(self._follow_storey)
        self._document.edited.connect(self._follow_storey)
        self._document.planned.connect(partial(self.choose, "select", False))

    def is_usable(self, key: str) -> bool:
        kind = "building" if self._document.project.building else "network"
        return self._document.case is not None and kind in self.all[key].works_on

    def choose(self, key: str, takes_focus: bool = True) -> None:
        document = self._document
        self.current.cancel()
        if self.current.overlay != self.all[key].overlay:
            self._view.view_options.set(heat=self.all[key].overlay)
        self.current = self.all[key]
        self.pans = key == "pan"
        self._snap = None
        self.current.pointer = None
        if self.current.needs_one_storey and document.shown_storey is None:
            document.show_storey((document.sheets.with_exits or document.sheets.in_use or document.sheets.names)[0])
        shape = Qt.CursorShape
        self._view.setCursor({"select": shape.ArrowCursor, "pan": shape.OpenHandCursor}.get(key, shape.CrossCursor))
        if takes_focus:
            self._view.setFocus()
        self.options.show_tool(self.current)
        self.hinted.emit(self.current.hint)
        self.chosen.emit()
        self._view.update()

    def escape(self) -> None:
        """First what is under way, then the tool, then the selection."""
        if self.current.cancel():
            self._view.update()
        elif self.current.key != "select":
            self.choose("select")
        else:
            self._document.select(())

    def copy(self) -> bool:
        return self._guarded(self.paster.take)

    def mouse(self, event: QMouseEvent) -> None:
        tool = self.current
        kind = event.type()
        if (pointer := self._pointer(event)) is None:
            if kind == QEvent.Type.MouseButtonRelease and not tool.cancel():
                self._document.select(())
            return
        tool.pointer = pointer
        if kind == QEvent.Type.MouseMove:
            self._guarded(partial(tool.move, pointer))
        elif event.button() == Qt.MouseButton.RightButton:
            self._guarded(tool.finish if tool is not self.paster else self.escape)
        elif event.button() == Qt.MouseButton.LeftButton:
            self.options.commit()
            act = {QEvent.Type.MouseButtonPress: tool.press, QEvent.Type.MouseButtonRelease: tool.release}
            self._guarded(partial(act.get(kind, tool.double_click), pointer))

    def key(self, event: QKeyEvent) -> bool:
        key = _Key(event.key())
        tool = self.current
        if key in (_Key.Key_Return, _Key.Key_Enter):
            self._guarded(tool.finish)
        elif key == _Key.Key_Backspace:
            self._guarded(tool.step_back)
        elif key in ARROWS:
            self._arrow(*ARROWS[key], is_large=bool(event.modifiers() & _Held.ShiftModifier))
        elif event.text() and event.text() in typed.FIRST_CHARACTERS:
            self.options.dimension.setFocus()
            self.options.dimension.setText(event.text())
        else:
            return False
        return True

    def leave(self) -> None:
        self._snap = None
        if not self.current.anchors():
            self.current.pointer = None
        self._view.update()

    def paint(self, painter: QPainter) -> None:
        pointer = self.current.pointer
        shown = self._view.viewport.shown
        sketch = Sketch(painter, self._view.viewport, pointer.sheet if pointer and pointer.sheet in shown else shown[0])
        if self._snap and self.current.snaps:
            for point in self._snap.guides:
                sketch.guide(point, self._snap.point)
            sketch.handle(self._snap.point, not self._snap.is_on_part, is_hot=self._snap.is_on_part)
        self.current.paint(sketch)
        if pointer and self.current.hint and self._document.sheets.to_scale:
            legends.paint_position(painter, pointer.point, self._document.units)

    def _pointer(self, event: QMouseEvent) -> Pointer | None:
        view = self._view
        tool = self.current
        if (found := view.viewport.to_plan(event.position())) is None:
            return None
        (sheet, raw) = found
        (dx, dy) = tool.offset()
        self._snap = None
        point = (raw[0] + dx, raw[1] + dy)
        if self.snaps and tool.snaps and not event.modifiers() & _Held.AltModifier:
            sheets = [self._document.sheets[name] for name in (sheet, view.below()) if name]
            self._snap = snap(point, sheets, tool.anchors(), view.viewport.scale, self._document.units)
            if tool.underlay and not self._snap.is_on_part and not self._snap.guides:
                on_line = lines_of(tool.underlay).snapped(point, SNAP_PIXELS / view.viewport.scale)
                self._snap = Snap(on_line, True) if on_line else self._snap
        adds = bool(event.modifiers() & (_Held.ControlModifier | _Held.ShiftModifier))
        return Pointer(sheet, raw, self._snap.point if self._snap else point, event.position(), adds)

    def _arrow(self, dx: int, dy: int, is_large: bool) -> None:
        """It nudges the selection, or else pans."""
        if isinstance(self.current, SelectTool) and self._document.selection:
            step = NUDGE * (10 if is_large else 1)
            self.current.shift((dx * step, dy * step))
        else:
            self._view.pan(QPointF(-dx, dy) * PAN_PIXELS)

    def _enter(self) -> None:
        text = self.options.dimension.text()
        self.options.dimension.clear()
        self._view.setFocus()
        if text.strip():
            self._guarded(partial(self.current.enter, text))

    def _guarded(self, act: Callable[[], object]) -> bool:
        try:
            act()
        except InputError as error:
            self._document.refuse(error)
            return False
        finally:
            self._view.update()
        if self.current.is_spent:
            self.current.is_spent = False
            self.choose("select")
        return True

    def _start_afresh(self) -> None:
        building = self._document.project.building
        if isinstance(self.paster.clipping, GraphClipping) != (building is None):
            self.paster.clipping = None
        self.choose("rectangle" if building and not building.spaces else "select")

    def _follow_storey(self) -> None:
        if self.current.needs_one_storey and self._document.shown_storey is None:
            self.choose("select", takes_focus=False)
