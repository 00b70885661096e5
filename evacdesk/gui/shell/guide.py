"""The switch between the steps, above a list of what is done and what is left to do in each."""

import html
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QLabel, QSizePolicy, QTabBar, QVBoxLayout, QWidget

from evacdesk.gui.shell import steps
from evacdesk.gui.state.document import Document
from evacdesk.gui.state.shelf import shelf_of
from evacdesk.gui.widgets.theme import shade
from evacdesk.network.scenario.case import Case
from evacdesk.presentation import colours
from evacdesk.presentation.messages import glance, rules
from evacdesk.support import wording

LINES = 4
State = Literal["done", "open", "wrong"]
_MARKS: dict[State, tuple[str, str]] = {
    "done": ("✓", colours.ASSEMBLY),
    "open": ("○", colours.INK),
    "wrong": ("✗", colours.ALERT),
}


class Task(NamedTuple):
    state: State
    link: str
    target: str
    """A command's key, or a panel's name."""
    remark: str = ""


def _done(condition: object) -> State:
    return "done" if condition else "open"


def _building(document: Document, case: Case) -> Iterator[Task]:
    errors, warnings = (sum(one.severity == kind for one in case.findings) for kind in ("error", "warning"))
    counts = [wording.count(number, kind) for number, kind in ((errors, "error"), (warnings, "warning")) if number]
    state = "wrong" if errors else _done(not warnings)
    yield Task(state, "Review the findings", "Findings", " and ".join(counts) or "nothing to mend")
    exits = len(case.network.open_exits)
    yield Task("done" if exits else "wrong", "Check the exits", "Exits", f"{exits:,} open")
    if building := case.building:
        places, items = len(building.assembly_points), len(building.equipment)
        yield Task(_done(places), "Place an assembly point", "assembly", f"{places:,} placed" * bool(places))
        yield Task(_done(items), "Place fire equipment", "equipment", f"{items:,} placed" * bool(items))


def _people(document: Document, case: Case) -> Iterator[Task]:
    people, given = case.network.people, case.scenario.head_counts
    source = ", by area and use" * bool(case.building and not given)
    yield Task(_done(people and not source), "Check the head counts", "Occupants", wording.people(people) + source)
    if case.building:
        unknown = sum(case.project.use_key(s) == "unknown" and s.id not in given for s in case.building.spaces)
        yield Task(_done(not unknown), "Give each room a use", "Occupants", f"{unknown:,} unknown" * bool(unknown))
    yield Task(
        "wrong" if case.people_left_out else _done(given), "Import a table of occupants", "occupants", "optional"
    )
    assisted = sum(group.size for group in case.network.groups if group.assistance)
    state = "wrong" if assisted and not case.network.staff else _done(case.network.staff)
    yield Task(state, "Add staff and lifts", "care", f"{assisted:,} need help" if assisted else "optional")


def _plan(document: Document, case: Case) -> Iterator[Task]:
    result = document.result
    yield Task("wrong" if result and result.fails else _done(result), "Make the plan", "plan", "F5")
    yield Task("open", "Simulate it beside no plan", "simulate", "F7")
    compared = "comparison" in shelf_of(document).current()
    yield Task(_done(compared), "Compare scenarios", "compare", f"{len(case.project.scenarios)} in the project")
    yield Task(_done(case.scenario.approval), "Approve the plan", "approve", "so that it stays as it is")


def _check(document: Document, case: Case) -> Iterator[Task]:
    margin = glance.margin(document.result) if document.result else None
    is_set = margin and margin.value != glance.NO_ASET
    state = "wrong" if margin and margin.mood == "grave" else _done(margin and is_set and margin.mood == "plain")
    remark = f"margin: {margin.value.lower()}" if margin and is_set else "then plan again"
    yield Task(state, "Set the times and the ASET", "timing", remark)
    yield Task(_done(case.fire), "Add FDS or CFAST results", "fire", "optional")
    checked = shelf_of(document).current().get("rules")
    state = "wrong" if checked and checked.having(False) else _done(checked)
    yield Task(state, "Check the rules", "rules", rules.headline(checked).removesuffix(".") if checked else "")
    yield Task(_done(document.study), "Lose each exit in turn", "study", "and other studies")


def _deliver(document: Document, case: Case) -> Iterator[Task]:
    project, spots = document.project, len(document.scenario.notices.spots)
    needs_plan = "plan first" * (document.result is None)
    yield Task(_done(project.title_block.conclusions), "Write the report", "compose", needs_plan)
    yield Task(_done(spots), "Print cards and wall plans", "notices", needs_plan or wording.count(spots, "wall plan"))
    last = f"the last was on {project.drills[-1].date.isoformat()}" if project.drills else needs_plan
    yield Task(_done(project.drills), "Record a drill", "drills", last)
    yield Task(_done(document.origin.project_file and document.undo_stack.isClean()), "Save the project", "save")


_TASKS: dict[str, Callable[[Document, Case], Iterator[Task]]] = {
    steps.BUILDING: _building,
    steps.PEOPLE: _people,
    steps.PLAN: _plan,
    steps.CHECK: _check,
    steps.DELIVER: _deliver,
}


class Guide(QWidget):
    stepped = Signal()
    asked = Signal(str)
    """For a task's target."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.tabs = QTabBar(documentMode=True, usesScrollButtons=False)
        self.tabs.setAccessibleName("Step")
        for number, name in enumerate(steps.STEPS, 1):
            self.tabs.addTab(f"{number} {name}")
        self.tasks = QLabel(textFormat=Qt.TextFormat.RichText, margin=4, alignment=Qt.AlignmentFlag.AlignTop)
        self.tasks.setAccessibleName("What is left to do")
        self.tasks.setTextInteractionFlags(
            Qt.TextInteractionFlag.LinksAccessibleByMouse | Qt.TextInteractionFlag.LinksAccessibleByKeyboard
        )
        self.tasks.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.tasks.setFixedHeight(LINES * (self.fontMetrics().lineSpacing() + 4) + 10)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 2, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.tabs)
        column.addWidget(self.tasks)
        self.setFixedHeight(self.sizeHint().height())
        self.tasks.linkActivated.connect(self.asked)
        self.tabs.currentChanged.connect(self.stepped)
        for signal in (self.stepped, document.changed, document.edited, shelf_of(document).changed):
            signal.connect(self._list_tasks)
        document.undo_stack.cleanChanged.connect(self._list_tasks)

    @property
    def step(self) -> str:
        return list(steps.STEPS)[self.tabs.currentIndex()]

    def go_to(self, step: str) -> None:
        self.tabs.setCurrentIndex(list(steps.STEPS).index(step))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._list_tasks()

    def _list_tasks(self) -> None:
        case = self._document.case
        rows = []
        for task in _TASKS[self.step](self._document, case) if case else ():
            mark, colour = _MARKS[task.state]
            link = f'<a href="{task.target}" style="color: {self.palette().link().color().name()}">{task.link}</a>'
            remark = f" · {html.escape(task.remark)}" if task.remark else ""
            rows.append(
                f'<tr><td width=18 style="color: {shade(colour).name()}">{mark}</td><td>{link}{remark}</td></tr>'
            )
        self.tasks.setText(f"<table cellspacing=0 cellpadding=2>{''.join(rows)}</table>")
