"""The tools that put something down with one click: doors, exits, refuges, equipment, groups and nodes."""

import math
from abc import ABC, abstractmethod
from contextlib import suppress
from typing import ClassVar, get_args

import shapely

from evacdesk.editing import bare_network, doors, rooms, settings, walls
from evacdesk.editing.scan_tracing import lines_of
from evacdesk.geometry.polygons import XY
from evacdesk.gui.plan_view.picking import PICK_PIXELS
from evacdesk.gui.plan_view.sketch import Sketch
from evacdesk.gui.state.document import Change
from evacdesk.gui.tools import typed
from evacdesk.gui.tools.shapes import PolygonTool
from evacdesk.gui.tools.tool import Option, Pointer, Tool
from evacdesk.gui.widgets.fields import COUNT, LENGTH
from evacdesk.model.assumptions import DEFAULT_PROFILE
from evacdesk.model.building import EQUIPMENT
from evacdesk.model.network import NodeKind
from evacdesk.model.project import Project
from evacdesk.routing.node_positions import ONLY_FLOOR
from evacdesk.support.errors import InputError


class _SpotTool(Tool, ABC):
    @abstractmethod
    def change(self, pointer: Pointer) -> Change: ...

    def press(self, pointer: Pointer) -> None:
        self.document.add(self.title.lower(), self.change(pointer))


def _node_at(tool: Tool, pointer: Pointer) -> str:
    nodes = tool.document.sheets[pointer.sheet].nodes
    distance, name = min(
        ((math.dist(at, pointer.raw), name) for name, (at, _) in nodes.items()), default=(math.inf, "")
    )
    if distance > 2 * PICK_PIXELS / tool.view.viewport.scale:
        raise InputError("there is no node there. Click on one")
    return name


class DoorTool(_SpotTool):
    key = "door"
    title = "Door"
    shortcut = "D"
    hint = "Click on a wall to put a door in it. The width is that of the opening in the wall."
    options: ClassVar[tuple[Option, ...]] = (
        Option("width", "Width", 1.0, LENGTH),
        Option("kind", "Kind", "hinged", lambda _: doors.KINDS),
    )

    @property
    def snaps(self) -> bool:
        return False

    def _spot(self, pointer: Pointer) -> XY:
        """Zoomed out, a wall that is a few pixels away is still meant."""
        spot = shapely.Point(pointer.raw)
        walls = self.document.sheets[pointer.sheet].walls
        if walls and doors.WALL_REACH < walls.distance(spot) <= 2 * PICK_PIXELS / self.view.viewport.scale:
            x, y = shapely.shortest_line(walls, spot).coords[0]
            return x, y
        return pointer.raw

    def change(self, pointer: Pointer) -> Change:
        return lambda project, _: doors.add_door(project, self.storey, self._spot(pointer), **self.values)

    def paint(self, sketch: Sketch) -> None:
        if self.pointer:
            with suppress(InputError):
                door = doors.new_door(
                    self.document.project, self.storey, self._spot(self.pointer), self.values["width"]
                )
                sketch.shape(door.passage(3 / self.view.viewport.scale), wash=0.5)


class ExitTool(DoorTool):
    key = "exit"
    title = "Exit"
    shortcut = "E"
    hint = "Click on an outer wall to put an exit in it. One above the ground needs an outside stair."
    options = (Option("width", "Width", 1.5, LENGTH),)

    def change(self, pointer: Pointer) -> Change:
        return lambda project, _: doors.add_exit(project, self.storey, self._spot(pointer), self.values["width"])


class FillRoomTool(_SpotTool):
    key = "bucket"
    title = "Room from the scan"
    shortcut = "B"
    hint = "Click inside a room of the scanned plan to trace it. Then put in its doors."
    options = PolygonTool.options

    @property
    def snaps(self) -> bool:
        return False

    def change(self, pointer: Pointer) -> Change:
        if (underlay := self.underlay) is None:
            raise InputError("this storey has no scan under it. Add one with Storey > Add a scan")
        corners = shapely.get_coordinates(lines_of(underlay).room_at(pointer.raw))[:-1].round(3).tolist()
        return lambda project, _: rooms.add_room(project, self.storey, list(map(tuple, corners)), self.values["use"])


