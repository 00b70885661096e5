"""Several plans side by side."""

from dataclasses import dataclass

import numpy as np

from evacdesk.analysis.metrics import Zone
from evacdesk.analysis.result import Result
from evacdesk.geometry.polygons import Floats
from evacdesk.reports.colours import PALETTE
from evacdesk.reports.document import Cell, Column, Table

COLUMNS = (
    Column("Time (s)", ",.1f"),
    Column("Bound (s)", ",.1f"),
    Column("Outside", ",d"),
    Column("In refuges", ",d"),
    Column("Left behind", ",d"),
    Column("OPS", ".3f"),
    Column("Path (m)", ",.1f", quantity="length"),
)


@dataclass(frozen=True)
class Summary:
    figures: tuple[Cell, ...]
    people_out: Floats
    """Rows of a time and the people outside by then."""


def summarise(result: Result) -> Summary:
    metrics, people = result.metrics, (result.outside, result.in_refuges, result.plan.stranded_people)
    everyone = Zone("", tuple(journey for zone in metrics.zones for journey in zone.journeys))
    figures = (result.total_time, result.lower_bound, *people, metrics.ops, metrics.mean_path_length)
    return Summary(figures, np.column_stack(everyone.people_out(result.total_time)))


def comparison_table(title: str, summaries: dict[str, Summary]) -> Table:
    rows = tuple((name, *summary.figures) for name, summary in summaries.items())
    swatches = tuple(PALETTE[i % len(PALETTE)] for i in range(len(rows)))
    return Table((Column(title, wide=True), *COLUMNS), rows, ((),) * len(rows), swatches)
