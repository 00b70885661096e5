"""The options that several commands share. Values stay text here, and `workflows.request` reads them."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from evacdesk.model.effort import EFFORTS, USUAL_PHASES, WORKABLE
from evacdesk.model.jurisdiction import JURISDICTIONS
from evacdesk.model.stepping import (
    DEFAULT_WEIGHTS,
    RELATIONS,
    USUAL_CLASSES,
    USUAL_HORIZON,
    USUAL_STEP,
    USUAL_TIME_LIMIT,
)
from evacdesk.planning.registry import PLANNERS, find_planner
from evacdesk.support.errors import InputError
from evacdesk.support.files import naming
from evacdesk.support.quantities import read_count

if TYPE_CHECKING:
    from evacdesk.workflows.request import Request

Command = TypeVar("Command", bound=Callable[..., Any])
Decorator = Callable[[Any], Any]

FILE = click.Path(path_type=Path)
INPUT = click.argument("sources", metavar="INPUT...", type=FILE, nargs=-1, required=True)
JSON = click.option("--json", "as_json", is_flag=True, help="Print one JSON document and nothing else.")
DECIMAL = click.option(
    "--decimal", type=click.Choice([".", ","]), help="A table's decimal mark, where it is ambiguous."
)
PAPER = click.option(
    "--paper", type=click.Choice(["A4", "Letter"], case_sensitive=False), help="The jurisdiction's by default."
)
UNITS = click.option(
    "--units",
    type=click.Choice(["metric", "imperial"], case_sensitive=False),
    help="Of what people read: the jurisdiction's by default. Data is always metric.",
)
SAVE = click.option("--save", type=FILE, metavar="P.evac", help="Save the project with this result in it.")
JOBS = click.option(
    "--jobs", type=click.IntRange(1, 256), metavar="N", help="Processes for studies. One a core by default."
)


def whole_number(name: str, text: str = "", **settings: Any) -> Decorator:
    def read(_: click.Context, __: click.Parameter, value: str | None) -> int | None:
        with naming(name):
            return None if value is None else read_count(value)

    return click.option(name, type=str, metavar="N", callback=read, help=text, **settings)


def pairs(name: str, form: str, text: str) -> Decorator:
    """Make an option that can be repeated, and is written NAME=VALUE."""

    def split(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> list[tuple[str, str]]:
        found = []
        for given in texts:
            key, _sign, value = given.rpartition("=")
            if not (key.strip() and value):
                raise InputError(f"{name} {given}: write it as {form}")
            found.append((key.strip(), value))
        return found

    return click.option(name, metavar=form, multiple=True, callback=split, help=text)


def together(*options: Decorator) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _planners(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> tuple[str, ...]:
    names = (name.strip() for text in texts for name in text.split(","))
    return tuple(dict.fromkeys(name if name == WORKABLE else find_planner(name).name for name in names))


RULE_CHOICES = together(
    click.option("--occupancy", metavar="KIND", help="The rule set's occupancy or purpose group. Guessed by default."),
    click.option("--sprinklers/--no-sprinklers", default=None, help="Whether the building has sprinklers."),
    click.option("--voice-alarm/--no-voice-alarm", default=None, help="Whether the building has a voice alarm."),
    click.option("--layout-known/--no-layout-known", default=None, help="Whether the plans show all the fittings."),
    pairs("--occupancy-of", "PLACE=KIND", "Another occupancy for a room, a compartment or a storey."),
)
STUDIES = together(
    click.option("--lose-each-exit", is_flag=True, help="Study the loss of each exit in turn."),
    click.option("--lose-each-stair", is_flag=True, help="Study the loss of each stair in turn."),
    click.option("--sweep", metavar="WHAT=VALUES", help="As in occupancy=0.5,1,1.5 or E1=1,2,3 for a capacity."),
    click.option(
        "--target-time", metavar="TIME", help="Find the largest occupancy, or the fewest staff, that meet it."
    ),
    click.option("--staff-needed", is_flag=True, help="Study the time against the number of staff."),
    whole_number("--runs", "Monte Carlo runs of the plan."),
)
common_options = together(
    JSON,
    click.option("--scenario", metavar="NAME", help="A project's scenario. The first by default."),
    pairs("--exit-capacity", "ID=FLOW", "Set an exit's capacity, in persons/s."),
    pairs("--people", "ROOM=N", "Set a room's head count, by id, number or name."),
    pairs("--profile", "ROOM=PROFILE", "Such as child, elderly or wheelchair."),
    pairs("--pin", "ROOM=EXIT", "Send a room's people to this exit."),
    pairs("--capacity", "ID=FLOW", "Set what a door, flight, node or arc passes."),
    pairs("--width", "ID=LENGTH", "The same, from a clear width."),
    pairs("--one-way", "ID=WAY", "forwards, backwards, or on a flight down or up."),
    click.option(
        "--close", metavar="ID", multiple=True, help="Close an exit, a door, a flight, a node, or a stair by its name."
    ),
    click.option(
        "--jurisdiction",
        type=click.Choice(list(JURISDICTIONS), case_sensitive=False),
        help="The code that sets the load factors, rules, units and paper.",
    ),
    click.option("--furniture/--no-furniture", default=None, help="Whether imported furniture and seats are used."),
    click.option("--to-assembly/--no-to-assembly", default=None, help="Time the walk on to the assembly points."),
    pairs("--staff", "PLACE=DAY[/NIGHT][@TIME]", "Staff who start from a room or a node, as in Office=4/2@30."),
    pairs("--equipment", "PLACE=KIND:N", "Devices that the staff must bring from there."),
    click.option("--staff-table", type=FILE, metavar="TABLE", help="Staff and equipment, from a CSV or Excel file."),
    click.option("--residents", type=FILE, metavar="TABLE", help="Named people, with their rooms and dependencies."),
    click.option("--night/--day", default=None, help="Which shift of staff is there."),
    click.option("--fire-compartment", metavar="NAME", help="The staff empty it into the next compartments."),
    click.option("--all-out/--no-all-out", default=None, help="The staff then fetch out all who are still inside."),
    pairs("--lift", "LIFT=RIDERS[:CARS:PERSONS:SPEED]", "Use a lift for all, for step-free people, or for none."),
    pairs("--escalator", "FLIGHT=MODE", "stopped, running-up, running-down, discounted or none."),
    pairs("--compartment", "ROOM=NAME[:MINUTES]", "Put a room into a fire compartment."),
    click.option("--exit", "exits", metavar="DOOR", multiple=True, help="Declare a door to be an exit."),
    click.option("--speed", metavar="M/S", help="Everyone's walking speed on the level."),
    click.option(
        "--assumptions", type=FILE, metavar="FILE", help="A TOML file of figures, or laboratory for that set."
    ),
    click.option(
        "--planner",
        "--planners",
        "planners",
        metavar="NAME",
        multiple=True,
        callback=_planners,
        help=f"{WORKABLE}, which is the default, or a timetable's: {', '.join(PLANNERS)}. compare takes several.",
    ),
    click.option("--seed", type=int, help="For planners that draw random numbers. 0 by default."),
    click.option("--effort", type=click.Choice(EFFORTS), help="How long to search. normal by default."),
    click.option("--flow-margin", metavar="SHARE", help="Leave this share of each capacity unused, as 0.1."),
    click.option("--merge/--no-merge", "merge_groups", default=None, help="Group merging in time-equalised and psep."),
    click.option("--time-step", metavar="TIME", help=f"For the stepped planners. {USUAL_STEP:g} s by default."),
    click.option(
        "--weights",
        metavar="RELATION",
        help=f"How a crowd slows people: {', '.join(RELATIONS)}, or each class's weight, as in 1,2,4. "
        f"{DEFAULT_WEIGHTS} by default.",
    ),
    click.option("--classes", type=int, metavar="K", help=f"How many classes of crowding. {USUAL_CLASSES} by default."),
    click.option("--class", "only_class", type=int, metavar="K", help="The one that single-class-exact uses."),
    click.option(
        "--horizon", metavar="TIME", help=f"The longest that a stepped plan may last. {USUAL_HORIZON:g} s by default."
    ),
    click.option("--time-limit", metavar="TIME", help=f"For the exact planners. {USUAL_TIME_LIMIT:g} s by default."),
    click.option(
        "--phased", is_flag=True, help="Make the workable plan even with --planner, and simulate or track it."
    ),
    click.option("--phases", type=int, metavar="N", help=f"The same, with at most N signals, not {USUAL_PHASES}."),
    click.option("--longest-wait", metavar="TIME", help="The most that anyone may queue in the workable plan."),
    click.option("--posts", type=int, metavar="N", help="The most marshals' posts. 6 by default."),
    click.option("--longest-detour", metavar="LENGTH", help="Beyond the shortest route. 100 m by default."),
    click.option("--time-allowance", metavar="SHARE", help="Time given up for shorter queues. 5% by default."),
    click.option(
        "--signal-order",
        metavar="ZONE",
        multiple=True,
        callback=lambda _, __, zones: zones or None,
        help="A storey or alarm zone that is released before the rest. Repeat it, in order.",
    ),
    pairs("--alarm-zone", "ROOM=ZONE", "Phase a room with a zone, not its storey."),
    click.option("--detection", metavar="TIME", help="For RSET: from ignition to detection."),
    click.option("--alarm", metavar="TIME", help="For RSET: from detection to the alarm."),
    click.option("--pre-movement", metavar="SPREAD", help="For RSET: a time, uniform:A:B, log-normal:A:B or a preset."),
    click.option("--safety-factor", metavar="FACTOR", help="The least ASET / RSET that passes. 1 by default."),
    click.option("--non-compliance", metavar="SHARE", help="For RSET: who ignores the plan. 25% by default."),
    pairs("--aset", "PLACE=TIME", "How long a storey or a room stays tenable."),
    pairs(
        "--hazard",
        "PLACE=S[:M/S]",
        "Close a room, door, exit or flight so long after ignition. With a rate, it spreads.",
    ),
    pairs("--smoke", "PLACE=SHARE[@TIME]", "The share of their speed that people keep there, from that time on."),
    click.option("--fire", type=FILE, metavar="FILE", help="FDS's .smv file, or CFAST's _compartments.csv."),
    click.option("--fire-origin", metavar="X,Y,Z[@DEGREES]", help="Where FDS's origin lies in the building."),
    click.option("--fire-height", metavar="LENGTH", help="How far above the floor the fire is read. 2 m by default."),
    pairs("--fire-room", "NAME=PLACE", "Give a room or a node the conditions of CFAST's room of that name."),
    click.option("--criteria", metavar="NAME", help="Of tenability: standard, clear-layer, nz or australia."),
    pairs("--limit", "CRITERION=VALUE", "Change one, as in visibility=5 or temperature=none."),
    click.option(
        "--clear-elsewhere/--no-clear-elsewhere",
        default=None,
        help="State that what the fire does not cover stays clear.",
    ),
    click.option(
        "--hazard-table", type=FILE, metavar="TABLE", help="When each place closes, from a CSV or Excel file."
    ),
    click.option("--occupants", type=FILE, metavar="TABLE", help="Head counts by room, from a CSV or Excel file."),
    click.option(
        "--accounted-for",
        is_flag=True,
        help="Confirm that the people who are left out are absent, or placed elsewhere.",
    ),
    click.option("--stairwells", is_flag=True, help="Assume a stair wherever one is suggested."),
    pairs("--layer", "NAME=ROLE", "What a CAD or GIS layer holds."),
    click.option("--unit", metavar="UNIT", help="A drawing's unit: mm, cm, m, in, ft, or metres per unit."),
    click.option("--scale", metavar="1:N", help="A PDF's scale. Taken from the sheet by default."),
    click.option("--plan", metavar="X1,Y1,X2,Y2[=LEVEL]", multiple=True, help="A box round a floor plan on a sheet."),
    click.option("--storey-height", metavar="LENGTH", help="For files that give no heights."),
    pairs("--field", "MEANING=NAME", "Which column or attribute holds what."),
    click.option("--crs", metavar="CRS", help="For a GIS file that states none, such as EPSG:25832."),
    DECIMAL,
)


def request_from(sources: Iterable[Path], options: dict[str, Any]) -> "Request":
    """Make the request from the common options among a command's."""
    from evacdesk.workflows.request import OPTIONS, Request

    if (planners := options.get("planners", ()))[1:]:
        raise InputError("--planner: give one here. `evacdesk compare` without --scenarios runs several")
    common = {name: value for name, value in options.items() if name in OPTIONS}
    return Request.of(sources, common | {"planner": next(iter(planners), None)})
