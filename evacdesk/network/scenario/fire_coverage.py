"""Which of a fire's samples speak for each room, node and arc."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
import shapely
from scipy.spatial import KDTree

from evacdesk.geometry.polygons import NOTHING, Area, Floats
from evacdesk.model.building import Building
from evacdesk.model.fire import Fire
from evacdesk.model.network import Network
from evacdesk.network.layout.layout import Layout
from evacdesk.network.scenario.extent import Extent, Extents
from evacdesk.network.scenario.fire_samples import FloorArea, arc_points, floor_areas, node_point

SAME_POINT = 0.01  # metres
SAME_FLOOR = 0.5
LEAST_SAMPLED = 0.3  # of a room's floor; with less, the room has been redrawn or lies mostly in FDS's walls

Samples = tuple[int, ...]


@dataclass(frozen=True)
class FirePlace:
    """A room, a flight or a piece of floor. In a bare network, it is a node or an arc."""

    id: str
    label: str
    floor: str | None
    samples: Samples
    extent: Extent
    outline: Area = NOTHING
    has_gaps: bool = False
    """Much of it has no samples."""


@dataclass
class FireCoverage:
    places: list[FirePlace] = field(default_factory=list)
    arcs: list[FirePlace] = field(default_factory=list)
    """Those of a bare network that have samples of their own."""
    samples: dict[str, Samples] = field(default_factory=lambda: defaultdict(tuple))
    """By the id of each node and arc that has any."""


def fire_coverage(fire: Fire, network: Network, building: Building | None, layout: Layout | None) -> FireCoverage:
    return _of_building(fire, network, building, layout) if building else _of_network(fire, network)


def _matched(fire: Fire, place: str) -> Samples:
    return (fire.rooms.index(fire.matches[place]),) if place in fire.matches else ()


def _of_building(fire: Fire, network: Network, building: Building, layout: Layout | None) -> FireCoverage:
    found = FireCoverage()
    extents = Extents(network, building, layout)
    points = np.reshape(fire.points, (-1, 3))
    spots = shapely.STRtree(np.asarray(shapely.points(points[:, :2])))
    for area in floor_areas(building):
        floor = building.storey_names[area.storey]
        is_patch = area.id not in building.space_by_id and area.id not in building.flight_by_id
        extent = extents.of_area(floor, area.outline) if is_patch else extents.of(area.id)
        samples = _matched(fire, area.id) or _within(area, points, spots)
        sampled = (len(samples) + 4) * fire.spacing**2 / area.outline.area
        has_gaps = bool(fire.points) and sampled < LEAST_SAMPLED
        found.places.append(FirePlace(area.id, area.label, floor, samples, extent, area.outline, has_gaps))
        if not samples:
            continue
        for name in extent.nodes | extent.border:  # those who wait in a room are all over it
            found.samples[name] += samples
        arcs = sorted(extent.arcs)
        if fire.rooms:
            found.samples |= {name: found.samples[name] + samples for name in arcs}
        elif arcs:
            own = shapely.STRtree(spots.geometries[list(samples)])
            lines = extents.shapes(arcs)
            near = np.hstack([own.query(lines, "dwithin", fire.spacing), own.query_nearest(lines)])
            beside = defaultdict(set)
            for arc, index in near.T.tolist():
                beside[arcs[arc]].add(samples[index])
            found.samples |= {name: found.samples[name] + tuple(sorted(own)) for name, own in beside.items()}
    found.samples = dict(found.samples)
    return found


def _within(area: FloorArea, points: Floats, spots: shapely.STRtree) -> Samples:
    inside = np.sort(spots.query(area.outline, "intersects"))
    return tuple(inside[np.abs(points[inside, 2] - area.heights(points[inside])) < SAME_FLOOR].tolist())


def _of_network(fire: Fire, network: Network) -> FireCoverage:
    """A CFAST room reaches along the arcs of its node, since a network does not say where the room ends."""
    found = FireCoverage(samples={})
    tree = KDTree(np.reshape(fire.points, (-1, 3)))

    def at(points: Floats) -> Samples:
        return tuple(sorted(set(chain.from_iterable(np.asarray(tree.query_ball_point(points, SAME_POINT))))))

    arcs_at = defaultdict(set)
    for arc in network.arcs:
        arcs_at[arc.tail].add(arc.id)
        arcs_at[arc.head].add(arc.id)
    for node in network.nodes:
        samples = at(node_point(network, node.id)) if fire.points else _matched(fire, node.id)
        extent = Extent(frozenset([node.id]), frozenset(arcs_at[node.id] if fire.rooms else ()))
        found.places.append(FirePlace(node.id, node.name or node.id, node.floor, samples, extent))
        found.samples |= {node.id: samples} if samples else {}
    for arc in network.arcs:
        own = at(arc_points(network, arc, fire.spacing)) if fire.points else ()
        if own:
            label = f"Way from {arc.tail} to {arc.head}"
            floor = network.node_by_id[arc.tail].floor
            found.arcs.append(FirePlace(arc.id, label, floor, own, Extent(arcs=frozenset([arc.id]))))
        if samples := own + found.samples.get(arc.tail, ()) + found.samples.get(arc.head, ()):
            found.samples[arc.id] = samples
    return found
