"""A storey as a list of shapes, in the order in which they are painted.

The plan view, both 3D views, the report, the notices, the video, the web page and the DXF all draw this list. A new
symbol is a line in `_fabric`, and none of them needs to change.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from evacdesk.geometry.polygons import NOTHING, Area, Floats
from evacdesk.presentation import colours
from evacdesk.presentation.drawing.sheets import Sheet

DOOR_EDGE = "#a88d58"
FLOOR_LAYERS = ("FLOOR", "ROOMS")  # a map's colours lie over these, and under the rest


@dataclass(frozen=True, eq=False)
class Shape:
    """An area, or some lines, in metres."""

    layer: str
    """It is also the name of the layer in a DXF file."""
    area: Area = NOTHING
    lines: Sequence[Floats] = ()
    fill: str = ""
    edge: str | None = None
    """The colour of the lines, and of the area's outline."""
    id: str = ""
    """The room, door or part of a stair that it shows."""
    is_upright: bool = False
    """The 3D views raise it from the floor."""


_FABRIC: WeakKeyDictionary[Sheet, list[Shape]] = WeakKeyDictionary()


def display_list(sheet: Sheet, fills: Mapping[str, str] | None = None, closed: Collection[str] = ()) -> list[Shape]:
    """List a storey's shapes, with `fills` by room, and the doors and stairs in `closed` marked.

    The colours never change the order or the geometry, so a back end may keep what it makes of each shape.
    """
    if sheet not in _FABRIC:
        _FABRIC[sheet] = [shape for shape in _fabric(sheet) if shape.lines or not shape.area.is_empty]
    return [_coloured(shape, fills or {}, closed) for shape in _FABRIC[sheet]]


def _fabric(sheet: Sheet) -> list[Shape]:
    rooms = sorted(sheet.rooms, key=lambda room: -room.outline.area)  # one may lie within another
    return [
        Shape("FLOOR", sheet.floor, fill=colours.FLOOR),
        *(Shape("ROOMS", room.outline, fill=colours.FLOOR, edge=colours.VOID, id=room.id) for room in rooms),
        Shape("VOIDS", sheet.voids, fill=colours.VOID),
        *(Shape("STAIRS", area, fill=colours.STAIR, edge=colours.FAINT, id=id_) for id_, area in sheet.stairs.items()),
        Shape("STAIRS", lines=sheet.treads, edge=colours.FAINT),
        *(Shape("DOORS", area, fill=colours.DOOR, edge=DOOR_EDGE, id=id_) for id_, area in sheet.doors.items()),
        Shape("DOORS", lines=sheet.swings, edge=DOOR_EDGE),
        Shape("SEATS", sheet.seats, fill=colours.OBSTACLE),
        Shape("OBSTACLES", sheet.obstacles, fill=colours.OBSTACLE, is_upright=True),
        # Outlined too, or a thin partition would fade away at a small scale.
        Shape("WALLS", sheet.walls, fill=colours.WALL, edge=colours.WALL, is_upright=True),
        Shape("FIRE-RESISTING", sheet.fire_resisting, fill=colours.FIRE_RESISTING, edge=colours.FIRE_RESISTING),
        Shape("NETWORK", lines=[] if sheet.is_tangled else list(sheet.arcs.values()), edge=colours.FAINT),
    ]


def _coloured(shape: Shape, fills: Mapping[str, str], closed: Collection[str]) -> Shape:
    if shape.layer == "ROOMS":
        return replace(shape, fill=fills[shape.id]) if shape.id in fills else shape
    if shape.id in closed:
        fill = colours.ALERT if shape.layer == "DOORS" else colours.tint(colours.ALERT)
        return replace(shape, fill=fill, edge=colours.ALERT)
    return shape
