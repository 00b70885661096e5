"""A route through a building, cut where a person would notice: at each door, and at each stair."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely

from evacdesk.geometry.polygons import XY, Floats, Nearby, polyline_length, unit
from evacdesk.model.building import STEP, Building, Door, Flight, Space
from evacdesk.model.network import Node
from evacdesk.network.scenario.case import Case
from evacdesk.presentation.departures import Route
from evacdesk.routing.node_positions import NodePositions

LANDING, LONG_LANDING = 3.0, 15.0  # metres between two flights that are taken as one: of any stairs, and of the same
THRESHOLD = 0.35  # metres past a doorway at which the next room is looked for
APPROACH = 1.0


@dataclass
class Walk:
    """On the level, as far as `end`: a door, an exit, a refuge or a flight."""

    points: Floats
    height: float
    end: Node
    door: Door | None = None
    through: Floats | None = None
    """The way in which it passes the door."""


@dataclass
class Climb:
    start: Node
    end: Node
    rise: float
    heading: Floats | None
    """On leaving the last flight. None if that is only assumed."""
    flights: list[Flight] = field(default_factory=list)


class RouteSections:
    def __init__(self, case: Case, building: Building) -> None:
        assert case.layout
        self._network = case.network
        self._building = building
        self._positions = NodePositions(case.network)
        self._owners = case.layout.owners()
        self._owners |= {exit_.id: exit_.door for exit_ in building.exits}
        self._rooms = Nearby(space.outline for space in building.spaces)
        self._doors = Nearby(shapely.Point(door.centre) for door in building.doors)

    def landmarks(self, route: Route) -> tuple[str, ...]:
        """Its doors and flights, whichever of their lanes it takes."""
        return tuple(dict.fromkeys(self._owners[name] for name in route if name in self._owners))

    def rooms_at(self, points: Floats, height: float) -> list[Space | None]:
        """Of nested rooms, the innermost."""
        found: list[Space | None] = [None] * len(points)
        for point, index in self._rooms.pairs(np.asarray(shapely.points(points))) if len(points) else ():
            space = self._building.spaces[index]
            other = found[point]
            if abs(space.elevation - height) <= 2 * STEP and (other is None or space.outline.area < other.outline.area):
                found[point] = space
        return found

    def room_at(self, point: Floats | XY, height: float) -> Space | None:
        return self.rooms_at(np.array([point]), height)[0]

    def room_beyond(self, walk: Walk) -> Space | None:
        if walk.door is None or walk.through is None:
            return None
        return self.room_at(walk.points[-1] + walk.through * (walk.door.depth / 2 + THRESHOLD), walk.height)

    def door_count(self, room: Space) -> int:
        near = (self._building.doors[index] for index in self._doors.indices(room.outline, THRESHOLD))
        return sum(door.storey == room.storey for door in near)

    def of(self, route: Route) -> list[Walk | Climb]:
        found: list[Walk | Climb] = []
        for tail, head in pairwise(route):
            line = self._positions.line(self._network.passages[tail, head], tail)
            last = found[-1] if found else None
            start = self._network.node_by_id[tail]
            end = self._network.node_by_id[head]
            owner = self._owners.get(head)
            if (flight := self._building.flight_by_id.get(owner or "")) and self._owners.get(tail) == owner:
                _add_flight(found, flight, start, end, line)
                continue
            if isinstance(last, Walk) and last.door and _only_touches(last.door, last.points, line):
                last.door = None
            if isinstance(last, Walk) and last.door is None:
                last.points = np.vstack([last.points, line[1:]])
                last.end = end
            else:
                found.append(last := Walk(line, start.z or 0.0, end))
            last.door = self._building.door_by_id.get(owner or "")
        for stretch, following in zip(found, [*found[1:], None], strict=True):
            if isinstance(stretch, Walk) and stretch.door:
                stretch.through = _passing(stretch.door, stretch, following)
        return found


def _add_flight(found: list[Walk | Climb], flight: Flight, start: Node, end: Node, line: Floats) -> None:
    steps = np.diff(line, axis=0)
    rise = (end.z or 0.0) - (start.z or 0.0)
    steps = steps[steps.any(axis=1)]
    climb = Climb(start, end, rise, None if flight.assumed or not len(steps) else unit(steps[-1]), [flight])
    match found[-2:]:
        case [Climb() as before, Walk(door=None) as landing] if before.rise * rise > 0:
            is_same = before.flights[-1].stair == flight.stair or (flight.assumed and before.flights[-1].assumed)
            if polyline_length(landing.points) <= (LONG_LANDING if is_same else LANDING):
                del found[-2:]
                climb = Climb(before.start, end, before.rise + rise, climb.heading, [*before.flights, flight])
    found.append(climb)


def _only_touches(door: Door, before: Floats, after: Floats) -> bool:
    """Tell whether a route comes to a doorway and goes on along the same side, so that nobody must be sent through."""
    reach = door.depth + APPROACH
    ends = [shapely.LineString(line).interpolate(reach) for line in (before[::-1], after)]
    behind, ahead = (float(door.through @ ((end.x, end.y) - door.centre)) for end in ends)
    return behind * ahead > 0 and min(abs(behind), abs(ahead)) > door.depth / 2


def _passing(door: Door, walk: Walk, following: Walk | Climb | None) -> Floats:
    """Both sides count, since a route may come along the face of the wall."""
    behind = shapely.LineString(walk.points[::-1]).interpolate(min(APPROACH, door.depth + THRESHOLD))
    ahead = shapely.Point(walk.points[-1])
    if isinstance(following, Walk):
        ahead = shapely.LineString(following.points).interpolate(min(APPROACH, door.depth + THRESHOLD))
    return door.through * (1 if door.through @ (ahead.x - behind.x, ahead.y - behind.y) >= 0 else -1)
