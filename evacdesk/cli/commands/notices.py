"""The options of `evacdesk notices`, which writes room cards, wardens' sheets and wall plans."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from evacdesk.cli.options import (
    FILE,
    INPUT,
    PAPER,
    UNITS,
    common_options,
    request_from,
)


@click.command("notices")
@INPUT
@click.option("-o", "--output", type=FILE, required=True, help="A .pdf, .docx or .html.")
@click.option("--cards", is_flag=True, help="A card for each occupied room.")
@click.option("--wardens", is_flag=True, help="A sheet for each storey or alarm zone, and a task card for each team.")
@click.option("--personal", is_flag=True, help="A personal emergency evacuation plan for each named resident.")
@click.option(
    "--at",
    metavar="SPOT",
    multiple=True,
    help="A wall plan in a room, at a node, or at STOREY:X,Y. Add @DEGREES for the way that its reader faces.",
)
@click.option("--walls", is_flag=True, help="A whole building's wall plans, at suggested spots.")
@click.option("--language", metavar="CODE", multiple=True, help="en, de, fr, es or zh. Give two for both.")
@click.option("--wording", metavar="CODE.PHRASE=TEXT", multiple=True, help="Your own words for a phrase.")
@click.option("--storey", metavar="NAME", multiple=True, help="Cards and wardens' sheets for this storey only.")
@click.option("--room", metavar="ROOM", multiple=True, help="The card of this room or group only.")
@click.option("--phone", metavar="NUMBER", help="The emergency number, for wall plans.")
@PAPER
@UNITS
@common_options
def command(sources: tuple[Path, ...], output: Path, as_json: bool, **options: Any) -> int:
    """Plan, and write room cards, wardens' sheets and wall plans.

    With none of --cards, --wardens, --personal, --room, --walls and --at, it writes those saved in the scenario, or
    else all cards and wardens' sheets.
    """
    from evacdesk.cli import terminal, text_results
    from evacdesk.workflows.commands.notices import notices

    work = partial(notices, request_from(sources, options), output, options)
    return terminal.run(work, text_results.print_plan, as_json)
