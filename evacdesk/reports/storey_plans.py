"""The report's plan of each storey."""

from evacdesk.analysis.result import Result
from evacdesk.network.case import Case
from evacdesk.reports.document import Figure, Page, Section
from evacdesk.reports.overlay import draw_overlay, network_lines
from evacdesk.reports.plan_figure import PlanFigure, is_landscape
from evacdesk.reports.sheets import draw_sheets
from evacdesk.reports.units import Units


def storey_plans(case: Case, result: Result, page: Page, units: Units) -> list[Section]:
    sheets = draw_sheets(case)
    figure = PlanFigure(sheets, draw_overlay(case, result), {} if case.building else network_lines(case))
    caption = "Dots are where groups start, and lines their routes."
    if case.building:
        caption += " Each room shows its people and their exit. A room that uses several is tinted for the busiest."
    return [
        Section(f"Plan: {sheet.name}", (Figure(figure.draw(sheet), caption),), True, is_landscape(sheets))
        for sheet in sheets.all
    ]
