"""Moving and deleting a selection of a building's parts."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import shapely
import shapely.affinity

from evacdesk.editing import doors
from evacdesk.editing.applying import building_of, redraw
from evacdesk.editing.rooms import SLIVER
from evacdesk.editing.stairs import check_clear
from evacdesk.geometry.polygons import XY, grow
from evacdesk.model.building import (
    AssemblyPoint,
    Building,
    Door,
    Equipment,
    Flight,
    Footprint,
    Refuge,
    SeatBlock,
    Space,
)
from evacdesk.model.geometry_checks import near
from evacdesk.model.project import Project
from evacdesk.model.scenario import PlacedGroup
from evacdesk.model.user_drawing import BUILDING_KINDS
from evacdesk.support.errors import InputError

KINDS = BUILDING_KINDS[1:]


def with_contents(project: Project, names: Collection[str]) -> set[str]:
    """A room brings its doors and what stands in it; a door its exit; an exit its door."""
    building = building_of(project)
    found = set(names)
    groups = [group for scenario in project.scenarios for group in scenario.placed]
    for room in (space for space in building.spaces if space.id in names):
        inside = grow(room.outline, SLIVER)
        beside = doors.doors_at(building, room.elevation, room.outline)
        found |= {door.id for door in beside if doors.owner(building, door) is room}
        found |= {
            p.id
            for p in near((*building.walls, *building.voids, *building.seat_blocks), room.elevation, inside)
            if inside.contains(p.outline)
        }
        points: list[Refuge | Equipment | PlacedGroup] = [*building.refuges, *building.equipment, *groups]
        found |= {
            p.id for p in points if p.storey == room.storey and p.point and inside.contains(shapely.Point(p.point))
        }
    return found | {name for e in building.exits if e.id in found or e.door in found for name in (e.id, e.door)}


def shifted(part: Any, by: XY) -> Any:
    def point(old: XY) -> XY:
        return old[0] + by[0], old[1] + by[1]

    if isinstance(part, SeatBlock):
        part = replace(part, rows=tuple(tuple(map(point, row)) for row in part.rows))
    if isinstance(part, Footprint):
        return replace(part, outline=shapely.affinity.translate(part.outline, *by))
    if isinstance(part, Door):
        return replace(part, start=point(part.start), end=point(part.end))
    if isinstance(part, Flight):
        path = tuple((*point((x, y)), z) for x, y, z in part.path)
        return replace(part, outline=shapely.affinity.translate(part.outline, *by), path=path)
    if isinstance(part, Refuge | AssemblyPoint | Equipment | PlacedGroup) and part.point:
        return replace(part, point=point(part.point))
    return part


def move(project: Project, scenario_name: str, names: Collection[str], by: XY) -> Project:
    """A door that is moved on its own goes into the nearest wall."""
    building = building_of(project)
    moving = with_contents(project, names) - {flight.id for flight in building.flights if flight.assumed}
    edited = replace(
        building,
        **{kind: tuple(shifted(p, by) if p.id in moving else p for p in getattr(building, kind)) for kind in KINDS},
    )
    rooms = [space for space in edited.spaces if space.id in moving]
    if rooms and not any(wall.id in names for wall in building.walls):
        edited = replace(edited, spaces=tuple(replace(s, walled=True) if s.id in moving else s for s in edited.spaces))
    check_apart(edited, rooms, building)
    carried = with_contents(project, [room.id for room in rooms])
    is_whole_wall_moved = any(wall.id in names for wall in building.walls)
    for door in (door for door in edited.doors if door.id in moving - carried and not is_whole_wall_moved):
        edited = doors.with_door(edited, doors.seated(edited, door, door.centre, door.width))
    for flight in (flight for flight in edited.flights if flight.id in moving):
        check_clear(edited, flight)
    scenarios = []
    for scenario in project.scenarios:
        own = moving if scenario.name == scenario_name else carried
        placed = tuple(shifted(group, by) if group.id in own else group for group in scenario.placed)
        scenarios.append(replace(scenario, placed=placed))
        check_on_floor(edited, [group for group in placed if group.id in own])
    check_on_floor(edited, [refuge for refuge in edited.refuges if refuge.id in moving])
    return redraw(project, edited, tuple(scenarios))


def check_apart(building: Building, rooms: list[Space], before: Building) -> None:
    """Rooms that overlapped when they were imported may go on doing so."""
    own = {room.id for room in rooms}
    for room in rooms:
        for other in near(building.spaces, room.elevation, core := grow(room.outline, -SLIVER)):
            if other.id not in own and (overlap := other.outline.intersection(core).area) > 1e-4:
                old = before.space_by_id.get(room.id)
                if old is None or overlap > old.outline.intersection(other.outline).area:
                    raise InputError(f"{room.label} would overlap {other.label}")


def check_on_floor(building: Building, parts: Collection[Refuge | PlacedGroup]) -> None:
    for part in parts:
        if part.storey and part.point and building.space_at(part.storey, part.point) is None:
            raise InputError(f"{'a refuge' if isinstance(part, Refuge) else 'a group'} must be inside a room")


def delete(project: Project, scenario_name: str, names: Collection[str]) -> Project:
    building = building_of(project)
    gone = with_contents(project, names)
    inside = with_contents(project, [name for name in names if name in building.space_by_id])
    edited = replace(
        building, **{kind: tuple(p for p in getattr(building, kind) if p.id not in gone) for kind in KINDS}
    )
    scenarios = tuple(s.without_groups(gone if s.name == scenario_name else inside) for s in project.scenarios)
    return redraw(project, edited, scenarios)
