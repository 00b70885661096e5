"""The command that writes the report."""

from pathlib import Path
from typing import Any

import click

from evacdesk.cli.options import FILE, INPUT, Request, common_options


@click.command()
@INPUT
@click.option("-o", "--output", type=FILE, metavar="FILE.pdf", required=True, help="The report to write.")
@common_options
def report(output: Path, **options: Any) -> int:
    """Plan, and write a PDF report."""
    from evacdesk.cli import runs

    return runs.report(Request(**options), output)


COMMANDS = [report]
