"""The commands for an evacuation that is under way."""

from pathlib import Path
from typing import Any

import click

from evacdesk.cli.options import FILE, INPUT, Request, common_options


@click.command()
@INPUT
@click.option("--at", type=float, metavar="SECONDS", help="From the alarm. With --counts, the last count by default.")
@click.option("--spread", type=float, metavar="M/S", help="What --close blocks spreads along the network at this rate.")
@click.option("--counts", type=FILE, metavar="FILE", help="Take the rooms' people from these observed counts.")
@click.option("--retime", is_flag=True, help="Give those who wait new turns too, so that those under way go first.")
@click.option("-o", "--output", type=FILE, metavar="PLAN.json", help="Save the new plan.")
@common_options
def replan(
    at: float | None, spread: float | None, counts: Path | None, retime: bool, output: Path | None, **options: Any
) -> int:
    """Replan from where people are when --close blocks a place."""
    from evacdesk.cli import replanning

    if at is None and counts is None:
        raise click.UsageError("Say when with --at SECONDS.")
    return replanning.replan(Request(**options), at, spread, counts, retime, output)


@click.command()
@INPUT
@click.option("--counts", type=FILE, metavar="FILE", required=True, help="Timed head counts, as CSV or JSON Lines.")
@click.option("--follow", is_flag=True, help="Report again whenever the file grows, until Ctrl+C.")
@common_options
def track(counts: Path, follow: bool, **options: Any) -> int:
    """Compare observed head counts with the plan."""
    from evacdesk.cli import replanning

    if follow and options["as_json"]:
        raise click.UsageError("--json prints one document, so it cannot --follow.")
    return replanning.track(Request(**options), counts, follow)


COMMANDS = [replan, track]
