"""The open project and all that follows from it. Views subscribe to it, and edit only through it."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from evacdesk.assessment.rules.outcome import Check
from evacdesk.editing import scenarios, selection
from evacdesk.gui.state.jobs import Jobs
from evacdesk.gui.state.origin import SourceOfProject
from evacdesk.gui.state.results import LastResults, network_inputs, plan_inputs, study_inputs
from evacdesk.gui.state.undo import Edit
from evacdesk.model.building import Storey
from evacdesk.model.effort import WORKABLE
from evacdesk.model.plan import PlanOptions
from evacdesk.model.planner_choices import PlannerChoices
from evacdesk.model.project import Project
from evacdesk.model.saved_result import SavedResult
from evacdesk.model.scenario import Scenario
from evacdesk.model.source import ImportOptions
from evacdesk.model.study import StudyAnswer
from evacdesk.network.scenario.case import Case
from evacdesk.presentation.drawing.failure_marks import FailureMark, failure_marks
from evacdesk.presentation.drawing.overlay import Overlay
from evacdesk.presentation.drawing.sheets import building_sheets
from evacdesk.presentation.units import Units
from evacdesk.results.playback import Replay
from evacdesk.results.result import Result
from evacdesk.storage.project_file import save_project
from evacdesk.support.errors import InputError
from evacdesk.workflows import background
from evacdesk.workflows.background import LaidOutCase, PlayablePlan
from evacdesk.workflows.opening import blank_project, is_project, open_project

OPEN = "open"
DERIVE = "derive"
PLAN = "plan"
REPORT = "report"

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
    marked = Signal()
    storey_shown = Signal()
    announced = Signal(str)
    refused = Signal(str)
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs = Jobs(self)
        self.undo_stack = QUndoStack(self)
        self.jobs.failed.connect(self.failed)
        self.jobs.offered.connect(lambda slot, planned: self._take_plan(planned) if slot == PLAN else None)
        self.preferred_planning = PlannerChoices()
        """What the user last chose. It applies to scenarios that are opened with no choices and no plan."""
        self.project = blank_project("")
        self.scenario = self.project.scenario()
        self.sheets = building_sheets(self.project)
        self.case: Case | None = None
        """None until something is open."""
        self.is_derived = False
        self.overlay = Overlay()
        self.result: Result | None = None
        self.replay: Replay | None = None
        self.origin = SourceOfProject()
        self.shown_storey: str | None = None
        """A sheet's name, or None for all."""
        self.is_live = False
        self.units = Units()
        self.selection: frozenset[str] = frozenset()
        self.failures: dict[str, list[FailureMark]] = {}
        """The failed rule checks that are drawn, by sheet."""
        self._unplanned = self.overlay
        self._plans = LastResults[PlayablePlan](plan_inputs)
        self._studies = LastResults[StudyAnswer](study_inputs)
        self._wants_plan = self._is_beginning = False

    @property
    def planner(self) -> str:
        """The plan that is selected: the workable one, or a planner's timetable."""
        return WORKABLE if self.scenario.wants_workable_plan else self.scenario.planning.planner or WORKABLE

    @property
    def options(self) -> PlanOptions:
        return self.scenario.planning.options()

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
    def shown_plan(self) -> PlayablePlan | None:
        return PlayablePlan(self.result, self.replay, self.overlay) if self.result and self.replay else None

    @property
    def selected_holders(self) -> list[str]:
        placed = {group.id for group in self.scenario.placed}
        return sorted(name for name in self.selection if name in placed or name in self.project.names.holders)

    @property
    def outdated_time(self) -> float | None:
        """The total time of this scenario's last plan, if its inputs have changed since."""
        if self._plans.current(self.project, self.scenario):
            return None
        if last := self._plans.last(self.project, self.scenario):
            return last.value.result.total_time
        saved = [one for one in self.project.results if (one.kind, one.scenario) == ("plan", self.scenario.name)]
        return _saved_time(saved[0]) if saved and self.is_derived else None

    @property
    def study(self) -> StudyAnswer | None:
        """The answer to the scenario's study, if it is up to date."""
        return self._studies.current(self.project, self.scenario)

    def finished_plan(self, scenario: Scenario) -> Result | None:
        """Return any scenario's plan, if it is up to date and its search ran to the end."""
        last = self._plans.current(self.project, scenario)
        return last.result if last and last.result.is_finished else None

    def plan_inputs(self, scenario: Scenario | None = None) -> object:
        """Return all that a plan depends on."""
        return plan_inputs(self.project, scenario or self.scenario)

    def network_inputs(self) -> object:
        return network_inputs(self.project, self.scenario)

    def keep_plan(self, case: Case, planned: PlayablePlan) -> None:
        """Keep a plan that was made for any of the scenarios, and show it if it is the one that is wanted."""
        self._plans.keep(case, planned)
        self.undo_stack.resetClean()
        if self.is_derived and not self.result and self._plans.current(self.project, self.scenario):
            self._show_plan(planned)

    def keep_study(self, answer: StudyAnswer) -> None:
        self.edit("study", partial(scenarios.change, study=answer.question))
        if self.case:
            self._studies.keep(self.case.with_settings(self.project, self.scenario), answer)
            self.undo_stack.resetClean()

    def project_with_results(self) -> Callable[[], Project]:
        """Return a function that makes the project as it is to be saved now. It may be called in another thread."""
        project = self.project
        plans = {one.name: self._plans.last(project, one) for one in project.scenarios}
        studies = {one.name: self._studies.last(project, one) for one in project.scenarios}

        def make() -> Project:
            from evacdesk.storage.saved_results import saved_study, with_plan

            whole = project
            for name in plans:
                if plan := plans[name]:
                    whole = with_plan(whole, name, plan.case, plan.value.result)
                if study := studies[name]:
                    whole = whole.with_result(replace(saved_study(study.case, study.value), scenario=name))
            return whole

        return make

    def warm_up(self) -> None:
        """Start the process that lays routes, so that it is ready when a file is chosen."""
        self.jobs.keep_process(DERIVE, background.warm_up, is_patient=True)

    def open(self, paths: list[Path], options: ImportOptions | None = None, scenario: str = "") -> None:
        self.warm_up()
        begin = partial(self.begin, origin=SourceOfProject.of(paths[0]), scenario=scenario)
        # A model gets a process of its own, since its reader may crash or take much memory.
        work = partial(open_project, paths, options)
        self.jobs.start(OPEN, f"Opening {paths[0].name}", work, begin, process=DERIVE if is_project(paths[0]) else None)

    def begin(
        self, project: Project, origin: SourceOfProject | None = None, is_saved: bool = True, scenario: str = ""
    ) -> None:
        """What was open stays so until this project's routes are laid."""

        def deliver(derived: LaidOutCase) -> None:
            self._begin(project, shown, derived, origin or SourceOfProject())
            if not is_saved:
                self.undo_stack.resetClean()

        project = self.with_preferences(project)
        shown = _named_or_first(project, scenario)
        self._derive(project, shown, deliver)
        self._is_beginning = True

    def with_preferences(self, project: Project) -> Project:
        """Give the user's usual planner and effort to the scenarios that have neither their own nor a saved result."""
        planned = {saved.scenario for saved in project.results}
        for scenario in project.scenarios:
            choices = scenario.planning.over(self.preferred_planning)
            if scenario.approval:  # which a preferred timetable must not hide
                choices = replace(choices, planner=scenario.planning.planner)
            if scenario.name not in planned and choices != scenario.planning:
                project = scenarios.change(project, scenario, planning=choices)
        return project

    def adopt(self, case: Case, result: Result) -> None:
        if not result.is_workable and result.planner != case.scenario.planning.planner:
            project = scenarios.select_plan(case.project, case.scenario, result.planner)
            case = case.with_settings(project, project.scenario(case.scenario.name))
        self._begin(case.project, case.scenario, background.derived(case), SourceOfProject())
        self._take_plan(background.planned(case, result))
        self.planned.emit()

    def mirror(self, other: "Document", planned: PlayablePlan, case: Case | None = None) -> None:
        """Show another plan of the other's case, or of that after an incident, for looking at only."""
        self.case = case or other.case
        self.is_derived = True
        self.project, self.scenario = (case.project, case.scenario) if case else (other.project, other.scenario)
        self.sheets, self.units = other.sheets, other.units
        self._show_plan(planned)

    def save(self, path: Path) -> None:
        save_project(self.project_with_results()(), path)
        self.origin = SourceOfProject.of(path)
        self.undo_stack.setClean()
        self.saved.emit()

    def apply(self, text: str, change: Change, scenario: str | None = None, *, merges: bool = False) -> None:
        """Make an edit. A refusal is raised as InputError.

        `scenario` names the one to show afterwards. Edits that `merge` and follow each other are undone as one.
        """
        if self.is_opening:
            raise InputError("a file is being read. Wait for that, or cancel it")
        edited = change(self.project, self.scenario)
        if edited != self.project:
            before = (self.project, self.scenario.name)
            self.undo_stack.push(Edit(text, before, (edited, scenario or before[1]), self._show, merges=merges))

    def edit(self, text: str, change: Change, *, merges: bool = False) -> bool:
        """The same, but a refusal is shown, and gives False."""
        try:
            self.apply(text, change, merges=merges)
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

    def mark_failures(self, checks: Iterable[Check]) -> None:
        self.failures = failure_marks(self.project.building, checks)
        self.marked.emit()

    def show_storey(self, name: str | None) -> None:
        if name != self.shown_storey:
            self.shown_storey = name
            self.storey_shown.emit()

    def choose_scenario(self, name: str) -> None:
        if name != self.scenario.name:
            self._show(self.project, name)

    def choose_planner(self, name: str, **settings: Any) -> None:
        """Set the scenario's planner and its settings. Those that equal what it has already are not recorded."""
        changed = {key: value for key, value in settings.items() if value != getattr(self.options, key)}

        def choose(project: Project, scenario: Scenario) -> Project:
            selected = scenarios.select_plan(project, scenario, name)
            return scenarios.choose_planner(selected, selected.scenario(scenario.name), **changed)

        self.apply("planner settings", choose)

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
            self.undo_stack.resetClean()
            self.planned.emit()

    def _derive(self, project: Project, scenario: Scenario, deliver: Callable[[LaidOutCase], None]) -> None:
        self._is_beginning = False
        self.warm_up()
        is_known = project.results is self.project.results and self._plans.last(project, scenario)
        work = partial(background.derive, project, scenario, bool(project.results) and not is_known)
        self.jobs.start(DERIVE, "Laying routes", work, deliver)

    def _begin(self, project: Project, scenario: Scenario, derived: LaidOutCase, origin: SourceOfProject) -> None:
        self.jobs.cancel(PLAN)
        self.project = project
        self.scenario = scenario
        self.origin = origin
        self.selection = frozenset()
        self._plans = LastResults(plan_inputs)
        self._studies = LastResults(study_inputs)
        self._wants_plan = False
        self.sheets = derived.sheets or building_sheets(project)
        self.shown_storey = next(iter(self.sheets.with_exits or self.sheets.in_use or self.sheets.names), None)
        self.undo_stack.clear()
        self._show_case(derived)
        self.edited.emit()
        self.opened.emit()
        self.jobs.keep_process(PLAN, background.warm_up)
        if project.results and project.building:
            self.jobs.run_unseen(DERIVE, partial(background.prime_cache, project, scenario))

    def _show(self, project: Project, scenario: str) -> None:
        chosen = _named_or_first(project, scenario)
        if (
            self.is_derived
            and chosen.name == self.scenario.name
            and network_inputs(project, chosen) == self.network_inputs()
        ):
            self._show_settings(project, chosen)
        else:
            self._show_other_network(project, scenario)

    def _show_settings(self, project: Project, scenario: Scenario) -> None:
        """Take an edit that leaves the network as it is, such as of the title block. No routes are laid."""
        assert self.case
        keeps_plan = plan_inputs(project, scenario) == self.plan_inputs()
        redraws = project.underlays != self.project.underlays
        if project.corrections != self.project.corrections:  # in its fire equipment
            earlier, self.sheets, redraws = self.sheets, building_sheets(project), True
            self.sheets.reuse(earlier)
            self.selection = selection.carried_over(self.selection, self.project, project, scenario)
        self.project = project
        self.scenario = scenario
        self.case = self.case.with_settings(project, scenario)
        if keeps_plan:
            self.edited.emit()
            if redraws:
                self.changed.emit()
            return
        self.jobs.cancel(PLAN)
        self.result = self.replay = None
        self.edited.emit()
        self._show_case(LaidOutCase(self.case, self._unplanned, None))

    def _show_other_network(self, project: Project, scenario: str) -> None:
        self.jobs.cancel(PLAN)
        before = self.project
        storey = self.storey
        had_plan = self.result is not None
        self.project, self.scenario = project, _named_or_first(project, scenario)
        self.is_derived = False
        self._wants_plan = False
        self.result = None
        self.replay = None
        self.overlay = self._unplanned
        self._derive(project, self.scenario, self._show_case)
        if project.building:
            earlier = self.sheets
            self.sheets = building_sheets(project)
            self.sheets.reuse(earlier)
            if storey:
                nearest = min(project.building.storeys, key=lambda other: abs(other.elevation - storey.elevation))
                self.shown_storey = project.building.storey_names.get(storey.id, nearest.name)
        self.selection = selection.carried_over(self.selection, before, project, self.scenario)
        self.edited.emit()
        if had_plan:
            self.changed.emit()

    def _show_case(self, derived: LaidOutCase) -> None:
        self.case, self.is_derived, self.sheets = derived.case, True, derived.sheets or self.sheets
        self.overlay = self._unplanned = derived.overlay
        self.result = self.replay = None
        if self.shown_storey not in self.sheets.names:
            self.shown_storey = None
        if derived.saved_plan:
            self._plans.keep(derived.case, derived.saved_plan)
        if derived.saved_study:
            self._studies.keep(derived.case, derived.saved_study)
        if last := self._plans.current(self.project, self.scenario):
            self._show_plan(last)
        else:
            self.changed.emit()
        self._plan_if_wanted()

    def _plan_if_wanted(self) -> None:
        """Live mode keeps quiet until there is someone to move and an exit to move them to."""
        assert self.case
        was_asked, self._wants_plan, network = self._wants_plan, False, self.case.network

        def deliver(planned: PlayablePlan) -> None:
            self._take_plan(planned)
            if was_asked:
                self.undo_stack.resetClean()
                self.planned.emit()

        if was_asked or (self.is_live and not self.result and network.exits and network.people):
            self.jobs.start(PLAN, "Planning", partial(background.plan, self.case), deliver)

    def _take_plan(self, planned: PlayablePlan) -> None:
        assert self.case
        self._plans.keep(self.case, planned)
        self._show_plan(planned)

    def _show_plan(self, planned: PlayablePlan) -> None:
        self.result, self.replay, self.overlay = planned.result, planned.replay, planned.overlay
        self.changed.emit()


def _named_or_first(project: Project, name: str) -> Scenario:
    return next((scenario for scenario in project.scenarios if scenario.name == name), project.scenario())


@lru_cache(maxsize=1)
def _saved_time(saved: SavedResult) -> float | None:
    from evacdesk.storage.saved_results import last_total_time

    return last_total_time(saved)
