"""The panels beside the plan: where they start, in which steps they appear, and remembering where the user put them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QAbstractButton, QDockWidget, QMainWindow, QTabBar, QTabWidget, QWidget

from evacdesk.gui.chart_view import ChartView
from evacdesk.gui.panels.editable import EditableTable
from evacdesk.gui.panels.plan_panel import PlanPanel
from evacdesk.gui.panels.properties.panel import Properties
from evacdesk.gui.panels.review import ReviewPanel
from evacdesk.gui.shell import steps
from evacdesk.gui.shell.guide import Guide
from evacdesk.gui.state.clock import Clock
from evacdesk.gui.state.document import Document
from evacdesk.gui.widgets import theme
from evacdesk.gui.widgets.captioned import Captioned
from evacdesk.gui.widgets.table import TablePanel
from evacdesk.network.scenario.case import Case
from evacdesk.presentation import tables
from evacdesk.presentation.document import Column, Table
from evacdesk.presentation.drawing.aid_chart import aid_chart
from evacdesk.presentation.drawing.charts import Chart
from evacdesk.presentation.drawing.result_charts import exit_flow_chart, people_out_chart
from evacdesk.presentation.messages import aided, bottlenecks, fire, glance, rset, verdict, workable
from evacdesk.results.result import Result

if TYPE_CHECKING:
    from evacdesk.gui.features.rules.panel import RulesPanel

RIGHT = Qt.DockWidgetArea.RightDockWidgetArea
GUIDE = "Steps"
GROUPS = (
    (GUIDE,),
    ("Timeline", "People out", "Staff", "Properties"),
    (
        *("Summary", "Signals", "Posts", "Zones", "Groups", "Bottlenecks", "Trips", "Occupants"),
        *("Rule checks", "Margins", "RSET", "Doses", "Findings", "Exits"),
    ),
)
"""From the top down, in the groups that share tabs."""
LAYOUT_VERSION = 6  # raise it when a panel is added, or an old layout would misplace that
WIDTH, LEAST_WIDTH = 0.27, 430  # of the window, and in pixels
_NEEDS: dict[str, Callable[[Result], object]] = {
    **dict.fromkeys(("Timeline", "People out", "Summary", "Zones", "Groups", "Bottlenecks"), bool),
    **dict.fromkeys(("Staff", "Trips"), lambda result: result.plan.aided),
    **dict.fromkeys(("Margins", "RSET"), lambda result: result.safety),
    "Signals": lambda result: result.is_workable,
    "Posts": lambda result: result.is_workable and result.phased and result.phased.posts,
    "Doses": lambda result: result.safety and result.safety.dose,
}
"""These panels appear once a plan has something to show in them."""


def _trip_table(result: Result) -> Table:
    trips, rides = aided.trip_table(result), aided.lift_table(result)
    return rides if rides.rows and not trips.rows else trips


class Docks:
    def __init__(self, window: QMainWindow, document: Document, clock: Clock, plan_panel: PlanPanel) -> None:
        self._window = window
        self._document = document
        self._plan_panel = plan_panel
        self._view_options = view_options = plan_panel.view_options
        self.guide = Guide(document)
        self.properties = Properties(document)
        self.timeline = ChartView("Flow through each exit, as a share of its capacity", self._exit_flows, clock)
        document.selected.connect(self.timeline.renew)
        self.chart = ChartView("People out over time, per exit", self._people_out, clock)
        self.aid_chart = ChartView(f"Each of the staff and each lift car. {aided.CHART_KEY}", self._aid_timeline, clock)
        self.tables = {
            "Summary": TablePanel(document, "Summary", self._summary_table, wraps=True),
            "Trips": TablePanel(document, "Trips", self._of_result(_trip_table, aided.TRIP_COLUMNS)),
            "Occupants": EditableTable(document, "Occupants", self._of_case(tables.occupant_table)),
            "Exits": EditableTable(document, "Exits", self._of_case(tables.exit_table)),
            "Findings": TablePanel(document, "Findings", self._of_case(tables.finding_table), wraps=True),
            "Zones": TablePanel(document, "Zones", self._of_result(self._zone_table, tables.ZONE_COLUMNS)),
            "Groups": TablePanel(document, "Groups", self._of_result(tables.group_table, tables.GROUP_COLUMNS)),
            "Bottlenecks": TablePanel(document, "Bottlenecks", self._bottleneck_table),
            "Signals": TablePanel(
                document, "Signals", self._of_result(workable.signal_table, workable.SIGNAL_COLUMNS), wraps=True
            ),
            "Posts": TablePanel(document, "Posts", self._post_table, wraps=True),
            "Doses": TablePanel(document, "Doses", self._of_result(fire.doses_of, fire.DOSE_COLUMNS)),
            "RSET": TablePanel(document, "RSET", self._of_result(rset.case_table, rset.CASE_COLUMNS)),
            "Margins": TablePanel(document, "Margins", self._of_result(rset.margin_table, rset.MARGIN_COLUMNS)),
        }
        self.tables["Bottlenecks"].horizontalHeader().setToolTip(f"<p>{bottlenecks.key(document.units)}</p>")
        self.tables["Margins"].horizontalHeader().setToolTip(f"<p>{rset.KEY}</p>")
        self.signals = Captioned(document, self.tables["Signals"], self._signal_caption)
        self.signals.setToolTip(f"<p>{workable.METHOD}</p>")
        self.review = ReviewPanel(document, self.tables["Findings"])
        charts = {"Timeline": self.timeline, "People out": self.chart, "Staff": self.aid_chart}
        widgets: dict[str, QWidget] = {"Properties": self.properties, **self.tables, "Findings": self.review, **charts}
        widgets |= {
            GUIDE: self.guide,
            "Rule checks": QWidget(),
            "Bottlenecks": Captioned(document, self.tables["Bottlenecks"], lambda: bottlenecks.SHORT_KEY),
            "Signals": self.signals,
            "Trips": Captioned(document, self.tables["Trips"], self._aid_caption),
            "Margins": Captioned(document, self.tables["Margins"], self._margin_caption),
        }
        self.all = {name: QDockWidget(name, window) for name in widgets}
        for name, dock in self.all.items():
            dock.setObjectName(name)
            dock.setWidget(widgets[name])
            dock.topLevelChanged.connect(self.draw_buttons)
        self.all[GUIDE].setTitleBarWidget(QWidget())
        self.all[GUIDE].setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
        window.setTabPosition(RIGHT, QTabWidget.TabPosition.North)
        self._withheld: set[str] = set()
        """Hidden by the program, and not by the user."""
        self._filled: set[str] = set()
        """Those of `_NEEDS` that the last plan had something for, or that the user asked for."""
        self._is_aside = self._is_sized = False
        self._arrange()
        self.draw_buttons()
        for name, overlay in (("Bottlenecks", "Bottleneck"), ("Signals", "Signals")):
            self.tables[name].picked.connect(partial(view_options.set, heat=overlay))
        document.planned.connect(self._show_plan)
        document.opened.connect(self._start_afresh)
        document.changed.connect(self._follow)
        document.selected.connect(self._follow_selection)
        self.guide.stepped.connect(self._enter_step)

    def restore(self, state: QByteArray) -> None:
        self._is_sized = self._window.restoreState(state, LAYOUT_VERSION)
        self._show_wanted()

    def state(self) -> QByteArray:
        """For a window that is closing."""
        with self._all_at_once():
            for name in self._withheld:
                self.all[name].show()
        return self._window.saveState(LAYOUT_VERSION)

    def reset(self) -> None:
        self._arrange()
        self._is_sized = False
        self._withheld = set(self.all)
        self._enter_step()

    def show(self, name: str) -> None:
        """Go to a step that has the panel, if need be."""
        if not self._is_aside:
            self._filled.add(name)
            self.guide.go_to(steps.step_with(name, self.guide.step))
            self._withheld.add(name)
            self._show_wanted()
            self.all[name].raise_()

    def draw_buttons(self, *_: object) -> None:
        """The style's own icons are grey in every theme, and come back whenever a panel floats or docks."""
        for dock in self.all.values():
            for name in ("close", "float"):
                if button := dock.findChild(QAbstractButton, f"qt_dockwidget_{name}button"):
                    button.setIcon(theme.icon(name))

    def set_aside(self, is_aside: bool) -> None:
        """They are all about the building, so they make way for another tab."""
        self._is_aside = is_aside
        self._enter_step()

    def _of_case(self, make: Callable[[Case], Table]) -> Callable[[], Table]:
        return lambda: make(self._document.case) if self._document.case else Table(())

    def _of_result(self, make: Callable[[Result], Table], columns: tuple[Column, ...]) -> Callable[[], Table]:
        return lambda: make(self._document.result) if self._document.result else Table(columns)

    def _bottleneck_table(self) -> Table:
        case = self._document.case
        result = self._document.result
        return bottlenecks.bottleneck_table(case, result) if case and result else Table(bottlenecks.COLUMNS)

    def _post_table(self) -> Table:
        case = self._document.case
        result = self._document.result
        return workable.post_table(case, result) if case and result else Table(workable.POST_COLUMNS)

    def _signal_caption(self) -> str:
        result = self._document.result
        if result and result.is_workable:
            return verdict.plan_sentence(result)
        return "A timetable has no signals. Choose workable as the planner." if result else ""

    def _aid_caption(self) -> str:
        found = aided.sentences(self._document.result) if self._document.result else []
        return " ".join(found) or "Add staff and lifts under Scenario > Staff and lifts."

    def _aid_timeline(self) -> Chart:
        return aid_chart(self._document.result) if self._document.result else Chart()

    def _margin_caption(self) -> str:
        found = rset.sentences(self._document.result) if self._document.result else []
        return " ".join(found) or "Enter the times under Scenario > RSET and ASET."

    def _summary_table(self) -> Table:
        case, result = self._document.case, self._document.result
        rows = tuple((text,) for text in glance.in_full(case, result)) if case and result else ()
        return Table((Column("What the plan says", wide=True),), rows, ((),) * len(rows))

    def _zone_table(self, result: Result) -> Table:
        return tables.zone_table(result, self._document.project.building)

    def _show_plan(self) -> None:
        result = self._document.result
        if self.guide.step in (steps.BUILDING, steps.PEOPLE, steps.PLAN):
            self.guide.go_to(steps.PLAN)
            for name in ("Staff", "Trips") if result and result.plan.aided else ():
                self.show(name)
        elif self.guide.step == steps.CHECK and result and result.safety and result.safety.margins:
            self.show("Margins")

    def _arrange(self) -> None:
        for first, *others in GROUPS:
            for name in (first, *others):
                self.all[name].setFloating(False)
                self._window.addDockWidget(RIGHT, self.all[name])
            for name in others:
                self._window.tabifyDockWidget(self.all[first], self.all[name])

    def _start_afresh(self) -> None:
        self._filled = set()
        self._follow()
        self.guide.go_to(steps.PLAN if self._document.result else steps.BUILDING)
        self._enter_step()

    def _enter_step(self) -> None:
        self._show_wanted()
        for name in reversed(steps.STEPS[self.guide.step].panels):
            if not self.all[name].isHidden():
                self.all[name].raise_()

    def _follow_selection(self) -> None:
        """Properties shares its place with the charts."""
        if self.guide.step == steps.PLAN and not self.all["Properties"].isHidden() and self._document.selection:
            self.all["Properties"].raise_()

    def _people_out(self) -> Chart:
        return people_out_chart(self._document.result) if self._document.result else Chart()

    def _exit_flows(self) -> Chart:
        result = self._document.result
        return exit_flow_chart(result, result.metrics.zones, self._view_options.selected_moves) if result else Chart()

    def _follow(self) -> None:
        self.timeline.renew()
        self.chart.renew()
        self.aid_chart.renew()
        if result := self._document.result:
            before, self._filled = self._filled, {name for name, need in _NEEDS.items() if need(result)}
            (self._show_wanted if before else self._enter_step)()

    def _show_wanted(self) -> None:
        panels = (GUIDE, *steps.STEPS[self.guide.step].panels) if self._document.case and not self._is_aside else ()
        wanted = {name for name in panels if name in self._filled or name not in _NEEDS}
        if "Rule checks" in wanted:
            self.rules()
        with self._all_at_once():
            for name, dock in self.all.items():
                is_closed = dock.isHidden() and dock.testAttribute(Qt.WidgetAttribute.WA_WState_ExplicitShowHide)
                if name not in wanted and not is_closed:
                    self._withheld.add(name)
                    dock.hide()
                elif name in wanted & self._withheld:
                    self._withheld.remove(name)
                    dock.show()
        for bar in self._window.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
            bar.setElideMode(Qt.TextElideMode.ElideNone)
        if wanted and not self._is_sized:
            self._is_sized = True
            window, (upper, lower) = self._window, (self.all["Properties"], self.all["Findings"])
            window.resizeDocks([upper], [max(LEAST_WIDTH, round(WIDTH * window.width()))], Qt.Orientation.Horizontal)
            window.resizeDocks([upper, lower], [window.height() // 3, window.height() // 2], Qt.Orientation.Vertical)

    def rules(self) -> "RulesPanel":
        """It is loaded on first use, for a quick start."""
        from evacdesk.gui.features.rules.panel import RulesPanel

        if not isinstance(panel := self.all["Rule checks"].widget(), RulesPanel):
            self.all["Rule checks"].setWidget(panel := RulesPanel(self._document, self._plan_panel.zoom_to_subject))
        return panel

    @contextmanager
    def _all_at_once(self) -> Iterator[None]:
        """Laid out one by one, the first panel to appear would take the others' room, and keep some of it."""
        layout = self._window.layout()
        assert layout
        layout.setEnabled(False)
        try:
            yield
        finally:
            layout.setEnabled(True)
            layout.invalidate()
            layout.activate()
