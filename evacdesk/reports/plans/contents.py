"""What the storey plans show, before it is put on paper."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property

import shapely

from evacdesk.geometry.polygons import Area, Floats, Nearby, close_gaps, union
from evacdesk.network.scenario.case import Case
from evacdesk.presentation import colours
from evacdesk.presentation.departures import OccupiedRoom, head_count, minutes
from evacdesk.presentation.drawing.merged_routes import merged_routes
from evacdesk.presentation.drawing.overlay import draw_overlay
from evacdesk.presentation.drawing.sheets import Sheet, draw_sheets
from evacdesk.presentation.drawing.svg import quoted
from evacdesk.reports.plans.closures import Closure, closures
from evacdesk.reports.plans.labels import LabelLine
from evacdesk.reports.plans.viewport import squaring_turn
from evacdesk.routing.node_positions import NodePositions
from evacdesk.support import wording

MOST_LABELS = 1500  # no dozen sheets hold more
SEAM = 0.01  # metres; a model's meshes leave slits like this across rooms
THICKEST_WALL = 0.8  # metres between two rooms of one building


class PlanContents:
    """Its rooms, closures and routes are listed by the name of their sheet."""

    def __init__(self, case: Case, rooms: list[OccupiedRoom]) -> None:
        self.case = case
        self.sheets = draw_sheets(case)
        self.positions = NodePositions(case.network)
        for sheet in self.sheets.all:
            sheet.rooms = [replace(room, outline=close_gaps(room.outline, SEAM)) for room in sheet.rooms]
        self.zones = colours.zone_colours(case.network)
        self._unplanned = draw_overlay(case, None)
        self.rooms = defaultdict[str, list[OccupiedRoom]](list)
        self.closures = defaultdict[str, list[Closure]](list)
        for room in rooms:
            self.rooms[room.sheet].append(room)
        for closure in closures(case, self.sheets):
            self.closures[closure.sheet].append(closure)
        self._footprints: dict[str, Area] = {}
        self._clear_floors: dict[str, dict[str, Area]] = {}
        self.one_ways = self._unplanned.arrows
        self.plain_fills = {
            name: colours.VOID if fill == colours.VOID else colours.FLOOR
            for name, fill in self._unplanned.fills.items()
        }
        self.fills = self.plain_fills | {room.id: self._fill(room) for room in rooms}

    @cached_property
    def turn(self) -> float:
        return squaring_turn(self.sheets.all)

    @cached_property
    def routes(self) -> dict[str, dict[str, list[Floats]]]:
        """Then by the exit or refuge to which they lead."""
        releases = (release for rooms in self.rooms.values() for room in rooms for release in room.releases)
        return merged_routes(self.case, self.case.network, ((one.group, one.route) for one in releases), False)

    @cached_property
    def is_staged(self) -> bool:
        """Whether anyone waits. If nobody does, labels need no times."""
        return any(release.start for rooms in self.rooms.values() for room in rooms for release in room.releases)

    def labelled(self, sheet: Sheet) -> list[OccupiedRoom]:
        """The stranded first, and of very many rooms, only they."""
        rooms = self.rooms[sheet.name]
        return [r for r in rooms if r.stranded] + [r for r in rooms if not r.stranded and len(rooms) <= MOST_LABELS]

    def footprint(self, sheet: Sheet) -> Area:
        """A storey as one shape. For a bare network, the hull of its nodes."""
        if sheet.name not in self._footprints:
            parts = [sheet.floor, sheet.walls, *sheet.stairs.values(), *(room.outline for room in sheet.rooms)]
            hull = shapely.MultiPoint(sheet.hull).convex_hull.buffer(THICKEST_WALL)
            self._footprints[sheet.name] = close_gaps(union(parts), THICKEST_WALL) if sheet.rooms else hull
        return self._footprints[sheet.name]

    def clear_floors(self, sheet: Sheet) -> dict[str, Area]:
        """By room: the part on which nothing else is drawn."""
        if sheet.name not in self._clear_floors:
            drawn = Nearby([*sheet.barriers.values(), *sheet.stairs.values()])
            self._clear_floors[sheet.name] = {r.id: r.outline.difference(drawn.around(r.outline)) for r in sheet.rooms}
        return self._clear_floors[sheet.name]

    def colour(self, room: OccupiedRoom) -> str:
        return colours.ALERT if room.stranded else self.zones.get(room.busiest_end or "", colours.WALL)

    def _fill(self, room: OccupiedRoom) -> str:
        return colours.tint(self.colour(room)) if room.releases or room.stranded else colours.OCCUPIED


def captions(room: OccupiedRoom, narrow: bool = False, is_staged: bool = True) -> tuple[LabelLine, ...]:
    """Everyone in the room is in one of these."""
    lines = []
    for end, releases in room.by_end.items():
        who = f"{head_count(releases)} to {quoted(end)}"
        when = f"at {minutes(releases[0].start)}"
        texts = ((who, when) if narrow else (f"{who} {when}",)) if is_staged else (who,)
        lines += [LabelLine(text, True) for text in texts]
    for needs_assistance, noun in ((False, "stranded"), (True, "to assist")):
        if people := sum(one.people for one in room.stranded if one.needs_assistance == needs_assistance):
            lines.append(LabelLine(f"{people} {noun}", True, colours.ALERT))
    if rest := room.people - head_count(room.releases) - sum(one.people for one in room.stranded):
        lines.append(LabelLine(wording.people(rest), True))
    return tuple(lines)
