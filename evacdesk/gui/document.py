"""The open project and all that follows from it. Views subscribe to it, and edit only through it."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from evacdesk.analysis.replay import Replay
from evacdesk.analysis.result import Result
from evacdesk.editing import selection
from evacdesk.errors import InputError
from evacdesk.gui.commands import Edit
from evacdesk.gui.jobs import Jobs
from evacdesk.gui.last_plans import LastPlans, substance
from evacdesk.gui.origin import Origin
from evacdesk.model.building import Storey
from evacdesk.model.plan import PlanOptions
from evacdesk.model.project import Project
from evacdesk.model.scenario import Scenario
from evacdesk.model.source import ImportOptions
from evacdesk.network.case import Case
from evacdesk.planners.registry import DEFAULT_PLANNER
from evacdesk.reports.overlay import Overlay
from evacdesk.reports.sheets import building_sheets
from evacdesk.reports.units import Units
from evacdesk.storage.project_file import save_project
from evacdesk.workflows import background
from evacdesk.workflows.background import Derived, Planned
from evacdesk.workflows.opening import blank_project, open_project

OPEN, DERIVE, PLAN, REPORT = "open", "derive", "plan", "report"

Change = Callable[[Project, Scenario], Project]


class Document(QObject):
    """An edit changes `project` at once. `case` follows when its routes are laid, and until then is the old one."""

    opened = Signal()
    edited = Signal()
    """The project or the chosen scenario is different."""
    changed = Signal()
    """The case or its result is different, or the units in which they are shown."""
    planned = Signal()
    saved = Signal()
    selected = Signal()
    storey_shown = Signal()
    announced = Signal(str)
    refused = Signal(str)
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs, self.undo_stack = Jobs(self), QUndoStack(self)
        self.jobs.failed.connect(self.failed)
        self.jobs.offered.connect(lambda slot, planned: self._show_plan(planned) if slot == PLAN else None)
        self.options = PlanOptions()
        self.project = blank_project("")
        self.scenario = self.project.scenario()
        self.sheets = building_sheets(self.project)
        self.case: Case | None = None
        """None until something is open."""
        self.is_derived = False
        self.overlay = Overlay()
        self.result: Result | None = None
        self.replay: Replay | None = None
        self.origin = Origin()
        self.shown_storey: str | None = None
        """A sheet's name, or None for all."""
        self.planner, self.is_live, self.units = DEFAULT_PLANNER, False, Units()
        self.selection: frozenset[str] = frozenset()
        self._unplanned = self.overlay
        self._plans = LastPlans()
        self._wants_plan = self._is_beginning = False

    @property
    def storey(self) -> Storey | None:
        """The building's storey that is shown on its own."""
        storeys = self.project.building.storeys if self.project.building else ()
        return next((storey for storey in storeys if storey.name == self.shown_storey), None)

    @property
    def is_opening(self) -> bool:
        """An edit made now would be lost when the file arrives."""
        return self.jobs.is_busy(OPEN) or (self._is_beginning and self.jobs.is_busy(DERIVE))

    @property
    def is_searching(self) -> bool:
        return self.result is not None and self.jobs.is_busy(PLAN)

    @property
    def shown_plan(self) -> Planned | None:
        return Planned(self.result, self.replay, self.overlay) if self.result and self.replay else None

    @property
    def selected_holders(self) -> list[str]:
        placed = {group.id for group in self.scenario.placed}
        return sorted(name for name in self.selection if name in placed or name in self.project.names.holders)

    @property
    def outdated(self) -> Result | None:
        """This scenario's last plan, if its inputs have changed since."""
        last = self._plans.outdated(self.scenario.name, self.plan_inputs())
        return last.result if last else None

    def finished_plan(self, scenario: Scenario) -> Result | None:
        """Of any scenario, if it is up to date and its search ran to the end."""
        last = self._plans.current(scenario.name, self.plan_inputs(scenario))
        return last.result if last and last.is_finished else None

    def plan_inputs(self, scenario: Scenario | None = None) -> object:
        """All that a plan depends on."""
        return self.planner, self.options, scenario or self.scenario, substance(self.project)

    def open(self, paths: list[Path], options: ImportOptions | None = None, scenario: str = "") -> None:
        self.jobs.keep_process(DERIVE, background.warm_up, is_patient=True)
        begin = partial(self.begin, origin=Origin.of(paths[0]), scenario=scenario)
        self.jobs.start(OPEN, f"Opening {paths[0].name}", partial(open_project, paths, options), begin)

    def begin(self, project: Project, origin: Origin | None = None, is_saved: bool = True, scenario: str = "") -> None:
        """What was open stays so until this project's routes are laid."""

        def deliver(derived: Derived) -> None:
            self._begin(project, shown, derived, origin or Origin())
            if not is_saved:
                self.undo_stack.resetClean()

        shown = _named_or_first(project, scenario)
        self._derive(project, shown, deliver)
        self._is_beginning = True

    def adopt(self, case: Case, result: Result) -> None:
        self.planner, self.options = result.planner, replace(result.options, phases=None, longest_wait=None)
        self._begin(case.project, case.scenario, background.derived(case), Origin())
        self._show_plan(background.planned(case, result))
        self.planned.emit()

    def mirror(self, other: "Document", planned: Planned, case: Case | None = None) -> None:
        """Show another plan of the other's case, or of that after an incident, for looking at only."""
        self.case, self.is_derived = case or other.case, True
        self.project, self.scenario = (case.project, case.scenario) if case else (other.project, other.scenario)
        self.sheets, self.units = other.sheets, other.units
        self._show_plan(planned)

    def save(self, path: Path) -> None:
        save_project(self.project, path)
        self.origin = Origin.of(path)
        self.undo_stack.setClean()
        self.saved.emit()

    def apply(self, text: str, change: Change, scenario: str | None = None) -> None:
        """`scenario` names the one to show afterwards. A refusal is raised as InputError."""
        if self.is_opening:
            raise InputError("a file is being read. Wait for that, or cancel it")
        edited = change(self.project, self.scenario)
        if edited != self.project:
            before = (self.project, self.scenario.name)
            self.undo_stack.push(Edit(text, before, (edited, scenario or before[1]), self._show))

    def edit(self, text: str, change: Change) -> bool:
        """The same, but a refusal is shown, and gives False."""
        try:
            self.apply(text, change)
        except InputError as error:
            self.refuse(error)
            return False
        return True

    def add(self, text: str, change: Change) -> bool:
        """An edit, after which what it added is selected."""
        before = self.project
        if is_done := self.edit(text, change):
            self.select(selection.newly_added(before, self.project) or self.selection)
        return is_done

    def refuse(self, error: InputError) -> None:
        self.refused.emit(f"Nothing was changed: {error}.")

    def select(self, ids: Iterable[str]) -> None:
        if (chosen := frozenset(ids)) != self.selection:
            self.selection = chosen
            self.selected.emit()

    def show_storey(self, name: str | None) -> None:
        if name != self.shown_storey:
            self.shown_storey = name
            self.storey_shown.emit()

    def choose_scenario(self, name: str) -> None:
        if name != self.scenario.name:
            self._show(self.project, name)

    def choose_planner(self, name: str, **settings: Any) -> None:
        self.planner, self.options = name, replace(self.options, **settings)
        if self.case:
            self._show(self.project, self.scenario.name)

    def set_units(self, units: Units) -> None:
        self.units = units
        self.changed.emit()

    def set_live(self, is_live: bool) -> None:
        self.is_live = is_live
        if self.is_derived:
            self._plan_if_wanted()

    def plan(self) -> None:
        self._wants_plan = True
        if self.is_derived:
            self._plan_if_wanted()
        elif not self.jobs.is_busy(DERIVE):
            self._derive(self.project, self.scenario, self._show_case)

    def stop(self) -> None:
        """Every job. A plan that was still being improved stays as it is."""
        was_searching = self.is_searching
        self.jobs.cancel()
        if was_searching:
            self.planned.emit()

    def _derive(self, project: Project, scenario: Scenario, deliver: Callable[[Derived], None]) -> None:
        self._is_beginning = False
        self.jobs.keep_process(DERIVE, background.warm_up, is_patient=True)
        self.jobs.start(DERIVE, "Laying routes", partial(background.derive, project, scenario), deliver)

    def _begin(self, project: Project, scenario: Scenario, derived: Derived, origin: Origin) -> None:
        self.jobs.cancel(PLAN)
        self.project, self.scenario, self.origin = project, scenario, origin
        self.selection, self._plans, self._wants_plan = frozenset(), LastPlans(), False
        self.sheets = derived.sheets or building_sheets(project)
        self.shown_storey = next(iter(self.sheets.with_exits or self.sheets.in_use or self.sheets.names), None)
        self.undo_stack.clear()
        self._show_case(derived)
        self.edited.emit()
        self.opened.emit()
        self.jobs.keep_process(PLAN, background.warm_up)

    def _show(self, project: Project, scenario: str) -> None:
        self.jobs.cancel(PLAN)
        before, storey, had_plan = self.project, self.storey, self.result is not None
        self.project, self.scenario = project, _named_or_first(project, scenario)
        self.is_derived, self._wants_plan, self.result, self.replay = False, False, None, None
        self.overlay = self._unplanned
        self._derive(project, self.scenario, self._show_case)
        if project.building:
            earlier, self.sheets = self.sheets, building_sheets(project)
            self.sheets.reuse(earlier)
            if storey:
                nearest = min(project.building.storeys, key=lambda other: abs(other.elevation - storey.elevation))
                self.shown_storey = project.building.storey_names.get(storey.id, nearest.name)
        self.selection = selection.carried_over(self.selection, before, project, self.scenario)
        self.edited.emit()
        if had_plan:
            self.changed.emit()

    def _show_case(self, derived: Derived) -> None:
        self.case, self.is_derived, self.sheets = derived.case, True, derived.sheets or self.sheets
        self.overlay = self._unplanned = derived.overlay
        self.result = self.replay = None
        if self.shown_storey not in self.sheets.names:
            self.shown_storey = None
        if last := self._plans.current(self.scenario.name, self.plan_inputs()):
            self._show_plan(last)
        else:
            self.changed.emit()
        self._plan_if_wanted()

    def _plan_if_wanted(self) -> None:
        """Live mode keeps quiet until there is someone to move and an exit to move them to."""
        assert self.case
        was_asked, self._wants_plan, network = self._wants_plan, False, self.case.network

        def deliver(planned: Planned) -> None:
            self._show_plan(planned)
            if was_asked:
                self.planned.emit()

        if was_asked or (self.is_live and not self.result and network.exits and network.people):
            self.jobs.start(PLAN, "Planning", partial(background.plan, self.case, self.planner, self.options), deliver)

    def _show_plan(self, planned: Planned) -> None:
        self._plans.keep(self.scenario.name, self.plan_inputs(), planned)
        self.result, self.replay, self.overlay = planned.result, planned.replay, planned.overlay
        self.changed.emit()


def _named_or_first(project: Project, name: str) -> Scenario:
    return next((scenario for scenario in project.scenarios if scenario.name == name), project.scenario())
