"""The functions that `import evacdesk` offers."""

import warnings
from os import PathLike
from pathlib import Path
from typing import Any

from evacdesk.model.effort import Effort
from evacdesk.model.plan import PlanOptions
from evacdesk.model.project import Project
from evacdesk.storage.project_file import save_project
from evacdesk.workflows.opening import open_project
from evacdesk.workflows.planning import plan_case, prepare
from evacdesk.workflows.reporting import check_target, write_report


def load(path: str | PathLike[str]) -> Project:
    """Open a project, a building model or a network. Pass the result to the other functions."""
    return open_project([Path(path)])


def save(project: Project, path: str | PathLike[str]) -> None:
    """Write an `.evac` file."""
    save_project(project, Path(path))


def plan(
    project: Project, *, planner: str | None = None, scenario: str | None = None, effort: Effort = "normal"
) -> dict[str, Any]:
    """The document that `evacdesk plan --json` prints."""
    return plan_case(prepare(project, project.scenario(scenario)), planner, PlanOptions(effort=effort)).as_dict()


def report(
    project: Project, path: str | PathLike[str], *, planner: str | None = None, scenario: str | None = None
) -> dict[str, Any]:
    """Plan, write the report as `.pdf`, `.docx` or `.html`, and return what `plan` would."""
    check_target(Path(path))
    case = prepare(project, project.scenario(scenario))
    result = plan_case(case, planner)
    for warning in write_report(case, result, Path(path)):
        warnings.warn(warning, stacklevel=2)
    return result.as_dict()
