"""What a command or an API call asks for: the input, how to read it, and what to change in it."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import reduce
from pathlib import Path
from typing import Any

from evacdesk.editing import corrections
from evacdesk.editing.revision.revise import revise
from evacdesk.model.finding import Finding
from evacdesk.model.planner_choices import PlannerChoices
from evacdesk.model.project import Project
from evacdesk.model.source import ImportOptions, PlanBox
from evacdesk.network.scenario.case import Case
from evacdesk.planning.registry import find_planner
from evacdesk.storage.file_kinds import FileKind
from evacdesk.storage.safe_writing import require_writable
from evacdesk.storage.targets import refuse_overwriting
from evacdesk.support import quantities
from evacdesk.support.errors import InputError
from evacdesk.support.files import naming
from evacdesk.support.progress import Progress, portion
from evacdesk.workflows.changes import Changes, Pairs, ScenarioEditor, Value
from evacdesk.workflows.opening import open_project
from evacdesk.workflows.planning import prepare, recall_or_prepare

_PAIRED = (
    "exit_capacity",
    "people",
    "capacity",
    "width",
    "one_way",
    "profile",
    "pin",
    "alarm_zone",
    "compartment",
    "aset",
    "hazard",
    "smoke",
    "staff",
    "equipment",
    "lift",
    "escalator",
    "fire_room",
    "limit",
)
_FILES = ("assumptions", "occupants", "hazard_table", "staff_table", "residents", "fire")
_PLANNER_TIMES = ("time_step", "horizon", "time_limit")
_IMPORTING = ("layer", "unit", "storey_height", "field", "crs", "decimal", "revises", "plan", "scale")
OPTIONS = frozenset({*_IMPORTING, *(f.name for f in (*fields(Changes), *fields(PlannerChoices)))} - {"planning"})
"""The keywords that `Request.of` takes."""


@dataclass(frozen=True)
class Opened:
    case: Case
    findings: tuple[Finding, ...]
    """Remarks on the options, and then the case's own findings."""


@dataclass(frozen=True)
class Request:
    sources: tuple[Path, ...] = ()
    project: Project | None = None
    """One that is open already, in place of reading the sources."""
    changes: Changes = field(default_factory=Changes)
    import_options: ImportOptions = field(default_factory=ImportOptions)
    revises: Path | None = None
    is_for_program: bool = False
    """Only the JSON document is wanted. That is about the timetable, so the workable plan is made only on request."""

    @staticmethod
    def of(source: Project | Iterable[Path], options: Mapping[str, Any]) -> "Request":
        """Make a request from options by name. Those that are None were not given."""
        if unknown := sorted(options.keys() - OPTIONS):
            raise TypeError(f"unexpected keyword argument '{unknown[0]}'")
        given = {name: value for name, value in options.items() if value is not None}
        changes = {f.name: given[f.name] for f in fields(Changes) if f.name in given}
        changes |= {name: _pairs(given[name]) for name in _PAIRED if name in given}
        changes |= {name: names(given[name]) for name in ("close", "exits", "signal_order") if name in given}
        changes |= {name: Path(given[name]) for name in _FILES if name in given}
        return Request(
            sources=() if isinstance(source, Project) else tuple(source),
            project=source if isinstance(source, Project) else None,
            changes=Changes(**changes, planning=_planner_choices(given)),
            import_options=_import_options(given),
            revises=Path(given["revises"]) if "revises" in given else None,
        )

    def for_program(self, is_for_program: bool = True) -> "Request":
        return replace(self, is_for_program=is_for_program)

    @property
    def source(self) -> Path | str:
        """What messages name."""
        return self.project.name if self.project else self.sources[0]

    @property
    def inputs(self) -> tuple[Path, ...]:
        """Every file that is read."""
        return (*self.sources, *self.changes.files)

    def require_output(self, path: Path | None, kind: FileKind | None = None) -> None:
        """Refuse, before the slow work, an output that would replace an input or could not be written."""
        if path:
            refuse_overwriting(path, self.inputs)
            require_writable(path, kind)

    def edited(self, progress: Progress) -> ScenarioEditor:
        """Open the project and apply the changes. Routes are laid only if stairwells are to be found."""
        editor = ScenarioEditor(self.project or self._read(progress), self.changes.scenario, self.source)
        editor.apply(self.changes, self.import_options, progress)
        if self.changes.stairwells:
            with naming(self.source):
                findings = prepare(editor.project, editor.scenario).findings
                stairwells = [finding.subjects for finding in findings if finding.fix == "join by stairs"]
                editor.project = reduce(corrections.join_by_stairs, stairwells, editor.project)
        return editor

    def open(self, progress: Progress) -> Opened:
        editor = self.edited(portion(progress, 0.0, 0.5))
        with naming(self.source):
            case = recall_or_prepare(editor.project, editor.scenario, portion(progress, 0.5, 1.0))
            return Opened(case, (*editor.remarks, *case.findings))

    def _read(self, progress: Progress) -> Project:
        options = self.import_options
        if self.revises is None:
            return open_project(self.sources, options, progress)
        old = open_project([self.revises])
        given = {key: value for key, value in vars(options).items() if value}
        fresh = open_project(self.sources, replace(old.options, inherited=not options.layers, **given), progress)
        with naming(self.revises):
            return revise(old, fresh)[0]


