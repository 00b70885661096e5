"""The building itself on paper, or a bare network's nodes and arcs."""

from collections.abc import Mapping, Sequence

import numpy as np

from evacdesk.geometry.polygons import Area, Floats
from evacdesk.presentation import colours
from evacdesk.presentation.document import Page
from evacdesk.presentation.drawing.display_list import FLOOR_LAYERS, Shape, display_list
from evacdesk.presentation.drawing.sheets import Sheet
from evacdesk.presentation.drawing.svg import Svg
from evacdesk.reports.plans.viewport import Box, PaperViewport, edges, extent

HAIRLINE = 0.08
NODE_RADIUS = 0.35
FIGURE_MARGIN = 6.0  # mm
SHOWN_PART = "#7fb2e5"


def draw_fabric(
    svg: Svg,
    view: PaperViewport,
    sheet: Sheet,
    fills: Mapping[str, str],
    wall_stroke: float = HAIRLINE,
    patches: Sequence[tuple[str, Area]] = (),
) -> None:
    """Draw the storey's display list, with `fills` by room."""
    shapes = display_list(sheet, fills)
    above = sum(shape.layer in FLOOR_LAYERS for shape in shapes)
    shapes[above:above] = [Shape("MAP", area, fill=colour, edge=colour) for colour, area in patches]
    for shape, area in zip(shapes, view.areas(shape.area for shape in shapes), strict=True):
        if not area.is_empty:
            svg.lines(edges([area]), shape.edge, wall_stroke if shape.is_upright else HAIRLINE, shape.fill)
        if shape.lines:
            svg.lines(view.lines(shape.lines), shape.edge, 1.5 * HAIRLINE)
    for point in view.on_paper(np.reshape([point for point, _ in sheet.nodes.values()], (-1, 2))):
        if view.frame.holds(point):
            svg.dot(point, NODE_RADIUS, colours.FAINT)


def draw_overview(svg: Svg, frame: Box, outline: Area, points: Floats, shown: PaperViewport) -> PaperViewport:
    """The whole storey in small, with the part that `shown` covers picked out."""
    view = PaperViewport.fitting(points, frame, shown.turn, 1.0)
    svg.lines(view.rings([outline]), None, fill=colours.OCCUPIED)
    svg.lines(view.rings([outline.intersection(shown.covered)]), None, fill=SHOWN_PART)
    svg.lines(view.rings([outline]), colours.WALL, 0.15)
    return view


def storey_figure(sheet: Sheet, turn: float, page: Page, tallest: float) -> PaperViewport:
    """Fit a storey into the page's width, and into at most that share of its height."""
    points = sheet.hull
    width, height = page.figure(False)
    across, down = extent(points, turn)[1]
    bottom = min(tallest * height, (width - 2 * FIGURE_MARGIN) * down / across + 2 * FIGURE_MARGIN)
    return PaperViewport.fitting(points, Box(0, 0, width, round(bottom, 1)), turn, FIGURE_MARGIN)
