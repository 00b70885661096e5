"""Each storey as things to draw, in metres. The window and the report paint the same sheets."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import shapely

from evacdesk.geometry.polygons import (
    NOTHING,
    XY,
    Area,
    Floats,
    Nearby,
    close_gaps,
    label_point,
    left_of,
    only_area,
    union,
    unit,
)
from evacdesk.model.building import (
    HEADROOM,
    STEP,
    STOREY_KINDS,
    AssemblyPoint,
    Building,
    Door,
    Equipment,
    Flight,
    Patch,
    Refuge,
    SeatBlock,
    Space,
    Void,
    Wall,
    partitions,
    passages,
)
from evacdesk.model.network import Network, NodeKind
from evacdesk.model.project import Project
from evacdesk.model.seating import seat_strips
from evacdesk.network.scenario.case import Case
from evacdesk.presentation.drawing.door_symbols import door_symbol
from evacdesk.routing.node_positions import NodePositions

TANGLE_ARCS, TANGLE_SPAN = 150, 0.3  # the mean arc's share of the sheet's width
MARGIN = 3.0
THICK_WALL = 0.5
BLANK_EXTENT = ((0.0, 0.0), (30.0, 18.0))

Bounds = tuple[float, float, float, float]


@dataclass(frozen=True)
class RoomShape:
    id: str
    outline: Area
    anchor: XY
    number: str
    name: str


@dataclass(frozen=True)
class Tag:
    """The label of an exit, a refuge or an assembly point."""

    id: str
    point: XY
    outwards: XY = (0.0, 0.0)
    """A unit vector, where the label stands beside the point."""


@dataclass(eq=False)
class Sheet:
    name: str
    rooms: list[RoomShape] = field(default_factory=list)
    floor: Area = NOTHING
    """Floor that belongs to no room."""
    voids: Area = NOTHING
    walls: Area = NOTHING
    obstacles: Area = NOTHING
    barriers: dict[str, Area] = field(default_factory=dict)
    """The walls and obstacles that are parts of their own, by id."""
    stairs: dict[str, Area] = field(default_factory=dict)
    """Flights and landings, by id."""
    treads: list[Floats] = field(default_factory=list)
    """And the arrows that point up flights."""
    doors: dict[str, Area] = field(default_factory=dict)
    swings: list[Floats] = field(default_factory=list)
    """The doors' leaves and swings, and the signs for other kinds of door."""
    seats: Area = NOTHING
    seat_blocks: dict[str, Area] = field(default_factory=dict)
    fire_resisting: Area = NOTHING
    """Rated walls, and the walls round marked compartments."""
    exits: list[Tag] = field(default_factory=list)
    refuges: list[Tag] = field(default_factory=list)
    assembly_points: list[Tag] = field(default_factory=list)
    equipment: list[Equipment] = field(default_factory=list)
    nodes: dict[str, tuple[XY, NodeKind]] = field(default_factory=dict)
    arcs: dict[str, Floats] = field(default_factory=dict)
    """Both only for a bare network."""
    is_tangled: bool = False
    """Its arcs are so many and so long that they would hide all else. They are drawn only when asked for."""

    @property
    def tags(self) -> list[Tag]:
        return [*self.exits, *self.refuges, *self.assembly_points]

    @cached_property
    def hull(self) -> Floats:
        """Enough of its points to give its extent. Assembly points may be far off, and do not count."""
        shapes = [self.floor, *(room.outline for room in self.rooms), *self.stairs.values(), *self.doors.values()]
        points = [*(point for point, _ in self.nodes.values()), *(tag.point for tag in (*self.exits, *self.refuges))]
        found = np.vstack([shapely.get_coordinates(shapes), np.reshape(points, (-1, 2)), *self.arcs.values()])
        return (
            shapely.get_coordinates(shapely.convex_hull(shapely.multipoints(found))) if len(found) else np.zeros((1, 2))
        )

    def round_about(self, points: Floats, most: int) -> "Sheet":
        """Return the sheet with only so many of a bare network's arcs and nodes, the nearest to these points."""
        if len(self.arcs) <= most:
            return self
        kept: list[dict[str, Any]] = []
        kinds: list[dict[str, Any]] = [self.arcs, self.nodes]
        for parts, (names, tree) in zip(kinds, self._part_trees, strict=True):
            distances, found = (np.ravel(column) for column in tree.query(points, min(most, len(names))))
            nearest = list(dict.fromkeys(found[np.argsort(distances, kind="stable")].tolist()))[:most]
            kept.append({names[index]: parts[names[index]] for index in nearest})
        return replace(self, arcs=kept[0], nodes=kept[1])

    @cached_property
    def _part_trees(self) -> list[tuple[list[str], Any]]:
        from scipy.spatial import KDTree  # SciPy would slow the window's start

        middles = [(line[0] + line[-1]) / 2 for line in self.arcs.values()]
        return [(list(self.arcs), KDTree(middles)), (list(self.nodes), KDTree([at for at, _ in self.nodes.values()]))]


