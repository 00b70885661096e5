"""Staged evacuation plans from building models. The names in `__all__` are public: see docs/reference/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from evacdesk.support.errors import EvacdeskError, InputError
from evacdesk.support.version import VERSION

if TYPE_CHECKING:
    from evacdesk.api import (
        Project,
        airlift,
        approve,
        check,
        design_fires,
        edit,
        export,
        findings,
        fire,
        load,
        notices,
        plan,
        record_drill,
        replan,
        report,
        save,
        simulate,
        study,
        with_plan,
    )

__version__ = VERSION
__all__ = [
    "EvacdeskError",
    "InputError",
    "Project",
    "airlift",
    "approve",
    "check",
    "design_fires",
    "edit",
    "export",
    "findings",
    "fire",
    "load",
    "notices",
    "plan",
    "record_drill",
    "replan",
    "report",
    "save",
    "simulate",
    "study",
    "with_plan",
]


def __getattr__(name: str) -> Any:
    """Load the API on first use, so that `evacdesk --help` does not wait for NumPy."""
    if name in __all__:
        return getattr(import_module("evacdesk.api"), name)
    raise AttributeError(f"module 'evacdesk' has no attribute {name!r}")
