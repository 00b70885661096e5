"""The points at which FDS's results are read: a grid over each room, or a bare network's nodes and arcs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from evacdesk.geometry.polygons import Area, Floats, grow, label_point
from evacdesk.model.building import Building, storey_at
from evacdesk.model.labels import place_label
from evacdesk.model.network import Arc, Network
from evacdesk.model.network_arrays import Mask
from evacdesk.model.project import Project
from evacdesk.routing.node_positions import NodePositions
from evacdesk.support.errors import InputError

MOST_SAMPLES = 6000  # over the floor that the meshes cover, which sets the spacing
LEAST_SPACING = 0.5  # metres
CLEAR_OF_WALLS = 0.25  # metres; the two models' walls seldom agree more closely
LEAST_PATCH = 4.0  # m²; a smaller piece of floor between rooms is a threshold
DEVICE_REACH = 1.0  # metres, in a bare network


class FloorArea(NamedTuple):
    """A room, or a flight or a piece of floor that lies in none."""

    id: str
    label: str
    storey: str
    outline: Area
    path: Floats
    """Points that give its height. A flight has several."""

    def heights(self, points: Floats) -> Floats:
        nearest = np.linalg.norm(points[:, None, :2] - self.path[:, :2], axis=2).argmin(axis=1)
        return np.asarray(self.path[nearest, 2])


@dataclass(frozen=True)
class SamplePoints:
    points: Floats
    places: list[str]
    is_node: Mask
    spacing: float
    outlines: dict[str, Area]

    def only(self, samples: Sequence[int]) -> "SamplePoints":
        places = [self.places[sample] for sample in samples]
        return replace(self, points=self.points[list(samples)], places=places, is_node=self.is_node[list(samples)])

    def around(self, position: Floats) -> Mask:
        """Tell which samples share a room with a position in plan, or in a bare network, are near it."""
        if not self.outlines:
            return np.asarray(np.linalg.norm(self.points[:, :2] - position[:2], axis=1) <= DEVICE_REACH)
        holds = shapely.intersects_xy(list(self.outlines.values()), position[0], position[1])
        return np.isin(self.places, np.array(list(self.outlines))[holds])


def floor_areas(building: Building) -> list[FloorArea]:
    found = [
        FloorArea(one.id, one.label, one.storey, building.floors[one.id] or one.outline, _level(one.elevation))
        for one in building.spaces
    ]
    found += [
        FloorArea(one.id, "Floor between rooms", one.storey, one.outline, _level(one.elevation))
        for one in building.patches
        if not (one.stair or one.is_outside) and one.outline.area >= LEAST_PATCH
    ]
    for flight in (flight for flight in building.flights if not flight.is_outside):
        storey = storey_at(building.storeys, flight.path[0][2]).id
        if building.space_at(storey, label_point(flight.outline)) is None:
            label = place_label(building, flight.id)
            found.append(FloorArea(flight.id, label, storey, flight.outline, _along(np.array(flight.path), 0.25)))
    return found


def _level(elevation: float) -> Floats:
    return np.array([(0.0, 0.0, elevation)])


def sample_points(project: Project, corners: Floats) -> SamplePoints:
    """Lay samples over the places that come near the box round `corners`."""
    low, high = corners.min(axis=0), corners.max(axis=0)
    if project.bare:
        return _over_network(project.bare, low, high)
    assert project.building
    box = shapely.box(low[0], low[1], high[0], high[1])
    areas = [
        area
        for area in floor_areas(project.building)
        if area.outline.intersects(box) and low[2] - 3 < area.path[0, 2] < high[2]
    ]
    spacing = max(LEAST_SPACING, math.sqrt(sum(area.outline.area for area in areas) / MOST_SAMPLES))
    grids = [_grid(area, spacing) for area in areas]
    places = [area.id for area, grid in zip(areas, grids, strict=True) for _ in grid]
    points = np.vstack([np.zeros((0, 3)), *grids]).round(3)
    return SamplePoints(points, places, np.zeros(len(places), bool), spacing, {a.id: a.outline for a in areas})


def _grid(area: FloorArea, spacing: float) -> Floats:
    inner = grow(area.outline, -CLEAR_OF_WALLS) or area.outline
    left, bottom, right, top = area.outline.bounds
    xs, ys = (
        (np.arange(math.floor(a / spacing), math.ceil(b / spacing)) + 0.5) * spacing
        for a, b in ((left, right), (bottom, top))
    )
    points = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    points = points[shapely.intersects_xy(inner, points[:, 0], points[:, 1])]
    points = points if len(points) else np.array([label_point(area.outline)])
    return np.column_stack([points, area.heights(points)])


def _over_network(network: Network, low: Floats, high: Floats) -> SamplePoints:
    if not NodePositions(network).to_scale:
        raise InputError("FDS's results cannot be placed, since not every node of the network has an x and a y")
    if len({node.floor for node in network.nodes}) > 1 and any(node.z is None for node in network.nodes):
        raise InputError("FDS's results cannot be placed, since the network has several floors and a node with no z")

    def is_near(points: Floats) -> bool:
        return bool((points.max(axis=0) >= low - 3).all() and (points.min(axis=0) <= high + 1).all())

    nodes = {node.id: point for node in network.nodes if is_near(point := node_point(network, node.id))}
    arcs = [arc for arc in network.arcs if is_near(_arc_line(network, arc))]
    spacing = max(LEAST_SPACING, sum(arc.length for arc in arcs) / MOST_SAMPLES)
    parts = nodes | {arc.id: arc_points(network, arc, spacing) for arc in arcs}
    places = [name for name, points in parts.items() for _ in points]
    points = np.vstack([np.zeros((0, 3)), *parts.values()])
    return SamplePoints(points, places, np.arange(len(places)) < len(nodes), spacing, {})


def node_point(network: Network, name: str) -> Floats:
    node = network.node_by_id[name]
    return np.array([(node.x or 0.0, node.y or 0.0, node.z or 0.0)])


def arc_points(network: Network, arc: Arc, spacing: float) -> Floats:
    return _along(_arc_line(network, arc), spacing)


def _arc_line(network: Network, arc: Arc) -> Floats:
    if arc.path and len(arc.path) > 1:
        return np.array(arc.path)
    return np.vstack([node_point(network, arc.tail), node_point(network, arc.head)])


def _along(line: Floats, spacing: float) -> Floats:
    """Return the middles of equal pieces of a line."""
    run = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1)))
    count = min(max(1, math.ceil(run[-1] / spacing)), MOST_SAMPLES)
    return np.column_stack([np.interp((np.arange(count) + 0.5) * run[-1] / count, run, column) for column in line.T])
