"""Signs and marks, drawn here after the conventions of ISO 7010. Each sign fills a unit square round the origin."""

from collections.abc import Callable
from functools import partial

import numpy as np
import shapely

from evacdesk.geometry.polygons import XY, Area, Floats, left_of, rings, unit
from evacdesk.model.building import EQUIPMENT
from evacdesk.presentation import colours
from evacdesk.presentation.drawing.svg import Svg
from evacdesk.reports.plans.viewport import strokes

GREEN = "#00843d"
PALE_GREEN = "#d3ecd9"
RED = "#c8102e"
BLUE = "#005eb8"
AMBER = "#a85a00"
WHITE = "#ffffff"
HATCH_SPACING = 1.4

Sign = Callable[[Svg], None]


def _stroke(svg: Svg, colour: str, width: float, *lines: list[XY]) -> None:
    svg.lines(map(np.array, lines), colour, width)


def _ground(svg: Svg, colour: str) -> None:
    for half, fill in ((0.5, WHITE), (0.47, colour)):
        svg.lines(rings(shapely.box(-half, -half, half, half)), None, fill=fill)


def emergency_exit(svg: Svg) -> None:
    """Someone running through a doorway."""
    _ground(svg, GREEN)
    svg.lines(rings(shapely.box(-0.3, -0.39, 0.3, 0.39)), None, fill=WHITE)
    svg.dot((0.08, -0.25), 0.07, GREEN)
    _stroke(svg, GREEN, 0.12, [(0.02, -0.11), (-0.04, 0.05)])
    arms = [(-0.21, -0.03), (-0.13, -0.14), (0.03, -0.13), (0.12, -0.03), (0.23, -0.04)]
    legs = [(-0.29, 0.21), (-0.11, 0.21), (-0.04, 0.05), (0.1, 0.16), (0.12, 0.36)]
    _stroke(svg, GREEN, 0.07, arms, legs)


def _inward_arrows(svg: Svg) -> None:
    for degrees in (0, 90, 180, 270):
        with svg.placed((0, 0), degrees=degrees):
            _stroke(svg, WHITE, 0.05, [(0.39, 0.39), (0.27, 0.27)], [(0.26, 0.37), (0.26, 0.26), (0.37, 0.26)])


def assembly_point(svg: Svg) -> None:
    _ground(svg, GREEN)
    _inward_arrows(svg)
    for x, y in ((-0.15, -0.1), (0.15, -0.1), (0.0, -0.03)):
        svg.dot((x, y), 0.05, WHITE)
        _stroke(svg, WHITE, 0.11, [(x, y + 0.13), (x, y + 0.24)])


def refuge(svg: Svg) -> None:
    """Someone in a wheelchair."""
    _ground(svg, GREEN)
    _inward_arrows(svg)
    svg.dot((-0.06, -0.24), 0.055, WHITE)
    angles = np.radians(np.linspace(30, 235, 12))
    svg.lines([np.column_stack([np.cos(angles), np.sin(angles)]) * 0.15 + (-0.05, 0.1)], WHITE, 0.04)
    _stroke(
        svg, WHITE, 0.06, [(-0.06, -0.14), (-0.05, 0.05), (0.11, 0.05), (0.18, 0.19)], [(-0.05, -0.06), (0.09, -0.06)]
    )


def _flames(svg: Svg) -> None:
    _ground(svg, RED)
    flame = [(0.36, 0.36), (0.24, 0.3), (0.2, 0.14), (0.26, 0.18), (0.24, -0.04), (0.3, 0.0), (0.36, -0.3)]
    svg.lines([np.array(flame)], None, fill=WHITE)


def extinguisher(svg: Svg) -> None:
    _flames(svg)
    svg.lines(rings(shapely.box(-0.17, -0.13, 0.07, 0.36)), None, fill=WHITE)
    svg.dot((-0.05, -0.12), 0.12, WHITE)
    _stroke(
        svg, WHITE, 0.05, [(-0.05, -0.2), (-0.05, -0.32), (0.13, -0.35)], [(-0.05, -0.3), (-0.27, -0.2), (-0.3, 0.1)]
    )


def call_point(svg: Svg) -> None:
    _flames(svg)
    _stroke(svg, WHITE, 0.05, [(-0.34, -0.3), (0.12, -0.3), (0.12, 0.16), (-0.34, 0.16), (-0.34, -0.3)])
    svg.dot((-0.11, -0.09), 0.1, WHITE)
    _stroke(svg, WHITE, 0.09, [(-0.11, 0.08), (-0.11, 0.36)])


def hose_reel(svg: Svg) -> None:
    _flames(svg)
    turns = np.linspace(0, 4.5 * np.pi, 40)
    svg.lines(
        [np.column_stack([np.cos(turns), np.sin(turns)]) * (0.03 + 0.017 * turns)[:, None] - (0.1, 0)], WHITE, 0.05
    )


