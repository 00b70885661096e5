"""When a scenario's hazards come to each node and arc, and the network that is left."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
import shapely

from evacdesk.geometry.polygons import Area, only_area
from evacdesk.model.building import Building, Wall
from evacdesk.model.hazard import Hazard
from evacdesk.model.network import Arc, Network, Part, open_until
from evacdesk.model.scenario import Scenario
from evacdesk.model.smoke import Slowing
from evacdesk.network.layout.layout import Layout
from evacdesk.network.scenario.extent import Extent, Extents
from evacdesk.network.scenario.fire_resistance import FireResistance

BERTH = 0.1  # metres between such an area and a route round it


@dataclass(frozen=True)
class HazardArrival:
    """One hazard on a network. Its times count from the alarm, and may be below zero."""

    hazard: Hazard
    start: float
    extents: dict[str, Extent]
    """Of each of its places. Its drawn area is under the empty name."""
    nodes: dict[str, float]
    arcs: dict[str, float]

    def time_of(self, place: str) -> float:
        return self.start + self.hazard.places.get(place, 0.0)


def drawn_area(hazard: Hazard) -> Area:
    return only_area(shapely.make_valid(shapely.Polygon(hazard.outline)))


def floor_of(hazard: Hazard, building: Building | None) -> str:
    return building.storey_names[hazard.storey] if building and hazard.storey else hazard.floor or ""


def as_obstacles(building: Building, scenario: Scenario) -> tuple[Wall, ...]:
    """The areas that are closed from the start and do not spread, for routes to be laid round them."""
    return tuple(
        Wall(f"hazard {h.id}", h.storey, building.storey_by_id[h.storey].elevation, area.buffer(BERTH, 1), "obstacle")
        for h in scenario.hazards
        if h.storey and h.closes and not h.spread and h.at <= scenario.timing.before_alarm and (area := drawn_area(h))
    )


def hazard_arrivals(
    network: Network, scenario: Scenario, building: Building | None, layout: Layout | None
) -> list[HazardArrival]:
    extents = Extents(network, building, layout)
    found = []
    spreads = any(hazard.spread for hazard in scenario.hazards)
    resistance = FireResistance.of(building, layout) if spreads else FireResistance()
    rooms = {space.id: extents.of_room(space) for space in building.spaces} if building and spreads else {}
    for hazard in scenario.hazards:
        own = {place: extents.of(place) for place in hazard.places}
        if hazard.outline:
            own[""] = extents.of_area(floor_of(hazard, building), drawn_area(hazard))
        threat = HazardArrival(hazard, hazard.at - scenario.timing.before_alarm, own, {}, {})
        for place, extent in own.items():
            _lower(threat.nodes, ((name, threat.time_of(place)) for name in extent.nodes))
            _lower(threat.arcs, ((name, threat.time_of(place)) for name in extent.arcs))
        if hazard.spread:
            front = _Front(network, resistance, rooms)
            reached = front.spread(threat, hazard.spread)
            for room in rooms.values():
                sources = {name: reached[place] for name, place in front.places(room) if place in reached}
                _cross_room(extents, room, threat, hazard.spread, sources)
        if building:
            _lose_rooms(network, threat, building)
        found.append(threat)
    return found


def _lower(times: dict[str, float], found: Iterable[tuple[str, float]]) -> None:
    for name, time in found:
        times[name] = min(time, times.get(name, math.inf))


_Place = tuple[str, bool | None]
"""A node. A fire door is two places, one for each of its sides."""


class _Front:
    """Follows a hazard along the network. An arc is lost with either end, and only a fire door holds it back."""

    def __init__(self, network: Network, resistance: FireResistance, rooms: dict[str, Extent]) -> None:
        self._network = network
        self._resistance = resistance
        self._arcs: dict[_Place, list[tuple[Arc, _Place]]] = defaultdict(list)
        self._held: dict[_Place, list[tuple[float, _Place]]] = defaultdict(list)
        for arc in network.arcs:
            tail, head = self._ends(arc)
            self._arcs[tail].append((arc, head))
            self._arcs[head].append((arc, tail))
        for name, (_, seconds) in resistance.doors.items():
            for side in (True, False):
                self._held[name, side].append((seconds, (name, not side)))
        for name in {room.id for a, b, _ in resistance.walls for room in (a, b)}:
            for _, place in self.places(rooms[name]):
                self._held[place].append((0.0, (f"{name} behind its walls", None)))
                self._held[f"{name} through its walls", None].append((0.0, place))
        for a, b, seconds in resistance.walls:
            self._held[f"{a.id} behind its walls", None].append((seconds, (f"{b.id} through its walls", None)))

    def _ends(self, arc: Arc) -> list[_Place]:
        return [(end, self._resistance.side(end, arc)) for end in (arc.tail, arc.head)]

    def places(self, extent: Extent) -> list[tuple[str, _Place]]:
        """List the nodes in and round an extent. Of a fire door, it has the side on which its arcs lie."""
        ends = {end for name in extent.arcs for end in self._ends(self._network.arc_by_id[name])}
        found: list[tuple[str, _Place]] = []
        for name in sorted(extent.nodes | (extent.border or {name for name, _ in ends})):
            sides: list[bool | None] = [True, False] if name in self._resistance.doors else [None]
            own = [side for side in sides if (name, side) in ends]
            found += [(name, (name, side)) for side in own or self._sides_unless_apart(name, extent, sides)]
        return found

    def _sides_unless_apart(self, name: str, extent: Extent, sides: list[bool | None]) -> list[bool | None]:
        """A room that no route crosses has the side of its fire door from which no arc leads."""
        unused = [side for side in sides if (name, side) not in self._arcs]
        return unused if unused and name not in extent.nodes else sides

    def spread(self, threat: HazardArrival, rate: float) -> dict[_Place, tuple[float, float]]:
        """Enter its times in `threat`. Return the time and the metres to each place that it reaches."""
        order = count()
        heap = [
            (threat.time_of(name), 0.0, next(order), place)
            for name, extent in threat.extents.items()
            for _, place in self.places(extent)
        ]
        heapq.heapify(heap)
        reach = threat.hazard.reach or math.inf
        reached: dict[_Place, tuple[float, float]] = {}
        while heap:
            time, distance, _, place = heapq.heappop(heap)
            # With a reach, a later front from a nearer source may still get further.
            if distance <= reach and (place not in reached or (reach < math.inf and distance < reached[place][1])):
                reached[place] = (reached.get(place, (time,))[0], distance)
                _lower(threat.nodes, [(place[0], time)] if place[0] in self._network.node_by_id else [])
                _lower(threat.arcs, ((arc.id, time) for arc, _ in self._arcs.get(place, ())))
                for arc, other in self._arcs.get(place, ()):
                    heapq.heappush(heap, (time + arc.length / rate, distance + arc.length, next(order), other))
                for seconds, other in self._held.get(place, ()):
                    heapq.heappush(heap, (time + seconds, distance, next(order), other))
        return reached


def _cross_room(
    extents: Extents, room: Extent, threat: HazardArrival, rate: float, sources: dict[str, tuple[float, float]]
) -> None:
    """A long arc may pass a burning door with both of its ends far away. `sources` has each node's time and metres."""
    arcs = sorted(room.arcs)
    if sources and arcs:
        gaps = shapely.distance(extents.shapes(list(sources))[:, None], extents.shapes(arcs))
        times, metres = np.array(list(sources.values())).T[:, :, None]
        first = np.where(metres + gaps <= (threat.hazard.reach or math.inf), times + gaps / rate, math.inf).min(axis=0)
        _lower(threat.arcs, ((name, time) for name, time in zip(arcs, first.tolist(), strict=True) if time < math.inf))


