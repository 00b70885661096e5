"""Copying parts of a building, with what the scenarios set for them, to another place or up the storeys."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

from evacdesk.editing.applying import building_of, fresh_ids, redraw
from evacdesk.editing.arrange import KINDS, check_apart, check_on_floor, shifted, with_contents
from evacdesk.editing.stairs import check_clear
from evacdesk.editing.storeys import above, storey_height, with_storey_above
from evacdesk.geometry.polygons import XY
from evacdesk.model.building import STEP, Building, Door, Exit, Flight, Patch, Space, Storey, storey_at
from evacdesk.model.project import Project
from evacdesk.model.scenario import BY_HOLDER, BY_PLACE, Scenario
from evacdesk.model.storey_heights import Restacking
from evacdesk.support.errors import InputError

MOST_COPIES = 200
_PREFIXES = dict(zip(KINDS, ("R", "W", "D", "E", "ST", "P", "V", "RF", "AP", "SB", "FE"), strict=True))


@dataclass(frozen=True)
class Clipping:
    parts: dict[str, tuple[Any, ...]]
    scenarios: tuple[Scenario, ...]
    """With only the placed groups that were copied."""
    elevation: float
    height: float
    """Of the storey that it was copied from."""


def copy(project: Project, scenario_name: str, storey: str, names: Collection[str]) -> Clipping:
    building = building_of(project)
    chosen = with_contents(project, names)
    inside = with_contents(project, [name for name in names if name in building.space_by_id])
    clipping = _clip(project, storey, chosen)
    if not any(wall.id in names for wall in building.walls):
        clipping.parts["spaces"] = tuple(replace(room, walled=True) for room in clipping.parts["spaces"])
    scenarios = tuple(
        s if s.name == scenario_name else s.without_groups({group.id for group in s.placed} - inside)
        for s in clipping.scenarios
    )
    if not any(clipping.parts.values()) and not any(scenario.placed for scenario in scenarios):
        raise InputError("select something on this storey to copy")
    return replace(clipping, scenarios=scenarios)


def _clip(project: Project, storey: str, names: Collection[str] | None) -> Clipping:
    """Those on this storey, or all of them. A stair counts as on the storey of its foot."""
    building = building_of(project)

    def is_taken(part: Any) -> bool:
        if isinstance(part, Exit):
            part = building.door_by_id[part.door]
        home = storey_at(building.storeys, part.path[0][2]).id if isinstance(part, Flight) else part.storey
        return home == storey and (names is None or part.id in names)

    parts = {kind: tuple(filter(is_taken, getattr(building, kind))) for kind in KINDS}
    parts["spaces"] = tuple(replace(room, use=project.use_key(room)) for room in parts["spaces"])
    parts["flights"] = tuple(flight for flight in parts["flights"] if not (flight.assumed and flight.is_outside))
    scenarios = tuple(s.without_groups({g.id for g in s.placed if not is_taken(g)}) for s in project.scenarios)
    return Clipping(parts, scenarios, building.storey_by_id[storey].elevation, storey_height(building, storey))


def paste(project: Project, clipping: Clipping, storey: str, by: XY) -> Project:
    if clipping.parts["flights"]:
        project = with_storey_above(project, storey)[0]
    before = building_of(project)
    pasted = _pasted(project, clipping, storey, by)
    building = building_of(pasted)
    check_apart(building, [room for room in building.spaces if room.id not in before.space_by_id], before)
    for flight in (flight for flight in building.flights if flight.id not in before.flight_by_id):
        if not flight.assumed:
            check_clear(building, flight)
    check_on_floor(building, building.refuges[len(before.refuges) :])
    for old, new in zip(project.scenarios, pasted.scenarios, strict=True):
        check_on_floor(building, new.placed[len(old.placed) :])
    return pasted


def copy_upwards(project: Project, storey: str, times: int) -> Project:
    """Copies go on top of the highest storey that has rooms, joined by this storey's stairs. Exits stay behind."""
    building = building_of(project)
    if not 1 <= times <= MOST_COPIES:
        raise InputError(f"a storey can be copied 1 to {MOST_COPIES} times, not {times}")
    floor = _clip(project, storey, None)
    if not floor.parts["spaces"]:
        raise InputError(f"{building.storey_names[storey]} has no rooms to copy")
    lower = storey_at(building.storeys, floor.elevation - 3 * STEP)
    stairs = _only_stairs(floor if floor.parts["flights"] else _clip(project, lower.id, None))
    exit_doors = {exit_.door for exit_ in floor.parts["exits"]}
    floor.parts.update(
        doors=tuple(door for door in floor.parts["doors"] if door.id not in exit_doors),
        patches=tuple(patch for patch in floor.parts["patches"] if not patch.stair),
        exits=(),
        flights=(),
        assembly_points=(),
    )
    top = max((building.storey_by_id[room.storey] for room in building.spaces), key=lambda s: s.elevation)
    for _ in range(times):
        project, upper = with_storey_above(project, top.id)
        if not _has_stairs(building_of(project), top):
            project = _pasted(project, stairs, top.id, (0, 0))
        project = _pasted(project, floor, upper.id, (0, 0))
        top = upper
    return project


