"""A project's list of scenarios."""

from dataclasses import replace
from itertools import chain, count

from evacdesk.errors import InputError
from evacdesk.model.project import Project
from evacdesk.model.scenario import Scenario


def free_name(project: Project, stem: str) -> str:
    taken = {scenario.name for scenario in project.scenarios}
    return next(name for name in chain([stem], (f"{stem} {number}" for number in count(2))) if name not in taken)


def add(project: Project, name: str, like: Scenario | None = None) -> Project:
    return replace(project, scenarios=(*project.scenarios, replace(like or Scenario(), name=_unused(project, name))))


def rename(project: Project, scenario: Scenario, name: str) -> Project:
    if name.strip() == scenario.name:
        return project
    renamed = replace(scenario, name=_unused(project, name))
    return replace(project, scenarios=tuple(renamed if s.name == scenario.name else s for s in project.scenarios))


def remove(project: Project, scenario: Scenario) -> Project:
    return replace(project, scenarios=tuple(other for other in project.scenarios if other.name != scenario.name))


def _unused(project: Project, name: str) -> str:
    if any(scenario.name == name.strip() for scenario in project.scenarios):
        raise InputError(f"there is a scenario called {name.strip()} already")
    return name.strip()
