"""Add walls, obstacles, refuges, assembly points and fire equipment."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from evacdesk.editing.applying import added, building_of, fresh_ids
from evacdesk.geometry.polygons import XY, Area, grow, only_area
from evacdesk.model.building import PARTITION, STEP, AssemblyPoint, Building, Equipment, Refuge, Wall
from evacdesk.model.project import Project
from evacdesk.support.errors import InputError

LEAST_SIDE = 0.02


def floor_height(building: Building, storey: str, place: Area | None = None) -> float:
    """Rooms may lie above or below their storey's own elevation: that of the nearest, or else the largest."""
    rooms = [space for space in building.spaces if space.storey == storey]
    if not rooms:
        return building.storey_by_id[storey].elevation
    outlines = [space.outline for space in rooms]
    ranking = -shapely.area(outlines) if place is None else shapely.distance(outlines, place)
    return rooms[int(ranking.argmin())].elevation


def outline_of(corners: Sequence[XY], what: str) -> Area:
    if len(set(corners)) < 3:
        raise InputError(f"{what} needs at least three corners")
    outline = shapely.remove_repeated_points(shapely.Polygon(corners))
    if outline.convex_hull.area < LEAST_SIDE**2:
        raise InputError(f"{what} would have no area")
    if not outline.is_valid:
        raise InputError(f"the outline of {what} would cross itself")
    return outline


def add_obstacle(project: Project, storey: str, corners: Sequence[XY]) -> Project:
    outline = outline_of(corners, "the obstacle")
    height = floor_height(building_of(project), storey, outline)
    return added(project, walls=[Wall(next(fresh_ids(project, "W")), storey, height, outline, "obstacle")])


def add_wall(project: Project, storey: str, points: Sequence[XY]) -> Project:
    if len(points) < 2 or (line := shapely.LineString(points)).length < LEAST_SIDE:
        raise InputError("a wall needs two different ends")
    height = floor_height(building_of(project), storey, line)
    return added(project, walls=[Wall(next(fresh_ids(project, "W")), storey, height, grow(line, PARTITION / 2))])


def cut_walls(walls: tuple[Wall, ...], elevation: float, gap: Area) -> tuple[Wall, ...]:
    """Columns and obstacles stay."""
    kept = []
    for wall, is_hit in zip(walls, shapely.intersects([w.outline for w in walls], gap), strict=True):
        if is_hit and abs(wall.elevation - elevation) <= STEP and wall.kind != "column" and not wall.stands_free:
            rest = only_area(wall.outline.difference(gap), 1e-4)
            if rest.is_empty:
                continue
            wall = replace(wall, outline=rest) if rest.area < wall.outline.area - 1e-4 else wall
        kept.append(wall)
    return tuple(kept)


def add_refuge(project: Project, storey: str, point: XY, holds: int) -> Project:
    room = building_of(project).space_at(storey, point)
    if room is None:
        raise InputError("a refuge must be inside a room")
    return added(project, refuges=[Refuge(next(fresh_ids(project, "RF")), storey, room.elevation, point, holds)])


def add_assembly_point(project: Project, storey: str, point: XY) -> Project:
    room = building_of(project).space_at(storey, point)
    if room and project.use_key(room) != "outdoor":
        raise InputError(f"an assembly point must be outside, but this spot is in {room.label}")
    return added(project, assembly_points=[AssemblyPoint(next(fresh_ids(project, "AP")), storey, point)])


def add_equipment(project: Project, storey: str, point: XY, kind: str) -> Project:
    return added(project, equipment=[Equipment(next(fresh_ids(project, "FE")), storey, point, kind)])
