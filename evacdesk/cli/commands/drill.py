"""The options of `evacdesk drill`, which keeps the history of drills."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from evacdesk.cli.options import FILE, INPUT, common_options, request_from


@click.command("drill")
@INPUT
@click.option("-o", "--output", type=FILE, metavar="PROJECT.evac", help="The project to save, with the drill.")
@click.option("--date", metavar="YYYY-MM-DD", help="Today by default.")
@click.option("--time", metavar="TIME", help="From the alarm until the last person was out.")
@click.option("--counted", metavar="PEOPLE", help="How many came out.")
@click.option("--at-exit", metavar="EXIT=PEOPLE@TIME", multiple=True, help="The same for one exit.")
@click.option("--note", metavar="TEXT")
@common_options
def command(sources: tuple[Path, ...], output: Path | None, as_json: bool, **options: Any) -> int:
    """Record a drill beside the plan, and list the project's drills."""
    from evacdesk.cli import terminal, text_results
    from evacdesk.workflows.commands.drill import drill

    work = partial(drill, request_from(sources, options), options, output)
    return terminal.run(work, text_results.print_drills, as_json)
