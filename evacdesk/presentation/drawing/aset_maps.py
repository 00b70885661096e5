"""The map of each place's ASET, and the map of ASET less RSET."""

import math
from bisect import bisect_right

import numpy as np

from evacdesk.network.scenario.case import Case
from evacdesk.presentation.drawing.hazard_marks import floor_pieces, part_shapes
from evacdesk.presentation.drawing.heat import Heat
from evacdesk.results.result import Result
from evacdesk.results.rset import Margin
from evacdesk.routing.node_positions import NodePositions

ASET_MAP = "ASET"
MARGIN_MAP = "ASET less RSET"
UNKNOWN = "#dcdfe4"
ASET_STEPS = (60, 120, 180, 300, 600)
ASET_KEY = {
    "Under 1 min": "#d7635a",
    "1 to 2 min": "#ee9160",
    "2 to 3 min": "#f7bb72",
    "3 to 5 min": "#fbe39a",
    "5 to 10 min": "#e3efb0",
    "Over 10 min": "#b9dfb3",
    "Not reached": "#b5d9ee",
    "Not covered": UNKNOWN,
}
MARGIN_STEPS = (30, 60, 120)
MARGIN_KEY = {
    "Fails": "#d7635a",
    "Under 30 s": "#f7bb72",
    "30 to 60 s": "#fbe39a",
    "1 to 2 min": "#e3efb0",
    "Over 2 min": "#b9dfb3",
    "Not checked": UNKNOWN,
}


def aset_map(case: Case, result: Result | None = None) -> Heat | None:
    if (fire := case.fire) is None:
        return None
    tints = list(ASET_KEY.values())
    heat = Heat(None, title="ASET, from ignition", key=ASET_KEY)
    for one in fire.places:
        heat.fills[one.place.id] = UNKNOWN
        known = f"> {math.floor(one.tenable_until):,} s" if one.aset is None else f"{math.floor(one.aset):,} s"
        heat.captions[one.place.id] = "not covered" if one.cover == "none" else known
    asets = fire.sample_asets()
    kinds = np.where(np.isnan(asets), -1, np.searchsorted([*ASET_STEPS, math.inf], asets, "right"))
    for sheet, kind, area in floor_pieces(case, fire, NodePositions(case.network), kinds):
        heat.patches[sheet].append((tints[kind], area))
    return heat


def margin_map(case: Case, result: Result | None) -> Heat | None:
    """A room that nobody is in or passes stays blank."""
    if result is None or result.safety is None:
        return None
    heat = Heat(None, title="ASET less RSET", key=MARGIN_KEY)
    for one in case.fire.places if case.fire and not case.scenario.clear_elsewhere else ():
        if one.cover != "whole":
            heat.fills[one.place.id] = UNKNOWN
    positions = NodePositions(case.network)
    for margin in reversed(result.safety.margins):  # so that the worst of a room's has the last word
        heat.fills[margin.subject] = _tint(margin)
        seconds = f"{'' if margin.is_reached else '> '}{math.floor(margin.margin):+,} s".replace("-", "−")
        heat.captions[margin.subject] = seconds if margin.is_checked else "not checked"
        if not case.building and margin.subject in (case.network.node_by_id.keys() | case.network.arc_by_id.keys()):
            for sheet, area in part_shapes(case, positions, margin.subject):
                heat.patches[sheet].append((_tint(margin), area))
    return heat


def _tint(margin: Margin) -> str:
    if margin.fails or not margin.is_checked:
        return MARGIN_KEY["Fails" if margin.fails else "Not checked"]
    return list(MARGIN_KEY.values())[1 + bisect_right(MARGIN_STEPS, margin.margin)]
