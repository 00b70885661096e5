"""The plan of each storey: as sections of a report, and as a drawing of its own."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.network.scenario.case import Case
from evacdesk.presentation.departures import occupied_rooms
from evacdesk.presentation.document import Block, Column, Figure, Page, Paragraph, Section, Table
from evacdesk.presentation.drawing.sheets import Sheet
from evacdesk.presentation.drawing.svg import Svg, quoted, wrapped
from evacdesk.presentation.places import require_storey
from evacdesk.presentation.units import Units
from evacdesk.reports.plans import key
from evacdesk.reports.plans.contents import PlanContents
from evacdesk.reports.plans.lettering import Lettering
from evacdesk.reports.plans.storey import draw_storey, frame_within, grid_square
from evacdesk.reports.plans.tiling import MARGIN, Tiling, fitting_scale, overall_plan, tile_storey
from evacdesk.reports.plans.viewport import Box, PaperViewport, extent
from evacdesk.results.result import Result
from evacdesk.support import wording

READING = "“25 to E1 at 2:05” means that 25 people go to E1, and that the first leaves 2 min 5 s after the alarm."
AT_ONCE = "“25 to E1” means that 25 people go to E1. Everyone leaves at the alarm."
TINTS = "A room that uses several exits is tinted for the busiest."
COLUMNS = (Column("Room or place"), Column("Square"), Column("People, exit and release time", wide=True))
MOST_LISTED = 400
DRAWING_SIDES = (277.0, 400.0, 574.0, 821.0, 1169.0)  # mm, of a drawing of its own: the long sides of A4 to A0
EDGE = 8.0
TITLE = 5.0
NOTE = 2.6


def storey_plans(case: Case, result: Result, page: Page, units: Units) -> list[Section]:
    plans = StoreyPlans(PlanContents(case, occupied_rooms(case, result)), page, units)
    return [section for sheet in plans.contents.sheets.all for section in plans.sections(sheet)]


class StoreyPlans:
    """All lie the same way on the page, and share a scale unless one needs a larger."""

    def __init__(self, contents: PlanContents, page: Page, units: Units) -> None:
        self.contents = contents
        self._page = page
        self._units = units
        self._whole = np.vstack([sheet.hull for sheet in contents.sheets.all] or [np.zeros((1, 2))])
        across, down = extent(self._whole, contents.turn)[1]
        frames = {landscape: self._frame_for(landscape) for landscape in (bool(across > down), bool(across <= down))}
        ratios = {way: fitting_scale(self._whole, frame, contents.turn, units).ratio for way, frame in frames.items()}
        self._landscape = min(ratios, key=ratios.__getitem__)
        self._frame = frames[self._landscape]

    def sections(self, sheet: Sheet) -> Iterator[Section]:
        contents = self.contents
        rooms = self.contents.rooms[sheet.name]
        tiling = tile_storey(contents, sheet, self._frame, self._whole, self._units)
        title = f"Plan: {quoted(wording.storey(sheet.name))}"
        count = len(tiling.tiles)
        common = [TINTS] if sheet.rooms and any(len(room.by_end) > 1 for room in rooms) else []
        common += [f"The scale holds on {self._page.paper} at 100%."] if contents.sheets.to_scale else []
        if count > 1:
            overall = overall_plan(contents, sheet, self._frame, self._units)
            caption = [f"The {count} sheets that follow have the people and the times. They overlap.", *common]
            yield Section(title, (self._figure(sheet, tiling, overall, caption),), True, self._landscape)
        for number, tile in enumerate(tiling.tiles, 1):
            caption = [
                (READING if contents.is_staged else AT_ONCE) if rooms else "Nobody starts here.",
                *common,
                *_too_many(contents, sheet),
            ]
            caption += [f"{_not_shown(tile)}: see the next page."] if tile.left_out else []
            blocks = (self._figure(sheet, tiling, tile, caption), *_listed(tile))
            yield Section(f"{title}, sheet {number} of {count}" if count > 1 else title, blocks, True, self._landscape)

    def _figure(self, sheet: Sheet, tiling: Tiling, tile: Lettering, caption: list[str]) -> Figure:
        svg = Svg(*(size := self._page.figure(self._landscape)))
        draw_storey(svg, self.contents, sheet, tiling, tile, Box(0, self._frame.bottom, *size))
        return Figure(str(svg), " ".join(caption))

    def _frame_for(self, landscape: bool) -> Box:
        width, height = self._page.figure(landscape)
        heights = [key.key_height(key.entries(self.contents, sheet), width) for sheet in self.contents.sheets.all]
        return frame_within(Box(0, 0, width, height), max(heights, default=0.0))


def _too_many(contents: PlanContents, sheet: Sheet) -> list[str]:
    count = len(contents.rooms[sheet.name]) - len(contents.labelled(sheet))
    return [f"{count:,} groups are too many to label. The release schedule has them all."] if count else []


def _not_shown(tile: Lettering) -> str:
    return f"There was no room for {wording.count(len(tile.left_out), 'label')}"


def _rows(tile: Lettering) -> list[tuple[str, str, str]]:
    return [(name, grid_square(tile.view.frame, point), text) for name, text, point in tile.left_out]


def _listed(tile: Lettering) -> Iterator[Block]:
    if rows := _rows(tile):
        yield Table(COLUMNS, tuple(rows[:MOST_LISTED]), title="Not labelled on the plan")
    if rest := len(rows[MOST_LISTED:]):
        yield Paragraph(
            f"{rest:,} more {wording.are(rest)} neither labelled nor listed here. The release schedule has every group."
        )


def storey_drawer(case: Case, result: Result | None, units: Units) -> Callable[[str], str]:
    """From a storey's name to its SVG. Without a result, that shows head counts and no routes."""
    return partial(_drawing, PlanContents(case, occupied_rooms(case, result)), result is not None, units)


