"""Every command of the window, as a table."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QKeySequence

from evacdesk.editing import settings
from evacdesk.gui.actions import Entry, Menu
from evacdesk.gui.dialogs import about
from evacdesk.gui.dialogs.assumptions import edit_assumptions
from evacdesk.gui.dialogs.fill import FillDialog
from evacdesk.gui.dialogs.planner_settings import PlannerSettingsDialog
from evacdesk.gui.dialogs.profiles import ProfilesDialog
from evacdesk.gui.dialogs.timing import TimingDialog
from evacdesk.gui.document import PLAN
from evacdesk.gui.theme import THEMES
from evacdesk.gui.tools.toolbox import TOOLS
from evacdesk.model.effort import EFFORTS
from evacdesk.model.phased import USUAL_PHASES
from evacdesk.reports.heat import HEATS
from evacdesk.storage.bundled import SAMPLES

if TYPE_CHECKING:
    from evacdesk.gui.window import MainWindow

ZOOM_STEP = 1.3
Key = QKeySequence.StandardKey


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self.window, self.document, self.panel = window, window.document, window.plan_panel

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

    def _file(self) -> list[Entry | Menu | None]:
        files, importing = self.window.files, self.window.importing
        samples = [Entry(f"sample_{key}", s.title, partial(importing.open, [s.path])) for key, s in SAMPLES.items()]
        return [
            Entry("new", "&New drawing", importing.new, Key.New, icon="new"),
            Entry("trace", "Tra&ce a scanned plan…", importing.trace),
            Entry("open", "&Open…", importing.open, "Ctrl+O", icon="open"),
            Menu("Open r&ecent", []),
            Menu("Open a sam&ple", samples),
            Entry("open_room", "&Generate an open room…", importing.generate),
            Entry("recover", "Reco&ver unsaved work", self.window.recover),
            None,
            Entry("revise", "&Import a revision…", importing.revise, "", self.is_open),
            Entry("occupants", "Import occupants from a &table…", importing.add_occupants, "", self.is_open),
            None,
            Entry("save", "&Save", files.save, "Ctrl+S", self.is_open, "save"),
            Entry("save_as", "Save &as…", files.save_as, "Ctrl+Shift+S", self.is_open),
            None,
            *self._outputs(),
            None,
            Entry("quit", "&Quit", self.window.close, "Ctrl+Q"),
        ]

    def _outputs(self) -> list[Entry | Menu]:
        files, planned, tip = self.window.files, self.is_planned, "With every section, and no preview"
        exports = [
            Entry("export", "&Data and drawings…", self._opener("export", "ExportDialog"), "Ctrl+E", self.is_open),
            Entry("animate", "&Animation…", self._opener("animation", "AnimationDialog"), "", planned),
            Entry("export_network", "&Network as JSON…", files.export_network, "", lambda: self.document.is_derived),
            Entry("export_plan", "&Plan as JSON…", files.export_plan, "", planned),
        ]
        return [
            Entry("compose", "&Report…", self._opener("report", "ReportDialog"), "Ctrl+R", planned),
            Entry("report", "Save the whole report as P&DF…", files.report, "Ctrl+P", planned, "report", tip),
            Entry("notices", "Cards and &wall plans…", self._opener("notices", "NoticesDialog"), "", planned),
            Menu("E&xport", exports),
        ]

    def _edit(self) -> list[Entry | None]:
        undo, drafting = self.document.undo_stack, self.window.drafting
        return [
            Entry("undo", "&Undo", undo.undo, "Ctrl+Z", undo.canUndo, "undo"),
            Entry("redo", "&Redo", undo.redo, "Ctrl+Shift+Z Ctrl+Y", undo.canRedo, "redo"),
            None,
            Entry("cut", "Cu&t", drafting.cut, Key.Cut, self.has_selection),
            Entry("copy", "&Copy", drafting.copy, Key.Copy, self.is_open),
            Entry("paste", "&Paste", drafting.paste, Key.Paste, self.is_open),
            Entry("delete", "&Delete", drafting.delete, "Del", self.has_selection),
            None,
            Entry("select_all", "Select &all", drafting.select_all, Key.SelectAll, self.is_open),
            Entry("escape", "Cancel, or select &nothing", self.panel.escape, "Esc", self.is_open),
            Entry("find", "&Find a room", self.window.focus_search, "Ctrl+F", self.is_open),
        ]

    def _draw(self) -> list[Entry | None]:
        tools, drafting, entries = self.panel.tools, self.window.drafting, list[Entry | None]()
        for group in TOOLS:
            for tool in group:
                choose, is_usable = partial(self.panel.choose_tool, tool.key), partial(tools.is_usable, tool.key)
                in_hand = partial(self._is_in_hand, tool.key)
                entries.append(
                    Entry(tool.key, tool.title, choose, tool.shortcut, is_usable, tool.key, tool.hint, in_hand, "tool")
                )
            entries.append(None)
        tip = "Select two or more rooms that share a wall first"
        return [
            *entries,
            Entry("merge", "&Merge rooms", drafting.merge, "J", lambda: len(drafting.selected_rooms) > 1, "merge", tip),
            self._preference("snaps", "S&nap (hold Alt to suspend)"),
        ]

    def _is_in_hand(self, key: str) -> bool:
        return self.panel.tools.current.key == key

    def _storey(self) -> list[Entry | None]:
        document, panel, drafting, importing = self.document, self.panel, self.window.drafting, self.window.importing
        return [
            Entry("add_storey", "&Add a storey…", drafting.add_storey, "", self.is_building, "storey"),
            Entry("copy_upwards", "&Copy this storey upwards…", drafting.copy_upwards, "", self.has_storey, "upwards"),
            Entry("edit_storey", "&Name and height", self.window.edit_storey, "", self.has_storey),
            Entry("remove_storey", "De&lete this storey", drafting.remove_storey, "", self.has_storey),
            None,
            Entry("underlay", "Add a &scan under a storey…", importing.add_underlay, "", self.is_building),
            Entry("no_underlay", "&Remove the scan", importing.remove_underlay, "", lambda: document.project.underlays),
            None,
            Entry("up", "Go &up", partial(panel.step_storey, 1), "PgUp", self.is_open),
            Entry("down", "Go &down", partial(panel.step_storey, -1), "PgDown", self.is_open),
            Entry("all_storeys", "Show all s&toreys", panel.show_all_storeys, "Ctrl+L", self.is_open),
            self._preference("shows_below", "Show the one &below faintly"),
        ]

    def _scenario(self) -> list[Entry | None]:
        window, document, drafting = self.window, self.document, self.window.drafting
        fill, profiles = partial(FillDialog, window, document), partial(ProfilesDialog, window, document)
        tip = "Give the selected rooms their people by head count, density, load factor or at random"
        return [
            Entry("new_scenario", "&New scenario…", partial(drafting.add_scenario, False), "", self.is_open),
            Entry(
                "duplicate",
                "&Duplicate…",
                partial(drafting.add_scenario, True),
                "Ctrl+D",
                self.is_open,
                "duplicate",
                "Make a new scenario from this one",
            ),
            Entry("rename_scenario", "&Rename…", drafting.rename_scenario, "", self.is_open),
            Entry("remove_scenario", "De&lete", drafting.remove_scenario, "", lambda: document.project.scenarios[1:]),
            Entry("compare", "&Compare…", window.compare, "", self.is_open, "compare", "All scenarios side by side"),
            None,
            Entry("fill", "&Fill the selection…", fill, "Shift+F", lambda: document.selected_holders, "fill", tip),
            Entry("profiles", "&Profiles…", profiles, "", self.is_open),
            Entry("timing", "RSET and AS&ET…", partial(TimingDialog, window, document), "", self.is_open),
            Entry("hazards", "Ha&zards…", self._opener("hazards", "HazardsDialog"), "", self.is_open),
            Entry("rules", "Check r&ules…", window.check_rules, "F8", self.is_open),
            Entry("assumptions", "&Assumptions…", partial(edit_assumptions, window, document), "", self.is_open),
        ]

    def _plan(self) -> list[Entry | Menu | None]:
        document, settings_dialog = self.document, partial(PlannerSettingsDialog, self.window, self.document)

        tip = "Play the plan with slowing and queues, beside what happens with no plan"
        incident_tip = "Pause, block something, and continue with a new plan"

        def can_plan() -> object:
            return document.case and not document.jobs.is_busy(PLAN)

        return [
            Entry("plan", "&Plan", document.plan, "F5", can_plan, "plan", "Plan this scenario, and play it"),
            Entry("stop", "&Stop and keep the best so far", document.stop, "Shift+F5", lambda: document.is_searching),
            Entry("rivals", "&Compare planners…", self.window.compare_planners, "F6", self.is_open, "rivals"),
            Entry("simulate", "Si&mulate…", self.window.simulate, "F7", self.is_planned, "simulate", tip),
            Entry("incident", "I&ncident…", self._incident, "F4", self.is_planned, "incident", incident_tip),
            Entry("block", "&Block the selection now", partial(self._incident, True), "Ctrl+B", self._can_block),
            Entry("counts", "Obse&rved counts…", self._counts, "", self.is_planned),
            Entry("study", "Stud&ies…", self._opener("study", "StudyDialog"), "F9", self.is_open),
            Entry("airlift", "&Onward transport", lambda: self.window.workspaces.show_airlift(), "F10"),
            None,
            Entry("settings", "Planner se&ttings…", settings_dialog, "", self.is_open, "settings"),
            Menu("&Effort", [self._option("effort", effort.capitalize()) for effort in EFFORTS]),
            Entry(
                "phased",
                "Also a p&hased plan",
                self._set_phased,
                "",
                self.is_open,
                checked=lambda: document.scenario.phases,
            ),
            self._preference("is_live", "&Live", "live", "Plan again in the background after each edit"),
            None,
            Entry("play", "Play or pa&use", self.window.clock.toggle, "Space", self.is_planned),
            self._look(
                "follows", "&Follow the selected group", "follow", "Go from storey to storey with it as it walks"
            ),
        ]

    def _can_block(self) -> object:
        return self.document.result and self.document.selection

    def _incident(self, blocks_selection: bool = False) -> Any:
        self.window.clock.pause()
        dialog = self.window.companion("incident", "IncidentDialog")
        dialog.start_at(self.window.clock.now, self.document.selection if blocks_selection else ())
        return dialog

    def _counts(self) -> None:
        dialog = self._incident()
        dialog.tabs.setCurrentWidget(dialog.counts)

    def _set_phased(self, is_wanted: bool) -> None:
        most = USUAL_PHASES if is_wanted else None
        self.document.edit("phased plan", lambda project, scenario: settings.set_phases(project, scenario, most))

    def _view(self) -> list[Entry | Menu | None]:
        panel = self.panel
        colourings = [self._choice("colouring", key, key.capitalize()) for key in ("zone", "group", "delay")]
        heats = [self._choice("heat", name, name or "None") for name in (None, *HEATS)]
        return [
            Entry("fit", "&Fit", panel.fit, "Ctrl+0", self.is_open, "fit", "Show the whole building"),
            Entry("zoom_in", "Zoom &in", partial(panel.zoom, ZOOM_STEP), "Ctrl++ Ctrl+=", self.is_open),
            Entry("zoom_out", "Zoom &out", partial(panel.zoom, 1 / ZOOM_STEP), "Ctrl+-", self.is_open),
            None,
            Entry("model", "&3D", panel.show_model, "F3", self.is_open, "cube", checked=lambda: panel.shows_model),
            self._look("is_exploded", "&Exploded storeys", "explode", "In 3D, draw the storeys apart"),
            self._preference("uses_opengl", "Use Open&GL for 3D"),
            None,
            Menu("&Colour bars by", colourings),
            Menu("O&verlay", heats),
            self._look("shows_arcs", "&Whole network"),
            self._look("shows_ways", "Ways out under the &mouse"),
            None,
            Menu("&Units", [self._option("units", name) for name in ("Metric", "Imperial")]),
            Menu("&Theme", [self._option("theme", name) for name in THEMES]),
            Menu("&Panels", []),
            Entry("reset_layout", "&Reset the layout", self.window.docks.reset, "", self.is_open),
        ]

    def _help(self) -> list[Entry]:
        return [
            Entry("keys", "&Mouse and keys", partial(about.show_keys, self.window), "F1"),
            Entry("about", "&About evacdesk", partial(about.show_about, self.window)),
        ]

    def _opener(self, module: str, name: str) -> Callable[[], object]:
        return partial(self.window.companion, module, name)

    def _look(self, key: str, text: str, icon: str = "", tip: str = "") -> Entry:
        looks = self.panel.looks
        return Entry(
            key, text, lambda on: looks.set(**{key: on}), "", self.is_open, icon, tip, lambda: vars(looks)[key]
        )

    def _choice(self, key: str, value: str | None, text: str) -> Entry:
        looks = self.panel.looks
        run = partial(looks.set, **{key: value})
        return Entry(f"{key}_{value}", text, run, checked=lambda: vars(looks)[key] == value, group=key)

    def _preference(self, key: str, text: str, icon: str = "", tip: str = "") -> Entry:
        habits = self.window.habits
        return Entry(key, text, partial(habits.set, key), icon=icon, tip=tip, checked=partial(habits.get, key))

    def _option(self, key: str, name: str) -> Entry:
        habits = self.window.habits
        return Entry(
            name.lower(), name, partial(habits.set, key, name), checked=lambda: habits.get(key) == name, group=key
        )
