"""The command that writes the report."""

from pathlib import Path
from typing import Any

import click

from evacdesk.cli.options import FILE, INPUT, PAPER, UNITS, common_options


@click.command()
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
@click.option("--scenarios", is_flag=True, help="Also compare the project's scenarios.")
@click.option("--rules", metavar="SET", help="Also check against adb, ibc, or a TOML file of your own.")
@click.option("--occupancy", metavar="KIND", help="With --rules, as for check.")
@click.option("--sprinklers", is_flag=True, help="With --rules, as for check.")
@click.option("--voice-alarm", is_flag=True, help="With --rules, as for check.")
@click.option("--lose-each-exit", is_flag=True, help="Also study the loss of each exit.")
@click.option("--lose-each-stair", is_flag=True, help="Also study the loss of each stair.")
@click.option("--sweep", metavar="WHAT=VALUES", help="Also study these values, as in occupancy=0.5,1,1.5.")
@click.option("--target-time", type=float, metavar="S", help="Also find the largest occupancy that is out by then.")
@click.option("--runs", type=int, default=0, metavar="N", help="Also make N Monte Carlo runs.")
@click.option("--block", metavar="ID", multiple=True, help="Also replan after this is blocked in mid-evacuation.")
@click.option("--at", type=float, metavar="S", help="With --block, the seconds from the alarm.")
@click.option("--jobs", type=click.IntRange(1, 256), metavar="N", help="Processes for studies. One a core by default.")
@common_options
def report(outputs: tuple[Path, ...], **options: Any) -> int:
    """Plan, and write the report as PDF, Word or HTML."""
    from evacdesk.cli import reporting

    return reporting.report(outputs, options)


COMMANDS = [report]
