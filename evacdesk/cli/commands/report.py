"""The options of `evacdesk report`, which writes the report."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from evacdesk.cli.options import (
    FILE,
    INPUT,
    JOBS,
    PAPER,
    RULE_CHOICES,
    STUDIES,
    UNITS,
    common_options,
    request_from,
)


@click.command("report")
@INPUT
@click.option(
    "-o",
    "--output",
    "outputs",
    type=FILE,
    required=True,
    multiple=True,
    help="A .pdf, .docx or .html. Give several for several.",
)
@PAPER
@UNITS
@click.option("--sections", metavar="A,B", multiple=True, help="Only these and the summary, as in plans,schedule.")
@click.option("--without", metavar="A,B", multiple=True, help="All sections but these.")
@click.option("--project", metavar="TEXT", help="For the title block, as are the next seven.")
@click.option("--client", metavar="TEXT")
@click.option("--reference", metavar="TEXT")
@click.option("--revision", metavar="TEXT")
@click.option("--date", metavar="TEXT", help="Today by default.")
@click.option("--author", metavar="TEXT")
@click.option("--checker", metavar="TEXT")
@click.option("--logo", type=FILE, metavar="PICTURE")
@click.option("--scope", metavar="TEXT", help="The engineer's own words, as are the next three.")
@click.option("--acceptance", metavar="TEXT")
@click.option("--strategy", metavar="TEXT")
@click.option("--conclusions", metavar="TEXT")
@click.option("--scenarios", is_flag=True, help="Also compare the project's scenarios.")
@click.option("--rules", metavar="SET", help="Also check against adb, ibc, or a TOML file of your own.")
@RULE_CHOICES
@STUDIES
@click.option("--block", metavar="ID", multiple=True, help="Also replan after this is blocked in mid-evacuation.")
@click.option("--at", metavar="TIME", help="With --block, the time from the alarm.")
@JOBS
@common_options
def command(sources: tuple[Path, ...], outputs: tuple[Path, ...], as_json: bool, **options: Any) -> int:
    """Plan, and write the report as PDF, Word or HTML."""
    from evacdesk.cli import terminal, text_results
    from evacdesk.workflows.commands.report import ReportOptions, report

    work = partial(report, request_from(sources, options), outputs, ReportOptions.of(options))
    return terminal.run(work, text_results.print_plan, as_json, shows_verdicts=False)
