"""What a scenario and its plan add to the sheets: tints, routes and the groups' starting points."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from evacdesk.geometry.polygons import XY, Floats, unit
from evacdesk.model.network import Network
from evacdesk.network.scenario.case import Case
from evacdesk.presentation import colours
from evacdesk.presentation.drawing.crowd import Crowd, spread_crowds
from evacdesk.presentation.drawing.display_list import Shape, display_list
from evacdesk.presentation.drawing.hazard_marks import Mark, hazard_marks
from evacdesk.presentation.drawing.merged_routes import merged_routes
from evacdesk.presentation.drawing.sheets import RoomShape, Sheet, Tag
from evacdesk.presentation.tables import holder
from evacdesk.results.result import Result
from evacdesk.routing.free_walking import follow
from evacdesk.routing.node_positions import NodePositions
from evacdesk.support import wording


@dataclass(frozen=True)
class Marker:
    """A group where it starts."""

    group: str
    holder: str
    point: XY
    people: int
    colour: str
    label: str = ""
    """For a group that was placed in a building, which no room's label counts."""


@dataclass
class Overlay:
    """Lines and markers are listed by the name of their sheet."""

    fills: dict[str, str] = field(default_factory=dict)
    """By room."""
    captions: dict[str, tuple[int, str]] = field(default_factory=dict)
    """By room: its people, and the exits that they take."""
    stranded: set[str] = field(default_factory=set)
    exit_colours: dict[str, str] = field(default_factory=dict)
    """For the open exits."""
    closed: set[str] = field(default_factory=set)
    arrows: dict[str, list[tuple[XY, XY]]] = field(default_factory=lambda: defaultdict(list))
    """The place and the direction of each one-way door, flight or arc."""
    routes: dict[str, dict[str, list[Floats]]] = field(default_factory=lambda: defaultdict(dict))
    """Then by colour. Before there is a plan, they lead to the nearest exits. Only shared ones are listed."""
    markers: dict[str, list[Marker]] = field(default_factory=lambda: defaultdict(list))
    hazards: dict[str, list[Mark]] = field(default_factory=dict)
    crowds: dict[str, Crowd] = field(default_factory=dict)
    """The people of the rooms, one by one. Only the window's overlays have them."""
    at_edge: Floats | None = None
    """For each move, when its first person is at the edge of their room."""

    def tag_colour(self, sheet: Sheet, tag: Tag) -> str | None:
        """None for what is shut."""
        if tag in sheet.assembly_points:
            return colours.ASSEMBLY
        if tag in sheet.refuges:
            return None if tag.id in self.closed else colours.REFUGE
        return self.exit_colours.get(tag.id)

    def shapes(self, sheet: Sheet) -> list[Shape]:
        """List the storey's shapes in the colours of the scenario and its plan."""
        return display_list(sheet, self.fills | dict.fromkeys(self.stranded, colours.tint(colours.ALERT)), self.closed)

    def wordings(self, room: RoomShape, instead: str = "") -> list[list[str]]:
        """The lines of a room's label, fullest first."""
        people, exits = self.captions.get(room.id, (0, ""))
        where = ", ".join(
            filter(None, (exits, ("some stranded" if exits else "stranded") * (room.id in self.stranded)))
        )
        caption = instead or ((f"{people} · {where}" if where else wording.people(people)) if people else "")
        options = [[room.number, room.name, caption], [room.number or room.name, caption], [caption or room.name]]
        lines = [
            [line for line in dict.fromkeys(option) if line]
            for option in [*options, [f"{people} p" if people and not instead else ""]]
        ]
        return [option for option in lines if option]


