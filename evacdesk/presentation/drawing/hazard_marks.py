"""Where and when hazards show on the sheets."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from evacdesk.geometry.polygons import Area, only_area
from evacdesk.model.building import Building, storey_at
from evacdesk.model.network_arrays import Indices
from evacdesk.network.scenario.case import Case
from evacdesk.network.scenario.fire_conditions import FireConditions
from evacdesk.network.scenario.hazard_arrival import HazardArrival, drawn_area, floor_of
from evacdesk.routing.node_positions import NodePositions

SMOKE_STEPS = (0.3, 1.0, 3.0)  # extinction coefficients: a reflecting sign is seen to 10, 3 and 1 m
MOST_SMOKE_TIMES = 60
HALF_WIDTH = 0.9  # metres, of the mark along an arc or round a node


@dataclass(frozen=True)
class Mark:
    time: float
    """From the alarm."""
    area: Area
    is_smoke: bool = False
    is_origin: bool = False
    """The hazard was put there, and did not spread there."""
    thickness: int = 0
    """For a fire model's smoke, the step of `SMOKE_STEPS` from 1. Each step is painted over the one before."""


def hazard_marks(case: Case) -> dict[str, list[Mark]]:
    """By sheet, the earliest first. A network file's own closing times count as a hazard."""
    if not (case.threats or case.network.closes_later or case.fire):
        return {}
    positions = NodePositions(case.network)
    found = defaultdict(list)
    marks = list(_along_network(case, positions, case.unharmed.closing_times, False))
    for threat in case.threats:
        marks += _origins(case, positions, threat)
        if threat.hazard.spread:
            marks += _along_network(case, positions, threat.nodes | threat.arcs, not threat.hazard.closes)
    marks += _of_fire(case, case.fire, positions) if case.fire else []
    for sheet, mark in sorted(marks, key=lambda pair: pair[1].time):
        found[sheet].append(mark)
    return dict(found)


def _of_fire(case: Case, conditions: FireConditions, positions: NodePositions) -> Iterator[tuple[str, Mark]]:
    """Each piece of floor shows the thickest smoke that it has had."""
    fire = conditions.fire
    extinction = fire.values("extinction")
    step = math.ceil(len(fire.times) / MOST_SMOKE_TIMES)
    for thickness, least in enumerate(SMOKE_STEPS, 1):
        is_past = extinction > least
        frames = np.where(is_past.any(axis=0), is_past.argmax(axis=0) // step * step, -1)
        for sheet, frame, area in floor_pieces(case, conditions, positions, frames):
            time = fire.times[frame] - case.scenario.timing.before_alarm
            yield sheet, Mark(time, area, is_smoke=True, thickness=thickness)


def floor_pieces(
    case: Case, conditions: FireConditions, positions: NodePositions, kinds: Indices
) -> Iterator[tuple[str, int, Area]]:
    """Join the floor round the samples of each kind, and yield it with its sheet. A kind below zero is left out."""
    fire = conditions.fire
    points = np.reshape(fire.points, (-1, 3))[:, :2]
    for place in (one.place for one in (*conditions.places, *conditions.arcs) if one.cover != "none"):
        samples = np.array(place.samples)
        own = kinds[samples]
        if not (own >= 0).any():
            continue
        if not place.outline:
            yield from (
                (sheet, int(own[own >= 0].min()), area) for sheet, area in part_shapes(case, positions, place.id)
            )
        elif (own == own[0]).all():
            yield place.floor or "", int(own[0]), place.outline
        else:
            # Each sample speaks for the floor that is nearest to it, up to the room's walls.
            spots = shapely.MultiPoint(points[samples])
            cells = shapely.get_parts(shapely.voronoi_polygons(spots, extend_to=place.outline, ordered=True))
            for kind in np.unique(own[own >= 0]).tolist():
                joined = shapely.union_all(cells[own == kind], grid_size=0.001).simplify(0.001)
                if area := only_area(joined.intersection(place.outline)):
                    yield place.floor or "", kind, area


def _origins(case: Case, positions: NodePositions, threat: HazardArrival) -> Iterator[tuple[str, Mark]]:
    hazard = threat.hazard
    if hazard.outline:
        yield floor_of(hazard, case.building), Mark(threat.start, drawn_area(hazard), not hazard.closes, True)
    for place in hazard.places:
        extent = threat.extents[place]
        shapes = _of_building(case.building, place) if case.building else []
        for sheet, area in shapes or [s for n in extent.nodes | extent.arcs for s in part_shapes(case, positions, n)]:
            yield sheet, Mark(threat.time_of(place), area, not hazard.closes, True)


def _of_building(building: Building, place: str) -> list[tuple[str, Area]]:
    if space := building.space_by_id.get(place):
        return [(building.storey_names[space.storey], space.outline)]
    if door := building.door_by_id.get(exit_.door if (exit_ := building.exit_by_id.get(place)) else place):
        return [(building.storey_names[door.storey], door.passage(HALF_WIDTH / 2))]
    if flight := building.flight_by_id.get(place):
        names = {storey_at(building.storeys, flight.path[end][2]).name for end in (0, -1)}
        return [(name, flight.outline) for name in sorted(names)]
    return []


def _along_network(
    case: Case, positions: NodePositions, times: dict[str, float], is_smoke: bool
) -> Iterator[tuple[str, Mark]]:
    """A room with people in it is lost as a whole."""
    building = case.building
    rooms = {group.node: group.space for group in case.network.groups if group.space}
    inner = {arc.id for arc in case.network.arcs if arc.tail in rooms} if building else set()
    for name, time in (item for item in times.items() if item[0] not in inner):
        whole = _of_building(building, rooms[name]) if building and name in rooms else []
        yield from ((sheet, Mark(time, area, is_smoke)) for sheet, area in whole or part_shapes(case, positions, name))


def part_shapes(case: Case, positions: NodePositions, name: str) -> list[tuple[str, Area]]:
    if arc := case.network.arc_by_id.get(name):
        halves = positions.halves(arc, arc.tail)
        return [(sheet, shapely.LineString(line).buffer(HALF_WIDTH, quad_segs=2)) for sheet, line in halves]
    return [(positions.floor(name), shapely.Point(positions.points[name]).buffer(1.5 * HALF_WIDTH, quad_segs=3))]
