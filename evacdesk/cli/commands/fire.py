"""The options of `evacdesk fire`, which finds each place's ASET in the results of FDS or CFAST."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from evacdesk.cli.options import INPUT, common_options, request_from


@click.command("fire")
@INPUT
@click.option("--design-fires", is_flag=True, help="Check the approved plan against the fire of every scenario.")
@common_options
def command(sources: tuple[Path, ...], design_fires: bool, as_json: bool, **options: Any) -> int:
    """Find each place's ASET in a fire model's results."""
    from evacdesk.cli import terminal, text_results
    from evacdesk.workflows.commands import fire

    request = request_from(sources, options)
    if design_fires:
        return terminal.run(partial(fire.design_fires, request), text_results.print_design_fires, as_json)
    return terminal.run(partial(fire.fire, request), text_results.print_fire, as_json)
