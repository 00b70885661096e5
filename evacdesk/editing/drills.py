"""Add a drill to the project's history, or remove one."""

import datetime
from collections.abc import Mapping
from dataclasses import replace

from evacdesk.model import checks
from evacdesk.model.drill import Drill, DrillCount
from evacdesk.model.project import Project
from evacdesk.results.result import Result

Measured = tuple[int | None, float | None]
"""The people counted, and when the last of them was out."""


def compared(
    result: Result, scenario: str, date: datetime.date, whole: Measured, exits: Mapping[str, Measured], note: str
) -> Drill:
    """A total that is not given follows from the exits, if each of those in the plan was measured."""
    planned = {node.id: (0, 0.0) for node in result.network.exits}
    planned |= {zone.exit: (zone.people, zone.time) for zone in result.metrics.zones}
    counts = {}
    for name, measured in exits.items():
        checks.known("the drill", "exit", name, planned)
        if measured != (None, None):
            counts[name] = DrillCount(*measured, *planned[name])
    used = [exits.get(name, (None, None)) for name, (people, _) in planned.items() if people]
    people, time = whole
    if people is None and all(one[0] is not None for one in used):
        people = sum(count.people or 0 for count in counts.values())
    if time is None and all(one[1] is not None for one in used):
        time = max((count.time or 0.0 for count in counts.values()), default=None)
    total = DrillCount(people, time, result.outside, result.total_time)
    return Drill(date, scenario, total, counts, " ".join(note.split()))


def add(project: Project, drill: Drill) -> Project:
    return replace(project, drills=tuple(sorted((*project.drills, drill), key=lambda one: one.date)))


def remove(project: Project, index: int) -> Project:
    return replace(project, drills=project.drills[:index] + project.drills[index + 1 :])
