"""Spread people over their rooms, and walk each to the door in time for their turn. It is only for show."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from evacdesk.geometry.polygons import Area, Floats, Nearby, grow, segments
from evacdesk.model.network_arrays import Indices
from evacdesk.network.scenario.case import Case
from evacdesk.presentation.drawing.merged_routes import RoomEdges
from evacdesk.results.result import Result
from evacdesk.routing.node_positions import NodePositions

MOST_PEOPLE = 60_000  # beyond that, each group is one dot
FROM_WALLS = 0.3
SEQUENCE = np.array([0.7548776662, 0.5698402910])  # the steps of a sequence that fills a square evenly
MOST_DRAWS = 20_000


@dataclass(frozen=True)
class Crowd:
    """One sheet's people, with a row for each."""

    groups: list[str]
    owners: Indices
    """Indices into `groups`."""
    homes: Floats
    doors: Floats
    sets_off: Floats
    is_gone: Floats
    """When they are through the door. It is infinite for those who stay."""

    def at(self, time: float) -> tuple[Floats, Indices]:
        """Return where those who are still in their rooms stand, and their rows."""
        rows = np.flatnonzero(time < self.is_gone)
        share = np.zeros(len(rows))
        walks = time > self.sets_off[rows]
        on = rows[walks]
        share[walks] = (time - self.sets_off[on]) / (self.is_gone[on] - self.sets_off[on])
        return self.homes[rows] + share[:, None] * (self.doors[rows] - self.homes[rows]), rows


def spread_crowds(case: Case, result: Result | None) -> tuple[dict[str, Crowd], Floats | None]:
    """Return the crowd of each sheet, and for each move, when its first person is at the edge of the room."""
    network = result.network if result else case.network
    if case.building is None or network.people > MOST_PEOPLE:
        return {}, None
    positions = NodePositions(network)
    turns, at_edge = _turns(case, result, positions) if result else ({}, None)
    rooms = defaultdict(list)
    for group in network.groups:
        if group.size and group.space in case.building.floors:
            rooms[group.space].append(group)
    obstacles = Nearby(wall.outline for wall in case.building.walls if wall.stands_free or wall.kind == "column")
    parts, names = defaultdict(list), defaultdict[str, list[str]](list)
    for room, groups in rooms.items():
        floor = case.building.floors[room] or case.building.space_by_id[room].outline
        spots = _spots(floor.difference(obstacles.around(floor)) or floor, sum(group.size for group in groups))
        for group in groups:
            nearest = np.argsort(np.hypot(*(spots - positions.points[group.node]).T), kind="stable")
            homes, spots = spots[nearest[: group.size]], spots[nearest[group.size :]]
            sheet = positions.floor(group.node)
            walks = _walks(homes, turns.get(group.id, []), floor, group.speed)
            parts[sheet].append(np.column_stack([np.full(group.size, len(names[sheet])), walks]))
            names[sheet].append(group.id)
    tables = {sheet: np.vstack(own) for sheet, own in parts.items()}
    crowds = {
        s: Crowd(names[s], t[:, 0].astype(np.intp), t[:, 1:3], t[:, 3:5], t[:, 5], t[:, 6]) for s, t in tables.items()
    }
    return crowds, at_edge


def _turns(case: Case, result: Result, positions: NodePositions) -> tuple[dict[str, list[tuple[float, ...]]], Floats]:
    """Return, by group, the time and the place at which each of its people leaves the room."""
    timeline, edges = result.timeline, RoomEdges(case, result.network)
    turns = defaultdict[str, list[tuple[float, ...]]](list)
    at_edge = np.zeros(len(timeline.moves))
    for number, move in enumerate(timeline.moves):
        if edge := edges.index(result.network.group_by_id[move.group].space, move.route):
            leg = timeline.first_legs[number] + edge - 1
            at_edge[number] = timeline.arrives[leg]
            time = timeline.leaves[leg]  # those who queue at the door are still in the room
            door = positions.points[move.route[edge]]
            turns[move.group] += [(time + person / move.rate, *door) for person in range(move.people)]
    return turns, at_edge


def _walks(homes: Floats, turns: list[tuple[float, ...]], floor: Area, speed: float) -> Floats:
    """Return rows of home, door, start and end. Whoever has a wall in the way is not shown walking."""
    taken = np.reshape(sorted(turns)[: len(homes)], (-1, 3))
    count = len(taken)
    doors, times = homes.copy(), np.full((len(homes), 2), np.inf)
    if count:
        homes = homes[np.argsort(np.hypot(*(homes - taken[0, 1:]).T), kind="stable")]
        is_clear = shapely.covers(grow(floor, FROM_WALLS), segments(homes[:count], taken[:, 1:]))
        doors = homes.copy()
        doors[:count][is_clear] = taken[is_clear, 1:]
        walk = np.hypot(*(doors - homes)[:count].T) / speed
        times[:count] = np.column_stack([np.maximum(taken[:, 0] - walk, 0), taken[:, 0]])
    return np.column_stack([homes, doors, times])


def _spots(floor: Area, count: int) -> Floats:
    inner = grow(floor, -FROM_WALLS) or floor
    corner, size = np.array(inner.bounds[:2]), np.subtract(inner.bounds[2:], inner.bounds[:2])
    draws = min(int(1.5 * count * size.prod() / inner.area) + 8, max(MOST_DRAWS, 4 * count))
    points = corner + (0.5 + np.arange(draws)[:, None] * SEQUENCE) % 1 * size
    points = points[shapely.contains_xy(inner, *points.T)]
    return np.resize(points if len(points) else shapely.get_coordinates(inner.representative_point()), (count, 2))
