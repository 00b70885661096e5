"""What is expected of any desktop program."""

import shutil
from collections import Counter
from dataclasses import replace

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDropEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QMessageBox,
    QSlider,
    QToolBar,
    QWidget,
)

from evacdesk.editing import scenarios
from evacdesk.gui.shell.recovery import leftovers
from evacdesk.gui.widgets import theme
from evacdesk.gui.widgets.file_dialogs import Button
from evacdesk.storage.project_file import read_project
from tests.gui.conftest import LEFT, NO_KEYS
from tests.gui.test_transport import panels
from tests.gui.test_window import CLASSROOM, WEST_EXIT, pixel
from tests.support.test_worker import dies


def test_the_next_window_has_the_recent_file_the_layout_and_the_choices(desk, new_desk):
    desk.document.apply("new scenario", lambda project, _: scenarios.add(project, "Night"), "Night")
    desk.window.mobilities.set("planner", "nearest")
    desk.trigger("save")
    desk.window.docks.all["Exits"].close()
    desk.window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, desk.window.docks.all["Properties"])
    assert pixel(desk, (-1, -1)).lightness() > 200
    desk.trigger("dark")
    desk.trigger("imperial")
    assert pixel(desk, (-1, -1)).lightness() < 60
    desk.close()

    again = new_desk()
    assert not any(dock.isVisible() for dock in again.window.docks.all.values())
    again.qtbot.mouseClick(again.window.start_page.buttons["project.evac"], LEFT)
    again.wait()
    assert (again.document.scenario.name, again.document.planner) == ("Night", "nearest")
    docks = again.window.docks.all
    assert again.window.dockWidgetArea(docks["Properties"]) == Qt.DockWidgetArea.LeftDockWidgetArea
    assert (docks["Properties"].isVisible(), docks["Exits"].isVisible(), theme.is_dark()) == (True, False, True)
    again.click(WEST_EXIT)
    again.set("Clear width", "5'6")
    assert round(again.document.scenario.widths["E1"], 4) == 1.6764
    assert again.shown("Clear width") == "5.50 ft"
    again.trigger("reset_layout")
    assert docks["Exits"].isVisible()


def test_work_that_a_crash_left_is_offered_and_recovered_unsaved(desk, new_desk, home, tmp_path):
    desk.click(CLASSROOM)
    desk.set("People", "7")
    edited = desk.document.project
    assert desk.window.autosave.timer.isActive()
    desk.window.autosave.save()
    desk.window.autosave.wait()
    assert leftovers() == [], "the work of a window that is still running is no leftover"
    shutil.copytree(home / "autosave", tmp_path / "crashed", ignore=shutil.ignore_patterns("*.lock"))
    desk.close()
    assert leftovers() == []
    shutil.copytree(tmp_path / "crashed", home / "autosave", dirs_exist_ok=True)

    again = new_desk()
    again.window.start_page.buttons["Recover"].click()
    again.wait()
    assert (again.document.project, again.window.isWindowModified()) == (edited, True)
    again.trigger("save", tmp_path / "rescued.evac")
    assert list((home / "autosave").iterdir()) == []


def test_the_panels_keep_their_sizes_from_one_project_to_the_next(desk):
    desk.plan()
    before = panels(desk.window)
    desk.trigger("save")
    desk.trigger("open", desk.document.origin.file)
    desk.plan()
    assert panels(desk.window) == before


def test_a_dropped_file_opens(empty_desk, two_storeys_project):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(two_storeys_project))])
    empty_desk.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, LEFT, NO_KEYS))
    empty_desk.wait()
    assert empty_desk.document.case.network.people == 82


def test_an_edit_is_refused_while_another_file_opens(desk, two_storeys_project):
    desk.click(CLASSROOM)
    desk.document.open([two_storeys_project])
    desk.type_into(desk.properties.widgets["People"], "7")
    assert "a file is being read" in desk.banner


def test_a_room_is_found_by_part_of_its_name(desk):
    desk.press("Ctrl+F")
    desk.type_into(desk.window.bars.search, "101")
    assert (desk.properties.title.text(), desk.document.shown_storey) == ("101 Classroom", "First floor")


def test_a_sample_opens_from_the_start_page_and_is_never_saved_over(empty_desk):
    empty_desk.window.start_page.buttons["Cinema"].click()
    empty_desk.wait()
    assert (empty_desk.document.project.name, empty_desk.document.origin.project_file) == ("Cinema", None)


def test_controls_have_names_tools_have_icons_and_no_shortcut_is_used_twice(desk):
    desk.click(CLASSROOM)
    desk.press("G")
    for widget in desk.window.findChildren(QWidget):
        is_control = isinstance(widget, QAbstractItemView | QComboBox | QLineEdit | QSlider)
        if is_control and widget.isVisible() and not isinstance(widget, QHeaderView):
            assert widget.accessibleName(), widget
    for bar in desk.window.findChildren(QToolBar):
        assert all(not action.icon().isNull() and action.toolTip() for action in bar.actions() if action.text())
    keys = Counter(keys.toString() for action in desk.window.findChildren(QAction) for keys in action.shortcuts())
    assert keys.most_common(1)[0][1] == 1
    for name, menu in desk.window.commands.menus.items():
        letters = [action.text().partition("&")[2][:1].lower() for action in menu.actions() if action.text()]
        assert all(letters) or name not in ("File", "Export")
        assert all(letters.count(letter) == 1 for letter in letters if letter), name


def test_a_project_that_someone_else_changed_is_not_silently_overwritten(desk, monkeypatch, tmp_path):
    path, asked = desk.document.origin.project_file, []
    desk.trigger("save")
    path.write_bytes(b"theirs")
    for answer, kept in ((Button.Cancel, True), (Button.No, True), (Button.Yes, False)):
        desk.document.origin = replace(desk.document.origin, file=path)
        monkeypatch.setattr(QMessageBox, "warning", lambda *shown, answer=answer: asked.append(shown[2]) or answer)
        desk.trigger("save", tmp_path / "mine.evac")
        assert (path.read_bytes() == b"theirs") == kept
    assert (len(asked), (tmp_path / "mine.evac").read_bytes()) == (3, path.read_bytes())


def test_a_job_that_crashes_is_logged_and_offers_to_save_the_open_project(desk, home):
    desk.document.edit("new name", lambda project, _: replace(project, name="Renamed"))
    desk.document.jobs.start("solver", "Planning", dies, print)
    desk.wait()
    [box] = desk.window.findChildren(QMessageBox)
    assert box.text().startswith("Planning: the process that did the work ended suddenly")
    assert "CrashError" in (home / "errors.log").read_text()
    box.button(Button.Save).click()
    assert read_project(desk.document.origin.project_file.read_bytes()).name == "Renamed"