def draw_overlay(case: Case, result: Result | None) -> Overlay:
    """After an incident, the result's network has more nodes and groups than the case's."""
    network = result.network if result else case.network
    positions = NodePositions(network)
    zones = colours.zone_colours(network)
    overlay = Overlay(exit_colours={node.id: zones[node.id] for node in network.open_exits}, hazards=hazard_marks(case))
    overlay.closed = {*case.scenario.closed_from_the_start, *(node.id for node in network.nodes if node.closed)}
    overlay.closed |= {arc.id for arc in network.arcs if arc.closed}
    if case.building and case.layout:
        overlay.closed |= {door.id for door in case.building.doors if door.locked}
        overlay.exit_colours |= {name: zones[end] for name, end in case.layout.exit_nodes.items()}
    for sheet, point, direction in _one_ways(case, positions):
        overlay.arrows[sheet].append((point, direction))
    stranded = {entry.group for entry in result.timeline.stranded} if result else case.stranded_groups
    overlay.stranded = {holder(network.group_by_id[name]) for name in stranded}
    moves = result.timeline.moves if result else ()
    group_exit = {move.group: move.exit for move in moves}
    by_exit: dict[str, Counter[str]] = defaultdict(Counter)
    for move in moves:
        by_exit[holder(network.group_by_id[move.group])][move.exit] += move.people

    for space in case.building.spaces if case.building else ():
        people = case.head_counts[space.id]
        exits = [name for name, _ in by_exit[space.id].most_common()]
        if exits:
            overlay.fills[space.id] = colours.tint(zones[exits[0]])
        elif case.project.use_of(space).passage == "none":
            overlay.fills[space.id] = colours.VOID
        else:
            overlay.fills[space.id] = colours.OCCUPIED if people else colours.FLOOR
        if people:
            overlay.captions[space.id] = (people, ", ".join(exits))
    for group in network.groups:
        if group.size or not group.space:
            colour = colours.ALERT if group.id in stranded else zones.get(group_exit.get(group.id, ""))
            label = f"{group.label} ({group.size})" if case.building and not group.space else ""
            point = positions.points[group.node]
            marker = Marker(group.id, holder(group), point, group.size, colour or colours.WALL, label)
            overlay.markers[positions.floor(group.node)].append(marker)

    if result:
        routes = [(network.group_by_id[move.group], move.route) for move in moves]
    else:
        routes = [(g, follow(case.ways_out, g.node)) for g in network.groups if g.size and g.node in case.ways_out]
    for sheet, ends in merged_routes(case, network, routes, only_shared=True).items():
        for end, lines in ends.items():
            overlay.routes[sheet].setdefault(zones[end] if result else colours.FAINT, []).extend(lines)
    return overlay


def with_crowds(case: Case, result: Result | None) -> Overlay:
    overlay = draw_overlay(case, result)
    overlay.crowds, overlay.at_edge = spread_crowds(case, result)
    return overlay


def _one_ways(case: Case, positions: NodePositions) -> Iterator[tuple[str, XY, XY]]:
    building = case.building
    network = case.network
    exits = {node.id for node in network.exits}  # nobody walks in from one anyway
    arcs = [arc for arc in network.arcs if arc.one_way and arc.head not in exits] if building is None else []
    for name, way in case.scenario.one_way.items():
        if building and (door := building.door_by_id.get(name)):
            direction = door.through * (1 if way == "forwards" else -1)
            yield building.storey_names[door.storey], tuple(door.centre.tolist()), tuple(direction.tolist())
        elif building:
            arcs += [arc for arc in network.arcs if arc.element == name]
    for arc in arcs:
        for sheet, line in positions.halves(arc, arc.tail):
            steps = np.diff(line, axis=0)
            if steps.any():
                longest = np.hypot(*steps.T).argmax()
                yield sheet, tuple((line[longest] + steps[longest] / 2).tolist()), tuple(unit(steps[longest]).tolist())


def route_lines(result: Result, subjects: frozenset[str]) -> dict[str, list[Floats]]:
    """The routes from these rooms or groups and to these exits, by sheet."""
    network = result.network
    moves = [m for m in result.timeline.moves if m.exit in subjects or holder(network.group_by_id[m.group]) in subjects]
    return _by_sheet(network, dict.fromkeys(way for move in moves for way in pairwise(move.route))) if moves else {}


def network_lines(case: Case) -> dict[str, list[Floats]]:
    """Every open arc, by sheet."""
    return _by_sheet(case.network, {id(arc): way for way, arc in case.network.passages.items()}.values())


def _by_sheet(network: Network, ways: Iterable[tuple[str, str]]) -> dict[str, list[Floats]]:
    positions = NodePositions(network)
    lines = defaultdict(list)
    for way in ways:
        for sheet, line in positions.halves(network.passages[way], way[0]):
            lines[sheet].append(line)
    return lines
