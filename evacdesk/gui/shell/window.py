"""The main window, which joins the document, the panels and the actions."""

from functools import partial
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from PySide6.QtCore import QByteArray, QEvent, QSize
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QMessageBox, QStackedWidget

from evacdesk.gui.features.importing.commands import Importing
from evacdesk.gui.panels.plan_panel import PlanPanel
from evacdesk.gui.shell import steps
from evacdesk.gui.shell.actions import Actions
from evacdesk.gui.shell.docks import Docks
from evacdesk.gui.shell.edit_commands import EditCommands
from evacdesk.gui.shell.failure import Failures
from evacdesk.gui.shell.keys import KeyGuard
from evacdesk.gui.shell.menus import Menus
from evacdesk.gui.shell.recovery import Autosave, leftovers
from evacdesk.gui.shell.remembered_choices import RememberedChoices
from evacdesk.gui.shell.start_page import StartPage
from evacdesk.gui.shell.status import StatusBar
from evacdesk.gui.shell.tool_bars import ToolBars
from evacdesk.gui.shell.workspaces import Workspaces
from evacdesk.gui.state.clock import Clock
from evacdesk.gui.state.document import Document
from evacdesk.gui.state.preferences import Preferences
from evacdesk.gui.widgets.file_dialogs import FileDialogs
from evacdesk.gui.widgets.message import show_message

