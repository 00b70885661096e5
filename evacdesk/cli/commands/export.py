"""The commands that write data and animations."""

from pathlib import Path
from typing import Any

import click

from evacdesk.cli.options import FILE, INPUT, Request, common_options


@click.command()
@INPUT
@click.option("-o", "--output", type=FILE, metavar="FILE.network.json", required=True, help="The file to write.")
@common_options
def export(output: Path, **options: Any) -> int:
    """Write the network exactly as it is planned."""
    from evacdesk.cli import runs

    return runs.export(Request(**options), output)


COMMANDS = [export]
