"""Everything that the user drew, corrected or set, in words."""

from collections.abc import Iterator
from typing import Any

from evacdesk.model.building import Building
from evacdesk.model.geometry_checks import rooms_beside
from evacdesk.model.project import Project
from evacdesk.model.scenario import Direction
from evacdesk.network.scenario.case import Case
from evacdesk.network.scenario.head_counts import OccupantLoads
from evacdesk.presentation.places import full_label, part_label
from evacdesk.support import wording

MOST_NAMED = 12
_NOUNS = {
    "equipment": "fire equipment item",
    "spaces": "room",
    "walls": "wall or obstacle",
    "patches": "floor area",
    "assembly_points": "assembly point",
}


def user_changes(case: Case) -> Iterator[tuple[str, str]]:
    """Each is what was changed, and how."""
    project = case.project
    scenario = case.scenario
    placed = {group.id: group.label for group in scenario.placed}
    yield from _drawing(project)
    for name, change in (*_corrections(project), *_settings(case)):
        yield placed.get(name) or full_label(project, name), change
    if (spread := scenario.timing.pre_movement).high:
        yield "Everyone", f"For RSET, a further pre-movement time of {spread} s. {spread.source}".strip()
    if scenario.speed:
        yield "Everyone", f"Walking speed {scenario.speed:g} m/s, unless a profile gives another"


def _corrections(project: Project) -> Iterator[tuple[str, str]]:
    """By id."""
    spaces = project.building.space_by_id if project.building else {}
    uses = project.assumptions.uses
    for name, use in project.corrections.uses.items():
        if name in spaces:
            yield name, f"{uses[use].label}, where {uses[spaces[name].use].label} was guessed"
    for exit_ in project.corrections.exits:
        yield exit_.door, f"Declared an exit, as {exit_.id}"
    for lower, upper in project.corrections.stairwells:
        yield lower, f"A stair is assumed up to {full_label(project, upper)}"


def _settings(case: Case) -> Iterator[tuple[str, str]]:
    """By id."""
    project = case.project
    scenario = case.scenario
    spaces = case.building.space_by_id if case.building else {}
    profiles = project.assumptions.profiles
    for group in scenario.placed:
        yield group.id, f"A placed group of {wording.people(case.head_counts[group.id])}"
    for name, people in scenario.head_counts.items():
        instead = f", in place of {OccupantLoads(project).design_load(spaces[name])}" if name in spaces else ""
        yield name, f"Head count {people}{instead}"
    yield from ((name, f"Profile {profiles[key].label}") for name, key in scenario.profiles.items())
    yield from ((name, f"Pinned to exit {exit_}") for name, exit_ in scenario.pins.items())
    yield from ((name, f"Alarm zone {zone}") for name, zone in scenario.alarm_zones.items())
    yield from ((name, f"Capacity {flow:g} persons/s") for name, flow in scenario.capacities.items())
    yield from ((name, f"Capacity as for a clear width of {width:g} m") for name, width in scenario.widths.items())
    yield from ((name, f"One-way, {_heading(case.building, name, way)}") for name, way in scenario.one_way.items())
    yield from ((name, "Closed") for name in scenario.closed)


def _heading(building: Building | None, place: str, way: Direction) -> str:
    if building and place in building.flight_by_id:
        return "down" if way == "forwards" else "up"
    if building and (door := building.door_by_id.get(place)):
        behind, ahead = rooms_beside(building, door)
        start, end = (behind, ahead) if way == "forwards" else (ahead, behind)
        return f"into {end.label}" if end else f"out of {start.label}" if start else way
    return way


def _drawing(project: Project) -> Iterator[tuple[str, str]]:
    drawing = project.corrections.drawing
    before = project.imported or project.network
    for kind in (kind for kind in vars(drawing) if kind != "removed"):
        noun = _NOUNS.get(kind, kind.removesuffix("s"))
        old = {part.id: part for part in getattr(before, kind, ())}
        drawn = [(part.id in old, _label(project.building, kind, part)) for part in getattr(drawing, kind)]
        gone = drawing.removed.get(kind, ())
        for verb, names in (
            ("Drawn", [label for is_old, label in drawn if not is_old]),
            ("Redrawn", [label for is_old, label in drawn if is_old]),
            ("Deleted", [_label(project.imported, kind, old[name]) if name in old else name for name in gone]),
        ):
            if names:
                plural = noun.replace(" or ", "s or ") + "s"
                yield wording.count(len(names), noun, plural), f"{verb}: {wording.some(names, MOST_NAMED, '; ')}"


def _label(building: Building | None, kind: str, part: Any) -> str:
    if building and kind in ("spaces", "doors", "flights"):
        return part_label(building, part.id)
    return str(getattr(part, "label", None) or getattr(part, "name", None) or part.id)
