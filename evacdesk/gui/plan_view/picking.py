"""What lies under the mouse, or in a box."""

from typing import Any

import numpy as np
import shapely
from PySide6.QtCore import QPointF
from PySide6.QtGui import QFont
from shapely.geometry.base import BaseGeometry

from evacdesk.geometry.polygons import XY, segments
from evacdesk.gui.plan_view.backdrop import tag_boxes
from evacdesk.gui.plan_view.viewport import Viewport
from evacdesk.gui.state.document import Document
from evacdesk.presentation.tables import holder

PICK_PIXELS = 6


def shapes_on(document: Document, name: str) -> dict[str, BaseGeometry]:
    """All that can be selected on a sheet, the most likely meant first."""
    sheet = document.sheets[name]
    building = document.project.building
    exits = {exit_.door: exit_.id for exit_ in building.exits} if building else {}
    storeys = building.storey_names if building else {}
    points = {g.id: g.point for g in document.scenario.placed if g.point and storeys[g.storey or ""] == name}
    points |= {tag.id: tag.point for tag in (*sheet.refuges, *sheet.assembly_points)}
    points |= {item.id: item.point for item in sheet.equipment}
    if building is None:
        points |= {marker.holder: marker.point for marker in document.overlay.markers[name]}
        points |= {key: point for key, (point, _) in sheet.nodes.items() if key not in points}
    spots: Any = shapely.points(np.reshape(list(points.values()), (-1, 2)))
    shapes: dict[str, BaseGeometry] = dict(zip(points, spots, strict=True))
    if sheet.arcs:
        owners = np.repeat(np.arange(len(sheet.arcs)), [len(line) for line in sheet.arcs.values()])
        lines: Any = shapely.linestrings(np.vstack(list(sheet.arcs.values())), indices=owners)
        shapes |= zip(sheet.arcs, lines, strict=True)
    shapes |= {exits.get(key, key): area for key, area in sheet.doors.items()}
    shapes |= {key: area for key, area in sheet.stairs.items() if building and key in building.flight_by_id}
    shapes |= sheet.barriers | sheet.seat_blocks
    return shapes | {room.id: room.outline for room in sorted(sheet.rooms, key=lambda room: room.outline.area)}


def pick(document: Document, viewport: Viewport, font: QFont, position: QPointF, time: float) -> str | None:
    """A label, a point, a door, a moving bar, a flight, a wall or a room, in that order."""
    for name in viewport.shown:
        if viewport.frame(name).adjusted(-60, -60, 60, 60).contains(position):
            for tag, box in tag_boxes(viewport, document.sheets[name], font):
                if box.contains(position):
                    return tag.id
    if (found := viewport.to_plan(position)) is None:
        return None
    shapes = shapes_on(document, found[0])
    reach = PICK_PIXELS / viewport.scale
    distances = shapely.distance(np.array(list(shapes.values()), object), shapely.Point(found[1])).tolist()
    near = [(distance, key) for key, distance in zip(shapes, distances, strict=True) if distance <= reach]
    building = document.project.building
    doors = building.door_by_id.keys() | building.exit_by_id.keys() if building else set()
    points = [(distance, key) for distance, key in near if isinstance(shapes[key], shapely.Point)]
    if small := points or [(distance, key) for distance, key in near if key in doors and distance <= reach / 2]:
        return min(small, key=lambda pair: round(pair[0], 6))[1]
    if group := _bar_at(document, *found, reach / 2, time):
        return group
    under = next((key for distance, key in near if distance == 0), None)
    return under or min(near, default=(0, None))[1]


def place_at(document: Document, sheet: str, point: XY, scale: float) -> str | None:
    """What a hazard could be put on. Small things come before the rooms that they are in."""
    project = document.project
    spot = shapely.Point(point)
    reach = PICK_PIXELS / scale
    shapes = {name: shape for name, shape in shapes_on(document, sheet).items() if name in project.hazard_places}
    distances = dict(zip(shapes, shapely.distance(np.array(list(shapes.values()), object), spot).tolist(), strict=True))
    rooms = project.building.space_by_id if project.building else {}
    near = [name for name, distance in distances.items() if distance <= (0 if name in rooms else reach)]
    return min(near, key=lambda n: (n in rooms, shapes[n].geom_type != "Point", distances[n]), default=None)


def _bar_at(document: Document, sheet: str, point: XY, reach: float, time: float) -> str | None:
    replay = document.replay
    result = document.result
    if replay is None or result is None or sheet not in replay.floors:
        return None
    bars = replay.bars_at(time, document.overlay.at_edge)
    here = np.flatnonzero(bars.floors == replay.floors.index(sheet))
    distances = shapely.distance(segments(bars.starts[here], bars.ends[here]), shapely.Point(point))
    if distances.min(initial=np.inf) > reach:
        return None
    return holder(result.metrics.journeys[bars.moves[here[np.argmin(distances)]]].group)


def in_box(document: Document, sheet: str, start: XY, end: XY) -> set[str]:
    """As in CAD: dragged to the right, what lies wholly inside; to the left, whatever it touches but walls."""
    shapes = shapes_on(document, sheet)
    box = shapely.box(*start, *end)
    parts = np.array(list(shapes.values()), object)
    inside = shapely.covers(box, parts)
    touched = shapely.intersects(box, parts) & (end[0] < start[0])
    walls = document.sheets[sheet].barriers
    return {
        key for key, whole, part in zip(shapes, inside, touched, strict=True) if whole or (part and key not in walls)
    }
