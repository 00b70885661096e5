"""Set a scenario's fire results, the rooms that they belong to, and the criteria by which they are judged."""

from dataclasses import replace
from typing import Any

from evacdesk.importers.tables.names import NameIndex
from evacdesk.model.fire import Fire
from evacdesk.model.project import Project
from evacdesk.model.scenario import Scenario
from evacdesk.model.tenability import NAMED_CRITERIA
from evacdesk.support import wording
from evacdesk.support.errors import InputError


def set_fire(project: Project, scenario: Scenario, fire: Fire | None) -> Project:
    """A new run of the same CFAST rooms keeps the matches that the user has made."""
    if fire and scenario.fire and fire.rooms and fire.rooms == scenario.fire.rooms:
        fire = replace(fire, matches=scenario.fire.matches)
    return project.with_scenario(replace(scenario, fire=fire))


def match_room(project: Project, scenario: Scenario, place: str, room: str | None) -> Project:
    """Give a place the conditions of one of CFAST's rooms, or with None, of none."""
    if (fire := scenario.fire) is None or not fire.rooms:
        raise InputError("the scenario has no CFAST results. Give --fire too")
    matches = {name: own for name, own in fire.matches.items() if name != place}
    if room is not None:
        if len(found := NameIndex((name, name) for name in fire.rooms).find(room)) != 1:
            raise InputError(f"{fire.name} has no room {room}. Its rooms are: {wording.some(fire.rooms, 20)}")
        matches[place] = found.pop()
    return project.with_scenario(replace(scenario, fire=replace(fire, matches=matches)))


def choose_criteria(project: Project, scenario: Scenario, key: str) -> Project:
    if key.lower() not in NAMED_CRITERIA:
        raise InputError(f"give one of: {', '.join(NAMED_CRITERIA)}")
    return project.with_scenario(replace(scenario, criteria=NAMED_CRITERIA[key.lower()]))


def change_criteria(project: Project, scenario: Scenario, **fields: Any) -> Project:
    """A named set that is changed no longer goes by its name."""
    criteria = replace(scenario.criteria, **fields)
    is_named = criteria.name in (one.name for one in NAMED_CRITERIA.values())
    if is_named and criteria not in NAMED_CRITERIA.values():
        criteria = replace(criteria, name=f"{criteria.name}, edited")
    return project.with_scenario(replace(scenario, criteria=criteria))
