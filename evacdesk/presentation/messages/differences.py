"""Say how one scenario differs from another."""

from collections.abc import Callable, Iterator
from dataclasses import fields
from typing import Any

from evacdesk.model.project import Project
from evacdesk.model.scenario import Scenario
from evacdesk.support import wording

MOST_NAMED = 3
_BY_PLACE: dict[str, Callable[[Any], str]] = {
    "widths": lambda width: f"{width:g} m wide",
    "capacities": lambda flow: f"passes {flow:g} persons/s",
    "head_counts": lambda people: f"has {wording.people(people)}",
}
_SETTINGS = {
    "speed": "walking speed",
    "placed": "placed groups",
    "pins": "pinned exits",
    "one_way": "one-way routes",
    "phases": "signals",
    "workable": "signals and posts",
    "timing": "detection and pre-movement times",
    "aset": "ASET",
    "storey_aset": "ASET",
    "floor_aset": "ASET",
    "care": "staff and lifts",
    "fire": "fire results",
    "criteria": "tenability criteria",
    "non_compliance": "share that ignores the plan",
    "to_assembly": "walk to the assembly points",
    "clear_elsewhere": "extent of the fire",
    "planning": "planner settings",
}


def differences(project: Project, scenario: Scenario) -> str:
    """From the project's first scenario."""
    first = project.scenario()
    if scenario.name == first.name:
        return "The base"
    return wording.sentence("; ".join(_differences(project, first, scenario)) or "nothing").removesuffix(".")


def _differences(project: Project, first: Scenario, other: Scenario) -> Iterator[str]:
    placed = {group.id: group.label for group in (*first.placed, *other.placed)}

    def label(name: str) -> str:
        return placed.get(name) or project.label_of(name)

    for state, these, those in (("closed", other, first), ("open", first, other)):
        if names := [label(name) for name in these.closed if name not in those.closed]:
            yield f"{wording.some(names, MOST_NAMED)} {state}"
    for key, word in _BY_PLACE.items():
        old, new = getattr(first, key), getattr(other, key)
        changed = [name for name in new | old if old.get(name) != new.get(name)]
        if texts := [f"{label(name)} {word(new[name]) if name in new else 'as drawn'}" for name in changed]:
            yield wording.some(texts, MOST_NAMED)
    if other.hazards != first.hazards:
        yield wording.some([hazard.label for hazard in other.hazards], MOST_NAMED) or "no hazards"
    old, new = (vars(one.essentials) | {"planning": one.planning} for one in (first, other))
    keys = (field.name for field in fields(Scenario) if field.name not in (*_BY_PLACE, "closed", "hazards"))
    if rest := dict.fromkeys(_SETTINGS.get(key, key.replace("_", " ")) for key in keys if old[key] != new[key]):
        yield f"differs in {', '.join(rest)}"
