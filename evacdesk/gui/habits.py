"""The user's lasting choices, and what each of them changes."""

from collections.abc import Callable
from typing import Any

from evacdesk.gui import theme
from evacdesk.gui.document import Document
from evacdesk.gui.plan_view.panel import PlanPanel
from evacdesk.gui.preferences import Preferences
from evacdesk.planners.registry import DEFAULT_PLANNER, PLANNERS
from evacdesk.reports.units import Units


class Habits:
    def __init__(self, preferences: Preferences, document: Document, panel: PlanPanel) -> None:
        self._preferences = preferences
        self._all: dict[str, tuple[Any, Callable[[Any], None]]] = {
            "theme": (theme.THEMES[0], theme.apply),
            "units": ("Metric", lambda name: document.set_units(Units(name == "Imperial"))),
            "planner": (
                DEFAULT_PLANNER,
                lambda name: document.choose_planner(name if name in PLANNERS else DEFAULT_PLANNER),
            ),
            "effort": ("Normal", lambda name: document.choose_planner(document.planner, effort=name.lower())),
            "is_live": (False, document.set_live),
            "snaps": (True, lambda is_on: setattr(panel.tools, "snaps", is_on)),
            "shows_below": (True, lambda is_on: panel.looks.set(shows_below=is_on)),
            "uses_opengl": (True, lambda is_on: panel.looks.set(uses_opengl=is_on)),
        }
        self._values = {key: preferences.get(key, default) for key, (default, _) in self._all.items()}
        for key, (_, apply) in self._all.items():
            apply(self._values[key])

    def get(self, key: str) -> Any:
        return self._values[key]

    def set(self, key: str, value: Any) -> None:
        self._values[key] = value
        self._preferences.set(key, value)
        self._all[key][1](value)
