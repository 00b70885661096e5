"""Results on standard output; progress and warnings on standard error. Names are never read as markup."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click
import rich.box
import rich.console
import rich.progress
import rich.table
import rich.text

from evacdesk import wording
from evacdesk.analysis.result import Result
from evacdesk.model.finding import Finding
from evacdesk.model.network import Network
from evacdesk.model.plan import Stranded
from evacdesk.network.case import Case
from evacdesk.progress import Progress
from evacdesk.reports import bottlenecks, comparison, phases, safety, simulation, stepped, tables, verdict
from evacdesk.reports.document import Column, Table
from evacdesk.storage import json_text

MOST_WARNINGS = 8
WIDE_COLUMN, CHART_WIDTH, PIPED_WIDTH = 18, 46, 120  # characters
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


@contextmanager
def progress_bar() -> Iterator[Progress]:
    console = rich.console.Console(stderr=True)
    columns = (rich.progress.BarColumn(), rich.progress.TextColumn("{task.description}", markup=False))
    with rich.progress.Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda share, step: bar.update(task, completed=share, description=step)


def say(text: str, err: bool = False) -> None:
    click.echo(_CONTROL.sub(" ", text), err=err)


def note(text: str) -> None:
    say(text, err=True)


def warn(*texts: str) -> None:
    for text in texts:
        note(f"warning: {text}")


def warn_of(findings: Sequence[Finding]) -> None:
    grave = [finding for finding in findings if finding.severity != "info"]
    for finding in grave[:MOST_WARNINGS]:
        note(f"{finding.severity}: {finding.message}")
    if len(grave) > MOST_WARNINGS:
        note(f"... and {len(grave) - MOST_WARNINGS} more, which `evacdesk import` lists.")


def print_json(document: dict[str, Any]) -> None:
    click.echo(json_text.dump(document), nl=False)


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
    (console if console.is_terminal else rich.console.Console(width=PIPED_WIDTH)).print(grid, crop=False)


def _literal(text: str) -> rich.text.Text:
    return rich.text.Text(_CONTROL.sub(" ", text))


def print_result(case: Case, result: Result) -> None:
    print_table(tables.zone_table(result))
    say(f"{verdict.headline(result)} {verdict.bound_sentence(result)}")
    say(", ".join(f"{name} {value}" for name, value, _ in verdict.figures(result)))
    for text in (*simulation.verdicts(result), *stepped.remarks(case, result), *result.plan.notes):
        say(text)
    print_stranded(result.network, result.plan.stranded)
    if result.bottlenecks:
        say(bottlenecks.bottleneck_sentence(case, result))
        print_table(bottlenecks.bottleneck_table(case, result))
        say(bottlenecks.SHORT_KEY)
    print_safety(result)
    if result.phased:
        print_table(phases.phase_table(result))
        say(" ".join((phases.cost_sentence(case, result, result.phased), phases.ESTIMATE, *result.phased.notes)))


def print_stranded(network: Network, stranded: Sequence[Stranded]) -> None:
    for entry in stranded:
        place = network.group_by_id[entry.group].label
        say(f"{tables.plight(entry)}: {wording.people(entry.people)} in {place}: {entry.reason}.")


def print_safety(result: Result) -> None:
    if result.safety and result.safety.margins:
        print_table(safety.margin_table(result))
    for text in safety.sentences(result):
        say(text)


def print_rivals(results: dict[str, Result]) -> None:
    print_table(comparison.planner_table(results))
    longest, bound = max(result.total_time for result in results.values()), comparison.common_bound(results)
    for name, result in results.items() if longest else ():
        needed, whole = (round(CHART_WIDTH * time / longest) for time in (bound, result.total_time))
        say(f"  {name:<{max(map(len, results))}}  {'=' * min(needed, whole):#<{whole}} {result.total_time:,.0f} s")
    say("  (# is the time beyond the bound)")
    say("")
    for text in comparison.planner_remarks(results):
        say(text)


def print_import(case: Case) -> None:
    building, network = case.building, case.network
    if building:
        counts = {"storey": len(building.storeys), "space": len(building.spaces), "door": len(building.doors)}
        counts |= {"stair": building.stair_count, "exit": len(building.exits)}
    else:
        counts = {"node": len(network.nodes), "arc": len(network.arcs), "exit": len(network.exits)}
    found = ", ".join(wording.count(number, kind) for kind, number in counts.items())
    say(f"{case.project.name}: {found}, {wording.people(network.people)}")
    if building:
        rows = []
        for storey in building.storeys:
            ids = [space.id for space in building.spaces if space.storey == storey.id]
            area = sum(building.floors[name].area for name in ids)
            rows.append((storey.name, storey.elevation, len(ids), area, sum(case.head_counts[name] for name in ids)))
        numbers = (Column("Level (m)", ".2f"), Column("Spaces", ",d"), Column("m²", ",.0f"), Column("People", ",d"))
        print_table(Table((Column("Storey"), *numbers), tuple(rows)))
    if (exits := tables.exit_table(case)).rows:
        print_table(exits)
    for finding in case.findings:
        say(f"{finding.severity}: {finding.message}")
