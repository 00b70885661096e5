"""A plan that shows one way out and its alternative, for a card or for the wall."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise, product

import numpy as np
import shapely

from evacdesk.geometry.polygons import XY, Floats
from evacdesk.model.network import Node
from evacdesk.posted_notices.turn_by_turn import storey_name
from evacdesk.presentation import colours
from evacdesk.presentation.departures import Route
from evacdesk.presentation.drawing.sheets import Sheet
from evacdesk.presentation.drawing.svg import Svg, quoted
from evacdesk.reports.plans import symbols
from evacdesk.reports.plans.contents import PlanContents
from evacdesk.reports.plans.labels import GAPS, Label, LabelLine, LabelPlacer
from evacdesk.reports.plans.room_names import name_rooms, walked_area
from evacdesk.reports.plans.viewport import Box, PaperViewport

LEAST_TEXT, LARGE_SIGN = 2.0, 6.0  # mm
ASIDE = sorted(product((0.0, 1.1, -1.1, 2.2, -2.2), repeat=2), key=lambda step: math.hypot(*step))  # in signs


@dataclass(frozen=True)
class Trace:
    """The part of a route that is on one sheet."""

    lines: list[Floats]
    end: str
    onward: str | None
    """The words for where it goes on leaving the sheet's storey, if it does."""
    nodes: list[Node]
    """Those that it passes there, in a bare network, whose directions name them."""


def trace(contents: PlanContents, route: Route, sheet: str, in_words: bool = True) -> Trace:
    """Without words, an arrow says whether it goes up or down."""
    network = contents.case.network
    positions = contents.positions
    halves = [half for way in pairwise(route) for half in positions.halves(network.passages[way], way[0])]
    runs = [(name, np.vstack([line for _, line in run])) for name, run in groupby(halves, lambda half: half[0])]
    lines = [line for name, line in runs if name == sheet]
    nodes = [network.node_by_id[n] for n in route[1:-1] if not contents.case.building and positions.floor(n) == sheet]
    if runs[-1][0] == sheet:
        return Trace(lines, route[-1], None, nodes)
    is_up = positions.height(route[-1]) > positions.height(route[0])
    way = ("Up to" if is_up else "Down to") if in_words else "↑" if is_up else "↓"
    return Trace(lines, route[-1], f"{way} {storey_name(runs[-1][0])}, {quoted(route[-1])}", nodes)


