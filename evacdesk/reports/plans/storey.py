"""Drawing one sheet of a storey's plan."""

import math
from string import ascii_uppercase

import numpy as np
import shapely

from evacdesk.geometry.polygons import Floats
from evacdesk.presentation import colours
from evacdesk.presentation.drawing.merged_routes import arrow_spots
from evacdesk.presentation.drawing.sheets import Sheet
from evacdesk.presentation.drawing.svg import Svg
from evacdesk.reports.plans import key, symbols
from evacdesk.reports.plans.building_outline import draw_fabric, draw_overview
from evacdesk.reports.plans.contents import PlanContents
from evacdesk.reports.plans.labels import Label
from evacdesk.reports.plans.lettering import DOT_SIZE, MARK_SIZE, QUIET, TAG_SIZE, Lettering
from evacdesk.reports.plans.scales import DrawingScale
from evacdesk.reports.plans.tiling import Tiling
from evacdesk.reports.plans.viewport import Box, PaperViewport

ROUTE_WIDTH = 0.45
ARROW = 1.9
ARROW_SPACING = 12.0
SIDE_BY_SIDE = (0.0, 1.0, -1.0)  # line widths by which zones are shifted, so that a shared way shows each
BORDER, SQUARE = 3.2, 25.0  # mm for the grid's letters, and about the side of its squares


def frame_within(box: Box, key_height: float) -> Box:
    return Box(box.left + BORDER, box.top + BORDER, box.right - 0.2, box.bottom - key_height)


def grid_square(frame: Box, point: Floats) -> str:
    column, row = np.minimum((point - frame[:2]) / frame.size * _squares(frame), _squares(frame) - 1).astype(int)
    return f"{ascii_uppercase[column]}{row + 1}"


def _squares(frame: Box) -> Floats:
    return np.asarray(np.clip(np.rint(np.array(frame.size) / SQUARE), 1, len(ascii_uppercase)))


def draw_storey(svg: Svg, contents: PlanContents, sheet: Sheet, tiling: Tiling, tile: Lettering, strip: Box) -> None:
    """`tile` is one of the tiling's, or else the overall plan that shows where they lie."""
    view = tile.view
    rooms = contents.rooms[sheet.name]
    draw_fabric(svg, view, sheet, contents.fills)
    drawn = {shape.id for shape in sheet.rooms}
    stranded = {room.id for room in rooms if room.stranded}
    for area in view.areas(shape.outline for shape in sheet.rooms if shape.id in stranded):
        svg.lines(symbols.hatching(area), colours.ALERT, 0.18)
    _draw_routes(svg, contents, sheet, view)
    dots = [
        (view.on_paper(point), contents.colour(room)) for room in rooms if room.id not in drawn for point in room.points
    ]
    dots += [(view.on_paper(tag.point), contents.zones.get(tag.id, colours.ASSEMBLY)) for tag in sheet.tags]
    for point, colour in dots:
        if view.frame.holds(point):
            svg.dot(point, DOT_SIZE / (1.2 if colour == colours.ALERT else 2.2), colour)
    for point in tile.pointed_at:
        svg.dot(point, DOT_SIZE / 3, colours.INK)
    for closure, point in tile.marks:
        symbols.put(svg, symbols.closed if closure.time is None else symbols.closes_later, point, MARK_SIZE)
    if tile in tiling.tiles:
        tile.name_empty_rooms()
    else:
        _outline_sheets(svg, tile, tiling)
    tile.labels.draw(svg)
    _draw_grid(svg, view.frame)
    scale = DrawingScale(round(1000 / view.scale), tiling.scale.units) if contents.sheets.to_scale else None
    key.draw_key(svg, strip, key.entries(contents, sheet), scale, view)
    if len(tiling.tiles) > 1 and tile in tiling.tiles:
        corner = Box(strip.right - key.OVERVIEW_WIDTH, strip.top + 1, strip.right, strip.bottom - 3)
        svg.text(corner.middle[0], strip.bottom - 1.6, "This sheet is the blue part", 2.2)
        draw_overview(svg, corner, contents.footprint(sheet), sheet.hull, view)


def _outline_sheets(svg: Svg, overall: Lettering, tiling: Tiling) -> None:
    for number, tile in enumerate(tiling.tiles, 1):
        corners = overall.view.on_paper(tile.view.in_building(shapely.get_coordinates(shapely.box(*tile.own))))
        svg.lines([corners], symbols.BLUE, 0.3, dash=1.5)
        overall.labels.beside(corners[:4].mean(axis=0), Label.tag(f"Sheet {number}", TAG_SIZE, symbols.BLUE), (0, -1))


def _draw_routes(svg: Svg, contents: PlanContents, sheet: Sheet, view: PaperViewport) -> None:
    for number, (end, lines) in enumerate(contents.routes[sheet.name].items()):
        shift = SIDE_BY_SIDE[number % len(SIDE_BY_SIDE)] * ROUTE_WIDTH * np.array([1, 0.8])
        shown = [line + shift for line in view.lines(lines)]
        heads = [symbols.arrowhead(*spot, ARROW) for spot in arrow_spots(shown, ARROW_SPACING, ARROW)]
        svg.lines(shown, contents.zones[end], ROUTE_WIDTH)
        svg.lines(heads, None, fill=contents.zones[end])
    for point, direction in contents.one_ways[sheet.name]:
        if view.frame.holds(middle := view.on_paper(point)):
            dx, dy = view.direction(direction)
            with svg.placed(middle, MARK_SIZE, math.degrees(math.atan2(dy, dx))):
                symbols.route(colours.INK, True)(svg)


def _draw_grid(svg: Svg, frame: Box) -> None:
    svg.outline(frame.left, frame.top, *frame.size, colours.FAINT)
    columns, rows = _squares(frame).astype(int).tolist()
    xs, ys = np.linspace(frame.left, frame.right, columns + 1), np.linspace(frame.top, frame.bottom, rows + 1)
    ticks = [np.array([[x, frame.top - 1.5], [x, frame.top]]) for x in xs]
    svg.lines([*ticks, *(np.array([[frame.left - 1.5, y], [frame.left, y]]) for y in ys)], colours.FAINT)
    for letter, x in zip(ascii_uppercase, (xs[1:] + xs[:-1]) / 2, strict=False):
        svg.text(x, frame.top - BORDER / 2, letter, 2.0, fill=QUIET)
    for number, y in enumerate((ys[1:] + ys[:-1]) / 2, 1):
        svg.text(frame.left - BORDER / 2, y, str(number), 2.0, fill=QUIET)
