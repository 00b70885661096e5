"""Escape plans for the wall, after ISO 23601: turned to the reader, with the way out in green."""

from itertools import takewhile

import numpy as np
import shapely

from evacdesk.geometry.polygons import XY, Area, Floats, Nearby, grow, rings, union
from evacdesk.model.notice_settings import Spot
from evacdesk.posted_notices import text_blocks
from evacdesk.posted_notices.phrases import Phrases
from evacdesk.posted_notices.room_instructions import RoomInstructions
from evacdesk.posted_notices.route_map import LEAST_TEXT, RouteMap, Trace, trace
from evacdesk.posted_notices.spots import spot_title
from evacdesk.posted_notices.text_blocks import TextBlock
from evacdesk.posted_notices.wall_plan_column import COLUMN, SIGN, WallPlanColumn
from evacdesk.presentation import colours
from evacdesk.presentation.document import Page, Section
from evacdesk.presentation.drawing.sheets import Sheet
from evacdesk.presentation.drawing.svg import Svg, text_width
from evacdesk.reports.plans import symbols
from evacdesk.reports.plans.building_outline import draw_fabric, draw_overview
from evacdesk.reports.plans.contents import PlanContents
from evacdesk.reports.plans.lettering import QUIET
from evacdesk.reports.plans.scales import DrawingScale, draw_bar, largest_within, scales
from evacdesk.reports.plans.viewport import Box, PaperViewport

# The least that ISO 23601 allows, in millimetres, and for the header as a share of the sheet's short side.
OUTER_WALL = 1.6
PARTITION = 0.6
HEADER = 0.07
SMALLEST_SCALE = 250
DOORWAY = 0.2  # metres; what is no further into a room only touches it
MARGIN = 10.0
GUTTER = 6.0
FOOT = 13.0
OVERVIEW = 42.0
AROUND = 20.0
NO_EQUIPMENT = "Call points and fire-fighting equipment are not shown."


