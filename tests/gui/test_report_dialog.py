import docx
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from evacdesk.editing import settings
from evacdesk.gui.features.report.dialog import NO_PLAN
from evacdesk.gui.state import jobs
from evacdesk.gui.state.shelf import shelf_of
from evacdesk.workflows import background
from evacdesk.workflows.studies.study import run_study
from tests.gui.conftest import PATIENCE
from tests.reports.test_report import pages


def test_a_report_is_composed_previewed_and_saved_with_only_what_is_current(desk, monkeypatch, tmp_path):
    document, window = desk.document, desk.window
    isolated = jobs.run_isolated
    monkeypatch.setattr(jobs, "run_isolated", lambda work, progress, _: work(progress))  # child processes start slowly
    monkeypatch.setattr(background, "study", lambda *given: run_study(*given[:4], 1, None, given[-1]))
    desk.plan()
    window.check_rules()
    window.compare()
    study = window.companion("study")
    study.run.click()
    desk.wait()
    for other in (window.companion("scenarios"), study):
        other.reject()
    dialog = window.companion("report")

    def choose(path):
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))

    Image.new("RGB", (40, 20), "red").save(tmp_path / "logo.png")
    choose(tmp_path / "logo.png")
    dialog.title_block.logo.click()
    dialog.items["plans"].setCheckState(Qt.CheckState.Unchecked)
    dialog.paper.setCurrentText("Letter")
    dialog.units.setCurrentText("Imperial")
    desk.qtbot.keyClicks(dialog.title_block.boxes["author"], "<b>Ann</b>")
    choose(tmp_path / "r")
    dialog.buttons["Word"].click()  # before the entry is finished, and so before the plan is back
    desk.qtbot.waitUntil(lambda: dialog.pages.is_current and not document.jobs.is_busy(), timeout=PATIENCE)
    word = docx.Document(tmp_path / "r.docx")
    assert round(word.sections[0].page_width.inches, 2) == 8.5
    for text in (" ".join(pages(dialog.pages.pdf)), " ".join(word.element.itertext())):
        for words in ("<b>Ann</b>", "Checks by kind", "Scenarios side by side", "Cases studied", "Path (ft)"):
            assert words in text
        assert "Plan: " not in text
    assert (document.project.title_block.author, document.project.title_block.logo[1:4]) == ("<b>Ann</b>", b"PNG")
    assert dialog.pages.grab().toImage().pixelColor(20, 20).name() == "#ffffff"

    window.docks.guide.go_to("Plan")  # the Check step would check the rules again
    before = (tmp_path / "r.docx").read_bytes()
    room = document.project.building.spaces[0].id
    document.edit("More", lambda project, scenario: settings.set_head_count(project, scenario, [room], 77))
    assert not dialog.pages.is_current
    desk.wait()
    assert (dialog.status.text(), dialog.pages.count, dialog.buttons["PDF"].isEnabled()) == (NO_PLAN, 0, False)
    assert shelf_of(document).current() == {}

    desk.plan()
    assert dialog.items["rules"].text() == "Rule checks (check first)"
    monkeypatch.setattr(jobs, "run_isolated", isolated)
    choose(tmp_path / "r.docx")
    dialog.buttons["Word"].click()
    document.stop()
    dialog.reject()
    document.jobs.shut_down()
    assert (tmp_path / "r.docx").read_bytes() == before