def _lose_rooms(network: Network, threat: HazardArrival, building: Building) -> None:
    """A room's people are all over its floor, and not only at the point from which they are timed."""
    starts = {group.node: group.space for group in network.groups if group.space}
    if threat.hazard.spread:
        lost = (network.arc_by_id[name] for name in threat.arcs)
        _lower(threat.nodes, ((arc.tail, threat.arcs[arc.id]) for arc in lost if arc.tail in starts))
    if threat.hazard.outline:
        area = drawn_area(threat.hazard)
        storey = threat.hazard.storey
        rooms = {s.id for s in building.spaces if s.storey == storey and _is_mostly_in(s.outline, area)}
        _lower(threat.nodes, ((node, threat.start) for node, space in starts.items() if space in rooms))


def _is_mostly_in(room: Area, area: Area) -> bool:
    return room.intersection(area).area > room.area / 2


def with_hazards(network: Network, threats: Sequence[HazardArrival], fire_smoke: Mapping[str, Slowing]) -> Network:
    """Smoke slows the flow as much as it does the walk. Where there are several, the thickest counts."""
    if not (threats or fire_smoke):
        return network
    nodes = dict(network.node_by_id)
    arcs = dict(network.arc_by_id)
    slowings = defaultdict(list, {name: [slowing] for name, slowing in fire_smoke.items()})
    for threat in threats:
        if pace := threat.hazard.pace:
            times = threat.arcs | {name: time for name, time in threat.nodes.items() if nodes[name].capacity}
            flowless = threat.nodes.keys() - times.keys()  # their arcs stand in for them
            _lower(times, ((a.id, threat.nodes[end]) for a in network.arcs for end in {a.tail, a.head} & flowless))
            for name, time in times.items():
                slowings[name].append(Slowing((max(time, 0.0),), (pace,)))
        else:
            nodes |= {name: _closing(nodes[name], time) for name, time in threat.nodes.items()}
            arcs |= {name: _closing(arcs[name], time) for name, time in threat.arcs.items()}
    smoke = {name: Slowing.worst_of(own) for name, own in slowings.items()}
    steady = {name: (one.paces[0], one.paces[0]) for name, one in smoke.items() if one.times == (0.0,)}
    changing = {name: one for name, one in smoke.items() if name not in steady}
    closed = replace(network, nodes=tuple(nodes.values()), arcs=tuple(arcs.values()), smoke=changing)
    return closed.slowed(steady) if steady else closed


def _closing(part: Part, time: float) -> Part:
    if time <= 0:
        return replace(part, closed=True)
    return replace(part, closes_at=min(time, open_until(part)))
