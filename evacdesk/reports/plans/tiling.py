"""Choosing a storey's scale, and dividing it among sheets if one will not do."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product, takewhile

import numpy as np
import shapely

from evacdesk.geometry.polygons import Floats
from evacdesk.presentation.drawing.sheets import Sheet
from evacdesk.presentation.units import Units
from evacdesk.reports.plans.contents import MOST_LABELS, PlanContents
from evacdesk.reports.plans.lettering import Lettering
from evacdesk.reports.plans.scales import DrawingScale, largest_within, scales
from evacdesk.reports.plans.viewport import Box, PaperViewport, extent, turning

MARGIN = 7.0  # mm round the building, for the exits' labels. Sheets overlap by twice this
MOST_SHEETS = 12
MOST_AWKWARD = 0.25  # of the labels; more would hide the plan
FEW_AWKWARD = 4
IN_REGISTER = 0.8  # of the page that a storey must still fill, to share the scale of the others


@dataclass(frozen=True)
class Tiling:
    scale: DrawingScale
    tiles: list[Lettering]
    """In reading order."""

    @property
    def left_out(self) -> int:
        return sum(len(tile.left_out) for tile in self.tiles)

    def is_legible(self, rooms: int) -> bool:
        awkward = sum(tile.awkward for tile in self.tiles)
        return not self.left_out and awkward <= max(FEW_AWKWARD, MOST_AWKWARD * rooms)


def fitting_scale(points: Floats, frame: Box, turn: float, units: Units) -> DrawingScale:
    return largest_within(PaperViewport.fitting(points, frame, turn, MARGIN).scale, units)


def tile_storey(contents: PlanContents, sheet: Sheet, frame: Box, whole: Floats, units: Units) -> Tiling:
    """In register with the `whole` building if its labels allow, or else on as few sheets as they need."""
    rooms = len(contents.labelled(sheet))
    tried = []
    for scale, views in _layouts(contents, sheet, frame, whole, units):
        tried.append(Tiling(scale, [Lettering(contents, sheet, view, own) for view, own in views]))
        if tried[-1].is_legible(rooms) or rooms > MOST_LABELS:
            return tried[-1]
    # More sheets must earn their place: labels that share one spot never come apart.
    return min(tried, key=lambda tiling: tiling.left_out + len(tiling.tiles))


def overall_plan(contents: PlanContents, sheet: Sheet, frame: Box, units: Units) -> Lettering:
    points = sheet.hull
    turn = contents.turn
    view = PaperViewport(frame, extent(points, turn)[0], fitting_scale(points, frame, turn, units).millimetres, turn)
    return Lettering(contents, sheet, view, frame, is_overall=True)


def _layouts(
    contents: PlanContents, sheet: Sheet, frame: Box, whole: Floats, units: Units
) -> Iterator[tuple[DrawingScale, list[tuple[PaperViewport, Box]]]]:
    turn = contents.turn
    points = sheet.hull
    common, single = (fitting_scale(some, frame, turn, units) for some in (whole, points))
    if single.ratio > IN_REGISTER * common.ratio:
        yield common, [(PaperViewport(frame, extent(whole, turn)[0], common.millimetres, turn), frame)]
    by_count = {1: (single, _views(contents, sheet, frame, single))} if single != common else {}
    for scale in reversed(list(takewhile(lambda scale: scale.ratio < single.ratio, scales(units)))):
        if len(views := _views(contents, sheet, frame, scale)) > MOST_SHEETS:
            break
        by_count[len(views)] = (scale, views)
    yield from (by_count[count] for count in sorted(by_count))


def _views(contents: PlanContents, sheet: Sheet, frame: Box, scale: DrawingScale) -> list[tuple[PaperViewport, Box]]:
    """Each with the part of its frame that no other sheet answers for. Empty ones are left out."""
    turn = contents.turn
    (centre, size) = extent(sheet.hull, contents.turn)
    across, down = (math.ceil(n - 1e-9) for n in size * scale.millimetres / frame.inset(MARGIN).size)
    counts = np.array([across, down])
    step = size / (across, down)
    slide = (size - np.array(frame.inset(MARGIN).size) / scale.millimetres) / np.maximum(counts - 1, 1)
    points = [*(point for point, _ in sheet.nodes.values()), *(tag.point for tag in sheet.tags)]
    points += [point for room in contents.rooms[sheet.name] for point in room.points]
    things = shapely.STRtree([*(room.outline for room in sheet.rooms), *map(shapely.Point, points)])
    found = []
    for row, column in product(range(down), range(across)):
        place = np.array([column - (across - 1) / 2, (down - 1) / 2 - row])
        view = PaperViewport(frame, tuple(centre + place * slide @ turning(-turn)), scale.millimetres, turn)
        middle = centre + place * step @ turning(-turn)
        own = Box.about(view.on_paper(middle), *(step * view.scale + 1e-6)) if counts.max() > 1 else frame
        if (
            counts.max() == 1
            or things.query(PaperViewport(own, tuple(middle), view.scale, turn).covered, "intersects").size
        ):
            found.append((view, own))
    return found
