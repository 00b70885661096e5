"""Every command of the window, as a table."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from evacdesk.gui.features.care.dialog import CareDialog
from evacdesk.gui.features.settings.assumptions import edit_assumptions
from evacdesk.gui.features.settings.fill import FillDialog
from evacdesk.gui.features.settings.planner_settings import PlannerSettingsDialog
from evacdesk.gui.features.settings.profiles import ProfilesDialog
from evacdesk.gui.features.simulation.rset_dialog import TimingDialog
from evacdesk.gui.features.workable.approval import ApprovalDialog
from evacdesk.gui.features.workable.settings import WorkableDialog
from evacdesk.gui.shell import about
from evacdesk.gui.shell.actions import Menu, MenuEntry
from evacdesk.gui.shell.remembered_choices import UNIT_CHOICES
from evacdesk.gui.state.document import PLAN, Document
from evacdesk.gui.tools.toolbox import TOOLS
from evacdesk.gui.widgets.theme import THEMES
from evacdesk.model.effort import EFFORTS
from evacdesk.presentation.drawing.heat_maps import HEATS
from evacdesk.support.bundled import SAMPLES

if TYPE_CHECKING:
    from evacdesk.gui.shell.window import MainWindow

ZOOM_STEP = 1.3
Key = QKeySequence.StandardKey


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self.window = window
        self.document = window.document
        self.panel = window.plan_panel

    def all(self) -> list[Menu]:
        return [
            Menu("&File", self._file()),
            Menu("&Edit", self._edit()),
            Menu("&Draw", self._draw()),
            Menu("S&torey", self._storey()),
            Menu("&Scenario", self._scenario()),
            Menu("&Plan", self._plan()),
            Menu("&View", self._view()),
            Menu("&Help", self._help()),
        ]

    def is_open(self) -> object:
        return self.document.case

    def is_planned(self) -> object:
        return self.document.result

    def is_building(self) -> object:
        return self.document.case and self.document.project.building

    def has_storey(self) -> object:
        return self.document.case and self.document.storey

    def has_selection(self) -> object:
        return self.document.selection

    def _file(self) -> list[MenuEntry | Menu | None]:
        files = self.window.files
        importing = self.window.importing
        samples = [MenuEntry(f"sample_{key}", s.title, partial(importing.open, [s.path])) for key, s in SAMPLES.items()]
        return [
            MenuEntry("new", "&New drawing", importing.new, Key.New, icon="new"),
            MenuEntry("trace", "Tra&ce a scanned plan…", importing.trace),
            MenuEntry("open", "&Open…", importing.open, "Ctrl+O", icon="open"),
            Menu("Open r&ecent", []),
            Menu("Open a sam&ple", samples),
            MenuEntry("open_room", "&Generate an open room…", importing.generate),
            MenuEntry("recover", "Reco&ver unsaved work", self.window.recover),
            None,
            MenuEntry("revise", "&Import a revision…", importing.revise, "", self.is_open),
            MenuEntry("occupants", "Import occupants from a &table…", importing.add_occupants, "", self.is_open),
            None,
            MenuEntry("save", "&Save", files.save, "Ctrl+S", self.is_open, "save"),
            MenuEntry("save_as", "Save &as…", files.save_as, "Ctrl+Shift+S", self.is_open),
            None,
            *self._outputs(),
            None,
            MenuEntry("quit", "&Quit", self.window.close, "Ctrl+Q"),
        ]

    def _outputs(self) -> list[MenuEntry | Menu]:
        files = self.window.files
        planned = self.is_planned
        tip = "With every section, and no preview"
        exports = [
            MenuEntry("export", "&Data and drawings…", self._opener("export"), "Ctrl+E", self.is_open),
            MenuEntry("animate", "&Animation…", self._opener("animation"), "", planned),
            MenuEntry(
                "export_network", "&Network as JSON…", files.export_network, "", lambda: self.document.is_derived
            ),
            MenuEntry("export_plan", "&Plan as JSON…", files.export_plan, "", planned),
        ]
        return [
            MenuEntry("compose", "&Report…", self._opener("report"), "Ctrl+R", planned),
            MenuEntry(
                "report",
                "Save the whole report as P&DF…",
                self.window.save_whole_report,
                "Ctrl+P",
                planned,
                "report",
                tip,
            ),
            MenuEntry("notices", "Cards and &wall plans…", self._opener("notices"), "", planned),
            Menu("E&xport", exports),
        ]

    def _edit(self) -> list[MenuEntry | None]:
        undo = self.document.undo_stack
        edit_commands = self.window.edit_commands
        return [
            MenuEntry("undo", "&Undo", undo.undo, "Ctrl+Z", undo.canUndo, "undo"),
            MenuEntry("redo", "&Redo", undo.redo, "Ctrl+Shift+Z Ctrl+Y", undo.canRedo, "redo"),
            None,
            MenuEntry("cut", "Cu&t", edit_commands.cut, Key.Cut, self.has_selection),
            MenuEntry("copy", "&Copy", edit_commands.copy, Key.Copy, self.is_open),
            MenuEntry("paste", "&Paste", edit_commands.paste, Key.Paste, self.is_open),
            MenuEntry("delete", "&Delete", edit_commands.delete, "Del", self.has_selection),
            None,
            MenuEntry("select_all", "Select &all", edit_commands.select_all, Key.SelectAll, self.is_open),
            MenuEntry("escape", "Cancel, or select &nothing", self.panel.escape, "Esc", self.is_open),
            MenuEntry("find", "&Find a room", self.window.focus_search, "Ctrl+F", self.is_open),
        ]

    def _draw(self) -> list[MenuEntry | None]:
        tools = self.panel.tools
        edit_commands = self.window.edit_commands
        entries = list[MenuEntry | None]()
        for group in TOOLS:
            for tool in group:
                choose = partial(self.panel.choose_tool, tool.key)
                is_usable = partial(tools.is_usable, tool.key)
                in_hand = partial(self._is_in_hand, tool.key)
                entries.append(
                    MenuEntry(
                        tool.key, tool.title, choose, tool.shortcut, is_usable, tool.key, tool.hint, in_hand, "tool"
                    )
                )
            entries.append(None)
        tip = "Select two or more rooms that share a wall first"
        return [
            *entries,
            MenuEntry(
                "merge",
                "&Merge rooms",
                edit_commands.merge,
                "J",
                lambda: len(edit_commands.selected_rooms) > 1,
                "merge",
                tip,
            ),
            self._preference("snaps", "S&nap (hold Alt to suspend)"),
        ]

    def _is_in_hand(self, key: str) -> bool:
        return self.panel.tools.current.key == key

    def _storey(self) -> list[MenuEntry | None]:
        document = self.document
        panel = self.panel
        edit_commands = self.window.edit_commands
        importing = self.window.importing
        return [
            MenuEntry("add_storey", "&Add a storey…", edit_commands.add_storey, "", self.is_building, "storey"),
            MenuEntry(
                "copy_upwards", "&Copy this storey upwards…", edit_commands.copy_upwards, "", self.has_storey, "upwards"
            ),
            MenuEntry("edit_storey", "&Name and height", self.window.edit_storey, "", self.has_storey),
            MenuEntry("remove_storey", "De&lete this storey", edit_commands.remove_storey, "", self.has_storey),
            None,
            MenuEntry("underlay", "Add a &scan under a storey…", importing.add_underlay, "", self.is_building),
            MenuEntry(
                "no_underlay", "&Remove the scan", importing.remove_underlay, "", lambda: document.project.underlays
            ),
            None,
            MenuEntry("up", "Go &up", partial(panel.step_storey, 1), "PgUp", self.is_open),
            MenuEntry("down", "Go &down", partial(panel.step_storey, -1), "PgDown", self.is_open),
            MenuEntry("all_storeys", "Show all s&toreys", panel.show_all_storeys, "Ctrl+L", self.is_open),
            self._preference("shows_below", "Show the one &below faintly"),
        ]

    def _scenario(self) -> list[MenuEntry | None]:
        window = self.window
        document = self.document
        edit_commands = self.window.edit_commands
        fill = partial(FillDialog, window, document)
        profiles = partial(ProfilesDialog, window, document)
        tip = "Give the selected rooms their people by head count, density, load factor or at random"
        return [
            MenuEntry("new_scenario", "&New scenario…", partial(edit_commands.add_scenario, False), "", self.is_open),
            MenuEntry(
                "duplicate",
                "&Duplicate…",
                partial(edit_commands.add_scenario, True),
                "Ctrl+D",
                self.is_open,
                "duplicate",
                "Make a new scenario from this one",
            ),
            MenuEntry("care", "Staff and l&ifts…", self._dialog(CareDialog), "", self.is_open),
            MenuEntry("rename_scenario", "&Rename…", edit_commands.rename_scenario, "", self.is_open),
            MenuEntry(
                "remove_scenario", "De&lete", edit_commands.remove_scenario, "", lambda: document.project.scenarios[1:]
            ),
            MenuEntry(
                "compare", "&Compare…", window.compare, "", self.is_open, "compare", "All scenarios side by side"
            ),
            None,
            MenuEntry("fill", "&Fill the selection…", fill, "Shift+F", lambda: document.selected_holders, "fill", tip),
            MenuEntry("profiles", "&Profiles…", profiles, "", self.is_open),
            MenuEntry("timing", "RSET and AS&ET…", partial(TimingDialog, window, document), "", self.is_open),
            MenuEntry("hazards", "Ha&zards…", self._opener("hazards"), "", self.is_open),
            MenuEntry("fire", "Fire re&sults…", self._fire, "", self.is_open, "fire", "Plan against FDS or CFAST"),
            MenuEntry("rules", "Check r&ules", window.check_rules, "F8", self.is_open),
            MenuEntry("assumptions", "&Assumptions…", partial(edit_assumptions, window, document), "", self.is_open),
        ]

    def _plan(self) -> list[MenuEntry | Menu | None]:
        document = self.document
        settings_dialog = partial(PlannerSettingsDialog, self.window, self.document)

        tip = "Play the plan with slowing and queues, beside what happens with no plan"
        incident_tip = "Pause, block something, and continue with a new plan"

        def can_plan() -> object:
            return document.case and not document.jobs.is_busy(PLAN)

        return [
            MenuEntry("plan", "&Plan", document.plan, "F5", can_plan, "plan", "Plan this scenario, and play it"),
            MenuEntry(
                "stop", "&Stop and keep the best so far", document.stop, "Shift+F5", lambda: document.is_searching
            ),
            MenuEntry("rivals", "&Compare planners…", self.window.compare_planners, "F6", self.is_open, "rivals"),
            MenuEntry("simulate", "Si&mulate…", self.window.simulate, "F7", self.is_planned, "simulate", tip),
            MenuEntry("incident", "I&ncident…", self._incident, "F4", self.is_planned, "incident", incident_tip),
            MenuEntry("block", "&Block the selection now", partial(self._incident, True), "Ctrl+B", self._can_block),
            MenuEntry("counts", "Obse&rved counts…", self._counts, "", self.is_planned),
            MenuEntry("drills", "&Drills…", self._opener("drills"), "", self.is_open),
            MenuEntry("study", "Stud&ies…", self._opener("study"), "F9", self.is_open),
            MenuEntry("airlift", "&Onward transport", lambda: self.window.workspaces.show_airlift(), "F10"),
            None,
            MenuEntry("settings", "Planner se&ttings…", settings_dialog, "", self.is_open, "settings"),
            Menu("&Effort", [self._option("effort", effort.capitalize()) for effort in EFFORTS]),
            MenuEntry("workable", "&Workable plan settings…", self._dialog(WorkableDialog), "", self.is_open),
            MenuEntry("approve", "&Approve or revise…", self._dialog(ApprovalDialog), "", self._has_workable_plan),
            self._preference("is_live", "&Live", "live", "Plan again in the background after each edit"),
            None,
            MenuEntry("play", "Play or pa&use", self.window.clock.toggle, "Space", self.is_planned),
            self._look(
                "follows", "&Follow the selected group", "follow", "Go from storey to storey with it as it walks"
            ),
        ]

    def _fire(self) -> Any:
        return self.window.companion("fire", lambda name: self.panel.view_options.set(heat=name))

    def _can_block(self) -> object:
        return self.document.result and self.document.selection

    def _incident(self, blocks_selection: bool = False) -> Any:
        self.window.clock.pause()
        dialog = self.window.companion("incident")
        dialog.start_at(self.window.clock.now, self.document.selection if blocks_selection else ())
        return dialog

    def _counts(self) -> None:
        dialog = self._incident()
        dialog.tabs.setCurrentWidget(dialog.counts)

    def _dialog(self, kind: Callable[[QWidget, Document], object]) -> Callable[[], object]:
        return partial(kind, self.window, self.document)

    def _has_workable_plan(self) -> bool:
        result = self.document.result
        return bool(result and result.is_workable and not self.document.is_searching)

    def _view(self) -> list[MenuEntry | Menu | None]:
        panel = self.panel
        colourings = [self._choice("colouring", key, key.capitalize()) for key in ("zone", "group", "delay")]
        layers = [
            self._look("shows_people", "&People, not bars", tip="Play each person as a dot"),
            self._look("shows_density", "&Density map"),
            self._look("shows_arcs", "&Network"),
            self._look("shows_ways", "Ways out under the &mouse"),
        ]
        heats = [self._choice("heat", name, name or "None") for name in (None, *HEATS)]
        return [
            MenuEntry("fit", "&Fit", panel.fit, "Ctrl+0", self.is_open, "fit", "Show the whole building"),
            MenuEntry("zoom_in", "Zoom &in", partial(panel.zoom, ZOOM_STEP), "Ctrl++ Ctrl+=", self.is_open),
            MenuEntry("zoom_out", "Zoom &out", partial(panel.zoom, 1 / ZOOM_STEP), "Ctrl+-", self.is_open),
            None,
            MenuEntry("model", "&3D", panel.show_model, "F3", self.is_open, "cube", checked=lambda: panel.shows_model),
            self._look("is_exploded", "&Exploded storeys", "explode", "In 3D, draw the storeys apart"),
            self._preference("uses_opengl", "Use Open&GL for 3D"),
            None,
            Menu("&Colour bars by", colourings),
            Menu("O&verlay", heats),
            Menu("&Layers", layers),
            None,
            Menu("&Units", [self._option("units", name) for name in UNIT_CHOICES]),
            Menu("&Theme", [self._option("theme", name) for name in THEMES]),
            Menu("&Panels", []),
            MenuEntry("reset_layout", "&Reset the layout", self.window.docks.reset, "", self.is_open),
        ]

    def _help(self) -> list[MenuEntry]:
        return [
            MenuEntry("manual", "Ma&nual", self._opener("manual"), "F1"),
            MenuEntry("tutorial", "&Tutorial", lambda: self.window.companion("manual").open_page("tutorial.md")),
            MenuEntry("keys", "&Mouse and keys", partial(about.show_keys, self.window), "Shift+F1"),
            MenuEntry("about", "&About evacdesk", partial(about.show_about, self.window)),
        ]

    def _opener(self, name: str) -> Callable[[], object]:
        return partial(self.window.companion, name)

    def _look(self, key: str, text: str, icon: str = "", tip: str = "") -> MenuEntry:
        view_options = self.panel.view_options
        return MenuEntry(
            key,
            text,
            lambda on: view_options.set(**{key: on}),
            "",
            self.is_open,
            icon,
            tip,
            lambda: vars(view_options)[key],
        )

    def _choice(self, key: str, value: str | None, text: str) -> MenuEntry:
        view_options = self.panel.view_options
        run = partial(view_options.set, **{key: value})
        return MenuEntry(f"{key}_{value}", text, run, checked=lambda: vars(view_options)[key] == value, group=key)

    def _preference(self, key: str, text: str, icon: str = "", tip: str = "") -> MenuEntry:
        mobilities = self.window.mobilities
        return MenuEntry(
            key, text, partial(mobilities.set, key), icon=icon, tip=tip, checked=partial(mobilities.get, key)
        )

    def _option(self, key: str, name: str) -> MenuEntry:
        mobilities = self.window.mobilities
        return MenuEntry(
            name.lower(),
            name,
            partial(mobilities.set, key, name),
            checked=lambda: mobilities.get(key) == name,
            group=key,
        )
