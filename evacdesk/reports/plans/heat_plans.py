"""Draw a map, such as that of ASET, over each storey that it has something to say about."""

from collections.abc import Collection, Iterator

from evacdesk.network.scenario.case import Case
from evacdesk.presentation.document import Figure, Page
from evacdesk.presentation.drawing.heat import Heat
from evacdesk.presentation.drawing.sheets import draw_sheets
from evacdesk.presentation.drawing.svg import Svg, quoted
from evacdesk.reports.plans.building_outline import draw_fabric, storey_figure
from evacdesk.reports.plans.labels import Label, LabelLine, LabelPlacer
from evacdesk.reports.plans.viewport import squaring_turn
from evacdesk.support import wording

TALLEST = 0.42  # of the page, so that a storey's two maps share one
KEY_HEIGHT = 11.0  # mm
TEXT_SIZES = (2.6, 2.0)


def heat_plans(case: Case, maps: list[Heat], storeys: Collection[str | None], page: Page) -> Iterator[Figure]:
    everything = draw_sheets(case).all
    sheets = [sheet for sheet in everything if sheet.name in storeys or len(everything) == 1]
    turn = squaring_turn(sheets)
    for sheet, heat in ((sheet, heat) for sheet in sheets for heat in maps):
        view = storey_figure(sheet, turn, page, TALLEST)
        svg = Svg(view.frame.right, view.frame.bottom + KEY_HEIGHT)
        draw_fabric(svg, view, sheet, heat.fills, patches=heat.patches[sheet.name])
        labels = LabelPlacer(view.frame)
        for room, area in zip(sheet.rooms, view.areas(room.outline for room in sheet.rooms), strict=True):
            figure = [LabelLine(heat.captions[room.id], bold=True)] if room.id in heat.captions else []
            wordings = filter(None, ([LabelLine(room.number or room.name), *figure], figure))
            choices = [Label(tuple(lines), size, opacity=0.6) for lines in wordings for size in TEXT_SIZES]
            labels.within(area, view.on_paper(room.anchor), choices)
        labels.draw(svg)
        svg.legend(2, view.frame.bottom + 2, list(heat.key.items()))
        yield Figure(str(svg), f"{heat.title}: {quoted(wording.storey(sheet.name))}.")
