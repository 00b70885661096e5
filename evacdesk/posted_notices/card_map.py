"""The plan on a room's card."""

from dataclasses import replace

import numpy as np
import shapely

from evacdesk.geometry.polygons import XY, Area
from evacdesk.posted_notices import text_blocks
from evacdesk.posted_notices.room_instructions import RoomParty
from evacdesk.posted_notices.route_map import RouteMap, Trace, trace
from evacdesk.posted_notices.text_blocks import TextBlock
from evacdesk.presentation import colours
from evacdesk.presentation.departures import OccupiedRoom, Route
from evacdesk.presentation.document import Size
from evacdesk.presentation.drawing.sheets import RoomShape
from evacdesk.presentation.drawing.svg import Svg
from evacdesk.reports.plans import symbols
from evacdesk.reports.plans.building_outline import draw_fabric
from evacdesk.reports.plans.contents import PlanContents
from evacdesk.reports.plans.viewport import Box, PaperViewport

SIGN = 5.0
LEGEND = 6.0
ENTRY = 42.0
CLOSEST = 7.0  # mm for a metre; any closer, and the reader would not know the place
DOORWAY = 0.3  # metres beyond a room's edge that its doors' nodes may lie
MOST_ARCS = 150  # of a bare network; more would only hide the route
OWN_ROOM = "#cfe2f6"


def card_map(
    contents: PlanContents, room: OccupiedRoom, party: RoomParty | None, other: Route | None, size: Size
) -> TextBlock:
    sheet = contents.sheets[room.sheet]
    frame = Box(0, 0, size[0], size[1] - LEGEND)
    own = next((shape for shape in sheet.rooms if shape.id == room.id), None)
    main, second = (trace(contents, one, room.sheet) if one else None for one in (party and party.main.route, other))
    here: dict[XY, str] = {room.points[0]: "Your room" if own else "You"}
    if party and party.name:
        here = {contents.positions.points[one.route[0]]: f"Party {party.name}" for one in party.releases}
    elif own:
        here = {own.anchor: "Your room"}
        main, second = (
            _from_the_middle(own, contents.clear_floors(sheet)[own.id], one) if one else None for one in (main, second)
        )
    lines = [line for one in filter(None, (main, second)) for line in one.lines]
    points = np.vstack([list(here), shapely.get_coordinates([own.outline] if own else []), *lines])
    scale = min(CLOSEST, PaperViewport.fitting(points, frame, contents.turn, 2 * SIGN).scale)
    view = PaperViewport.showing(points, sheet.hull, frame, scale, contents.turn, 2 * SIGN)

    def draw(svg: Svg) -> None:
        draw_fabric(svg, view, sheet.round_about(points, MOST_ARCS), contents.plain_fills | {room.id: OWN_ROOM}, 0.15)
        map_ = RouteMap(svg, contents, sheet, view, SIGN)
        map_.draw(main, second, here)
        svg.outline(frame.left, frame.top, *frame.size, colours.FAINT)
        legend = [(symbols.route(symbols.GREEN), "Your route")] * bool(main)
        legend += [(symbols.route(symbols.GREEN, True), "If it is blocked")] * map_.shows_dashes
        legend += [(s, symbols.MEANINGS[s]) for s in (symbols.closed, symbols.closes_later) if s in map_.signs]
        for number, (sign, name) in enumerate(legend):
            with svg.placed((ENTRY * number, frame.bottom + 0.8)):
                text_blocks.signed(sign, SIGN, name, 2.8, ENTRY).draw(svg)

    return TextBlock(size[1], draw)


def _from_the_middle(room: RoomShape, floor: Area, route: Trace) -> Trace:
    """A route is timed from the room's furthest corner, which would puzzle a reader."""
    line = route.lines[0]
    is_inside = shapely.dwithin(room.outline, shapely.points(line), DOORWAY)
    for first in reversed(range(1, len(line) if is_inside.all() else int(is_inside.argmin()))):
        if shapely.LineString([room.anchor, line[first]]).difference(floor).length <= DOORWAY:
            return replace(route, lines=[np.vstack([room.anchor, line[first:]]), *route.lines[1:]])
    return route