PREFERRED_SIZE = QSize(1600, 1000)
BUILDING_MENUS = ("Draw", "Storey", "Scenario", "Plan", "View")
BUILDING_EDITS = ("cut", "copy", "paste", "delete", "select_all", "find")
# Each is loaded on first use, for a quick start.
DIALOGS = {
    "animation": "export.animation_dialog:AnimationDialog",
    "drills": "drills.dialog:DrillDialog",
    "export": "export.data_dialog:ExportDialog",
    "fire": "fire.dialog:FireDialog",
    "hazards": "incidents.hazards_dialog:HazardsDialog",
    "incident": "incidents.incident_dialog:IncidentDialog",
    "manual": "manual:ManualDialog",
    "notices": "notices.dialog:NoticesDialog",
    "planners": "comparison.planners:PlannerComparisonDialog",
    "report": "report.dialog:ReportDialog",
    "scenarios": "comparison.scenarios:ScenarioComparisonDialog",
    "simulation": "simulation.dialog:SimulationDialog",
    "study": "studies.dialog:StudyDialog",
}


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = Document(self)
        self.clock = Clock(self)
        self.preferences = Preferences()
        document = self.document
        document.changed.connect(self._rewind)
        self.plan_panel = panel = PlanPanel(document, self.clock)
        self.mobilities = RememberedChoices(self.preferences, document, panel)
        self.docks = Docks(self, document, self.clock, panel)
        self.files = FileDialogs(self, document)
        self.autosave = Autosave(document)
        self.failures = Failures(self, document, self.files.save)
        self.importing = Importing(self, document, self.files)
        self.edit_commands = EditCommands(self, document, panel)
        self._companions: dict[str, Any] = {}
        self.status = StatusBar(document)
        self.setStatusBar(self.status)
        self.commands = Actions(self, Menus(self).all(), self.docks.properties.commit)
        self.commands.draw_icons()
        self.commands.menus["Panels"].addActions(
            [dock.toggleViewAction() for dock in self.docks.all.values() if dock.widget() is not self.docks.guide]
        )
        self.bars = ToolBars(self, document, panel, self.commands, self.docks.guide)
        self.start_page = StartPage(self.commands, [path for path in self.preferences.recent() if path.exists()])
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(panel)
        self.workspaces = Workspaces(document, self.files, self._pages)
        self.setCentralWidget(self.workspaces)
        self.setAcceptDrops(True)
        KeyGuard(self)
        if not self.restoreGeometry(self.preferences.get("geometry", QByteArray())):
            self.resize(PREFERRED_SIZE.boundedTo(self.screen().availableSize() - QSize(8, 40)))
        self.docks.restore(self.preferences.get("layout", QByteArray()))
        self._connect()
        self._list_recent()
        self.commands["recover"].setVisible(bool(leftovers()))
        self._show_state()

    def _connect(self) -> None:
        document = self.document
        panel = self.plan_panel
        docks = self.docks
        document.opened.connect(self._show_plan_page)
        document.planned.connect(self.clock.play)
        document.failed.connect(self.show_error)
        document.edited.connect(self._remember_scenario)
        self.bars.planners.activated.connect(
            lambda row: self.mobilities.set("planner", self.bars.planners.itemData(row))
        )
        for source in (docks.guide, panel.result_strip):
            source.asked.connect(self._go_to)
        panel.tools.chosen.connect(self._follow_tool)
        for signal in (document.opened, document.saved):
            signal.connect(self._remember_file)
        for signal in (
            *(document.edited, document.changed, document.saved, document.selected, document.storey_shown),
            *(document.jobs.busy_changed, document.undo_stack.indexChanged, document.undo_stack.cleanChanged),
            panel.tools.chosen,
        ):
            signal.connect(self._show_state)
        for table in docks.tables.values():
            table.chosen.connect(panel.reveal)
        docks.review.looked_at.connect(panel.zoom_to)
        docks.properties.asked.connect(lambda key: self.commands[key].trigger())
        docks.properties.finished.connect(panel.take_focus)
        self.bars.search.found.connect(panel.zoom_to_subject)
        self.start_page.chosen.connect(lambda path: self.importing.open([path]))
        self.start_page.recovered.connect(self.autosave.recover)
        self.workspaces.switched.connect(self._follow_tab)
        self.bars.search.found.connect(self.workspaces.show_building)
        # A command for the building brings it back into sight.
        actions = [action for name in BUILDING_MENUS for action in self.commands.menus[name].actions()]
        for action in (*actions, *(self.commands[key] for key in BUILDING_EDITS)):
            if action is not self.commands["airlift"]:
                action.triggered.connect(self.workspaces.show_building)

    def compare(self) -> None:
        self.companion("scenarios").compare()

    def compare_planners(self) -> Any:
        return self.companion("planners")

    def simulate(self) -> None:
        self.clock.pause()
        self.companion("simulation").follow()

    def check_rules(self) -> Any:
        self.docks.show("Rule checks")
        (panel := self.docks.rules()).read_again()
        return panel

    def _go_to(self, target: str) -> None:
        """Show a panel, or run a command."""
        if target in self.docks.all:
            self.docks.show(target)
        elif self.commands[target].isEnabled():
            self.commands[target].trigger()
        else:
            self.plan_panel.banner.notify("That needs a finished plan. Press Plan first.")

    def _follow_tool(self) -> None:
        guide = self.docks.guide
        guide.go_to(steps.step_with(self.plan_panel.tools.current.key, guide.step))

    def save_whole_report(self) -> None:
        """Save it with every section, on the paper that was last chosen."""
        from evacdesk.gui.features.report import current_report

        if path := self.files.target("Save the report", "PDF", ".pdf"):
            current_report.save_report(self, self.document, path)

    def companion(self, name: str, *arguments: object) -> Any:
        """Show one of `DIALOGS`, which stay open beside the window."""
        if name not in self._companions:
            make = resolve_name(f"evacdesk.gui.features.{DIALOGS[name]}")
            self._companions[name] = make(self, self.document, *arguments)
        self._companions[name].show()
        self._companions[name].raise_()
        return self._companions[name]

    def recover(self) -> None:
        if (found := leftovers()) and self.files.may_discard():
            self.autosave.recover(found[0])

    def edit_storey(self) -> None:
        self.document.select(())
        self.docks.show("Properties")
        self.docks.properties.widgets["Name"].setFocus()

    def focus_search(self) -> None:
        self.bars.search.setFocus()
        self.bars.search.selectAll()

    def show_error(self, message: str) -> None:
        show_message(self, QMessageBox.Icon.Warning, "evacdesk", message)

    def _show_plan_page(self) -> None:
        self._pages.setCurrentWidget(self.plan_panel)
        self.workspaces.show_what_was_opened()
        if not self.workspaces.shows_airlift:
            self.plan_panel.take_focus()
        waiting = leftovers()
        self.commands["recover"].setVisible(bool(waiting))
        if waiting and not self.autosave.is_recovering:
            self.plan_panel.banner.notify(
                f"Unsaved work on “{waiting[0].name}” was left behind. File > Recover opens it."
            )

    def _follow_tab(self) -> None:
        if self.workspaces.shows_airlift:
            self.clock.pause()
        self.docks.set_aside(self.workspaces.shows_airlift)
        self._show_state()

    def _rewind(self) -> None:
        """Only for another plan: a change of units leaves the time where it is."""
        end = self.document.result.total_time if self.document.result else 0.0
        if end != self.clock.end:
            self.clock.rewind(end)

    def _remember_file(self) -> None:
        if file := self.document.origin.users_file:
            self.preferences.remember(file)
            self._remember_scenario()
            self._list_recent()

    def _remember_scenario(self) -> None:
        if file := self.document.origin.project_file:
            self.preferences.remember_scenario(file, self.document.scenario.name)

    def _list_recent(self) -> None:
        menu = self.commands.menus["Open recent"]
        menu.clear()
        for path in self.preferences.recent():
            menu.addAction(path.name.replace("&", "&&"), partial(self.importing.open, [path]))
        menu.setEnabled(not menu.isEmpty())

    def _show_state(self) -> None:
        document = self.document
        undo = self.document.undo_stack
        self.bars.refresh()
        if self.workspaces.shows_airlift:
            self.bars.tools.hide()
        self.commands.refresh()
        self.commands["undo"].setText(f"&Undo {undo.undoText()}")
        self.commands["redo"].setText(f"&Redo {undo.redoText()}")
        name = file.name if (file := document.origin.users_file) else document.project.name
        self.setWindowTitle(f"{name}[*] – evacdesk" if name else "evacdesk[*]")
        self.setWindowModified(not undo.isClean())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "commands"):
            self.commands.draw_icons()
            self.docks.draw_buttons()
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.importing.drop([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        self.docks.properties.commit()
        if not self.files.may_discard():
            event.ignore()
            return
        self.clock.pause()
        for dialog in self._companions.values():
            dialog.reject()
        self.preferences.set("geometry", self.saveGeometry())
        self.preferences.set("layout", self.docks.state())
        self.autosave.clear()
        self.document.jobs.shut_down()
        self.plan_panel.shut_down()
        self.document.undo_stack.blockSignals(True)  # it announces its own destruction, after ours
        event.accept()
