"""A route in words that an occupant can follow."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from evacdesk.geometry.polygons import Floats
from evacdesk.model.building import Space
from evacdesk.model.labels import exit_name
from evacdesk.model.network import Node
from evacdesk.network.scenario.case import Case
from evacdesk.posted_notices.legs import distance
from evacdesk.posted_notices.route_sections import Climb, RouteSections
from evacdesk.posted_notices.turn_by_turn import TurnByTurn, storey_name
from evacdesk.presentation.departures import Route
from evacdesk.presentation.drawing.svg import quoted
from evacdesk.presentation.places import nearest_assembly_point
from evacdesk.presentation.units import Units
from evacdesk.support import wording


class Directions:
    def __init__(self, case: Case, units: Units) -> None:
        self.case = case
        self.units = units
        self.stretches = RouteSections(case, case.building) if case.building else None

    def steps(self, route: Route, facing: Floats | None = None) -> list[str]:
        """From anywhere in the room where it starts, or from its very start for someone who faces this way."""
        told = (
            TurnByTurn(self.case, self.stretches, self.units, self.end_name).steps(route, facing)
            if self.stretches
            else self._by_nodes(route)
        )
        return [*map(wording.sentence, told), *self._outside(route[-1])]

    def landmarks(self, route: Route) -> tuple[str, ...]:
        """Two routes with the same ones are told alike."""
        if self.stretches:
            return (*self.stretches.landmarks(route), route[-1])
        return tuple(name for name in route if self.case.network.node_by_id[name].kind != "junction")

    def by_way_of(self, route: Route) -> str:
        """Its stairs, for a table."""
        if self.stretches is None:
            nodes = (self.case.network.node_by_id[name] for name in route)
            return next((_called(node) for node in nodes if node.kind == "stair"), "")
        climbs = (one for one in self.stretches.of(route) if isinstance(one, Climb))
        heads = (one.start for one in climbs if one.start.floor != one.end.floor)
        rooms = (self.stretches.room_at((node.x or 0.0, node.y or 0.0), node.z or 0.0) for node in heads)
        return ", ".join(dict.fromkeys(self._stairs_in(room) for room in rooms))

    def _stairs_in(self, room: Space | None) -> str:
        if room is None or not (room.name or room.number):
            return "Stairs"
        return quoted(room.label) if self.case.project.use_key(room) == "stair" else f"Stairs in {quoted(room.label)}"

    def own_name(self, end: str) -> str:
        """Of an exit or a refuge, if it has one that is worth telling."""
        name = self.case.network.node_by_id[end].name or ""
        building = self.case.building
        if building and end in building.exit_by_id:
            name = exit_name(building, end)
        return quoted(name) if name != end else ""

    def end_name(self, end: str) -> str:
        name = self.own_name(end)
        return f"{self.case.network.node_by_id[end].kind} {quoted(end)}{name and f' ({name})'}"

    def assembly_point(self, end: str) -> str | None:
        """The nearest to an exit, in a straight line."""
        building = self.case.building
        if not (building and building.assembly_points and end in building.exit_by_id):
            return None
        place, _ = nearest_assembly_point(building, end)
        return quoted(place.id) + (f" ({quoted(place.name)})" if place.name else "")

    def _outside(self, end: str) -> list[str]:
        if self.case.network.node_by_id[end].kind == "refuge":
            return ["Wait there for help, and let someone know where you are. You are still inside the building."]
        return [f"Go on to assembly point {place}."] if (place := self.assembly_point(end)) else []

    def _by_nodes(self, route: Route) -> Iterator[str]:
        """A bare network's coordinates may be a sketch, so nothing is said of left and right."""
        nodes = map(self.case.network.node_by_id.__getitem__, route)
        for is_climb, run in groupby(pairwise(nodes), lambda way: _is_climb(*way)):
            ways = list(run)
            start = ways[0][0]
            end = ways[-1][1]
            if not is_climb:
                yield from self._walks(ways, route[-1])
                continue
            rise = 0.0 if start.z is None or end.z is None else end.z - start.z
            goal = storey_name(end.floor) if end.floor and end.floor != start.floor else _called(end)
            yield f"take the stairs{' up' if rise > 0 else ' down' if rise else ''} to {goal}"
            if end.id == route[-1]:
                yield f"go to {self.end_name(end.id)}"

    def _walks(self, ways: list[tuple[Node, Node]], end: str) -> Iterator[str]:
        length = 0.0
        passed = list[str]()
        for tail, node in ways:
            length += self.case.network.passages[tail.id, node.id].length
            if node.kind == "junction" and not node.name and node is not ways[-1][1]:
                passed.append(quoted(node.id))
                continue
            via = f", by way of {wording.some(passed, 6)}" if passed else ""
            yield f"go {distance(length, self.units)} to {self.end_name(end) if node.id == end else _called(node)}{via}"
            length = 0.0
            passed = []


def _is_climb(start: Node, end: Node) -> bool:
    return start.kind == end.kind == "stair" or (None not in (start.floor, end.floor) and start.floor != end.floor)


def _called(node: Node) -> str:
    return quoted(node.name) if node.name else f"{'point' if node.kind == 'junction' else node.kind} {quoted(node.id)}"
