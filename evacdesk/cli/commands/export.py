"""The commands that write data and animations."""

import re
from pathlib import Path
from typing import Any

import click

from evacdesk.cli.options import FILE, INPUT, UNITS, Request, common_options
from evacdesk.errors import InputError
from evacdesk.reports.animation.film import USUAL_FPS, USUAL_LENGTH, USUAL_SIZE, Film

OUTPUT = click.option("-o", "--output", type=FILE, metavar="FILE", required=True, help="Its ending chooses the format.")


@click.command()
@INPUT
@OUTPUT
@click.option("--model", "models", type=FILE, metavar="IFC", multiple=True, help="The source, if not beside a project.")
@UNITS
@common_options
def export(output: Path, models: tuple[Path, ...], units: str, **options: Any) -> int:
    """Write the network, or the plan as data or drawings.

    \b
    .network.json    the network exactly as it is planned
    .xlsx, .csv      every table
    .gpkg, .geojson  layers for a GIS
    .graphml         the network with its people and flows
    .dxf, .svg       a plan of each storey
    .ifc, .ifczip    a copy of the source model with the plan in it
    """
    from evacdesk.cli import exporting

    return exporting.export(Request(**options), output, models, units == "imperial")


@click.command()
@INPUT
@OUTPUT
@click.option("--storey", metavar="NAME", help="Show this storey alone. All by default.")
@click.option(
    "--playback", type=float, metavar="X", help=f"Times real time. By default, it lasts at most {USUAL_LENGTH:g} s."
)
@click.option("--fps", default=USUAL_FPS, show_default=True, help="Frames a second.")
@click.option("--size", metavar="WxH", default="{}x{}".format(*USUAL_SIZE), show_default=True, help="In pixels.")
@UNITS
@common_options
def animate(
    output: Path, storey: str | None, playback: float | None, fps: int, size: str, units: str, **options: Any
) -> int:
    """Write the plan in motion, as .webp, .gif or .mp4."""
    from evacdesk.cli import exporting

    if not (sides := re.fullmatch(r"(\d{1,9})[xX×](\d{1,9})", size.strip())):
        raise InputError(f"--size {size}: write it as WIDTHxHEIGHT, as in 1280x720")
    film = Film((int(sides[1]), int(sides[2])), fps, playback, storey)
    return exporting.animate(Request(**options), output, film, units == "imperial")


COMMANDS = [export, animate]