class RouteMap:
    """What it draws goes over the fabric. `sign` is the side of its signs, which sets every other size."""

    def __init__(self, svg: Svg, contents: PlanContents, sheet: Sheet, view: PaperViewport, sign: float) -> None:
        self._svg = svg
        self._contents = contents
        self._sheet = sheet
        self._view = view
        self._sign = sign
        self._name_sizes = (0.43 * sign, LEAST_TEXT) if sign > LARGE_SIGN else (LEAST_TEXT,)
        self.labels = LabelPlacer(view.frame)
        self.signs: set[symbols.Sign] = set()
        """Those that were drawn, for the legend."""
        self._captions: list[tuple[Floats, Label, Floats | XY]] = []
        self._lines: list[Floats] = []
        self.shows_dashes = False
        """Whether any of the other route can be seen, apart from the main one."""

    def draw(self, main: Trace | None, other: Trace | None, here: dict[XY, str], stairs: Sequence[Floats] = ()) -> None:
        """`here` has the caption of each spot at which the reader may be. `stairs` are others that lead out."""
        for one in filter(None, (other, main)):
            self._route(one, is_main=one is main)
        solid, dashed = (shapely.MultiLineString(self._view.lines(one.lines) if one else []) for one in (main, other))
        self.shows_dashes = dashed.difference(solid.buffer(0.2 * self._sign)).length > self._sign / 2
        for point, caption in here.items():
            self._put(symbols.you_are_here, self._view.on_paper(point), caption, symbols.BLUE, self._away(main))
        self._closures()
        self._ends()
        for one in filter(None, (main, other)):
            self._way_on(one)
        for head in map(self._view.on_paper, stairs):
            if self.labels.is_free(Box.about(head, 2 * self._sign, 2 * self._sign)):
                self._put(symbols.stairs, head, "", symbols.GREEN)
        for item in self._sheet.equipment if self._sign > LARGE_SIGN else ():
            self._equipment(symbols.EQUIPMENT_SIGNS[item.kind], self._view.on_paper(item.point))
        walked = walked_area(self._lines)
        floors = self._contents.clear_floors(self._sheet)
        for at, label, towards in self._captions:
            if not self.labels.beside(at, label, towards, 0.55 * self._sign, walked, GAPS[:4]):
                self.labels.beside(at, label, towards, 0.55 * self._sign)
        for node in dict.fromkeys(node for one in (main, other) if one for node in one.nodes):
            name = Label((LabelLine(node.name or node.id),), self._name_sizes[0])
            self.labels.beside(
                self._view.on_paper(self._contents.positions.points[node.id]), name, avoiding=walked, gaps=GAPS[:3]
            )
        rooms = {room: floors[room.id] for room in self._sheet.rooms}
        name_rooms(self.labels, self._view, rooms, walked, self._name_sizes, colours.INK)
        self.labels.draw(self._svg)

    def _equipment(self, sign: symbols.Sign, point: Floats) -> None:
        """A sign that would cover another steps aside, on a leader."""
        if self._view.frame.holds(point):
            spots = (point + self._sign * np.array(step) for step in ASIDE)
            spot = next((one for one in spots if self.labels.is_free(Box.about(one, self._sign, self._sign))), point)
            self._svg.lines([np.array([point, spot])], symbols.RED, 0.4)
            self._svg.dot(point, 0.7, symbols.RED)
            self._put(sign, spot, "", symbols.RED)

    def _away(self, main: Trace | None) -> Floats | XY:
        if main is None or not main.lines:
            return (1, -1)
        first = shapely.LineString(line := self._view.on_paper(main.lines[0])).interpolate(3 * self._sign)
        return np.asarray(line[0] - (first.x, first.y))

    def _route(self, one: Trace, is_main: bool) -> None:
        width = (0.19 if is_main else 0.13) * self._sign
        for points in self._view.lines(one.lines):
            line = shapely.LineString(points)
            arrow = 3.4 * width
            self._lines.append(points)
            self._svg.lines([points], symbols.GREEN, width, dash=0.0 if is_main else 0.3 * self._sign)
            count = max(1, round(line.length / (3 * self._sign)))
            for at in (np.arange(count) + 0.5) * line.length / count if line.length > self._sign else ():
                back, tip = shapely.get_coordinates(shapely.line_interpolate_point(line, [at - width, at + width]))
                if math.dist(back, tip):
                    self._svg.lines([symbols.arrowhead((back + tip) / 2, tip - back, arrow)], None, fill=symbols.GREEN)

    def _put(
        self, sign: symbols.Sign, point: Floats, caption: str, colour: str, towards: Floats | XY = (1, -1)
    ) -> None:
        if self._view.frame.inset(self._sign / 2).holds(point):
            symbols.put(self._svg, sign, point, self._sign)
            self.labels.reserve(Box.about(point, self._sign, self._sign))
            self.signs.add(sign)
            if caption:
                self._captions.append((point, Label.tag(caption, 0.5 * self._sign, colour), towards))

    def _closures(self) -> None:
        for closure in self._contents.closures[self._sheet.name]:
            point = self._view.on_paper(closure.point)
            size = 0.7 * self._sign
            box = Box.about(point, size, size)
            is_door = closure.time is None and not closure.is_passage
            if self.labels.is_free(box.inset(size / 3 if is_door else -size)):
                symbols.put(
                    self._svg, sign := symbols.closed if closure.time is None else symbols.closes_later, point, size
                )
                self.labels.reserve(box)
                self.signs.add(sign)

    def _ends(self) -> None:
        """An exit that is shut has no sign."""
        shut = {closure.id for closure in self._contents.closures[self._sheet.name] if closure.time is None}
        sheet = self._sheet
        view = self._view
        kinds = (symbols.emergency_exit, symbols.refuge, symbols.assembly_point)
        for sign, tags in zip(kinds, (sheet.exits, sheet.refuges, sheet.assembly_points), strict=True):
            for tag in (tag for tag in tags if tag.id not in shut):
                outwards = view.direction(tag.outwards)
                point = view.on_paper(tag.point) + outwards * 0.85 * self._sign
                self._put(sign, point, quoted(tag.id), symbols.GREEN, outwards if outwards.any() else (1, -1))

    def _way_on(self, one: Trace) -> None:
        """Where a route leaves the storey, or else the frame."""
        if not one.lines:
            return
        inner = self._view.frame.inset(0.6 * self._sign)
        line = self._view.on_paper(one.lines[-1])
        if one.onward and inner.holds(line[-1]):
            self._put(symbols.stairs, line[-1], one.onward, symbols.GREEN, line[-1] - inner.middle)
        elif not inner.holds(line[-1]):
            points = shapely.get_coordinates(shapely.LineString(line).segmentize(1.0))
            if within := [point for point in points if inner.holds(point)]:
                label = Label.tag(f"→ {quoted(one.end)}", 0.5 * self._sign, symbols.GREEN)
                self._captions.append((within[-1], label, (1, -1)))
