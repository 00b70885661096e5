"""The plan in motion, as the data that the HTML page's player draws."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from evacdesk.geometry.polygons import XY, Area, Floats, rings
from evacdesk.network.scenario.case import Case
from evacdesk.presentation import colours
from evacdesk.presentation.document import Animation, Section
from evacdesk.presentation.drawing.overlay import Overlay, draw_overlay
from evacdesk.presentation.drawing.sheets import Sheet, draw_sheets
from evacdesk.reports.inputs import ReportInputs
from evacdesk.results.result import Result
from evacdesk.routing.node_positions import NodePositions
from evacdesk.support import wording

CAPTION = (
    "The plan in motion. A dot is a group that waits for its turn, and a bar runs from the last person "
    "of a moving group to its first, in the colour of its exit. A cross marks people who are left behind."
)
HAZARDS = "Red shading is where a hazard has closed the way, and grey is smoke."


def animation(report_inputs: ReportInputs) -> list[Section]:
    case = report_inputs.case
    result = report_inputs.result
    caption = f"{CAPTION} {HAZARDS}" if case.scenario.hazards or case.fire or case.network.closes_later else CAPTION
    return [Section("Animation", (Animation(partial(film, case, result), caption),))] if result.moves_anyone else []


def film(case: Case, result: Result) -> dict[str, Any]:
    """It holds timetables and no frames, so its size does not grow with the time that the plan takes."""
    network = result.network
    positions = NodePositions(result.network)
    sheets = draw_sheets(case)
    overlay = draw_overlay(case, result)
    palette = colours.zone_colours(network)
    numbers = {name: i for i, name in enumerate(sheets.in_use)}
    ways = dict[tuple[str, str], int]()
    moves = []
    timeline = result.timeline
    for number, journey in enumerate(result.metrics.journeys):
        move = journey.move
        legs = timeline.legs_of(number)
        timetable = {
            "ways": [ways.setdefault(way, len(ways)) for way in pairwise(move.route)],
            "enters": _rounded(timeline.enters[legs]),
            "arrives": _rounded(timeline.arrives[legs]),
        }
        end = {"firstOut": journey.first_out, "isOut": network.node_by_id[move.exit].kind == "exit"}
        moves.append({"people": move.people, "rate": move.rate, "colour": palette[move.exit], **timetable, **end})
    lines = [positions.halves(network.passages[way], way[0]) for way in ways]
    used = [zone.exit for zone in (*result.metrics.zones, *result.metrics.refuges) if zone.people]
    return {
        "duration": result.total_time,
        "leftBehind": result.plan.stranded_people,
        "bounds": sheets.bounds,
        "colours": {"ink": colours.INK, "alert": colours.ALERT},
        "legend": [(name, palette[name]) for name in used],
        "storeys": [_storey(sheet, overlay) for sheet in sheets.all],
        "ways": [[(numbers.get(name), _rounded(line)) for name, line in halves] for halves in lines],
        "moves": moves,
    }


def _storey(sheet: Sheet, overlay: Overlay) -> dict[str, Any]:
    shapes = overlay.shapes(sheet)
    tags = [(tag, overlay.tag_colour(sheet, tag)) for tag in sheet.tags]
    return {
        "name": wording.storey(sheet.name),
        "areas": [(shape.fill, list(map(_rounded, rings(shape.area)))) for shape in shapes if shape.fill],
        "lines": [_rounded(line) for shape in shapes for line in shape.lines],
        "rooms": [(room.number or room.name, _rounded(room.anchor), _width(room.outline)) for room in sheet.rooms],
        "tags": [
            (tag.id if colour else f"{tag.id} shut", colour or colours.FAINT, _rounded(tag.point), tag.outwards)
            for tag, colour in tags
        ],
        "hazards": [
            (m.time, m.is_smoke, list(map(_rounded, rings(m.area))), m.thickness)
            for m in overlay.hazards.get(sheet.name, [])
        ],
        "crosses": [_rounded(m.point) for m in overlay.markers[sheet.name] if m.colour == colours.ALERT],
    }


def _width(outline: Area) -> float:
    return round(outline.bounds[2] - outline.bounds[0], 1)


def _rounded(values: Floats | XY | tuple[float, ...] | list[float]) -> Any:
    """To a centimetre, or a hundredth of a second."""
    return np.round(values, 2).tolist()
