"""Results go to standard output, and progress and findings to standard error. Names are never read as markup."""

import re
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import click
import rich.box
import rich.console
import rich.progress
import rich.table
import rich.text

from evacdesk.cli.statuses import DONE, FAILED
from evacdesk.model.finding import Finding
from evacdesk.presentation.document import Table
from evacdesk.storage import json_text
from evacdesk.support.progress import Progress
from evacdesk.workflows.commands.outcome import Outcome

MOST_WARNINGS = 8
WIDE_COLUMN = 18  # characters
PIPED_WIDTH = 120
PROGRESS_SECONDS = 10.0
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")

Value = TypeVar("Value")


def run(
    command: Callable[[Progress], Outcome[Value]],
    show: Callable[[Value], None],
    as_json: bool,
    *,
    shows_verdicts: bool = True,
) -> int:
    """Run a command under a progress bar, print its outcome, and return the exit status."""
    with progress_bar() as progress:
        outcome = command(progress)
    return conclude(outcome, show, as_json, shows_verdicts=shows_verdicts)


def conclude(
    outcome: Outcome[Value], show: Callable[[Value], None], as_json: bool, *, shows_verdicts: bool = True
) -> int:
    """`shows_verdicts` says that the text of `show` states them, so that standard error need not repeat them."""
    warn_of(outcome.findings)
    if as_json:
        click.echo(json_text.dump(outcome.document()), nl=False)
    else:
        show(outcome.value)
    if as_json or not shows_verdicts:
        warn_of(outcome.verdicts)
    for description in outcome.written:
        note(f"Wrote {description}")
    return FAILED if outcome.fails else DONE


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Where standard error is not a terminal, a long job writes a plain line now and then."""
    console = rich.console.Console(stderr=True)
    if not console.is_terminal:
        yield from _progress_lines()
        return
    columns = (rich.progress.BarColumn(), rich.progress.TextColumn("{task.description}", markup=False))
    with rich.progress.Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda share, step: bar.update(task, completed=share, description=step)


def _progress_lines() -> Iterator[Progress]:
    """A thread writes them, so that they come during a long step too."""
    latest = [(0.0, "Starting")]
    is_over = threading.Event()
    began = time.monotonic()

    def report() -> None:
        while not is_over.wait(PROGRESS_SECONDS):
            share, step = latest[0]
            note(f"progress: {step} ({share:.0%}, {time.monotonic() - began:.0f} s so far)")

    def keep(share: float, step: str) -> None:
        latest[0] = (share, step)

    (thread := threading.Thread(target=report, daemon=True)).start()
    try:
        yield keep
    finally:
        is_over.set()
        thread.join()


def say(*texts: str) -> None:
    for text in texts:
        click.echo(_CONTROL.sub(" ", text))


def note(text: str) -> None:
    click.echo(_CONTROL.sub(" ", text), err=True)


def warn_of(findings: Sequence[Finding]) -> None:
    """Show the errors and warnings. Past the first few, only those that leave people out are shown."""
    grave = [finding for finding in findings if finding.severity != "info"]
    shown = [finding for number, finding in enumerate(grave) if number < MOST_WARNINGS or finding.people_left_out]
    for finding in shown:
        note(f"{finding.severity}: {finding.message}")
    if len(grave) > len(shown):
        note(f"... and {len(grave) - len(shown)} more, which --json lists.")


def print_table(table: Table) -> None:
    grid = rich.table.Table(box=rich.box.SIMPLE_HEAD, collapse_padding=True)
    for index, column in enumerate(table.columns):
        side: Any = "left" if column.number_format is None else "right"
        words = (len(word) for row in table.rows for word in str(row[index]).split())
        least = min(max(words, default=0), WIDE_COLUMN) if column.wide else None
        grid.add_column(_literal(column.title), justify=side, overflow="fold", min_width=least)
    for row in table.shown():
        grid.add_row(*map(_literal, row))
    console = rich.console.Console()
    console = console if console.is_terminal else rich.console.Console(width=PIPED_WIDTH)
    with console.capture() as captured:  # so that a failed write is met in click.echo, like any other
        console.print(grid, crop=False)
    click.echo(captured.get(), nl=False)


def _literal(text: str) -> rich.text.Text:
    return rich.text.Text(_CONTROL.sub(" ", text))
