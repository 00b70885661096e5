"""The steps, the result at a glance, drills, wording and the manual."""

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QTableWidgetItem

from evacdesk.editing import scenarios, settings
from evacdesk.gui.features.notices.wording import WordingDialog
from evacdesk.gui.features.report.statements import StatementsDialog
from evacdesk.gui.plan_view.result_strip import ResultStrip


def test_each_step_shows_its_own_panels_and_its_links_do_the_work(desk):
    docks = desk.window.docks
    assert (docks.guide.step, docks.all["Occupants"].isVisible()) == ("Building", False)
    docks.guide.go_to("People")
    assert docks.all["Occupants"].isVisible()
    docks.guide.go_to("Plan")
    assert "✓" not in docks.guide.tasks.text()
    docks.guide.tasks.linkActivated.emit("plan")
    desk.wait()
    assert desk.document.result.outside == 82
    assert "✓" in docks.guide.tasks.text()


def test_the_glance_passes_nothing_without_an_aset_and_its_advice_can_be_tried(desk):
    desk.use_timetable()
    for exit in desk.document.case.network.exits:
        desk.document.edit(
            "Narrow", lambda project, scenario, id=exit.id: settings.set_width(project, scenario, id, 0.5)
        )
    desk.wait()
    before, strip = desk.plan().total_time, desk.window.findChild(ResultStrip)
    values = [tile.figure.value for tile in strip.tiles.values()]
    assert values[0] != "Time enough"
    assert values[2:4] == ["Nobody", "No ASET set"]
    assert strip.advice.text().startswith("Widen ")
    strip.try_it.click()
    desk.wait()
    assert len(desk.document.project.scenarios) == 2
    assert desk.document.result.total_time < before
    strip.tiles["Margins"].click()
    assert desk.window.docks.guide.step == "Check"


def test_a_drill_is_recorded_and_a_bad_time_is_refused(desk):
    desk.plan()
    desk.trigger("drills")
    dialog = desk.dialog()
    dialog.time.setText("soon")
    dialog.record.click()
    assert "soon" in dialog.status.text()
    assert desk.document.project.drills == ()
    dialog.time.setText("2:30")
    dialog.people.setText("80")
    dialog.by_exit.setItem(0, 0, QTableWidgetItem("30"))
    dialog.record.click()
    assert len(desk.document.project.drills) == 1
    assert "2 min 30 s" in dialog.status.text()
    assert desk.document.result is not None


def test_only_changed_wording_and_the_statements_are_kept(desk):
    desk.document.apply("languages", lambda p, scenario: scenarios.set_notices(p, scenario, languages=("en", "de")))
    dialog = WordingDialog(desk.window, desk.document)
    dialog.cells["de.close_doors"][0].setText("Türen zu.")
    dialog.accept()
    assert desk.document.scenario.notices.wording == {"de.close_doors": "Türen zu."}
    dialog = StatementsDialog(desk.window, desk.document)
    dialog.boxes["scope"].setPlainText("Both storeys.")
    dialog.accept()
    assert desk.document.project.title_block.scope == "Both storeys."


def test_the_manual_opens_offline_and_follows_its_links(empty_desk):
    manual = empty_desk.window.companion("manual")
    assert "The evacdesk manual" in manual.pages.toPlainText()
    manual.pages.anchorClicked.emit(QUrl("how-to/office.md"))
    assert manual.pages.toPlainText().startswith("Plan an office")