def names(given: str | Iterable[str]) -> tuple[str, ...]:
    """Take one name as well as several, since a string would otherwise be read letter by letter."""
    return (given,) if isinstance(given, str) else tuple(map(str, given))


def seconds(option: str, value: Value) -> float:
    if str(value).strip().lower() in ("inf", "infinity"):
        return math.inf
    with naming(f"--{option.replace('_', '-')} {value}"):
        return quantities.read_time(str(value))


def share(option: str, value: Value) -> float:
    with naming(f"--{option.replace('_', '-')} {value}"):
        return quantities.read_quantity(str(value), {"%": 0.01})


def _pairs(given: Mapping[str, Value] | Pairs) -> Pairs:
    return tuple((str(name), value) for name, value in (given.items() if isinstance(given, Mapping) else given))


def _planner_choices(given: Mapping[str, Any]) -> dict[str, Any]:
    chosen = {f.name: given[f.name] for f in fields(PlannerChoices) if f.name in given}
    chosen |= {name: seconds(name, chosen[name]) for name in _PLANNER_TIMES if name in chosen}
    if "flow_margin" in chosen:
        chosen["flow_margin"] = share("flow_margin", chosen["flow_margin"])
    # Both refuse a bad value now, before a large model is read.
    find_planner(chosen.get("planner"))
    PlannerChoices(**chosen)
    return chosen


def _import_options(given: Mapping[str, Any]) -> ImportOptions:
    unit = None
    if (text := given.get("unit")) is not None:
        try:
            unit = quantities.METRES_PER_UNIT.get(str(text).lower()) or quantities.read_length(str(text))
        except InputError:
            known = ", ".join(quantities.METRES_PER_UNIT)
            raise InputError(f"--unit {text}: give {known} or metres per unit") from None
    height = None
    if (text := given.get("storey_height")) is not None:
        with naming(f"--storey-height {text}"):
            height = quantities.read_length(str(text))
    layers = dict(given.get("layer", ()))
    options = ImportOptions(layers, unit, height, dict(given.get("field", ())), given.get("crs"), given.get("decimal"))
    if (text := given.get("scale")) is not None:
        with naming(f"--scale {text}"):
            options = replace(options, scale=quantities.read_number(str(text).removeprefix("1:")))
    return replace(options, plans=tuple(map(_plan_box, names(given.get("plan", ())))))


def _plan_box(text: str) -> PlanBox:
    with naming(f"--plan {text}"):
        corners, _, level = text.partition("=")
        if len(numbers := [quantities.read_number(part) for part in corners.split(",")]) != 4 or not re.fullmatch(
            r"(-?\d{1,2})?", level
        ):
            raise InputError("write it as X1,Y1,X2,Y2 in the drawing's units, and then =LEVEL if you wish")
        return PlanBox((numbers[0], numbers[1]), (numbers[2], numbers[3]), int(level) if level else None)
