"""The history of drills, beside the plan."""

import math
from collections.abc import Sequence

from evacdesk.model.drill import Drill, DrillCount
from evacdesk.presentation.document import Cell, Column, Table
from evacdesk.support import wording

KEY = (
    "The plan's figures are those that it had when the drill was recorded. They count from the alarm, and leave out "
    "the time that people take to react, beyond that of their profile."
)
_FIGURES = tuple(
    Column(title, "+,d" if title.startswith("Later") else ",d")
    for title in ("People", "Planned", "Time (s)", "Planned (s)", "Later by (s)")
)


def _cells(count: DrillCount) -> tuple[Cell, ...]:
    planned = math.ceil(count.planned_time)
    time = None if count.time is None else math.ceil(count.time)
    return count.people, count.planned_people, time, planned, None if time is None else time - planned


def history_table(drills: Sequence[Drill]) -> Table:
    columns = (Column("Date"), Column("Scenario"), *_FIGURES, Column("Note", wide=True))
    rows = tuple((one.date.isoformat(), one.scenario, *_cells(one.whole), one.note) for one in drills)
    return Table(columns, rows, ((),) * len(rows))


def exit_table(drill: Drill | None) -> Table:
    rows = tuple((name, *_cells(count)) for name, count in (drill.exits.items() if drill else ()))
    return Table((Column("Exit", wide=True), *_FIGURES), rows, ((),) * len(rows))


def sentence(drill: Drill) -> str:
    whole = drill.whole
    later = math.ceil(whole.time or 0) - math.ceil(whole.planned_time)
    against = f"{wording.clock(abs(later))} {'more' if later > 0 else 'less'} than planned" if later else "as planned"
    text = f"The drill of {drill.date.isoformat()} took {wording.clock(whole.time or 0)}, which is {against}."
    if whole.people is None:
        return f"{text} Its people were not counted."
    if whole.people < whole.planned_people:
        return f"{text} It had only {whole.people:,} of the plan's {whole.planned_people:,} people."
    return text
