from PySide6.QtWidgets import QFileDialog

from reference_cases.fire_files import FdsFiles, cfast_text


def choose(desk, monkeypatch, path):
    desk.trigger("fire")
    dialog = desk.dialog()
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    dialog.choose.click()
    desk.wait()
    return dialog


def test_fds_is_dragged_into_place_and_its_smoke_plays_over_the_plan(desk, monkeypatch, tmp_path):
    fds = FdsFiles(tmp_path, range(0, 200, 5))
    fds.mesh((-50, 50, -50, 50, 0, 3), cell=1, walls=[(0, 1, 0, 8, 0, 3)])
    fds.slice("SOOT VISIBILITY", "m", lambda time, *_: 2.0 if time >= 10 else 30.0)
    dialog = choose(desk, monkeypatch, fds.save())
    view = dialog.placement.view
    start, end = (view.viewport.point(view.storey, point).toPoint() for point in ((0, 0), (10, 0)))
    desk.drag_pixels(view, start, end)
    dialog.placement.read.click()
    desk.wait()
    assert abs(desk.document.scenario.fire.placement.x - 10) < 1
    assert "at 10 s, by visibility" in dialog.status.text()
    desk.plan()
    assert "Exposed to untenable conditions" in desk.banner
    assert desk.rows("Doses")
    assert min(mark.time for marks in desk.document.overlay.hazards.values() for mark in marks) == 10
    pictures = [desk.picture()]
    for button in dialog.maps:
        button.click()
        assert desk.picture() not in pictures
        pictures.append(desk.picture())
    dialog.check.click()
    desk.wait()
    assert "fails in 1 of 1 design fire" in dialog.worst.text()


def test_a_cfast_room_is_matched_and_judged_by_edited_criteria(desk, monkeypatch, tmp_path):
    (path := tmp_path / "a_compartments.csv").write_text(cfast_text({"Comp 1": lambda t: {"K": t / 99}}, range(99), 8))
    dialog = choose(desk, monkeypatch, path)
    assert dialog.tabs.currentWidget() is dialog.matching
    dialog.matching.table.setCurrentCell(0, 0)
    dialog.matching.table.cellWidget(0, 2).activated.emit(1)
    desk.qtbot.waitUntil(lambda: "at 30 s" in dialog.status.text())
    desk.type_into(dialog.criteria.boxes["visibility"], "5")
    desk.wait()
    assert "at 60 s" in dialog.status.text()
    assert desk.document.scenario.criteria.name == "Standard, edited"