@dataclass(frozen=True)
class _StoreyParts:
    name: str
    spaces: list[Space]
    floors: list[Area]
    walls: list[Wall]
    doors: list[Door]
    patches: list[Patch]
    voids: list[Void]
    refuges: list[Refuge]
    assembly_points: list[AssemblyPoint]
    seat_blocks: list[SeatBlock]
    equipment: list[Equipment]
    exits: list[tuple[str, Door]]
    landings: list[Patch]
    flights: list[Flight]


class Sheets:
    """A storey's sheet is drawn when it is first wanted."""

    def __init__(self, sheets: dict[str, Sheet | _StoreyParts], bounds: Bounds, to_scale: bool = True) -> None:
        self._sources = sheets
        self._drawn = {n: s for n, s in sheets.items() if isinstance(s, Sheet)}
        self.names = list(sheets)
        """Lowest first."""
        self.in_use = [n for n, s in sheets.items() if isinstance(s, Sheet) or s.spaces or s.doors or s.patches]
        self.with_exits = [name for name, sheet in sheets.items() if sheet.exits]
        self.bounds = bounds
        """Round every storey, so that all are drawn in register."""
        self.to_scale = to_scale

    def __getitem__(self, name: str) -> Sheet:
        if name not in self._drawn:
            parts = self._sources[name]
            assert isinstance(parts, _StoreyParts)
            self._drawn[name] = _storey_sheet(parts)
        return self._drawn[name]

    def is_drawn(self, name: str) -> bool:
        return name in self._drawn

    @property
    def all(self) -> list[Sheet]:
        return [self[name] for name in self.in_use]

    def reuse(self, earlier: "Sheets") -> None:
        for name, sheet in earlier._drawn.items():
            if isinstance(parts := self._sources.get(name), _StoreyParts) and parts == earlier._sources[name]:
                self._drawn[name] = sheet


def draw_sheets(case: Case) -> Sheets:
    return building_sheets(case.project) if case.building else _network_sheets(case.network, case.project.bare)


def building_sheets(project: Project) -> Sheets:
    building = project.building
    assert building
    on = {kind: _by_storey(getattr(building, kind)) for kind in STOREY_KINDS}
    exits = [(exit_.id, building.door_by_id[exit_.door]) for exit_ in building.exits]
    sheets: dict[str, Sheet | _StoreyParts] = {}
    for storey in building.storeys:
        heights = [space.elevation for space in on["spaces"][storey.id]] or [storey.elevation]
        low = min(heights) - 1.2 * HEADROOM
        high = max(heights) + 1.2 * HEADROOM
        sheets[storey.name] = _StoreyParts(
            storey.name,
            **{kind: on[kind][storey.id] for kind in STOREY_KINDS},
            floors=[building.floors[space.id] for space in on["spaces"][storey.id]],
            exits=[(name, door) for name, door in exits if door.storey == storey.id],
            landings=[patch for patch in building.patches if patch.stair and low < patch.elevation < high],
            flights=[flight for flight in building.flights if flight.path[0][2] < high and flight.path[-1][2] > low],
        )
    return Sheets(sheets, _bounds(_extent(building, [underlay.outline for underlay in project.underlays])))


