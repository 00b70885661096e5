"""The network at the moment of an incident, with a node for each party that is part of the way along an arc."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate, count, pairwise

from evacdesk.analysis.incident import Stub
from evacdesk.analysis.positions import Positions
from evacdesk.geometry.polygons import XYZ
from evacdesk.model.network import Arc, Network, Node, Part
from evacdesk.planners.replanning.whereabouts import Party


class Scene:
    def __init__(self, before: Network, after: Network, at: float, stubs: dict[str, Stub]) -> None:
        """`after` says what closes, and may have rooms that were empty. `stubs` are those of earlier incidents."""
        self._at, self._after, self.stubs = at, after, dict(stubs)
        nodes = {node.id: self._closing(node, after.node_by_id.get(node.id)) for node in before.nodes}
        arcs = {arc.id: self._closing(arc, after.arc_by_id.get(arc.id)) for arc in before.arcs}
        self._nodes, self._arcs = after.node_by_id | nodes, after.arc_by_id | arcs
        for name, stub in stubs.items():
            self._arcs[name] = arc = replace(self._arcs[name], closes_at=self._stub_closes(stub))
            self._nodes[arc.tail] = replace(self._nodes[arc.tail], closes_at=self._first_closing(stub.arcs[:1]))
        self.known = self.network()
        """Before any party is placed."""
        self._positions, self._numbers = Positions(self.known), count(1)

    def network(self) -> Network:
        return Network(tuple(self._nodes.values()), tuple(self._arcs.values()), ())

    def place(self, party: Party) -> str:
        """The node from which it goes on. On an arc, it may go forwards or turn back."""
        route = party.move.route
        if not party.is_walking:
            return route[max(party.leg, 0)]
        way, name = route[party.leg : party.leg + 2], self._fresh_name()
        arc, line = self.known.passages[way[0], way[1]], self._line(way[0], way[1])
        forwards, backwards = _cut(line, 1 - party.ahead)
        floor = self._nodes[way[party.ahead < 0.5]].floor
        closes = self._first_closing(self._real([arc]))
        x, y, z = forwards[0]
        self._nodes[name] = Node(
            name, "junction", floor, x, y, z if self._positions.to_scale else None, closes_at=closes
        )
        self._join(name, way[1], [(arc, party.ahead)], party, forwards, (way[0], way[1]), is_retreat=False)
        retraced = self._retraced(route[: party.leg + 2])
        walks = [(arc, party.behind), *((self.known.passages[step], 1.0) for step in retraced)]
        path = backwards + tuple(point for tail, head in retraced for point in self._line(tail, head)[::-1])
        end = retraced[-1][0] if retraced else way[0]
        self._join(name, end, walks, party, path, (way[1], way[0]), is_retreat=True)
        return name

    def _retraced(self, walked: tuple[str, ...]) -> list[tuple[str, str]]:
        """Whoever is inside a blocked room or corridor leaves it by the way that they came."""
        steps, found = list(pairwise(walked))[::-1], []
        for later, earlier in pairwise(steps):
            if not (self._is_shut(self.known.passages[later]) and self._is_shut(self.known.passages[earlier])):
                break
            found.append(earlier)
        return found

    def _join(
        self,
        name: str,
        end: str,
        walks: list[tuple[Arc, float]],
        party: Party,
        path: tuple[XYZ, ...],
        way: tuple[str, str],
        is_retreat: bool,
    ) -> None:
        """No quicker a stream than the party was, since its people are that far apart."""
        arcs, earlier = [arc for arc, _ in walks], self.stubs.get(walks[0][0].id)
        if earlier:
            way, is_retreat = earlier.way[:: -1 if is_retreat else 1], is_retreat or earlier.is_retreat  # type: ignore[assignment]
        stub = Stub(way, self._real(arcs), is_retreat)
        length, effort = (sum(share * getattr(arc, key) for arc, share in walks) for key in ("length", "effort"))
        arc = Arc(
            name,
            end,
            length,
            min(party.move.rate, *(arc.capacity for arc in arcs)),
            length / effort if effort else 1.0,
            one_way=True,
            width=arcs[0].width,
            path=path,
            closes_at=self._stub_closes(stub),
            steps=any(map(self.known.has_steps, arcs)),
        )
        self._arcs[arc.id], self.stubs[arc.id] = arc, stub

    def _real(self, arcs: Iterable[Arc]) -> tuple[str, ...]:
        return tuple(name for arc in arcs for name in (self.stubs[arc.id].arcs if arc.id in self.stubs else [arc.id]))

    def _stub_closes(self, stub: Stub) -> float | None:
        """People may still retreat along an arc that has been blocked under them."""
        return self._first_closing(stub.arcs, since=self._at if stub.is_retreat else -math.inf)

    def _first_closing(self, arcs: Iterable[str], since: float | None = None) -> float | None:
        times = (self._arcs[name].closes_at for name in arcs)
        return min((t for t in times if t is not None and t > (self._at if since is None else since)), default=None)

    def _is_shut(self, arc: Arc) -> bool:
        return arc.closes_at is not None and arc.closes_at <= self._at

    def _closing(self, part: Part, changed: Part | None) -> Part:
        """Nothing new closes before the incident."""
        if changed is None or part.closed or not (changed.closed or changed.closes_at is not None):
            return part
        time = max(self._at, 0.0 if changed.closed else changed.closes_at or 0.0)
        return replace(part, closes_at=time if part.closes_at is None else min(time, part.closes_at))

    def _line(self, tail: str, head: str) -> tuple[XYZ, ...]:
        arc, positions = self.known.passages[tail, head], self._positions
        if arc.path and len(arc.path) > 1 and positions.to_scale:
            return arc.path if arc.tail == tail else arc.path[::-1]
        return tuple((*positions.points[name], positions.height(name)) for name in (tail, head))

    def _fresh_name(self) -> str:
        return next(name for number in self._numbers if (name := f"@{number}") not in self._nodes)


def _cut(line: tuple[XYZ, ...], share: float) -> tuple[tuple[XYZ, ...], tuple[XYZ, ...]]:
    """From the point at that share of its length in plan: onwards to its end, and back to its start."""
    run = list(accumulate((math.dist(a[:2], b[:2]) + 1e-9 for a, b in pairwise(line)), initial=0.0))
    index = min(bisect_right(run, share * run[-1]), len(line) - 1)
    part = (share * run[-1] - run[index - 1]) / (run[index] - run[index - 1])
    x, y, z = (a + part * (b - a) for a, b in zip(line[index - 1], line[index], strict=True))
    return ((x, y, z), *line[index:]), ((x, y, z), *line[index - 1 :: -1])
