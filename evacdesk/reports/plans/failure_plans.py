"""Draw each storey with the rule checks that fail on it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from evacdesk.assessment.rules.outcome import Check
from evacdesk.network.scenario.case import Case
from evacdesk.presentation import colours
from evacdesk.presentation.document import Figure, Page
from evacdesk.presentation.drawing.failure_marks import failure_marks
from evacdesk.presentation.drawing.sheets import draw_sheets
from evacdesk.presentation.drawing.svg import Svg, quoted
from evacdesk.reports.plans.building_outline import draw_fabric, storey_figure
from evacdesk.reports.plans.labels import Label, LabelPlacer
from evacdesk.reports.plans.lettering import TAG_SIZE
from evacdesk.reports.plans.viewport import squaring_turn
from evacdesk.support import wording

TALLEST = 0.55  # of the page
MOST_NUMBERS = 4


def failure_plans(case: Case, failures: Sequence[Check], page: Page) -> Iterator[Figure]:
    marks = failure_marks(case.building, failures)
    sheets = [sheet for sheet in draw_sheets(case).all if sheet.name in marks] if marks else []
    turn = squaring_turn(sheets)
    for sheet in sheets:
        view = storey_figure(sheet, turn, page, TALLEST)
        frame = view.frame
        svg = Svg(*frame.size)
        draw_fabric(svg, view, sheet, {room.id: colours.FLOOR for room in sheet.rooms})
        svg.lines([view.on_paper(mark.line) for mark in marks[sheet.name]], colours.ALERT, 0.45)
        numbers = defaultdict(list)
        for mark in marks[sheet.name]:
            numbers[tuple(view.on_paper(mark.line[0]).round().tolist())].append(str(mark.number))
        labels = LabelPlacer(frame)
        for (x, y), own in numbers.items():
            svg.dot((x, y), 0.7, colours.ALERT)
            labels.beside((x, y), Label.tag(wording.some(own, MOST_NUMBERS), TAG_SIZE, colours.ALERT), (0, -1))
        labels.draw(svg)
        caption = "Each red line is the walk or the width that was measured, or the outline of what fails."
        yield Figure(str(svg), f"Failures on {quoted(wording.storey(sheet.name))}, by their numbers. {caption}")
