"""The panels round the plan: where they start, when they appear, and remembering where the user put them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QAbstractButton, QDockWidget, QMainWindow, QTabWidget, QWidget

from evacdesk.gui.chart_view import ChartView
from evacdesk.gui.panels.editable import EditableTable
from evacdesk.gui.panels.properties.panel import Properties
from evacdesk.gui.panels.review import ReviewPanel
from evacdesk.gui.plan_view.view_options import ViewOptions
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
from evacdesk.presentation.messages import aided, bottlenecks, fire, rset, verdict, workable
from evacdesk.results.result import Result

RIGHT = Qt.DockWidgetArea.RightDockWidgetArea
BOTTOM = Qt.DockWidgetArea.BottomDockWidgetArea
INPUTS = (("Properties",), ("Occupants", "Exits", "Findings"))
RESULTS = (
    ("Zones", "Groups", "Signals", "Bottlenecks", "Margins", "Doses", "Trips"),
    ("Timeline", "People out", "Posts", "RSET", "Staff"),
)
"""Both in the groups that share tabs."""
LAYOUT_VERSION = 5  # raise it when a panel is added, or an old layout would misplace that


def _trip_table(result: Result) -> Table:
    trips, rides = aided.trip_table(result), aided.lift_table(result)
    return rides if rides.rows and not trips.rows else trips


class Docks:
    def __init__(self, window: QMainWindow, document: Document, clock: Clock, view_options: ViewOptions) -> None:
        self._window = window
        self._document = document
        self._view_options = view_options
        self.properties = Properties(document)
        self.timeline = ChartView("Flow through each exit, as a share of its capacity", self._exit_flows, clock)
        document.selected.connect(self.timeline.renew)
        self.chart = ChartView("People out over time, per exit", self._people_out, clock)
        self.aid_chart = ChartView(f"Each of the staff and each lift car. {aided.CHART_KEY}", self._aid_timeline, clock)
        self.tables = {
            "Trips": TablePanel(document, "Trips", self._of_result(_trip_table, aided.TRIP_COLUMNS)),
            "Occupants": EditableTable(document, "Occupants", self._of_case(tables.occupant_table)),
            "Exits": EditableTable(document, "Exits", self._of_case(tables.exit_table)),
            "Findings": TablePanel(document, "Findings", self._of_case(tables.finding_table), wraps=True),
            "Zones": TablePanel(document, "Zones", self._of_result(tables.zone_table, tables.ZONE_COLUMNS)),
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
        window.setTabPosition(RIGHT | BOTTOM, QTabWidget.TabPosition.South)
        window.setCorner(Qt.Corner.BottomRightCorner, RIGHT)
        self._withheld: set[str] = set()
        """Hidden until there is something to show in them."""
        self._unsized = {INPUTS, RESULTS}
        self._aside: tuple[QByteArray, set[str]] | None = None
        """While the building is out of sight, the layout to come back to, and what was withheld in it."""
        self._has_missed_opening = False
        self._arrange()
        self.draw_buttons()
        for name, overlay in (("Bottlenecks", "Bottleneck"), ("Signals", "Signals")):
            self.tables[name].picked.connect(partial(view_options.set, heat=overlay))
        document.planned.connect(self._raise_extras)
        document.opened.connect(self._appear)
        document.changed.connect(self._follow)

    def restore(self, state: QByteArray) -> None:
        if self._window.restoreState(state, LAYOUT_VERSION):
            self._unsized.clear()
        self._withhold(INPUTS + RESULTS)

    def state(self) -> QByteArray:
        """For a window that is closing."""
        self.set_aside(False)
        self._release(INPUTS)
        self._release(RESULTS)
        return self._window.saveState(LAYOUT_VERSION)

    def reset(self) -> None:
        self._aside = None
        self._arrange()
        self._unsized = {INPUTS, RESULTS}
        self._withheld = set(self.all)
        self._appear()

    def show(self, name: str) -> None:
        if self._aside is None:
            self.all[name].show()
            self.all[name].raise_()

    def draw_buttons(self, *_: object) -> None:
        """The style's own icons are grey in every theme, and come back whenever a panel floats or docks."""
        for dock in self.all.values():
            for name in ("close", "float"):
                if button := dock.findChild(QAbstractButton, f"qt_dockwidget_{name}button"):
                    button.setIcon(theme.icon(name))

    def set_aside(self, is_aside: bool) -> None:
        """They are all about the building, so they make way for another tab."""
        if is_aside:
            self._aside = (self._window.saveState(LAYOUT_VERSION), set(self._withheld))
            self._withhold(INPUTS + RESULTS)
        elif self._aside:
            (layout, self._withheld) = self._aside
            self._aside = None
            self._window.restoreState(layout, LAYOUT_VERSION)
            if self._has_missed_opening:
                self._appear()
            self._follow()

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

    def _raise_extras(self) -> None:
        result = self._document.result
        if result and result.is_workable and result.phased and len(result.phased.phases) > 1:
            self.show("Signals")
        if result and result.plan.aided:
            self.show("Trips")
            self.show("Staff")
        if result and result.safety and result.safety.margins:
            self.show("Margins")

    def _arrange(self) -> None:
        for area, groups in ((RIGHT, INPUTS), (BOTTOM, RESULTS)):
            for first, *others in groups:
                for name in (first, *others):
                    self.all[name].setFloating(False)
                    self._window.addDockWidget(area, self.all[name])
                for name in others:
                    self._window.tabifyDockWidget(self.all[first], self.all[name])

    def _appear(self) -> None:
        self._has_missed_opening = self._aside is not None
        self._release(INPUTS)
        self._withhold(RESULTS)
        self._follow()
        case = self._document.case
        is_faulty = case and any(finding.severity == "error" for finding in case.findings)
        self.all["Findings" if is_faulty else "Occupants"].raise_()

    def _people_out(self) -> Chart:
        return people_out_chart(self._document.result) if self._document.result else Chart()

    def _exit_flows(self) -> Chart:
        result = self._document.result
        return exit_flow_chart(result, result.metrics.zones, self._view_options.selected_moves) if result else Chart()

    def _follow(self) -> None:
        self.timeline.renew()
        self.chart.renew()
        self.aid_chart.renew()
        if self._document.result:
            self._release(RESULTS)

    def _withhold(self, groups: Iterable[tuple[str, ...]]) -> None:
        with self._all_at_once():
            for name in (name for group in groups for name in group):
                dock = self.all[name]
                if not (dock.isHidden() and dock.testAttribute(Qt.WidgetAttribute.WA_WState_ExplicitShowHide)):
                    self._withheld.add(name)
                dock.hide()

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

    def _release(self, groups: tuple[tuple[str, ...], ...]) -> None:
        if self._aside is not None:
            return
        waiting = [names for group in groups if (names := [name for name in group if name in self._withheld])]
        if waiting:
            with self._all_at_once():
                for name in chain(*waiting):
                    self.all[name].show()
        for names in waiting:
            self.all[names[0]].raise_()
            self._withheld -= set(names)
        if groups in self._unsized:
            self._unsized.remove(groups)
            self._size(groups)

    def _size(self, groups: tuple[tuple[str, ...], ...]) -> None:
        window = self._window
        (first, second) = (self.all[group[0]] for group in groups)
        across = Qt.Orientation.Horizontal
        down = Qt.Orientation.Vertical
        if groups == INPUTS:
            window.resizeDocks([first], [max(340, round(0.26 * window.width()))], across)
            window.resizeDocks([first, second], [250, window.height() - 350], down)
        else:
            window.resizeDocks([first], [max(150, round(0.2 * window.height()))], down)
            window.resizeDocks([first, second], [round(0.33 * window.width()), round(0.37 * window.width())], across)
