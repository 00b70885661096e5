"""The search, its proof, and the phased plan."""

import pytest

from evacdesk.editing import settings
from evacdesk.storage import json_text, network_file
from tests.gui.conftest import LEFT, PATIENCE
from tests.gui.test_window import CLASSROOM
from tests.planning.test_quickest import tower
from tests.reports.test_report import pages


def test_the_best_plan_so_far_is_shown_and_can_be_kept(empty_desk, tmp_path):
    desk = empty_desk
    (tmp_path / "t.network.json").write_text(json_text.dump(network_file.network_document(tower(30))))
    desk.trigger("open", tmp_path / "t.network.json")
    desk.use_timetable()
    desk.trigger("thorough")
    desk.press("F5")
    desk.qtbot.waitUntil(lambda: desk.document.is_searching, timeout=PATIENCE)
    assert "Best so far" in desk.banner
    desk.qtbot.mouseClick(desk.window.status.cancel, LEFT)
    assert (desk.document.jobs.is_busy(), desk.window.clock.is_playing) == (False, True)
    assert "did not run to its end" in desk.banner
    assert desk.document.result.outside == desk.document.case.network.people


def test_a_bottleneck_is_named_selected_and_ringed_and_widening_it_saves_time(desk):
    desk.click(CLASSROOM)
    desk.set("People", "150")
    before = desk.plan()
    [name, *_] = desk.rows("Bottlenecks")[0]
    assert name == "Door of 001 Classroom (Ground floor)"
    desk.click_cell("Bottlenecks", name, 0)
    assert desk.panel.view_options.scene.heat.rings["Ground floor"]
    [place] = before.bottlenecks
    desk.set("Capacity", str(place.capacity + 0.5))
    assert before.lower_bound - desk.plan().lower_bound == pytest.approx(place.saving, rel=0.05)


def test_an_alarm_zone_is_drawn_and_the_workable_plan_is_shown_and_reported(desk, tmp_path):
    desk.press("Z")
    for corner in ((-1, 4.5), (9, 4.5), (9, 11), (-1, 11)):
        desk.click(corner)
    desk.press("Return")
    assert list(desk.document.scenario.alarm_zones.values()) == ["Zone A"]
    desk.plan()
    zones = {zone for phase in desk.document.result.phased.phases for zone in phase.zones}
    assert zones == {"Zone A", "Ground floor", "First floor"}
    assert sum(int(row[2]) for row in desk.rows("Signals")) == 82
    desk.trigger("report", tmp_path / "r.pdf")
    text = " ".join(pages(tmp_path / "r.pdf"))
    assert "Stopwatch timetable" in text
    assert "The time is set by" in text


def test_planners_are_compared_and_two_play_side_by_side(desk):
    desk.press("F6")
    dialog = desk.dialog()
    for name, tick in dialog.ticks.items():
        tick.setChecked(name in ("nearest", "mcte", "ccrp"))
    desk.qtbot.mouseClick(dialog.run, LEFT)
    desk.wait()
    rows = dialog.table.rows.table.rows
    assert [row[:2] for row in rows] == [("nearest", "Staged"), ("ccrp", "Stepped"), ("mcte", "Crowded")]
    assert "different assumptions" in dialog.status.text()
    assert desk.document.result is None

    dialog.tabs.setCurrentIndex(1)
    player, (left, right) = dialog.player, dialog.player.sides
    right.planners.setCurrentText("mcte")
    assert player.clock.end == max(rows[0][2], rows[2][2])
    player.clock.seek(12)
    assert left.view.grab().toImage() != right.view.grab().toImage()
    left.view.zoom(2)
    assert right.view.viewport.scale == left.view.viewport.scale
    player.clock.seek(player.clock.end)
    people = desk.document.case.network.people
    assert all(f"{people} of {people} out" in side.readout.text() for side in player.sides)

    desk.document.apply("people", lambda p, s: settings.set_head_count(p, s, [desk.building.spaces[0].id], 3))
    dialog.grab()
    assert (dialog.table.rows.table.rows, dialog.tabs.isTabEnabled(1)) == ((), False)


def test_an_open_room_is_generated_and_planned_in_steps_with_the_settings_given(empty_desk, tmp_path):
    desk = empty_desk
    desk.trigger("open_room")
    desk.confirm()
    assert (desk.document.case.network.people, len(desk.document.case.network.exits)) == (256, 4)
    desk.window.mobilities.set("planner", "mcte")
    desk.trigger("settings")
    dialog = desk.dialog()
    dialog.weights.setCurrentText("4,2")
    dialog.accept()
    assert "rising numbers" in dialog.status.text()
    dialog.weights.setCurrentText("paper")
    dialog.boxes["time_step"].setText("2")
    desk.confirm()
    stepping = desk.plan().plan.stepping
    assert (stepping.step, stepping.weights) == (2, (1, 2, 4))
    assert sum(int(row[2]) for row in desk.rows("Zones")) == sum(int(row[2]) for row in desk.rows("Groups")) == 256
    assert "steps of 2 s" in desk.banner
    desk.trigger("report", tmp_path / "r.pdf")
    assert "Weights: paper" in " ".join(" ".join(pages(tmp_path / "r.pdf")).split())