def _only_stairs(clipping: Clipping) -> Clipping:
    landings = tuple(patch for patch in clipping.parts["patches"] if patch.stair)
    parts = dict.fromkeys(KINDS, ()) | {"flights": clipping.parts["flights"], "patches": landings}
    return replace(clipping, parts=parts, scenarios=tuple(replace(s, placed=()) for s in clipping.scenarios))


def _has_stairs(building: Building, storey: Storey) -> bool:
    upper = above(building, storey.id)
    return any(upper and storey.elevation - STEP <= f.path[0][2] < upper.elevation - STEP for f in building.flights)


def _pasted(project: Project, clipping: Clipping, storey: str, by: XY) -> Project:
    building = building_of(project)
    ids = dict[str, str]()
    base = building.storey_by_id[storey].elevation
    old = clipping.elevation
    tops = (old + clipping.height, base + storey_height(building, storey))
    lift = Restacking(
        *([Storey("", "", low), Storey("up", "", top)] for low, top in zip((old, base), tops, strict=True))
    )
    for kind, parts in clipping.parts.items():
        keys = fresh_ids(project, _PREFIXES[kind]) if parts else iter(())
        ids |= {name: next(keys) for name in dict.fromkeys(part.id for part in parts)}
    if abs(base - old) > STEP:
        clipping = _in_own_compartments(clipping, building.storey_names[storey])
    stair_ids = {flight.stair: ids[flight.id] for flight in clipping.parts["flights"]}
    new: dict[str, Any] = {
        kind: (*getattr(building, kind), *(_renamed(shifted(p, by), storey, ids, stair_ids) for p in lift.of(parts)))
        for kind, parts in clipping.parts.items()
    }
    copied = {scenario.name: scenario for scenario in clipping.scenarios}
    groups = fresh_ids(project, "G")
    scenarios = tuple(
        _with_settings(scenario, copied[scenario.name], ids, groups, storey, by)
        if scenario.name in copied
        else scenario
        for scenario in project.scenarios
    )
    return redraw(project, replace(building, **new), scenarios)


def _in_own_compartments(clipping: Clipping, storey_name: str) -> Clipping:
    """A compartment's copy on another storey is another compartment. A stair's runs through them all."""
    rooms = tuple(
        replace(room, compartment=f"{room.compartment} ({storey_name})")
        if room.compartment and room.use != "stair"
        else room
        for room in clipping.parts["spaces"]
    )
    return replace(clipping, parts=clipping.parts | {"spaces": rooms})


def _renamed(part: Any, storey: str, ids: dict[str, str], stair_ids: dict[str, str]) -> Any:
    key = ids[part.id]
    if isinstance(part, Exit):
        return replace(part, id=key, door=ids[part.door], drop=None)
    if isinstance(part, Flight):
        return replace(part, id=key, stair=stair_ids[part.stair], name=re.sub(r"\d+$", key[2:], part.name))
    part = replace(part, id=key, storey=storey)
    if isinstance(part, Space):
        # The number would name another room.
        return replace(part, number="", name=re.sub(r"^Room \d+$", f"Room {key[1:]}", part.name))
    if isinstance(part, Patch) and part.stair:
        return replace(part, stair=stair_ids.get(part.stair, part.stair))
    return replace(part, elements=()) if isinstance(part, Door) else part


def _with_settings(
    scenario: Scenario, source: Scenario, ids: dict[str, str], keys: Iterator[str], storey: str, by: XY
) -> Scenario:
    ids = ids | {group.id: next(keys) for group in source.placed}
    placed = tuple(replace(shifted(group, by), id=ids[group.id], storey=storey) for group in source.placed)
    settings: dict[str, Any] = {
        key: getattr(scenario, key) | {ids[name]: value for name, value in getattr(source, key).items() if name in ids}
        for key in BY_HOLDER | BY_PLACE
    }
    closed = (*scenario.closed, *(ids[name] for name in source.closed if name in ids))
    return replace(scenario, placed=scenario.placed + placed, closed=closed, **settings)
