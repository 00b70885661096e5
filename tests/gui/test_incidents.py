from PySide6.QtCore import QPoint, QRect, QSize, Qt

from evacdesk.gui.features.report.current_report import current_materials
from evacdesk.gui.plan_view.sketch import Sketch
from evacdesk.storage.project_file import save_project
from tests.network.test_hazards import wing


def cells(table):
    table.catch_up()
    return table.rows.table.rows


def test_hazards_ways_out_an_incident_and_observed_counts(empty_desk, tmp_path, monkeypatch):
    desk, labels = empty_desk, []
    save_project(wing().project, tmp_path / "wing.evac")
    desk.trigger("open", tmp_path / "wing.evac")
    desk.trigger("hazard")
    desk.type_into(desk.panel.tools.options.widgets["at"], "20")
    desk.click((30, 1))
    desk.wait()
    assert [(hazard.at, hazard.places) for hazard in desk.document.scenario.hazards] == [(20, {"E": 0})]
    result = desk.plan()
    assert result.outside == 40

    monkeypatch.setattr(Sketch, "label", lambda _, point, text, *__: labels.append(text))
    desk.panel.tools.current.pointer = desk.panel.tools.current.pointer_at((26, 5))
    for time, start in ((0, "Best: E, "), (21, "Best: W, ")):
        desk.window.clock.seek(time)
        desk.qtbot.waitUntil(lambda: bool(desk.view.grab() and labels and labels[-1].startswith(start)))  # noqa: B023
        assert ("Or: W" if time == 0 else "No alternative") in labels[-1]
    around_exit = QRect(desk.spot((30, 1)) - QPoint(15, 15), QSize(30, 30))
    before = desk.picture().copy(around_exit)
    desk.window.clock.seek(5)
    assert desk.picture().copy(around_exit) != before

    desk.trigger("incident")
    dialog = desk.dialog()
    desk.qtbot.mouseClick(
        dialog.view, Qt.MouseButton.LeftButton, pos=dialog.view.viewport.point("Ground", (4, 2)).toPoint()
    )
    desk.wait()
    assert (dialog.replan.at, dialog.clock.is_playing, cells(dialog.left)[0][0]) == (5, True, "A")
    assert "cannot get out, against 0 before" in dialog.status.text()
    assert desk.document.result is result
    assert current_materials(desk.document).incident is dialog.replan
    dialog.undo.click()
    assert dialog.replan is None

    (path := tmp_path / "counts.csv").write_text("time,place,people\n30,A,15\n30,W,2\n")
    dialog.counts.follow(path)
    assert dialog.counts.status.text() == "Behind the plan: A, Exit W."
    dialog.tabs.setCurrentWidget(dialog.counts)
    dialog.counts.chart.grab()
    assert dialog.counts.chart.chart.curves[0].counts.tolist() == [[30, 2, True]]
    dialog.counts.replan.click()
    desk.wait()
    assert [row[:2] for row in cells(dialog.changes)] == [("A", 15)]
    dialog.reject()

    desk.trigger("hazards")
    listed = desk.dialog()
    listed.table.selectRow(0)
    desk.type_into(listed.fields["spread"], "0.5")
    assert (desk.document.scenario.hazards[0].spread, dialog.stages.all) == (0.5, [])
    listed.remove.click()
    assert desk.document.scenario.hazards == ()
    desk.wait()
    assert desk.errors() == []
