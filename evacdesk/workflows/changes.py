"""The changes to a scenario that the command line and the Python API offer, and how they are carried out."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, get_args

from evacdesk.editing import care, compartments, corrections, fire, hazards, rset_times, scenarios, settings, stairs
from evacdesk.editing.applying import building_of
from evacdesk.importers.fire.reader import read_fire
from evacdesk.importers.tables.care import read_residents, read_staff
from evacdesk.importers.tables.hazard_times import read_hazard_times
from evacdesk.model.building import Escalator
from evacdesk.model.finding import Finding
from evacdesk.model.fire import FirePlacement
from evacdesk.model.jurisdiction import JURISDICTIONS
from evacdesk.model.project import Project
from evacdesk.model.scenario import Direction, Scenario
from evacdesk.model.source import ImportOptions
from evacdesk.presentation.places import find_room
from evacdesk.storage.assumptions_file import amended_assumptions, default_assumptions
from evacdesk.support import quantities, wording
from evacdesk.support.errors import InputError
from evacdesk.support.files import naming
from evacdesk.support.progress import Progress, silent
from evacdesk.workflows.care_changes import read_lift_use, read_staffing
from evacdesk.workflows.fire_changes import read_limit, read_origin
from evacdesk.workflows.opening import open_occupants
from evacdesk.workflows.planning import prepare

Value = str | float
"""A number, or text such as "2 min"."""
Pairs = Sequence[tuple[str, Value]]
"""Names of rooms or places, each with what is to be set for it."""

_DIRECTIONS: dict[str, Direction] = {
    "forwards": "forwards",
    "backwards": "backwards",
    "down": "forwards",
    "up": "backwards",
}


@dataclass(frozen=True)
class Changes:
    """Each field is named after its option, which docs/reference/command-line.md explains."""

    scenario: str | None = None
    jurisdiction: str | None = None
    furniture: bool | None = None
    to_assembly: bool | None = None
    compartment: Pairs = ()
    assumptions: Path | None = None
    occupants: Path | None = None
    accounted_for: bool = False
    exits: Sequence[str] = ()
    exit_capacity: Pairs = ()
    people: Pairs = ()
    capacity: Pairs = ()
    width: Pairs = ()
    one_way: Pairs = ()
    profile: Pairs = ()
    pin: Pairs = ()
    alarm_zone: Pairs = ()
    phased: bool = False
    phases: int | None = None
    longest_wait: Value | None = None
    posts: int | None = None
    longest_detour: Value | None = None
    time_allowance: Value | None = None
    signal_order: Sequence[str] | None = None
    safety_factor: Value | None = None
    non_compliance: Value | None = None
    close: Sequence[str] = ()
    speed: Value | None = None
    detection: Value | None = None
    alarm: Value | None = None
    pre_movement: Value | None = None
    aset: Pairs = ()
    hazard: Pairs = ()
    smoke: Pairs = ()
    hazard_table: Path | None = None
    fire: Path | None = None
    fire_origin: str | None = None
    fire_height: Value | None = None
    fire_room: Pairs = ()
    criteria: str | None = None
    limit: Pairs = ()
    clear_elsewhere: bool | None = None
    stairwells: bool = False
    staff: Pairs = ()
    equipment: Pairs = ()
    staff_table: Path | None = None
    residents: Path | None = None
    night: bool | None = None
    fire_compartment: str | None = None
    all_out: bool | None = None
    lift: Pairs = ()
    escalator: Pairs = ()
    planning: Mapping[str, Any] = field(default_factory=dict)
    """Fields of `PlannerChoices`."""

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(
            filter(
                None, (self.occupants, self.assumptions, self.hazard_table, self.staff_table, self.residents, self.fire)
            )
        )


class ScenarioEditor:
    """Applies changes to one scenario of a project. A refusal names the file and the option."""

    def __init__(self, project: Project, scenario: str | None, source: Path | str) -> None:
        self.project = project
        self.remarks: list[Finding] = []
        """Warnings about values that may not mean what their writer meant."""
        self._source = source
        with naming(source):
            self._name = project.scenario(scenario).name

    @property
    def scenario(self) -> Scenario:
        return self.project.scenario(self._name)

    def apply(self, changes: Changes, table_options: ImportOptions, progress: Progress = silent) -> None:
        if (key := (changes.jurisdiction or "").lower()) and key != self.project.jurisdiction:
            if key not in JURISDICTIONS:
                raise InputError(f"--jurisdiction {changes.jurisdiction}: give {' or '.join(JURISDICTIONS)}")
            self.project = settings.set_jurisdiction(self.project, key, default_assumptions(key).uses)
        if changes.furniture is not None:
            self.project = corrections.set_furniture(self.project, changes.furniture)
        if changes.assumptions:
            assumptions = amended_assumptions(self.project.assumptions, changes.assumptions)
            self.project = replace(self.project, assumptions=assumptions)
        if changes.occupants:
            self._edit(settings.set_occupants, open_occupants(changes.occupants, self.project, table_options))
        if changes.residents:
            residents, remarks = read_residents(changes.residents, self.project, table_options)
            self._edit(care.set_residents, residents)
            self.remarks += [*remarks, Finding("info", "The rooms that the residents' table names hold only them.")]
        if changes.staff_table:
            staffing, remarks = read_staff(changes.staff_table, self.project, table_options)
            self._edit(care.add_staffing, staffing)
            self.remarks += remarks
        if changes.accounted_for:
            self._edit(corrections.account_for, (*self.project.findings, *self.scenario.findings))
        with naming(self._source):
            self._set_places(changes)
            self._set_people(changes)
            self._set_phases(changes)
            self._set_rset_times(changes)
            self._add_hazards(changes)
            self._set_care(changes)
        if changes.hazard_table:
            times, notes = read_hazard_times(changes.hazard_table, self.project, table_options)
            self._edit(hazards.add_table, changes.hazard_table.name, times, notes)
        self._read_fire(changes, progress)
        with naming(self._source):
            self._set_fire(changes)
        self._edit(scenarios.choose_planner, **changes.planning)

    def _edit(self, change: Callable[..., Project], *arguments: object, **keywords: object) -> None:
        self.project = change(self.project, self.scenario, *arguments, **keywords)

    def _set_places(self, changes: Changes) -> None:
        for door in changes.exits:
            with naming(f"--exit {door}"):
                self.project = corrections.declare_exit(self.project, door)
        for name, value in changes.exit_capacity:
            with _blaming("--exit-capacity", name, value):
                if (flow := quantities.read_quantity(str(value), quantities.FLOW)) == 0:
                    raise InputError(f"a capacity must be above zero. To shut the exit, use --close {name}")
                self._edit(settings.set_exit_capacity, name, flow)
        for name, value in changes.capacity:
            with _blaming("--capacity", name, value):
                self._edit(settings.set_capacity, name, quantities.read_quantity(str(value), quantities.FLOW))
        for name, value in changes.width:
            with _blaming("--width", name, value):
                self._edit(settings.set_width, name, quantities.read_length(str(value)))
        for name, value in changes.one_way:
            with _blaming("--one-way", name, value):
                if value not in _DIRECTIONS:
                    raise InputError(f"the direction must be one of: {', '.join(_DIRECTIONS)}")
                self._edit(settings.set_one_way, name, _DIRECTIONS[str(value)])
        for name, value in changes.escalator:
            with _blaming("--escalator", name, value):
                if (mode := str(value).lower().replace("-", " ")) not in (*get_args(Escalator), "none"):
                    raise InputError("give stopped, running-up, running-down, discounted or none")
                if not set(flights := self._places_called(name)) <= building_of(self.project).flight_by_id.keys():
                    raise InputError("it is no flight or stair")
                self.project = stairs.describe_stair(self.project, flights, escalator=None if mode == "none" else mode)
        for name in changes.close:
            with naming(f"--close {name}"):
                self._edit(settings.set_all_closed, self._places_called(name), True)
        for room, value in changes.compartment:
            with _blaming("--compartment", room, value):
                name, has_rating, minutes = str(value).partition(":")
                if (space := find_room(building_of(self.project), room)) is None:
                    raise InputError("there is no such room")
                rating = quantities.read_number(minutes) if has_rating else None
                self.project = compartments.mark_compartment(self.project, [space.id], name, rating)
        if changes.to_assembly is not None:
            if changes.to_assembly and not (self.project.building and self.project.building.assembly_points):
                raise InputError("--to-assembly: there is no assembly point. Draw one in the window first")
            self._edit(scenarios.change, to_assembly=changes.to_assembly)

    def _places_called(self, name: str) -> Sequence[str]:
        """A place by its id, or else all the flights of the stair of that name."""
        building = self.project.building
        place = settings.own_id(self.project, name)
        if place in self.project.names.places or not (building and building.flights):
            return [place]
        layout = prepare(self.project, self.scenario).layout
        assert layout
        for stairway in layout.stairways:
            ids = (building.flight_by_id[flight].stair for flight in stairway.flights)
            if name.casefold() == stairway.name.casefold() or name in ids:
                return stairway.flights
        names = wording.some([stairway.name for stairway in layout.stairways], 12)
        raise InputError(f"there is no place to close called {name}. The stairs are: {names}")

    def _set_people(self, changes: Changes) -> None:
        for room, value in changes.people:
            with _blaming("--people", room, value):
                self._edit(settings.set_head_count, [holder_named(self.project, room)], self._head_count(room, value))
        for room, value in changes.profile:
            with _blaming("--profile", room, value):
                profile = settings.profile_key(self.project, str(value))
                self._edit(settings.set_profile, [holder_named(self.project, room)], profile)
        for room, value in changes.pin:
            with _blaming("--pin", room, value):
                self._edit(settings.set_pin, [holder_named(self.project, room)], str(value))
        if changes.speed is not None:
            with naming(f"--speed {changes.speed}"):
                self._edit(settings.set_speed, quantities.read_quantity(str(changes.speed), quantities.SPEED))

    def _head_count(self, room: str, value: Value) -> int:
        if not isinstance(value, str) and value % 1:
            raise InputError("a head count must be a whole number")
        people = quantities.read_count(str(value), mark=".")
        if re.fullmatch(r"[1-9]\d{0,2}\.000", str(value).strip()):
            self._remark(
                f"--people {room}={value} was read as {people:,}. For {1000 * people:,}, write {1000 * people}."
            )
        return people

    def _set_phases(self, changes: Changes) -> None:
        for room, value in changes.alarm_zone:
            with _blaming("--alarm-zone", room, value):
                self._edit(settings.set_alarm_zone, [holder_named(self.project, room)], str(value))
        if changes.longest_wait is not None:
            with naming(f"--longest-wait {changes.longest_wait}"):
                self._edit(settings.set_longest_wait, quantities.read_time(str(changes.longest_wait)))
        for option, setting, read in (
            ("posts", "most_posts", quantities.read_count),
            ("longest_detour", "longest_detour", quantities.read_length),
            ("time_allowance", "time_allowance", _read_share),
        ):
            if (given := getattr(changes, option)) is not None:
                with naming(f"--{option.replace('_', '-')} {given}"):
                    self._edit(settings.set_workable, **{setting: read(str(given))})
        if changes.signal_order is not None:
            with naming("--signal-order"):
                self._edit(settings.set_workable, signal_order=tuple(filter(None, changes.signal_order)))
        if changes.phased or changes.phases is not None or changes.longest_wait is not None or changes.alarm_zone:
            most = (
                (self.scenario.phases or self.scenario.workable.most_signals)
                if changes.phases is None
                else changes.phases
            )
            with naming(f"--phases {most}"):
                self._edit(settings.set_phases, most)

    def _set_rset_times(self, changes: Changes) -> None:
        for name, read in (
            ("detection", quantities.read_time),
            ("alarm", quantities.read_time),
            ("pre_movement", rset_times.read_spread),
        ):
            if (value := getattr(changes, name)) is not None:
                with naming(f"--{name.replace('_', '-')} {value}"):
                    self._edit(rset_times.set_timing, **{name: read(str(value))})
        for name, read_figure in (("safety_factor", quantities.read_number), ("non_compliance", _read_share)):
            if (value := getattr(changes, name)) is not None:
                with naming(f"--{name.replace('_', '-')} {value}"):
                    self._edit(scenarios.change, **{name: read_figure(str(value))})
        for place, value in changes.aset:
            with _blaming("--aset", place, value):
                seconds = quantities.read_time(str(value))
                if place in rset_times.storey_keys(self.project):
                    self._edit(rset_times.set_storey_aset, place, seconds)
                else:
                    self._edit(rset_times.set_room_aset, [holder_named(self.project, place)], seconds)

    def _set_care(self, changes: Changes) -> None:
        for option, given in (("--staff", changes.staff), ("--equipment", changes.equipment)):
            for name, value in given:
                with _blaming(option, name, value):
                    device, _, numbers = str(value).partition(":") if option == "--equipment" else ("", "", str(value))
                    if option == "--equipment" and not (device.strip() and numbers):
                        raise InputError("write it as PLACE=KIND:NUMBER, as in Landing=evacuation chair:2")
                    place = holder_named(self.project, name)
                    self._edit(care.add_staffing, [read_staffing(place, name, numbers, device.strip())])
        for name, value in changes.lift:
            with _blaming("--lift", name, value):
                self._edit(care.set_lift, name, read_lift_use(str(value)))
        if changes.fire_compartment is not None:
            with naming(f"--fire-compartment {changes.fire_compartment}"):
                self._edit(care.set_fire_compartment, changes.fire_compartment)
        for setting, is_on in (("is_night", changes.night), ("goes_outside", changes.all_out)):
            if is_on is not None:
                self._edit(care.set_care, **{setting: is_on})

    def _read_fire(self, changes: Changes, progress: Progress) -> None:
        """A saved fire is read again from its files if it is placed anew."""
        saved = self.scenario.fire
        placement = saved.placement if saved else FirePlacement()
        if changes.fire_origin is not None:
            with naming(f"--fire-origin {changes.fire_origin}"):
                placement = read_origin(changes.fire_origin, placement)
        if changes.fire_height is not None:
            with naming(f"--fire-height {changes.fire_height}"):
                placement = replace(placement, height=quantities.read_length(str(changes.fire_height)))
        if path := changes.fire or (Path(saved.path) if saved and placement != saved.placement else None):
            self._edit(fire.set_fire, read_fire(path, self.project, placement, progress))
        elif not saved and (changes.fire_origin or changes.fire_height):
            raise InputError("--fire-origin and --fire-height go with --fire")

    def _set_fire(self, changes: Changes) -> None:
        for room, value in changes.fire_room:
            place = place_named(self.project, self.scenario, "--fire-room", str(value))
            with _blaming("--fire-room", room, value):
                self._edit(fire.match_room, place, room)
        if changes.fire and (read := self.scenario.fire) and read.rooms and not read.matches:
            raise InputError(
                f"no room of {changes.fire} matches a place here, though its results reach {read.times[-1]:,.0f} s. "
                f"Match them with --fire-room NAME=PLACE. They are: {wording.some(read.rooms, 20)}"
            )
        if changes.criteria is not None:
            with naming(f"--criteria {changes.criteria}"):
                self._edit(fire.choose_criteria, changes.criteria)
        for name, value in changes.limit:
            with _blaming("--limit", name, value):
                self._edit(fire.change_criteria, **read_limit(name, str(value)))
        if changes.clear_elsewhere is not None:
            self._edit(scenarios.change, clear_elsewhere=changes.clear_elsewhere)

    def _add_hazards(self, changes: Changes) -> None:
        for name, value in changes.hazard:
            place = place_named(self.project, self.scenario, "--hazard", name)
            with _blaming("--hazard", name, value):
                time, spreads, rate = str(value).partition(":")
                if ":" in rate:
                    raise InputError("write it as PLACE=SECONDS, or with a rate of spread as in 101=60:0.3")
                figures = {"at": quantities.read_time(time)}
                if spreads:
                    figures["spread"] = quantities.read_quantity(rate, quantities.SPEED)
                self._edit(hazards.add_at_places, [place], **figures)
            if seconds := quantities.clock_seconds(str(value)):
                self._remark(
                    f"--hazard {name}={value} closes {name} at {figures['at']:g} s and spreads at "
                    f"{figures['spread']:g} m/s. To close it at {seconds:g} s, write --hazard {name}={seconds:g}."
                )
        for name, value in changes.smoke:
            place = place_named(self.project, self.scenario, "--smoke", name)
            with _blaming("--smoke", name, value):
                pace, _, start = str(value).partition("@")
                self._edit(
                    hazards.add_at_places, [place], pace=_read_share(pace), at=quantities.read_time(start or "0")
                )

    def _remark(self, message: str) -> None:
        self.remarks.append(Finding("warning", message))


def _read_share(text: str) -> float:
    return quantities.read_quantity(text, {"%": 0.01})


@contextmanager
def _blaming(option: str, name: str, value: Value) -> Iterator[None]:
    with naming(f"{option} {name}={value}"):
        yield


def place_named(project: Project, scenario: Scenario, option: str, name: str) -> str:
    """Find a place by its id, or a room by its number or name."""
    with naming(f"{option} {name}"):
        return hazards.place_of(
            project, scenario, name if name in project.hazard_places else holder_named(project, name)
        )


def holder_named(project: Project, name: str) -> str:
    """Return the id of the room of that number or name. Any other name stays as it is, since it may be a group's."""
    room = find_room(project.building, name) if project.building else None
    return room.id if room else name