def _drawing(contents: PlanContents, is_planned: bool, units: Units, sheet_name: str) -> str:
    """As large as its labels need."""
    require_storey(sheet_name, contents.sheets.names)
    case = contents.case
    sheet = contents.sheets[sheet_name]
    title = f"{quoted(case.project.name)}: {wording.storey(sheet.name)}"
    heading = wrapped(title, TITLE, DRAWING_SIDES[0], bold=True)
    top = EDGE + 1.4 * TITLE * len(heading)
    rooms = len(contents.rooms[sheet.name])
    for side in DRAWING_SIDES:
        tiling = _untiled(contents, sheet, sheet.hull, side, top, units)
        if tiling.is_legible(rooms):
            break
    [tile] = tiling.tiles
    frame = tile.view.frame
    strip = Box(
        EDGE, frame.bottom, frame.right, frame.bottom + key.key_height(key.entries(contents, sheet), frame.size[0])
    )
    reading = READING if contents.is_staged else AT_ONCE
    notes = [f"Scenario {quoted(case.scenario.name)}. {reading if is_planned else 'There is no plan yet.'}"]
    notes += _too_many(contents, sheet)
    notes += [f"{_not_shown(tile)}:"] if tile.left_out else []
    notes += [f"{quoted(name)} (square {square}): {text}" for name, square, text in _rows(tile)]
    lines = [line for note in notes for line in wrapped(note, NOTE, frame.size[0])]
    size = round(frame.right + EDGE, 1), round(strip.bottom + 1.5 * NOTE * len(lines) + EDGE, 1)
    svg = Svg(*size)
    svg.box(0, 0, *size, "#ffffff")
    for row, line in enumerate(heading):
        svg.text(EDGE, EDGE + TITLE * (0.5 + 1.4 * row), line, TITLE, "start", bold=True)
    draw_storey(svg, contents, sheet, tiling, tile, strip)
    for row, line in enumerate(lines, 1):
        svg.text(EDGE, strip.bottom + 1.5 * NOTE * row, line, NOTE, "start")
    return str(svg)


def _untiled(contents: PlanContents, sheet: Sheet, points: Floats, side: float, top: float, units: Units) -> Tiling:
    scale = fitting_scale(points, Box(0, 0, side, side).inset(MARGIN), contents.turn, units)
    centre, size = extent(points, contents.turn)
    width, height = size * scale.millimetres + 4 * MARGIN
    frame = frame_within(Box(EDGE, top, EDGE + max(width, DRAWING_SIDES[0]), top + height), 0.0)
    return Tiling(
        scale, [Lettering(contents, sheet, PaperViewport(frame, centre, scale.millimetres, contents.turn), frame)]
    )
