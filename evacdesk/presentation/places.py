"""Finding places by the names that a planner knows them by, and giving them those names."""

import math
from collections.abc import Sequence

from evacdesk.model.building import AssemblyPoint, Building, Space
from evacdesk.model.geometry_checks import rooms_beside
from evacdesk.model.labels import exit_label, flight_name, place_label
from evacdesk.model.project import Project
from evacdesk.network.scenario.case import Case
from evacdesk.presentation.units import with_measurements
from evacdesk.support import wording
from evacdesk.support.errors import InputError


def find_room(building: Building, name: str) -> Space | None:
    """By its id, number or name."""
    if name in building.space_by_id:
        return building.space_by_id[name]
    found = [s for s in building.spaces if name and name.casefold() in map(str.casefold, (s.number, s.name, s.label))]
    if found[1:]:
        options = wording.some([f"{space.label} ({space.id})" for space in found], 3)
        raise InputError(f"{len(found)} rooms are called that. Give a number or an id: {options}")
    return found[0] if found else None


def require_storey(name: str, names: Sequence[str]) -> None:
    if name not in names:
        raise InputError(f"there is no storey {name}. The storeys are: {wording.some(names, 20)}")


def nearest_assembly_point(building: Building, exit_id: str) -> tuple[AssemblyPoint, float]:
    """And how far it is, in a straight line."""
    centre = building.door_by_id[building.exit_by_id[exit_id].door].centre
    place = min(building.assembly_points, key=lambda place: math.dist(centre, place.point))
    return place, math.dist(centre, place.point)


def full_label(project: Project, place: str) -> str:
    """Of anything that a scenario names by its id."""
    return part_label(project.building, place) if project.building else project.label_of(place)


def part_label(building: Building, place: str) -> str:
    """A room or a door has its storey too, since names repeat from one to the next."""
    label = place_label(building, place)
    part = building.space_by_id.get(place) or building.door_by_id.get(place)
    if part is None or len(building.storeys) == 1:
        return label
    return f"{label} ({wording.storey(building.storey_names[part.storey])})"


def subject_of(case: Case, nodes: tuple[str, ...]) -> str:
    """The exit, door, flight or room that is selected for it; in a bare network, the node or the arc."""
    building = case.building
    network = case.network
    if building is None or case.layout is None:
        return nodes[0] if len(nodes) == 1 else network.passages[nodes[0], nodes[1]].id
    for name, lanes in case.layout.lanes.items():
        if set(lanes).issuperset(nodes):
            return name
    node = network.node_by_id[nodes[0]]
    room = building.space_at(building.storey_ids[node.floor or ""], (node.x or 0.0, node.y or 0.0))
    return room.id if room else nodes[0]


def place_name(case: Case, nodes: tuple[str, ...], kind: str = "junction") -> str:
    """Of a node of the network, or of the arc between two."""
    building = case.building
    node = case.network.node_by_id[nodes[0]]
    subject = subject_of(case, nodes)
    if node.kind == "exit":
        return exit_label(building, node.id) if building and node.id in building.exit_by_id else f"Exit {node.id}"
    where = f" ({wording.storey(node.floor)})" if node.floor else ""
    if building is None:
        noun = {"stair": "Stair", "door": "Door"}.get(kind, "Node" if len(nodes) == 1 else "Way")
        return f"{noun} {' to '.join(nodes)}{where}"
    if door := building.door_by_id.get(subject):
        rooms = sorted(filter(None, rooms_beside(building, door)), key=lambda room: room.outline.area)
        return f"Door of {rooms[0].label}{where}" if rooms else f"Door{where}"
    if flight := building.flight_by_id.get(subject):
        room = building.space_by_id.get(subject_of(case, (nodes[0], "")))
        return f"{flight_name(flight)}{f' in {room.label}' if room else ''}{where}"
    room = building.space_by_id.get(subject)
    return f"{'Landing' if kind == 'stair' else 'Passage'}{f' in {room.label}' if room else ''}{where}"


def names_with_measurements(project: Project) -> list[str]:
    """List the users' texts that a change of units must leave alone."""
    whole = project.building or project.bare
    kinds = ("storeys", "spaces", "doors", "flights", "exits", "refuges", "assembly_points", "nodes", "groups")
    parts = [part for kind in kinds for part in getattr(whole, kind, ())]
    parts += [part for scenario in project.scenarios for part in (scenario, *scenario.placed, *scenario.hazards)]
    parts += [project, *project.sources, *project.assumptions.uses.values(), *project.assumptions.profiles.values()]
    keys = ("id", "name", "number", "label", "floor", "alarm_zone")
    zones = (zone for scenario in project.scenarios for zone in scenario.alarm_zones.values())
    return with_measurements([*zones, *(getattr(part, key, None) for part in parts for key in keys)])
