"""The middle of the window: the plan or the 3D view, with the storey switcher, the banner and the playback."""

import shapely
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QStackedWidget, QVBoxLayout, QWidget
from shapely.geometry.base import BaseGeometry

from evacdesk.gui.model_view.panel import HINT, ModelPanel
from evacdesk.gui.plan_view.banner import Banner
from evacdesk.gui.plan_view.picking import shapes_on
from evacdesk.gui.plan_view.playback import PlaybackBar, list_storeys
from evacdesk.gui.plan_view.result_strip import ResultStrip
from evacdesk.gui.plan_view.view import PlanView
from evacdesk.gui.plan_view.view_options import ViewOptions
from evacdesk.gui.state.clock import Clock
from evacdesk.gui.state.document import Document
from evacdesk.gui.tools.toolbox import Toolbox
from evacdesk.model.building import storey_at
from evacdesk.model.finding import Finding


class PlanPanel(QWidget):
    def __init__(self, document: Document, clock: Clock) -> None:
        super().__init__()
        self._document = document
        self.view_options = ViewOptions(document)
        self.banner = Banner(document)
        self.result_strip = ResultStrip(document)
        heading = QStackedWidget()
        heading.addWidget(self.banner)
        heading.addWidget(self.result_strip)
        heading.setFixedHeight(self.banner.height())
        self.banner.gave_way.connect(heading.setCurrentIndex)
        self.view = PlanView(document, clock, self.view_options)
        self.model = ModelPanel(document, clock, self.view_options)
        self.playback = PlaybackBar(document, clock)
        self.tools = Toolbox(self.view)
        self.tools.hinted.connect(self.banner.show_hint)
        self.storeys = QComboBox()
        """Its first entry is all storeys; then they run downwards."""
        self.storeys.setAccessibleName("Storey")
        self.storeys.setToolTip("The storey shown (Page Up, Page Down)")
        self.storeys.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.storeys.setMaximumWidth(200)
        self.storeys.setMaxVisibleItems(30)
        self.storeys.currentIndexChanged.connect(lambda: document.show_storey(self.storeys.currentData()))
        self.strip = QHBoxLayout()
        """The window puts its buttons for the storeys and the views here."""
        self.strip.setContentsMargins(4, 2, 4, 2)
        self.strip.setSpacing(3)
        self.strip.addWidget(self.storeys)
        self.strip.addWidget(self.tools.options, 1)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.view)
        self._pages.addWidget(self.model)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(self.strip)
        for widget in (heading, self._pages, self.playback):
            column.addWidget(widget, 1 if widget is self._pages else 0)
        self._storey_before_3d: str | None = None
        document.opened.connect(self._leave_model)
        for signal in (document.edited, document.changed, document.storey_shown):
            signal.connect(self._list_storeys)

    @property
    def shows_model(self) -> bool:
        return self._pages.currentWidget() is self.model

    def show_model(self, shown: bool) -> None:
        """In 3D, choosing a storey cuts away those above it."""
        if shown != self.shows_model:
            before = self._storey_before_3d
            self._storey_before_3d = self._document.shown_storey
            back = self._document.shown_storey or (before if before in self._document.sheets.names else None)
            self._document.show_storey(None if shown else back)
            self._pages.setCurrentWidget(self.model if shown else self.view)
            self.tools.choose("select")
            self.tools.options.dimension.setVisible(not shown)
            self.take_focus()
            self._document.announced.emit(HINT if shown else "")

    def choose_tool(self, key: str) -> None:
        """Drawing is done in the plan."""
        self.show_model(self.shows_model and key in ("select", "pan"))
        self.tools.choose(key)

    def take_focus(self) -> None:
        (self.model if self.shows_model else self.view).setFocus()

    def escape(self) -> None:
        self.tools.escape()
        self.take_focus()

    def fit(self) -> None:
        (self.model if self.shows_model else self.view).fit()

    def zoom(self, factor: float) -> None:
        (self.model if self.shows_model else self.view).zoom(factor)

    def shut_down(self) -> None:
        self.view.layer.drop_draft()
        self.model.shut_down()

    def show_all_storeys(self) -> None:
        self._document.show_storey(None)

    def step_storey(self, up: int) -> None:
        self.storeys.setCurrentIndex(min(max(self.storeys.currentIndex() - up, 1), self.storeys.count() - 1))

    def reveal(self, subject: str) -> None:
        """Go to the storey of something that was chosen in a table."""
        for sheet, shape in self._locate((subject,))[:1]:
            self._go_to(sheet)
            self.view.bring_into_view(sheet, (shape.centroid.x, shape.centroid.y))

    def zoom_to(self, finding: Finding | None) -> None:
        building = self._document.project.building
        places = self._locate(finding.subjects if finding else ())
        if not places and finding and finding.place and building:
            places = [(storey_at(building.storeys, finding.place[2]).name, shapely.Point(finding.place[:2]))]
        self._zoom(places)

    def zoom_to_subject(self, subject: str) -> None:
        self._zoom(self._locate((subject,)))
        self.take_focus()

    def _leave_model(self) -> None:
        self._pages.setCurrentWidget(self.view)
        self.tools.options.dimension.show()

    def _zoom(self, places: list[tuple[str, BaseGeometry]]) -> None:
        if places:
            self._go_to(sheet := places[0][0])
            if sheet in self.view.viewport.shown:
                self.view.zoom_to(sheet, shapely.union_all([shape for _, shape in places]).bounds)

    def _go_to(self, sheet: str) -> None:
        if self._document.shown_storey:
            self._document.show_storey(sheet)

    def _locate(self, subjects: tuple[str, ...]) -> list[tuple[str, BaseGeometry]]:
        """Those on one sheet: the one shown, if any are there."""
        document = self._document
        building = self._document.project.building
        homes = (
            [building.space_by_id.get(name) or building.door_by_id.get(name) for name in subjects] if building else []
        )
        likely = [building.storey_names[part.storey] for part in homes if part and building]
        for name in dict.fromkeys(filter(None, [document.shown_storey, *likely, *document.sheets.in_use])):
            shapes = document.sheets[name].doors | shapes_on(document, name)
            if found := [(name, shapes[subject]) for subject in subjects if subject in shapes]:
                return found
        return []

    def _list_storeys(self) -> None:
        list_storeys(self.storeys, self._document)
