"""Each scenario's last plan, kept with all that it depends on."""

from dataclasses import fields

from evacdesk.model.project import Project
from evacdesk.workflows.background import Planned

_NO_BEARING = {"name", "title_block", "underlays", "airlift", "scenarios"}


def substance(project: Project) -> object:
    """All of a project that bears on an evacuation, but for its scenarios."""
    return [getattr(project, field.name) for field in fields(project) if field.name not in _NO_BEARING]


class LastPlans:
    def __init__(self) -> None:
        self._kept: dict[str, tuple[object, Planned]] = {}

    def keep(self, scenario: str, inputs: object, planned: Planned) -> None:
        self._kept[scenario] = (inputs, planned)

    def current(self, scenario: str, inputs: object) -> Planned | None:
        then, planned = self._kept.get(scenario, (None, None))
        return planned if then == inputs else None

    def outdated(self, scenario: str, inputs: object) -> Planned | None:
        then, planned = self._kept.get(scenario, (None, None))
        return None if then == inputs else planned
