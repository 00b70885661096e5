"""The command for onward transport."""

from pathlib import Path
from typing import Any, Literal

import click

from evacdesk.cli.options import DECIMAL, FILE, JSON, PAPER, UNITS
from evacdesk.model.airlift_options import METHODS, USUAL_TIME_LIMIT, AirliftOptions


@click.command()
@click.argument("source", metavar="CASE", type=FILE)
@click.option(
    "-o",
    "--output",
    "outputs",
    type=FILE,
    multiple=True,
    help="A .json, .pdf, .docx, .html or .xlsx. Give several for several.",
)
@PAPER
@UNITS
@JSON
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default=METHODS[0],
    show_default=True,
    help="auto runs the heuristic, and then the MILP where that is small.",
)
@click.option(
    "--time-limit", default=USUAL_TIME_LIMIT, metavar="S", show_default=True, help="For the search and the MILP."
)
@click.option("--fixed", is_flag=True, help="Send each pickup's people to one care site: its own, or the nearest.")
@click.option("--compare", is_flag=True, help="Set the fixed and the free choice of care site side by side.")
@click.option("--smallest-fleet", is_flag=True, help="Use the fewest vehicles that still serve everyone.")
@click.option(
    "--table", "tables", metavar="LIST=FILE", multiple=True, help="Add CSV or Excel rows, as vehicles=fleet.csv."
)
@DECIMAL
@click.option("--stops", "lists_stops", is_flag=True, help="Print every vehicle's stops too.")
@click.option("--seed", default=0, help="For the heuristic.")
def airlift(
    source: Path,
    outputs: tuple[Path, ...],
    paper: Literal["A4", "Letter"],
    units: str,
    as_json: bool,
    tables: tuple[str, ...],
    decimal: Literal[".", ","] | None,
    lists_stops: bool,
    **options: Any,
) -> int:
    """Plan onward transport to care sites.

    CASE is a case file (.airlift.json), or a project (.evac) that holds one.
    """
    from evacdesk.cli import airlifting

    solution = airlifting.solved(source, tables, decimal, AirliftOptions(**options), outputs)
    if outputs:
        airlifting.write(source, solution, outputs, paper, units == "imperial")
    return airlifting.conclude(solution, outputs, as_json, lists_stops)


COMMANDS = [airlift]