def _extent(building: Building, underlays: list[Area]) -> Floats:
    """A building that is being traced keeps the extent of its underlay."""
    is_traced = all(space.walled for space in building.spaces)
    shapes = [space.outline for space in building.spaces]
    shapes += [sheet.buffer(-MARGIN) or sheet for sheet in underlays if is_traced]
    shapes += [flight.outline for flight in building.flights if flight.is_outside]
    shapes += [shapely.Point(place.point) for place in building.assembly_points]
    return np.reshape(shapely.total_bounds(shapes), (2, 2)) if shapes else np.array(BLANK_EXTENT)


def _by_storey(parts: Iterable[Any]) -> dict[str, list[Any]]:
    found = defaultdict(list)
    for part in parts:
        found[part.storey].append(part)
    return found


def _network_sheets(network: Network, unadjusted: Network | None) -> Sheets:
    """Arcs go by the ids that they have before a scenario turns any round."""
    positions = NodePositions(network)
    sheets = {name: Sheet(name) for name in positions.floors()}
    for node in network.nodes:
        sheet = sheets[positions.floor(node.id)]
        point = positions.points[node.id]
        sheet.nodes[node.id] = (point, node.kind)
        if node.kind in ("exit", "refuge"):
            (sheet.exits if node.kind == "exit" else sheet.refuges).append(Tag(node.id, point))
    for arc in (unadjusted or network).arcs:
        for name, line in positions.halves(arc, arc.tail):
            sheets[name].arcs[arc.id] = line
    for sheet in (sheet for sheet in sheets.values() if len(sheet.arcs) > TANGLE_ARCS):
        ends = np.array([(line[0], line[-1]) for line in sheet.arcs.values()])
        span = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).mean()
        sheet.is_tangled = bool(span > TANGLE_SPAN * np.ptp(ends.reshape(-1, 2), axis=0).max())
    points = np.array(list(positions.points.values()) or BLANK_EXTENT, float)
    return Sheets(dict(sheets), _bounds(points), positions.to_scale)


def _bounds(points: Floats) -> Bounds:
    margin = max(MARGIN, 0.04 * float(np.ptp(points, axis=0).max()))
    (left, bottom) = (points.min(axis=0) - margin).tolist()
    (right, top) = (points.max(axis=0) + margin).tolist()
    return left, bottom, right, top


@lru_cache(maxsize=4096)
def _anchor(floor: Area, taken: tuple[Area, ...]) -> XY:
    """Clear of the stairs and obstacles, where they leave any floor."""
    return label_point(only_area(floor.difference(union(taken)), 1.0) or floor if taken else floor)