class WallPlans:
    """On twice the page: A3, or Tabloid."""

    def __init__(
        self, contents: PlanContents, guide: RoomInstructions, page: Page, footer: str, phone: str, say: Phrases
    ) -> None:
        self._say = say
        self._contents = contents
        self._guide = guide
        self._footer = footer
        self._phone = phone
        self._ways: dict[str, list[Trace]] = {}
        width, height = self._size = (2 * page.size()[0], page.size()[1])
        self._header = Box(MARGIN, MARGIN, width - MARGIN, MARGIN + HEADER * height + 2)
        self._frame = Box(MARGIN, self._header.bottom + 4, width - MARGIN - COLUMN - GUTTER, height - MARGIN - FOOT)

    def at(self, spot: Spot, node: str) -> Section:
        contents = self._contents
        sheet = self._contents.sheets[spot.sheet]
        svg = Svg(*self._size)
        route = self._guide.as_planned(node)
        other = self._guide.alternative(route) if route else None
        main, second = (
            trace(contents, one, spot.sheet, self._say.has_english) if one else None for one in (route, other)
        )
        view, scale = self._view(spot, sheet, main, second)
        if sheet.name not in self._ways:
            self._ways[sheet.name] = self._ways_out(sheet)
        ways = self._ways[sheet.name]
        green = dict.fromkeys(self._escape_rooms(sheet, ways), symbols.PALE_GREEN)
        draw_fabric(svg, view, sheet, contents.plain_fills | green, PARTITION)
        self._outer_walls(svg, view, sheet)
        map_ = RouteMap(svg, contents, sheet, view, SIGN)
        map_.draw(
            main,
            second,
            {spot.point: self._say("you_are_here")},
            [way.lines[-1][-1] for way in ways if way.onward and way.lines],
        )
        svg.outline(view.frame.left, view.frame.top, *view.frame.size, colours.FAINT)
        places = [tag.point for one in contents.sheets.all for tag in one.assembly_points]
        signs = map_.signs | ({symbols.assembly_point} if places else set())
        legend = [(sign, name) for sign, name in symbols.MEANINGS.items() if sign in signs]
        legend += [(symbols.route(symbols.GREEN), "Your way out")] * bool(main)
        legend += [(symbols.route(symbols.GREEN, True), "Other way out")] * map_.shows_dashes
        legend += [(symbols.swatch(symbols.PALE_GREEN), "Escape route")] * bool(green)
        legend = [(sign, self._say(name.lower().replace(" ", "_"))) for sign, name in legend]
        notices = WallPlanColumn(self._guide, spot, route, other, self._phone, legend, self._say, map_.shows_dashes)
        with svg.placed((view.frame.right + GUTTER, self._header.bottom + 1)):
            notices.column(
                self._overview(spot, sheet, view, places), self._size[1] - MARGIN - self._header.bottom
            ).draw(svg)
        self._head_and_foot(svg, spot, scale)
        return Section.sheet(f"Escape plan: {spot_title(spot)}", str(svg), self._size)

    def _view(
        self, spot: Spot, sheet: Sheet, main: Trace | None, second: Trace | None
    ) -> tuple[PaperViewport, DrawingScale]:
        """The whole storey if the scale allows, or else both routes, and whatever the scale, the main one."""
        whole = sheet.hull
        turn = spot.facing
        units = self._guide.directions.units
        own = np.vstack([[spot.point], *(main.lines if main else [])])
        for points in (whole, np.vstack([own, *(second.lines if second else [])]), own):
            scale = largest_within(PaperViewport.fitting(points, self._frame, turn, AROUND).scale, units)
            if scale.ratio <= SMALLEST_SCALE:
                break
        if points is not whole and scale.ratio <= SMALLEST_SCALE:
            *_, scale = takewhile(lambda scale: scale.ratio <= SMALLEST_SCALE, scales(units))
        return PaperViewport.showing(points, whole, self._frame, scale.millimetres, turn, AROUND), scale

    def _ways_out(self, sheet: Sheet) -> list[Trace]:
        """Trace the way out from each door and stair."""
        nodes = self._contents.case.network.nodes
        starts = (node.id for node in nodes if node.floor == sheet.name and node.kind in ("door", "stair"))
        return [trace(self._contents, route, sheet.name) for route in filter(None, map(self._guide.as_planned, starts))]

    def _escape_rooms(self, sheet: Sheet, ways: list[Trace]) -> set[str]:
        """The corridors and stairs that lie on these ways, and in which nothing closes."""
        case = self._contents.case
        if case.building is None:
            return set()
        walked = Nearby(shapely.LineString(line) for way in ways for line in way.lines)
        closing = Nearby(shapely.Point(one.point) for one in self._contents.closures[sheet.name])
        spaces = (case.building.space_by_id[room.id] for room in sheet.rooms)
        inner = {s.id: grow(s.outline, -DOORWAY) for s in spaces if case.project.use_key(s) in ("circulation", "stair")}
        return {name for name, floor in inner.items() if walked.indices(floor) and not closing.indices(floor)}

    def _outer_walls(self, svg: Svg, view: PaperViewport, sheet: Sheet) -> None:
        if sheet.walls.is_empty:
            return
        thickness = OUTER_WALL / view.scale
        outline = self._contents.footprint(sheet)
        gaps = [_doorway(door, thickness) for door in sheet.doors.values()]
        band = grow(outline, thickness / 2).difference(grow(outline, -thickness / 2))
        band = band.intersection(grow(sheet.walls, thickness)).difference(union(gaps))
        svg.lines([ring for area in view.areas([band]) for ring in rings(area)], None, fill=colours.WALL)

    def _overview(self, spot: Spot, sheet: Sheet, view: PaperViewport, places: list[XY]) -> TextBlock:
        def draw(svg: Svg) -> None:
            outline = self._contents.footprint(sheet)
            small = draw_overview(
                svg,
                Box(0, 0, COLUMN, OVERVIEW).inset(SIGN / 2 if places else 0),
                outline,
                np.vstack([sheet.hull, *places]),
                view,
            )
            for place in places:
                symbols.put(svg, symbols.assembly_point, small.on_paper(place), SIGN)
            symbols.put(svg, symbols.you_are_here, small.on_paper(spot.point), 0.5 * SIGN)

        is_whole = view.covered.contains(shapely.MultiPoint(sheet.hull))
        title = text_blocks.heading(self._say("overview" if is_whole else "overview_part"), 4.2, COLUMN, colours.INK)
        return text_blocks.stack([title, TextBlock(1.5), TextBlock(OVERVIEW, draw)])

    def _head_and_foot(self, svg: Svg, spot: Spot, scale: DrawingScale) -> None:
        header = self._header
        foot = self._frame.bottom
        white = symbols.WHITE
        height = header.size[1]
        svg.box(header.left, header.top, *header.size, symbols.GREEN)
        symbols.put(svg, symbols.emergency_exit, (header.left + height / 2 + 1, header.middle[1]), height - 5)
        titles = self._say.each("escape_plan")
        room = 0.55 * header.size[0]
        size = min(0.72 * height / len(titles) ** 0.9, *(room / text_width(title, 1.0, True) for title in titles))
        for row, title in enumerate(titles):
            y = header.top + height * (row + 0.5) / len(titles)
            svg.text(header.left + height + 4, y, title, size, "start", white, True)
        left = header.left + height + 10 + max(text_width(title, size, True) for title in titles)
        where = text_blocks.fitted(
            spot_title(spot), (7.0, 5.5, 4.0, 3.0, LEAST_TEXT), header.right - left - 4, height - 2, white
        )
        with svg.placed((left, header.middle[1] - where.height / 2)):
            where.draw(svg)
        if self._contents.sheets.to_scale:
            draw_bar(svg, MARGIN, foot + 7, scale)
            svg.text(MARGIN, foot + 11.5, f"Scale {scale}", 2.8, "start", bold=True)
        else:
            svg.text(MARGIN, foot + 6, "Diagram, not to scale", 2.8, "start", bold=True)
        with svg.placed((MARGIN + 62, foot + 3)):
            missing = "" if self._contents.sheets[spot.sheet].equipment else NO_EQUIPMENT
            note = " ".join(filter(None, (f"{self._footer}.", missing, self._say.provenance)))
            text_blocks.text(note, 2.6, self._frame.size[0] - 62, colour=QUIET).draw(svg)


def _doorway(door: Area, reach: float) -> Area:
    """Drawn out on both sides of its wall."""
    corners: Floats = shapely.get_coordinates(door)[:4]
    across = (corners[0] - corners[3]) / np.linalg.norm(corners[0] - corners[3]) * 2 * reach
    return shapely.Polygon(np.vstack([corners[:2] + across, corners[2:] - across]))