class RefugeTool(_SpotTool):
    key = "refuge"
    title = "Refuge"
    shortcut = "F"
    hint = "Click in a room to mark a refuge, where people who have no step-free way out wait for help."
    options = (Option("holds", "Places", 1, COUNT),)

    def change(self, pointer: Pointer) -> Change:
        return lambda project, _: walls.add_refuge(project, self.storey, pointer.point, self.values["holds"])


class AssemblyTool(_SpotTool):
    key = "assembly"
    title = "Assembly point"
    shortcut = "A"
    hint = "Click outside to mark an assembly point. The report counts each exit's people at the nearest one."

    def change(self, pointer: Pointer) -> Change:
        return lambda project, _: walls.add_assembly_point(project, self.storey, pointer.point)


class EquipmentTool(_SpotTool):
    key = "equipment"
    title = "Fire equipment"
    shortcut = "Q"
    hint = "Choose the kind above, and click where it hangs. It is shown on the wall plans."
    options = (Option("kind", "Kind", "extinguisher", lambda _: {label: key for key, label in EQUIPMENT.items()}),)

    def change(self, pointer: Pointer) -> Change:
        return lambda project, _: walls.add_equipment(project, self.storey, pointer.point, self.values["kind"])


def _profiles(project: Project) -> dict[str, str]:
    return {profile.label: key for key, profile in project.assumptions.profiles.items()}


class GroupTool(_SpotTool):
    key = "group"
    title = "Group"
    shortcut = "G"
    works_on = ("building", "network")
    hint = "Click where a group starts. It comes on top of the room's own people, which you set by selecting the room."
    options = (Option("size", "People", 10, COUNT), Option("profile", "Profile", DEFAULT_PROFILE, _profiles))

    @property
    def snaps(self) -> bool:
        return False

    def change(self, pointer: Pointer) -> Change:
        return lambda project, scenario: settings.place_group(
            project,
            scenario,
            (self.storey, pointer.raw) if project.building else _node_at(self, pointer),
            **self.values,
        )


class NodeTool(_SpotTool):
    key = "node"
    title = "Node"
    shortcut = "N"
    works_on = ("network",)
    hint = "Click to add a node. Then join it to others with the Arc tool."
    options = (Option("kind", "Kind", "junction", lambda _: {kind.capitalize(): kind for kind in get_args(NodeKind)}),)

    def change(self, pointer: Pointer) -> Change:
        if not self.document.sheets.to_scale:
            self.document.announced.emit(
                "This network has no coordinates, so the diagram chooses where a node is shown."
            )
        floor = None if pointer.sheet == ONLY_FLOOR else pointer.sheet
        return lambda project, _: bare_network.add_node(project, floor, pointer.point, self.values["kind"])


class ArcTool(Tool):
    key = "arc"
    title = "Arc"
    shortcut = "L"
    works_on = ("network",)
    needs_one_storey = False
    hint = (
        "Click one node and then another; you may change storey in between. The length is the straight distance, "
        "unless you type one before the second click."
    )
    options = (Option("width", "Width", 2.0, LENGTH),)
    _tail: str | None = None
    _length: float | None = None

    def press(self, pointer: Pointer) -> None:
        node = _node_at(self, pointer)
        if self._tail in (None, node) or self._tail not in self.document.project.names.places:
            self._tail = node
            return
        ends = (self._tail, node)
        length = self._length
        self.cancel()
        self.document.add("arc", lambda project, _: bare_network.add_arc(project, *ends, self.values["width"], length))

    def enter(self, text: str) -> None:
        if typed.is_position(text):
            super().enter(text)
        else:
            self._length = self.document.units.read_length(text)

    def cancel(self) -> bool:
        had = self._tail is not None
        self._tail = None
        self._length = None
        return had

    def paint(self, sketch: Sketch) -> None:
        if self._tail and self.pointer:
            if start := self.document.sheets[sketch.sheet].nodes.get(self._tail):
                sketch.lines([[start[0], self.pointer.point]])
            length = f", {self.document.units.show(self._length)}" if self._length else ""
            sketch.label(self.pointer.point, f"From {self._tail}{length}")