def _storey_sheet(parts: _StoreyParts) -> Sheet:
    sheet = Sheet(parts.name, equipment=parts.equipment)
    doors = parts.doors
    obstacles = [wall for wall in parts.walls if wall.stands_free]
    standing = Nearby(part.outline for kind in (parts.flights, obstacles, parts.seat_blocks) for part in kind)
    taken = defaultdict(list)
    for room, index in standing.pairs(parts.floors):
        taken[room].append(standing.shapes[index])
    sheet.rooms = [
        RoomShape(s.id, s.outline, _anchor(floor or s.outline, tuple(taken[i])), s.number, s.name)
        for i, (s, floor) in enumerate(zip(parts.spaces, parts.floors, strict=True))
    ]
    sheet.floor = union(patch.outline for patch in parts.patches if not patch.stair)
    sheet.voids = union(void.outline for void in parts.voids)
    sheet.doors = dict(zip((door.id for door in doors), passages(doors), strict=True))
    walls = _walls([wall for wall in parts.walls if not wall.stands_free], parts.spaces)
    sheet.walls = union([walls, partitions(parts.spaces, [])]).difference(union(passages(doors, 0.03)))
    sheet.obstacles = union(wall.outline for wall in obstacles)
    sheet.swings = [line for door in doors for line in door_symbol(door)]
    sheet.seats = union(strip for block in parts.seat_blocks for strip in seat_strips(block))
    sheet.seat_blocks = {block.id: block.outline for block in parts.seat_blocks}
    sheet.fire_resisting = _fire_resisting(parts, sheet.walls)
    sheet.barriers = {wall.id: wall.outline for wall in parts.walls}
    sheet.stairs = {part.id: part.outline for part in parts.landings}
    for flight in parts.flights:
        sheet.stairs[flight.id] = flight.outline
        sheet.treads += _treads(flight)
    indoors = [sheet.floor, *sheet.stairs.values(), *(space.outline for space in parts.spaces)]
    sheet.exits = [_exit_tag(name, door, indoors) for name, door in parts.exits]
    sheet.refuges = [Tag(refuge.id, refuge.point) for refuge in parts.refuges]
    sheet.assembly_points = [Tag(place.id, place.point) for place in parts.assembly_points]
    return sheet


def _walls(walls: list[Wall], spaces: list[Space]) -> Area:
    """On a split level, what blocks one floor may lie wholly under a room on another, and is not drawn there."""
    found = []
    for height in sorted({wall.elevation for wall in walls}):
        elsewhere = union(space.outline for space in spaces if abs(space.elevation - height) > STEP)
        found.append(union(wall.outline for wall in walls if wall.elevation == height).difference(elsewhere))
    return union(found)


def _fire_resisting(parts: _StoreyParts, walls: Area) -> Area:
    compartments = defaultdict(list)
    for room in (room for room in parts.spaces if room.compartment):
        compartments[room.compartment].append(room.outline)
    edges = [close_gaps(union(own), THICK_WALL).boundary.buffer(THICK_WALL / 2) for own in compartments.values()]
    rated = [*edges, *(wall.outline for wall in parts.walls if wall.rating)]
    return only_area(union(rated).intersection(walls)) if rated else NOTHING


def _treads(flight: Flight) -> list[Floats]:
    path = np.array(flight.path)
    run = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(path[:, :2], axis=0), axis=1))])
    if flight.assumed or run[-1] < 0.4:
        return []

    def at(distances: Floats) -> Floats:
        return np.column_stack([np.interp(distances, run, column) for column in path.T])

    steps = np.arange(flight.going, run[-1] - 0.05, flight.going) if flight.riser else run[:0]
    before = at(steps - 0.02)
    after = at(steps + 0.02)
    climbs = (after[:, 2] - before[:, 2]) > 0.02 * flight.riser / flight.going
    half = left_of(unit((after - before)[climbs, :2])) * flight.width / 2
    middles = (before + after)[climbs, :2] / 2
    base, tip = at(run[-1] - np.array([0.35, 0.05]))[:, :2]
    barb = left_of(tip - base) / 2
    arrow = [np.vstack([path[:-1, :2], tip]), np.array([base + barb, tip, base - barb])]
    return [*np.stack([middles - half, middles + half], axis=1), *arrow]


def _exit_tag(name: str, door: Door, indoors: list[Area]) -> Tag:
    reach = door.through * (door.depth / 2 + 0.5)
    left, right = (
        np.nanmin([np.inf, *shapely.distance(indoors, shapely.Point(door.centre + s * reach))]) for s in (1, -1)
    )
    (x, y) = door.centre.tolist()
    (dx, dy) = (door.through * (1 if left >= right else -1)).tolist()
    return Tag(name, (x, y), (dx, dy))
