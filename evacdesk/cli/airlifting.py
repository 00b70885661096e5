"""What `evacdesk airlift` does. The report takes most of a second to import, so that waits for an output."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Literal

from evacdesk.airlift.schedule import Solution
from evacdesk.cli import terminal
from evacdesk.cli.statuses import DONE, FAILED
from evacdesk.errors import InputError
from evacdesk.model.airlift_options import AirliftOptions
from evacdesk.model.source import ImportOptions
from evacdesk.processes.worker import run_isolated
from evacdesk.reports import airlift as report
from evacdesk.reports.airlift_lists import TITLES
from evacdesk.reports.document import Page, Paper
from evacdesk.reports.units import Units
from evacdesk.workflows import airlift
from evacdesk.workflows.outputs import refuse_overwriting

MOST_UNSERVED_ROWS = 30


def solved(
    source: Path,
    tables: Sequence[str],
    decimal: Literal[".", ","] | None,
    options: AirliftOptions,
    outputs: Sequence[Path],
) -> Solution:
    lists = list(map(_list_and_file, tables))
    for output in outputs:
        _check(output, [source, *(path for _, path in lists)])
    readings = [airlift.open_case(source)]
    for part, path in lists:
        readings.append(airlift.with_table(readings[-1].case, part, path, ImportOptions(decimal=decimal)))
    terminal.warn(*(remark for reading in readings for remark in reading.remarks))
    with terminal.progress_bar() as progress:
        return run_isolated(partial(airlift.solve_case, readings[-1].case, options), progress)


def write(source: Path, solution: Solution, outputs: Sequence[Path], paper: Paper, imperial: bool) -> None:
    from evacdesk.workflows.airlift_outputs import project_of, save

    terminal.warn(*save(project_of(source), solution, outputs, Page(paper), Units(imperial)))


def conclude(solution: Solution, outputs: Sequence[Path], as_json: bool, lists_stops: bool) -> int:
    if as_json:
        terminal.print_json(airlift.schedule_document(solution))
        terminal.warn(*report.out_of_reach(solution), *solution.notes)
    else:
        _print(solution, lists_stops)
    for output in outputs:
        terminal.note(f"Wrote {output}")
    return FAILED if solution.schedule.unserved else DONE


def _check(output: Path, inputs: list[Path]) -> None:
    from evacdesk.workflows.airlift_outputs import check_target

    refuse_overwriting(output, inputs)
    check_target(output)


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
