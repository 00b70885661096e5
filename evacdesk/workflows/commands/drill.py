"""`evacdesk drill`: record what a drill measured beside the plan, or list the drills."""

import datetime
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import msgspec

from evacdesk.editing import drills
from evacdesk.model.project import Project
from evacdesk.storage import file_kinds, project_file
from evacdesk.storage.safe_writing import require_writable
from evacdesk.support.errors import InputError
from evacdesk.support.files import naming
from evacdesk.support.progress import Progress
from evacdesk.support.quantities import read_count, read_time
from evacdesk.workflows.commands.outcome import Outcome
from evacdesk.workflows.commands.plan import plan
from evacdesk.workflows.request import Request, names

DRILL_OPTIONS = ("date", "time", "counted", "at_exit", "note")


def read_measured(people: object, time: object) -> drills.Measured:
    """What is blank was not measured."""
    people, time = ("" if value is None else str(value).strip() for value in (people, time))
    return read_count(people) if people else None, read_time(time) if time else None


def drill(request: Request, options: Mapping[str, Any], output: Path | None, progress: Progress) -> Outcome[Project]:
    """`options` are the `DRILL_OPTIONS`. With none, nothing is recorded."""
    if output:
        require_writable(output, file_kinds.PROJECT)
    with naming("--counted and --time"):
        whole = read_measured(options.get("counted"), options.get("time"))
    exits = dict(map(_at_exit, names(options.get("at_exit") or ())))
    try:
        date = datetime.date.fromisoformat(options["date"]) if options.get("date") else datetime.date.today()
    except ValueError:
        raise InputError(f"--date {options['date']}: give it as YYYY-MM-DD") from None
    if any(options.get(name) not in (None, "", ()) for name in DRILL_OPTIONS):
        planned = plan(request, progress).value
        with naming(request.source):
            record = drills.compared(
                planned.result, planned.case.scenario.name, date, whole, exits, options.get("note") or ""
            )
        project = drills.add(planned.project_with_plan(), record)
    else:
        project = request.edited(progress).project
    if output:
        project_file.save_project(project, output)
    written = [str(output)] if output else []
    return Outcome(project, lambda: {"drills": msgspec.to_builtins(project.drills)}, written=written)


def _at_exit(text: str) -> tuple[str, drills.Measured]:
    name, equals, figures = text.rpartition("=")
    with naming(f"--at-exit {text}"):
        if not equals:
            raise InputError("give EXIT=PEOPLE@TIME, as in E1=120@2:10")
        return name.strip(), read_measured(*figures.partition("@")[::2])
