import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from evacdesk.editing import settings
from evacdesk.presentation.units import Units
from evacdesk.storage.rule_set_file import shipped_path
from sample_buildings.drafting import Draft


@pytest.fixture
def checked(empty_desk, tmp_path):
    """An office whose far corner is 20 m from its only exit, beside a large room that passes."""
    draft = Draft("Office")
    draft.room("Office", "office", (0, 0, 20, 6), 10)
    draft.exit((0, 3), 1.0)
    draft.room("Annex", "office", (80, 0, 90, 10), 10)
    draft.exit((90, 5), 1.0)
    empty_desk.trigger("open", draft.save(tmp_path / "office.evac"))
    empty_desk.trigger("rules")
    return empty_desk


def rows(dialog):
    return dialog.table.rows.table.shown()


def test_a_failure_zooms_to_its_room_and_an_edit_clears_it_at_once(checked):
    dialog, document, office = checked.window.docks.rules(), checked.document, checked.building.spaces[0].id
    assert rows(dialog) == [["Fails", "Single direction", "Office (Ground floor)", "20.0 m", "≤ 18.0 m"]]
    before = checked.spot((20, 0)).x() - checked.spot((0, 0)).x()
    cell = dialog.table.visualRect(dialog.table.rows.index(0, 2)).center()
    checked.qtbot.mouseClick(dialog.table.viewport(), Qt.MouseButton.LeftButton, pos=cell)
    assert document.selection == {office}
    checked.qtbot.waitUntil(lambda: checked.spot((20, 0)).x() - checked.spot((0, 0)).x() > before)
    [mark] = document.failures["Ground floor"]
    assert (*mark.line[-1], mark.line[0][0]) == pytest.approx((0, 3, 19.85), abs=0.2)
    assert "Open a second way out at least 2.1 m earlier" in dialog.explanation.toPlainText()
    assert "Source: Approved Document B" in dialog.explanation.toPlainText()

    document.set_units(Units(imperial=True))
    assert rows(dialog)[0][4] == "≤ 59.1 ft"
    document.apply("Crowd", lambda project, scenario: settings.set_head_count(project, scenario, [office], 61))
    assert (rows(dialog), dialog.status.text()) == ([], "Measuring…")
    checked.wait()
    assert ["Fails", "Room exits", "Office (Ground floor)", "1 exit", "≥ 2"] in rows(dialog)


def test_a_file_of_ones_own_is_read_again_and_a_broken_one_shows_no_results(checked, tmp_path, monkeypatch):
    dialog, path = checked.window.docks.rules(), tmp_path / "mine.toml"
    path.write_text(shipped_path("adb").read_text("utf-8").replace("limit = 18", "limit = 21"), "utf-8")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    dialog.own_file.click()
    checked.wait()
    assert [row[1] for row in rows(dialog)] == ["Direct distance"]
    dialog.layout_known.click()
    checked.wait()
    assert dialog.status.text() == "0 failed, 0 not checked, 8 passed."
    dialog.passes.click()
    assert len(rows(dialog)) == 8

    path.write_text("name = 3", "utf-8")
    checked.trigger("rules")
    assert checked.window.docks.rules() is dialog
    assert rows(dialog) == []
    assert "mine.toml" in dialog.status.text()
