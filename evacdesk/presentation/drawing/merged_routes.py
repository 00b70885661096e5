"""Merge many routes into a few lines that can be followed.

A route is timed from its room's furthest corner. That part would only cross out the room, so it is not drawn.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from evacdesk.geometry.polygons import Floats
from evacdesk.model.network import Group, Network, Way
from evacdesk.network.scenario.case import Case
from evacdesk.routing.node_positions import NodePositions

STUB = 1.2  # metres of the way to a room's door that are drawn
DOORWAY = 0.05


class RoomEdges:
    """Finds where each route leaves the room in which it starts."""

    def __init__(self, case: Case, network: Network) -> None:
        self._rooms = case.building.space_by_id if case.building else {}
        self._nodes = network.node_by_id
        self.index = cache(self._index)

    def _index(self, space: str | None, route: tuple[str, ...]) -> int:
        """Return the position in the route of the first node that is not within the room. It is 0 with no room."""
        if space not in self._rooms:
            return 0
        outline = self._rooms[space].outline
        for position, node in enumerate(map(self._nodes.__getitem__, route[1:]), 1):
            if node.kind != "junction" or outline.distance(shapely.Point(node.x or 0, node.y or 0)) > DOORWAY:
                return position
        return len(route) - 1


def merged_routes(
    case: Case, network: Network, routes: Iterable[tuple[Group, tuple[str, ...]]], only_shared: bool
) -> dict[str, dict[str, list[Floats]]]:
    """Return lines by sheet and by the end that they lead to. `only_shared` drops what only one room walks."""
    edges, positions = RoomEdges(case, network), NodePositions(network)
    users = defaultdict[tuple[Way, str], set[str]](set)
    stubs = dict[tuple[Way, str], None]()
    for group, route in dict.fromkeys(routes):
        first = edges.index(group.space, route)
        for way in pairwise(route[first:]):
            users[way, route[-1]].add(group.space or group.id)
        if first and not only_shared:
            stubs[(route[first - 1], route[first]), route[-1]] = None
    pieces = defaultdict[tuple[str, str], list[shapely.LineString]](list)
    least = 2 if only_shared and case.building else 1
    for way, end in (*(key for key, rooms in users.items() if len(rooms) >= least), *stubs):
        for sheet, points in positions.halves(network.passages[way], way[0]):
            if (line := shapely.LineString(points)).length:
                is_whole = (way, end) in users or line.length <= STUB
                pieces[sheet, end].append(
                    line if is_whole else shapely.LineString(substring(line, -STUB, line.length).coords)
                )
    found = defaultdict[str, dict[str, list[Floats]]](dict)
    for (sheet, end), lines in pieces.items():
        joined = shapely.line_merge(shapely.MultiLineString(list(dict.fromkeys(lines))), directed=True)
        found[sheet][end] = list(map(shapely.get_coordinates, shapely.get_parts(joined)))
    return found


def arrow_spots(lines: Iterable[Floats], spacing: float, shortest: float) -> list[tuple[Floats, Floats]]:
    """Return the places and directions of arrowheads, about `spacing` apart. The longest stretches are served first."""
    stretches = [(start, end - start) for line in lines for start, end in pairwise(line)]
    taken = set[tuple[int, ...]]()
    found = []
    for start, step in sorted(stretches, key=lambda one: -np.hypot(*one[1])):
        length = float(np.hypot(*step))
        count = max(1, round(length / spacing)) if length >= shortest else 0
        for number in range(count):
            middle = start + step * (number + 0.5) / count
            if (cell := tuple((2 * middle // spacing).astype(int).tolist())) not in taken:
                taken.add(cell)
                found.append((middle, step / length))
    return found