def test_the_plan_is_simulated_beside_no_plan(desk):
    desk.use_timetable()
    result = desk.plan()
    assert "in simulation" in desk.banner
    desk.trigger("simulate")
    dialog = desk.dialog()
    assert [side.planners.currentText() for side in dialog.player.sides] == ["Plan", "Unmanaged"]
    assert dialog.player.clock.is_playing
    dialog.crowding.setChecked(True)
    assert all(side.view.view_options.scales[0].grades == "ABCDEF" for side in dialog.player.sides)
    dialog.tabs.setCurrentIndex(1)
    dialog.ignoring.setValue(50)
    desk.wait()
    dialog.grab()
    times = {row[0]: row[1] for row in dialog.runs.rows.table.rows}
    assert (list(times), times["Plan"]) == (
        ["Plan", "Unmanaged", "50% ignore it", "Unmanaged, avoiding queues"],
        result.trial.managed.total_time,
    )
    desk.document.apply("people", lambda p, s: settings.set_head_count(p, s, [desk.building.spaces[0].id], 3))
    assert "no finished plan" in dialog.status.text()


def test_times_and_asets_are_entered_and_the_failing_margin_is_shown_and_reported(desk, tmp_path):
    desk.trigger("timing")
    dialog = desk.dialog()
    dialog.detection.setText("60")
    dialog.spread.setCurrentText("familiar-1")
    dialog.storeys["First floor"].setText("900")
    desk.confirm()
    desk.click(CLASSROOM)
    desk.set("ASET", "70")
    desk.plan()
    assert [(row[0], row[-1]) for row in desk.rows("Margins")] == [("001 Classroom", "Fails"), ("First floor", "Holds")]
    assert "not time enough" in desk.banner
    desk.trigger("report", tmp_path / "r.pdf")
    assert "PD 7974-6" in " ".join(pages(tmp_path / "r.pdf"))


def test_a_study_runs_in_its_panel_and_is_withdrawn_by_an_edit(desk):
    desk.trigger("study")
    dialog = desk.dialog()
    dialog.form.samples.setChecked(True)
    dialog.form.runs.setValue(10)
    desk.qtbot.mouseClick(dialog.run, LEFT)
    assert (dialog.run.text(), dialog.bar.isVisible()) == ("S&top", True)
    desk.wait()
    dialog.grab()
    assert [row[0] for row in dialog.cases.rows.table.rows[:2]] == [
        "As it is",
        f"Without exit {dialog.answer.losses[0].closed}",
    ]
    assert (len(dialog.answer.draws), dialog.histogram.isVisible()) == (10, True)
    desk.document.apply("people", lambda p, s: settings.set_head_count(p, s, [desk.building.spaces[0].id], 3))
    assert dialog.answer is None


def test_the_planner_box_switches_between_the_workable_plan_and_a_timetable(desk):
    box = desk.window.bars.planners
    assert (box.currentData(), desk.plan().is_workable, "Everyone at once" in desk.banner) == ("workable", True, True)
    desk.window.mobilities.set("planner", "nearest")
    result = desk.plan()
    assert (result.is_workable, result.planner, desk.document.replay.total_time) == (
        False,
        "nearest",
        result.total_time,
    )
    box.activated.emit(0)
    assert desk.plan().is_workable


def test_the_workable_plan_s_settings_are_an_edit_of_the_scenario(desk):
    desk.trigger("workable")
    dialog = desk.dialog()
    dialog.posts.setText("99")
    dialog.accept()
    assert "0 to 50" in dialog.status.text()
    dialog.posts.setText("0")
    dialog.order.setPlainText("First floor\n")
    desk.confirm()
    chosen = desk.document.scenario.workable
    assert (chosen.most_posts, chosen.signal_order) == (0, ("First floor",))


def test_a_plan_is_approved_broken_by_an_edit_and_revised(desk):
    desk.plan()
    desk.trigger("approve")
    desk.dialog().name.setText("A. Planner")
    desk.confirm()
    assert "approved by A. Planner" in desk.banner
    assert "is still valid" in desk.banner
    closing = desk.document.result.phased.instructions[0].exit
    desk.document.apply("closure", lambda project, scenario: settings.set_closed(project, scenario, closing, True))
    desk.wait()
    assert desk.plan().fails
    assert "no longer works for" in desk.banner
    desk.trigger("approve")
    dialog = desk.dialog()
    dialog.accept()
    desk.wait()
    assert "Cards to replace" in dialog.status.text()
    assert (desk.document.scenario.approval.revision, desk.document.result.fails) == (2, False)
    dialog.reject()
