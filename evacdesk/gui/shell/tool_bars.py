"""The tool bars: files and plans along the top, tools down the left, and storeys and views above the plan."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QLabel, QMainWindow, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from evacdesk.gui.panels.plan_panel import PlanPanel
from evacdesk.gui.panels.search import SearchBox
from evacdesk.gui.shell import steps
from evacdesk.gui.shell.actions import Actions
from evacdesk.gui.shell.guide import Guide
from evacdesk.gui.state.document import Document
from evacdesk.gui.tools.toolbox import TOOLS
from evacdesk.gui.widgets.theme import ICON
from evacdesk.model.effort import WORKABLE
from evacdesk.planning.registry import PLANNERS
from evacdesk.presentation.messages import workable

CAPTIONS = {
    "plan": "Plan",
    "is_live": "Live",
    "report": "Save PDF",
    "compare": "Compare",
    "model": "3D",
    "simulate": "Simulate",
}
TITLES = {WORKABLE: "Workable plan", "quickest": "Stopwatch timetable"}


class ToolBars:
    def __init__(
        self, window: QMainWindow, document: Document, panel: PlanPanel, commands: Actions, guide: Guide
    ) -> None:
        self._guide = guide
        self._document = document
        self._panel = panel
        self._commands = commands
        self.scenarios = _combo("Scenario")
        self.planners = _combo("Planner")
        self.scenarios.textActivated.connect(document.choose_scenario)
        self.search = SearchBox(document)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        scenario = (QLabel(" Scenario "), self.scenarios, "duplicate", "compare")
        plan = (self.planners, "settings", "plan", "is_live", "simulate", "incident", "report")
        groups = (("new", "open", "save"), ("undo", "redo"), scenario, (*plan, gap, self.search))
        window.addToolBar(self._bar("Main", *groups))
        self.tools = self._bar("Tools")
        self._list_tools()
        guide.stepped.connect(self._list_tools)
        window.addToolBar(Qt.ToolBarArea.LeftToolBarArea, self.tools)
        panel.strip.insertWidget(1, self._bar("Storeys", ("add_storey", "copy_upwards")))
        view_options = _menu_button("Show", [commands.menus[name] for name in ("Layers", "Overlay", "Colour bars by")])
        panel.strip.addWidget(self._bar("Views", (view_options, "is_exploded", "model", "fit")))
        panel.playback.add(self._bar("Following", ("follows",)))
        document.edited.connect(self._list_scenarios)

    def refresh(self) -> None:
        document = self._document
        commands = self._commands
        for widget in (self.scenarios, self.planners, self.search):
            widget.setEnabled(document.case is not None)
        self._list_planners()
        self.tools.setVisible(document.case is not None)
        for tool in (tool for group in TOOLS for tool in group):
            commands[tool.key].setVisible(document.case is None or self._panel.tools.is_usable(tool.key))
        commands["is_exploded"].setVisible(self._panel.shows_model)

    def _bar(self, name: str, *groups: tuple[str | QWidget, ...]) -> QToolBar:
        bar = QToolBar(name, movable=False, iconSize=ICON)
        bar.setObjectName(name)
        bar.toggleViewAction().setVisible(False)
        for number, group in enumerate(groups):
            if number:
                bar.addSeparator()
            for item in group:
                if not isinstance(item, str):
                    bar.addWidget(item)
                    continue
                bar.addAction(self._commands[item])
                if item in CAPTIONS and isinstance(button := bar.widgetForAction(self._commands[item]), QToolButton):
                    self._commands[item].setIconText(CAPTIONS[item])
                    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return bar

    def _list_tools(self) -> None:
        self.tools.clear()
        for group in (steps.ALWAYS_AT_HAND, *steps.STEPS[self._guide.step].tools):
            self.tools.addActions([self._commands[key] for key in group])
            self.tools.addSeparator()

    def _list_planners(self) -> None:
        """The papers' planners are chosen where they are compared, and are listed only while in use."""
        chosen = self._document.planner
        titles = TITLES if chosen in TITLES else TITLES | {chosen: f"Published: {chosen}"}
        if list(titles) != [self.planners.itemData(row) for row in range(self.planners.count())]:
            self.planners.clear()
            for row, (name, title) in enumerate(titles.items()):
                self.planners.addItem(title, name)
                method = workable.METHOD if name == WORKABLE else PLANNERS[name].method
                self.planners.setItemData(row, f"<p>{method}</p>", Qt.ItemDataRole.ToolTipRole)
        self.planners.setCurrentIndex(self.planners.findData(chosen))

    def _list_scenarios(self) -> None:
        with QSignalBlocker(self.scenarios):
            names = [scenario.name for scenario in self._document.project.scenarios]
            if names != [self.scenarios.itemText(index) for index in range(self.scenarios.count())]:
                self.scenarios.clear()
                self.scenarios.addItems(names)
            self.scenarios.setCurrentIndex(names.index(self._document.scenario.name))


def _combo(name: str) -> QComboBox:
    box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents, minimumContentsLength=10)
    box.setAccessibleName(name)
    box.setToolTip(name)
    box.setMaximumWidth(220)
    return box


def _menu_button(text: str, menus: list[QMenu]) -> QToolButton:
    """The entries of several menus, one after another under their titles."""
    button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setText(text)
    button.setToolTip("Layers, overlays, and the colours of the bars")
    button.setMenu(joined := QMenu(button))
    for menu in menus:
        joined.addSection(menu.title().replace("&", ""))
        joined.addActions(menu.actions())
    return button