def fire_panel(svg: Svg) -> None:
    _flames(svg)
    svg.lines(rings(shapely.box(-0.35, -0.28, 0.13, 0.28)), None, fill=WHITE)
    _stroke(svg, RED, 0.12, [(-0.24, -0.13), (0.02, -0.13)])
    for x in (-0.25, -0.11, 0.03):
        svg.dot((x, 0.12), 0.045, RED)


def first_aid(svg: Svg) -> None:
    _ground(svg, GREEN)
    cross = shapely.box(-0.32, -0.11, 0.32, 0.11).union(shapely.box(-0.11, -0.32, 0.11, 0.32))
    svg.lines(rings(cross), None, fill=WHITE)


def you_are_here(svg: Svg) -> None:
    for radius, fill in ((0.5, WHITE), (0.45, BLUE), (0.27, WHITE), (0.18, BLUE)):
        svg.dot((0, 0), radius, fill)


def stairs(svg: Svg) -> None:
    _ground(svg, GREEN)
    steps = [(-0.33, -0.27), (-0.16, -0.27), (-0.16, -0.09), (0.0, -0.09), (0.0, 0.09), (0.16, 0.09), (0.16, 0.27)]
    _stroke(svg, WHITE, 0.08, [*steps, (0.33, 0.27)])


def closed(svg: Svg) -> None:
    svg.dot((0, 0), 0.5, WHITE)
    svg.dot((0, 0), 0.44, colours.ALERT)
    _stroke(svg, WHITE, 0.12, [(-0.18, -0.18), (0.18, 0.18)], [(-0.18, 0.18), (0.18, -0.18)])


def closes_later(svg: Svg) -> None:
    """A clock."""
    for radius, fill in ((0.5, WHITE), (0.44, AMBER)):
        svg.dot((0, 0), radius, fill)
    _stroke(svg, WHITE, 0.11, [(0.0, -0.26), (0.0, 0.02), (0.2, 0.12)])


def _swatch(colour: str, is_hatched: bool, svg: Svg) -> None:
    svg.lines(rings(shapely.box(-0.5, -0.4, 0.5, 0.4)), colours.FAINT, 0.03, colour)
    if is_hatched:
        _stroke(svg, colours.ALERT, 0.05, [(-0.5, 0.2), (0.1, -0.4)], [(-0.1, 0.4), (0.5, -0.2)])


def swatch(colour: str, is_hatched: bool = False) -> Sign:
    return partial(_swatch, colour, is_hatched)


def route(colour: str, is_dashed: bool = False) -> Sign:
    def draw(svg: Svg) -> None:
        spans = ((-0.5, -0.36), (-0.12, 0.2)) if is_dashed else ((-0.5, 0.2),)
        _stroke(svg, colour, 0.13, *([(start, 0.0), (end, 0.0)] for start, end in spans))
        svg.lines([arrowhead(np.array([0.28, 0]), np.array([1.0, 0]), 0.45)], None, fill=colour)

    return draw


def start(colour: str) -> Sign:
    return lambda svg: svg.dot((0, 0), 0.2, colour)


def put(svg: Svg, sign: Sign, at: Floats | XY, size: float) -> None:
    with svg.placed(at, size):
        sign(svg)


def arrowhead(middle: Floats, direction: Floats, length: float) -> Floats:
    along = unit(direction) * length / 2
    return np.array([middle + along, middle - along + 0.85 * left_of(along), middle - along - 0.85 * left_of(along)])


def hatching(area: Area) -> list[Floats]:
    """For an area on paper."""
    if area.is_empty:
        return []
    left, top, right, bottom = area.bounds
    feet = np.arange(left - (bottom - top), right, HATCH_SPACING * 2**0.5)
    return strokes(area.intersection(shapely.MultiLineString([[(x, bottom), (x + bottom - top, top)] for x in feet])))


def disc(character: str, colour: str) -> Sign:
    """For the number of a step."""

    def draw(svg: Svg) -> None:
        svg.dot((0, 0), 0.5, colour)
        with svg.placed((0, 0), 0.1):  # renderers hint very small type badly
            svg.text(0, 0, character, 6.2, fill=WHITE, bold=True)

    return draw


EQUIPMENT_SIGNS: dict[str, Sign] = {
    "extinguisher": extinguisher,
    "call point": call_point,
    "first aid": first_aid,
    "fire panel": fire_panel,
    "hose reel": hose_reel,
}
MEANINGS: dict[Sign, str] = {
    you_are_here: "You are here",
    emergency_exit: "Emergency exit",
    stairs: "Escape stairs",
    refuge: "Refuge",
    assembly_point: "Assembly point",
    closed: "Closed",
    closes_later: "May be cut off",
} | {sign: EQUIPMENT[kind] for kind, sign in EQUIPMENT_SIGNS.items()}
