"""The options that several commands share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Literal, TypeVar

import click

from evacdesk.errors import InputError
from evacdesk.model.effort import EFFORTS, Effort
from evacdesk.model.phased import USUAL_PHASES
from evacdesk.model.stepping import (
    DEFAULT_WEIGHTS,
    RELATIONS,
    USUAL_CLASSES,
    USUAL_HORIZON,
    USUAL_STEP,
    USUAL_TIME_LIMIT,
)
from evacdesk.planners.registry import DEFAULT_PLANNER, PLANNERS, find_planner

Command = TypeVar("Command", bound=Callable[..., Any])

FILE = click.Path(path_type=Path)
INPUT = click.argument("sources", metavar="INPUT...", type=FILE, nargs=-1, required=True)
JSON = click.option("--json", "as_json", is_flag=True, help="Print one JSON document and nothing else.")
DECIMAL = click.option(
    "--decimal", type=click.Choice([".", ","]), help="A table's decimal mark, where it is ambiguous."
)
PAPER = click.option(
    "--paper", type=click.Choice(["A4", "Letter"], case_sensitive=False), default="A4", show_default=True
)
UNITS = click.option(
    "--units",
    type=click.Choice(["metric", "imperial"], case_sensitive=False),
    default="metric",
    show_default=True,
    help="Of what people read. Data is always metric.",
)


@dataclass(frozen=True)
class Request:
    """The input files, and what the options say to do with them."""

    sources: tuple[Path, ...]
    as_json: bool = False
    scenario: str | None = None
    exit_capacity: tuple[str, ...] = ()
    people: tuple[str, ...] = ()
    capacity: tuple[str, ...] = ()
    width: tuple[str, ...] = ()
    one_way: tuple[str, ...] = ()
    profile: tuple[str, ...] = ()
    pin: tuple[str, ...] = ()
    close: tuple[str, ...] = ()
    exits: tuple[str, ...] = ()
    speed: float | None = None
    assumptions: Path | None = None
    planners: tuple[str, ...] = ()
    seed: int = 0
    effort: Effort = "normal"
    flow_margin: float = 0.0
    merge_groups: bool = True
    time_step: float = USUAL_STEP
    weights: str = DEFAULT_WEIGHTS
    classes: int | None = None
    only_class: int | None = None
    horizon: float = USUAL_HORIZON
    time_limit: float = USUAL_TIME_LIMIT
    phased: bool = False
    phases: int | None = None
    longest_wait: float | None = None
    alarm_zone: tuple[str, ...] = ()
    detection: float | None = None
    alarm: float | None = None
    pre_movement: str | None = None
    aset: tuple[str, ...] = ()
    hazard: tuple[str, ...] = ()
    smoke: tuple[str, ...] = ()
    hazard_table: Path | None = None
    occupants: Path | None = None
    revises: Path | None = None
    stairwells: bool = False
    layer: tuple[str, ...] = ()
    unit: str | None = None
    storey_height: float | None = None
    field: tuple[str, ...] = ()
    crs: str | None = None
    decimal: Literal[".", ","] | None = None

    @staticmethod
    def among(options: Mapping[str, Any]) -> "Request":
        """From a command that has options of its own too."""
        return Request(**{field.name: options[field.name] for field in fields(Request) if field.name in options})

    @property
    def inputs(self) -> tuple[Path, ...]:
        """Every file that is read."""
        return (*self.sources, *filter(None, (self.occupants, self.assumptions, self.hazard_table)))

    @property
    def source(self) -> Path:
        """The file that messages name."""
        return self.sources[0]

    @property
    def planner(self) -> str:
        if self.planners[1:]:
            raise InputError("--planner: give one here. `evacdesk compare` without --scenarios runs several")
        return self.planners[0] if self.planners else DEFAULT_PLANNER


def _planners(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(find_planner(name.strip()).name for text in texts for name in text.split(",")))


def _seconds(name: str, default: float, text: str) -> Callable[[Command], Command]:
    return click.option(name, type=float, metavar="S", default=default, show_default=True, help=text)


_COMMON = (
    JSON,
    click.option("--scenario", metavar="NAME", help="A project's scenario. The first by default."),
    click.option("--exit-capacity", metavar="ID=FLOW", multiple=True, help="Set an exit's capacity, in persons/s."),
    click.option("--people", metavar="ROOM=N", multiple=True, help="Set a room's head count, by id, number or name."),
    click.option("--profile", metavar="ROOM=PROFILE", multiple=True, help="Such as child, elderly or wheelchair."),
    click.option("--pin", metavar="ROOM=EXIT", multiple=True, help="Send a room's people to this exit."),
    click.option("--capacity", metavar="ID=FLOW", multiple=True, help="Set what a door, flight, node or arc passes."),
    click.option("--width", metavar="ID=M", multiple=True, help="The same, from a clear width."),
    click.option("--one-way", metavar="ID=WAY", multiple=True, help="forwards, backwards, or on a flight down or up."),
    click.option("--close", metavar="ID", multiple=True, help="Close an exit, a door, a flight or a network's node."),
    click.option("--exit", "exits", metavar="DOOR", multiple=True, help="Declare a door to be an exit."),
    click.option("--speed", type=float, metavar="M/S", help="Everyone's walking speed on the level."),
    click.option("--assumptions", type=FILE, metavar="FILE", help="A TOML file of load factors and flow figures."),
    click.option(
        "--planner",
        "--planners",
        "planners",
        metavar="NAME",
        multiple=True,
        callback=_planners,
        help=f"{', '.join(PLANNERS)}. The first is the default; compare takes several.",
    ),
    click.option("--seed", type=int, default=0, help="For planners that draw random numbers."),
    click.option(
        "--effort", type=click.Choice(EFFORTS), default="normal", show_default=True, help="How long to search."
    ),
    click.option(
        "--flow-margin", default=0.0, metavar="SHARE", help="Leave this share of each capacity unused, as 0.1."
    ),
    click.option("--merge/--no-merge", "merge_groups", default=True, help="Group merging in time-equalised and psep."),
    _seconds("--time-step", USUAL_STEP, "For the stepped planners."),
    click.option(
        "--weights",
        metavar="RELATION",
        default=DEFAULT_WEIGHTS,
        show_default=True,
        help=f"How a crowd slows people: {', '.join(RELATIONS)}, or each class's weight, as in 1,2,4.",
    ),
    click.option("--classes", type=int, metavar="K", help=f"How many classes of crowding. {USUAL_CLASSES} by default."),
    click.option("--class", "only_class", type=int, metavar="K", help="The one that single-class-exact uses."),
    _seconds("--horizon", USUAL_HORIZON, "The most to which a stepped planner extends its horizon."),
    _seconds("--time-limit", USUAL_TIME_LIMIT, "For the exact planners."),
    click.option("--phased", is_flag=True, help=f"Also make a phased plan, with at most {USUAL_PHASES} release times."),
    click.option("--phases", type=int, metavar="N", help="The same with at most N."),
    click.option("--longest-wait", type=float, metavar="S", help="The most that anyone may queue in the phased plan."),
    click.option("--alarm-zone", metavar="ROOM=ZONE", multiple=True, help="Phase a room with a zone, not its storey."),
    click.option("--detection", type=float, metavar="S", help="For RSET: from ignition to detection."),
    click.option("--alarm", type=float, metavar="S", help="For RSET: from detection to the alarm."),
    click.option("--pre-movement", metavar="SPREAD", help="For RSET: S, uniform:A:B, log-normal:A:B or a preset."),
    click.option("--aset", metavar="PLACE=S", multiple=True, help="How long a storey or a room stays tenable."),
    click.option(
        "--hazard",
        metavar="PLACE=S[:M/S]",
        multiple=True,
        help="Close a room, door, exit or flight so long after ignition. With a rate, it spreads.",
    ),
    click.option(
        "--smoke", metavar="PLACE=SHARE", multiple=True, help="The share of their speed that people keep there."
    ),
    click.option(
        "--hazard-table", type=FILE, metavar="TABLE", help="When each place closes, from a CSV or Excel file."
    ),
    click.option("--occupants", type=FILE, metavar="TABLE", help="Head counts by room, from a CSV or Excel file."),
    click.option("--stairwells", is_flag=True, help="Assume a stair wherever one is suggested."),
    click.option("--layer", metavar="NAME=ROLE", multiple=True, help="What a DXF or GIS layer holds."),
    click.option("--unit", metavar="UNIT", help="A DXF file's unit: mm, cm, m, in, ft, or metres per unit."),
    click.option("--storey-height", type=float, metavar="M", help="For files that give no heights."),
    click.option("--field", metavar="MEANING=NAME", multiple=True, help="Which column or attribute holds what."),
    click.option("--crs", metavar="CRS", help="For a GIS file that states none, such as EPSG:25832."),
    DECIMAL,
)


def common_options(command: Command) -> Command:
    for option in reversed(_COMMON):
        command = option(command)
    return command
