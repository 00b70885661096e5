"""The network at the moment of an incident, with a node for each party that is part of the way along an arc."""

import math
from bisect import bisect_right
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from evacdesk.geometry.polygons import XYZ
from evacdesk.model.ids import free_ids
from evacdesk.model.network import Arc, Network, Node, Part, open_until
from evacdesk.planning.replanning.occupant_positions import LocatedPeople
from evacdesk.results.replan import PartialArc
from evacdesk.routing.node_positions import NodePositions

Line = tuple[XYZ, ...]


class ArcPosition(NamedTuple):
    """Where a party goes on from."""

    node: str
    retreat: float | None = None
    """The level distance by which it first falls back there, out of a blocked place."""


class IncidentNetwork:
    def __init__(self, before: Network, after: Network, at: float, stubs: dict[str, PartialArc]) -> None:
        """`after` says what closes, and may have rooms that were empty. `stubs` are those of earlier incidents."""
        self._at = at
        self._crowding = before.crowding
        allowed_for = before.smoke_allowance.paces if before.smoke_allowance else {}
        self._smoke = {name: one.beyond(allowed_for.get(name, (1.0,))[0]) for name, one in before.smoke.items()}
        self.stubs = dict(stubs)
        self._retreats = dict[str, Arc]()
        nodes = {node.id: self._closing(node, after.node_by_id.get(node.id)) for node in before.nodes}
        arcs = {arc.id: self._closing(arc, after.arc_by_id.get(arc.id)) for arc in before.arcs}
        self.nodes = after.node_by_id | nodes
        self._arcs = after.arc_by_id | arcs
        for name, stub in stubs.items():
            self._arcs[name] = arc = replace(self._arcs[name], closes_at=self._arcs[stub.arc].closes_at)
            self.nodes[arc.tail] = replace(self.nodes[arc.tail], closes_at=arc.closes_at)
            self._retreats |= {arc.tail: arc} if stub.is_retreat else {}
        self.known = self.network()
        """Before any party is placed."""
        self._positions = NodePositions(self.known)
        self._names = free_ids("@", self.nodes)

    def network(self) -> Network:
        smoke = self._smoke | {name: self._smoke[s.arc] for name, s in self.stubs.items() if s.arc in self._smoke}
        return Network(tuple(self.nodes.values()), tuple(self._arcs.values()), (), crowding=self._crowding, smoke=smoke)

    def place(self, party: LocatedPeople) -> ArcPosition:
        """On an open arc, it gets a node from which it may go forwards or turn back."""
        route = party.move.route
        if not party.is_walking:
            return self._clear_of_blockage(route[max(party.leg, 0)], None)
        tail, head = route[party.leg : party.leg + 2]
        if self._is_shut(arc := self.known.passages[tail, head]):
            return self._retraced(party, arc)
        name = next(self._names)
        forwards, backwards = _cut(self._line(arc, tail, head), 1 - party.ahead)
        floor = self.nodes[head if party.ahead < 0.5 else tail].floor
        (x, y, z) = forwards[0]
        height = z if self._positions.to_scale else None
        self.nodes[name] = Node(name, "junction", floor, x, y, height, closes_at=arc.closes_at)
        stub = self.stubs.get(arc.id) or PartialArc((tail, head), arc.id, is_retreat=False)
        # No quicker a stream than the party was, since its people are that far apart.
        shared = replace(arc, capacity=min(party.move.rate, arc.capacity), steps=self.known.has_steps(arc))
        for end, share, path, own in (
            (head, party.ahead, forwards, stub),
            (tail, party.behind, backwards, stub.reversed()),
        ):
            part = replace(shared, tail=name, head=end, length=share * arc.length, path=path, one_way=True, key=None)
            self._arcs[part.id] = part
            self.stubs[part.id] = own
        return ArcPosition(name)

    def _retraced(self, party: LocatedPeople, arc: Arc) -> ArcPosition:
        """Whoever is inside a blocked corridor or flight leaves it at once, by the way that they came."""
        route = party.move.route
        leg = party.leg
        equivalent_length = party.behind * arc.equivalent_length
        if arc.id in self.stubs and self.stubs[arc.id].is_retreat:
            return self._clear_of_blockage(arc.head, party.ahead * arc.equivalent_length)
        while leg and self._is_shut(earlier := self.known.passages[route[leg - 1], route[leg]]):
            leg = leg - 1
            equivalent_length = equivalent_length + earlier.equivalent_length
        return self._clear_of_blockage(route[leg], equivalent_length)

    def _clear_of_blockage(self, node: str, equivalent_length: float | None) -> ArcPosition:
        """An earlier incident may have left people standing on what is now blocked."""
        while (retreat := self._retreats.get(node)) and self._is_shut(retreat):
            node = retreat.head
            equivalent_length = (equivalent_length or 0.0) + retreat.equivalent_length
        return ArcPosition(node, equivalent_length)

    def _is_shut(self, arc: Arc) -> bool:
        return arc.closes_at is not None and arc.closes_at <= self._at

    def _closing(self, part: Part, changed: Part | None) -> Part:
        """Nothing new closes before the incident."""
        if changed is None or part.closed or not (changed.closed or changed.closes_at is not None):
            return part
        time = max(self._at, 0.0 if changed.closed else changed.closes_at or 0.0)
        return replace(part, closes_at=min(time, open_until(part)))

    def _line(self, arc: Arc, tail: str, head: str) -> Line:
        positions = self._positions
        if arc.path and len(arc.path) > 1 and positions.to_scale:
            return arc.path if arc.tail == tail else arc.path[::-1]
        return tuple((*positions.points[name], positions.height(name)) for name in (tail, head))


def _cut(line: Line, share: float) -> tuple[Line, Line]:
    """From the point at that share of its length in plan: onwards to its end, and back to its start."""
    run = list(accumulate((math.dist(a[:2], b[:2]) + 1e-9 for a, b in pairwise(line)), initial=0.0))
    index = min(bisect_right(run, share * run[-1]), len(line) - 1)
    part = (share * run[-1] - run[index - 1]) / (run[index] - run[index - 1])
    x, y, z = (a + part * (b - a) for a, b in zip(line[index - 1], line[index], strict=True))
    return ((x, y, z), *line[index:]), ((x, y, z), *line[index - 1 :: -1])
