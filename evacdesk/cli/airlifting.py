"""What `evacdesk airlift` does."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Literal

from evacdesk.airlift.schedule import Solution
from evacdesk.cli import terminal
from evacdesk.errors import InputError
from evacdesk.model.airlift_options import AirliftOptions
from evacdesk.model.source import ImportOptions
from evacdesk.processes.worker import run_isolated
from evacdesk.reports import airlift as report
from evacdesk.reports.airlift_lists import TITLES
from evacdesk.workflows import airlift

DONE, UNSERVED = 0, 3  # as in `runs`, which takes most of a second to import
MOST_UNSERVED_ROWS = 30


def solved(
    source: Path, tables: Sequence[str], decimal: Literal[".", ","] | None, options: AirliftOptions, output: Path | None
) -> Solution:
    lists = list(map(_list_and_file, tables))
    if output and output.resolve() == source.resolve():
        raise InputError(f"{output}: this is the case itself, which would be lost. Choose another name")
    if output and output.suffix.lower() != ".json":
        raise InputError(f"{output}: the schedule is written as .json. `evacdesk report` writes documents")
    if output and not output.resolve().parent.is_dir():
        raise InputError(f"{output}: there is no such folder. Choose another place")
    readings = [airlift.open_case(source)]
    for part, path in lists:
        readings.append(airlift.with_table(readings[-1].case, part, path, ImportOptions(decimal=decimal)))
    for remark in (remark for reading in readings for remark in reading.remarks):
        terminal.note(f"warning: {remark}")
    with terminal.progress_bar() as progress:
        return run_isolated(partial(airlift.solve_case, readings[-1].case, options), progress)


def conclude(solution: Solution, output: Path | None, as_json: bool, lists_stops: bool) -> int:
    if output:
        airlift.write_schedule(solution, output)
    if as_json:
        terminal.print_json(airlift.schedule_document(solution))
        for text in (*report.out_of_reach(solution), *solution.notes):
            terminal.note(f"warning: {text}")
    else:
        _print(solution, lists_stops)
    if output:
        terminal.note(f"Wrote {output}")
    return UNSERVED if solution.schedule.unserved else DONE


def _list_and_file(text: str) -> tuple[str, Path]:
    name, _, file = text.partition("=")
    if (part := name.strip().lower().replace("-", "_")) not in TITLES or not file:
        raise InputError(f"--table {text}: write it as LIST=FILE, where LIST is one of {', '.join(TITLES)}")
    return part, Path(file)


def _print(solution: Solution, lists_stops: bool) -> None:
    tables = [report.stop_table(solution)] if lists_stops else []
    tables += [report.vehicle_table(solution), report.class_table(solution)]
    if (rows := len(solution.schedule.unserved)) <= MOST_UNSERVED_ROWS:
        tables.append(report.unserved_table(solution))
    for table in (table for table in tables if table.rows):
        terminal.print_table(table)
    for text in (report.headline(solution), *report.out_of_reach(solution), *report.remarks(solution)):
        terminal.say(text)
    if rows > MOST_UNSERVED_ROWS:
        terminal.say("--json lists the unserved by pickup.")
    terminal.say(report.assumptions(solution))
