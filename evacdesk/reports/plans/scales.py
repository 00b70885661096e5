"""The round scales of drawings, and the bar that shows one."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import shapely

from evacdesk.geometry.polygons import rings
from evacdesk.presentation import colours
from evacdesk.presentation.drawing.svg import Svg
from evacdesk.presentation.units import Units, round_length

METRIC_STEPS = (50, 60, 75, 100, 125, 150, 175, 200, 250, 300, 350, 400)  # and then ten times these, and so on
ARCHITECTS = {48: "1/4", 64: "3/16", 96: "1/8", 128: "3/32", 192: "1/16"}  # inches to the foot
ENGINEERS = (20, 25, 30, 40, 50, 60, 80, 100, 150)  # feet to the inch, and then ten times these
BAR_LENGTH = 50.0
BAR_PARTS = 5
BAR_TEXT = 2.6


@dataclass(frozen=True)
class DrawingScale:
    ratio: int
    units: Units

    @property
    def millimetres(self) -> float:
        """Of paper, for a metre."""
        return 1000 / self.ratio

    def __str__(self) -> str:
        if not self.units.imperial:
            return f"1:{self.ratio}"
        inches, feet = (ARCHITECTS[self.ratio], 1) if self.ratio in ARCHITECTS else ("1", self.ratio // 12)
        return f"{inches} in = {feet} ft (1:{self.ratio})"


def scales(units: Units) -> Iterator[DrawingScale]:
    """Without end, from the largest drawing to ever smaller ones."""
    if units.imperial:
        yield from (DrawingScale(ratio, units) for ratio in ARCHITECTS)
    steps = [12 * feet for feet in ENGINEERS] if units.imperial else METRIC_STEPS
    yield from (DrawingScale(step * 10**power, units) for power in count() for step in steps)


def largest_within(millimetres: float, units: Units) -> DrawingScale:
    return next(scale for scale in scales(units) if scale.millimetres <= millimetres)


def draw_bar(svg: Svg, x: float, y: float, scale: DrawingScale, longest: float = BAR_LENGTH) -> None:
    """From this point to the right, with its figures above it."""
    per_unit = scale.millimetres * scale.units.size("length")
    length = round_length(longest / per_unit)
    parts = BAR_PARTS - 1 if f"{length:e}".startswith("2") else BAR_PARTS
    part = length * per_unit / parts
    for number in range(0, parts, 2):
        svg.lines(rings(shapely.box(x + number * part, y, x + (number + 1) * part, y + 1.2)), None, fill=colours.INK)
    svg.outline(x, y, parts * part, 1.2, colours.INK)
    svg.text(x, y - 2, "0", BAR_TEXT, "start")
    svg.text(x + parts * part, y - 2, f"{length:,g} {scale.units.symbol('length')}", BAR_TEXT, "end")
