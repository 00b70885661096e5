"""The strip below a storey plan: its scale, its legend, and which part of the storey it shows."""

from collections.abc import Iterator

import numpy as np

from evacdesk.presentation import colours
from evacdesk.presentation.drawing.sheets import Sheet
from evacdesk.presentation.drawing.svg import Svg, quoted, text_width
from evacdesk.reports.plans import symbols
from evacdesk.reports.plans.contents import PlanContents
from evacdesk.reports.plans.scales import BAR_LENGTH, DrawingScale, draw_bar
from evacdesk.reports.plans.viewport import Box, PaperViewport

TEXT = 2.5
ROW = 4.2
SIGN = 3.6
SCALE_WIDTH = BAR_LENGTH + 6
OVERVIEW_WIDTH = 32.0
LEAST_HEIGHT = 17.0
MOST_ZONES = 12
LONGEST_NAME = 24

Entry = tuple[symbols.Sign, str]


def entries(contents: PlanContents, sheet: Sheet) -> list[Entry]:
    rooms = contents.rooms[sheet.name]
    closures = contents.closures[sheet.name]
    ends = [end for end in contents.zones if end in contents.routes[sheet.name]]
    refuges = {node.id for node in contents.case.network.refuges}
    found = [(_zone(contents.zones[end]), f"{'Refuge' if end in refuges else 'Zone'} {quoted(end)}") for end in ends]
    if len(ends) > MOST_ZONES or any(len(end) > LONGEST_NAME for end in ends):
        found = [(_zone(colours.PALETTE[0]), "A zone, in the colour of its exit")]
    optional: list[tuple[object, symbols.Sign, str]] = [
        (ends, symbols.route(colours.WALL), "Route"),
        (rooms and not sheet.rooms, symbols.start(colours.WALL), "Start of a route" if ends else "Group"),
        (any(r.stranded for r in rooms), symbols.swatch(colours.tint(colours.ALERT), True), "Stranded or to assist"),
        (any(one.time is None for one in closures), symbols.closed, "Closed"),
        (any(one.time is not None for one in closures), symbols.closes_later, "Closes, at the time beside it"),
        (contents.one_ways[sheet.name], symbols.route(colours.INK, True), "One way"),
        (sheet.doors, symbols.swatch(colours.DOOR), "Door"),
        (sheet.fire_resisting, symbols.swatch(colours.FIRE_RESISTING), "Fire-resisting wall"),
        (
            not sheet.voids.is_empty or any(contents.fills[room.id] == colours.VOID for room in sheet.rooms),
            symbols.swatch(colours.VOID),
            "No floor",
        ),
    ]
    return found + [(sign, name) for is_shown, sign, name in optional if is_shown]


def _zone(colour: str) -> symbols.Sign:
    def draw(svg: Svg) -> None:
        symbols.swatch(colours.tint(colour))(svg)
        svg.lines([np.array([[-0.42, 0], [0.42, 0]])], colour, 0.16)

    return draw


def _flowed(legend: list[Entry], width: float) -> Iterator[tuple[float, int, Entry]]:
    x = 0.0
    row = 0
    for entry in legend:
        needed = SIGN + 1 + text_width(entry[1], TEXT)
        if x and x + needed > width - SCALE_WIDTH - OVERVIEW_WIDTH:
            x = 0.0
            row = row + 1
        yield x, row, entry
        x += needed + 2.5


def key_height(legend: list[Entry], width: float) -> float:
    return max([LEAST_HEIGHT, *(ROW * (row + 1) + 2 for _, row, _ in _flowed(legend, width))])


def draw_key(svg: Svg, strip: Box, legend: list[Entry], scale: DrawingScale | None, view: PaperViewport) -> None:
    left = strip.left + 0.5
    top = strip.top + ROW
    svg.text(left, top, f"Scale {scale}" if scale else "Diagram, not to scale", 3.0, "start", bold=True)
    if scale:
        draw_bar(svg, left, top + 6.5, scale)
    if view.turn:
        way = "anticlockwise" if view.turn > 0 else "clockwise"
        svg.text(left, top + 10.6, f"Turned {abs(view.turn):.0f}° {way} from the model", 2.2, "start")
    for x, row, (sign, name) in _flowed(legend, strip.size[0]):
        symbols.put(svg, sign, (left + SCALE_WIDTH + x + SIGN / 2, top + ROW * row), SIGN)
        svg.text(left + SCALE_WIDTH + x + SIGN + 1, top + ROW * row, name, TEXT, "start")
