"""Setting up scenarios in the properties, the tables and the dialogs."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.gui.test_window import CLASSROOM, OFFICE, WEST_EXIT

CTRL = Qt.KeyboardModifier.ControlModifier
OFFICE_DOOR = (17, 4)


def people(desk):
    desk.wait()
    return {row[0]: row[1] for row in desk.rows("Occupants")}


def test_a_capacity_is_set_by_width_or_by_flow_and_reset(desk):
    desk.click(WEST_EXIT)
    derived = desk.shown("Capacity")
    desk.set("Clear width", "2.3")
    assert desk.shown("Capacity") == "2.60 persons/s"
    assert desk.document.case.network.node_by_id["E1"].capacity == pytest.approx(1.3 * 2)
    assert derived in desk.properties.detail.text()
    desk.set("Capacity", "0,4")
    assert desk.document.case.network.node_by_id["E1"].capacity == pytest.approx(0.4)
    desk.properties.resets["Capacity"].click()
    assert desk.shown("Capacity") == derived


@pytest.mark.parametrize(("text", "cause"), [("-1", "must be above zero"), ("wide", "is not a length")])
def test_a_bad_width_says_why_and_changes_nothing(desk, text, cause):
    desk.click(WEST_EXIT)
    before, shown = desk.document.project, desk.shown("Clear width")
    desk.set("Clear width", text)
    assert cause in desk.banner
    assert (desk.document.project, desk.shown("Clear width")) == (before, shown)


def test_a_flow_that_was_probably_meant_per_minute_is_queried_at_once(desk):
    desk.click(WEST_EXIT)
    desk.set("Capacity", "50")
    assert "its width gives only 1.04" in desk.banner


def test_a_door_that_only_leads_into_a_room_shuts_its_people_in(desk):
    desk.click(OFFICE_DOOR)
    desk.set("Direction", "Only into 002")
    assert desk.plan().plan.stranded_people == 10


def test_a_pinned_room_takes_its_exit(desk):
    for exit_id in ("E1", "E2"):
        desk.click(CLASSROOM)
        desk.set("Exit", exit_id)
        assert [j.move.exit for j in desk.plan().metrics.journeys if j.group.name == "001 Classroom"] == [exit_id]


def test_a_number_that_was_typed_but_not_entered_is_planned_with(desk):
    desk.click(OFFICE)
    desk.properties.widgets["People"].setFocus()
    desk.properties.widgets["People"].selectAll()
    desk.qtbot.keyClicks(desk.properties.widgets["People"], "3")
    assert desk.plan().network.people == 82 - 10 + 3


def test_a_selection_is_filled_at_random_and_the_seed_repeats_it(desk):
    found = []
    for seed in ("7", "8", "7"):
        desk.click(CLASSROOM)
        desk.click(OFFICE, modifier=CTRL)
        desk.press("Shift+F")
        dialog = desk.dialog()
        dialog.method.setCurrentText("Random, within a range")
        for box, text in ((dialog.value, "100"), (dialog.most, "900"), (dialog.seed, seed)):
            box.setText(text)
        desk.confirm()
        found.append(sorted(desk.document.scenario.head_counts.values()))
    assert found[0] == found[2] != found[1]
    assert all(100 <= count <= 900 for count in found[0])


def test_a_profile_of_the_users_own_sets_speed_and_pre_movement_and_cannot_be_removed_in_use(desk):
    desk.trigger("profiles")
    dialog = desk.dialog()
    dialog.add.click()
    dialog.table.setCurrentCell(0, 0)
    for column, text in enumerate(("Patient", "0.4", "90")):
        dialog.table.item(dialog.table.rowCount() - 1, column).setText(text)
    desk.confirm()
    desk.click(OFFICE)
    desk.set("Profile", "Patient")
    [journey] = [j for j in desk.plan().metrics.journeys if j.group.name == "002 Büro"]
    assert (journey.group.speed, journey.move.start >= 90) == (0.4, True)

    desk.trigger("assumptions")
    desk.confirm()
    desk.trigger("profiles")
    desk.dialog().table.setCurrentCell(desk.dialog().table.rowCount() - 1, 0)
    desk.dialog().remove.click()
    assert "Patient is in use" in desk.dialog().status.text()


def test_one_edit_goes_to_all_selected_rows_and_delete_resets_them(desk):
    before = people(desk)
    desk.click_cell("Occupants", "001 Classroom", 1)
    desk.click_cell("Occupants", "002 Büro", 1, CTRL)
    desk.write("12")
    assert people(desk) == before | {"001 Classroom": "12", "002 Büro": "12"}
    assert desk.document.undo_stack.count() == 1
    desk.press("Del")
    assert people(desk) == before


def test_a_letter_typed_in_a_table_is_not_a_tool(desk):
    desk.click_cell("Occupants", "002 Büro", 2)
    desk.press("E", "L", "Return")
    assert (desk.panel.tools.current.key, list(desk.document.scenario.profiles.values())) == ("select", ["elderly"])


def test_cells_are_pasted_from_a_spreadsheet_whole_or_not_at_all(desk):
    before = people(desk)
    desk.click_cell("Occupants", "001 Classroom", 1)
    QApplication.clipboard().setText("8\tChild\r\nmany\tAdult\r\n")
    desk.press("Ctrl+V")
    assert "002 Büro, People" in desk.banner
    assert people(desk) == before
    QApplication.clipboard().setText("8\tChild\r\n1,200\tAdult\r\n")
    desk.press("Ctrl+V")
    assert people(desk) == before | {"001 Classroom": "8", "002 Büro": "1,200"}

    desk.click_cell("Exits", "E1", 1)
    QApplication.clipboard().setText("Exit\tState\nE2\tclosed\n")
    desk.press("Ctrl+V")
    assert desk.document.scenario.closed == ("E2",)


def test_scenarios_are_duplicated_compared_and_keep_their_own_plans(desk):
    first = desk.plan().total_time
    desk.press("Ctrl+D")
    desk.type_into(desk.dialog().focusWidget(), "West shut")
    desk.activate()
    desk.click(WEST_EXIT)
    desk.set("Closed in this scenario")
    second = desk.plan().total_time
    desk.window.compare()
    assert not desk.document.jobs.is_busy(), "both are planned already"
    comparison = desk.dialog()
    comparison.grab()
    assert [row[:3] for row in comparison.table.rows.table.rows] == [
        ("Default", "The base", first),
        ("West shut", "Exit E1 closed", second),
    ]
    assert [round(curve.points[-1, 1]) for curve in comparison.chart.chart.curves] == [82, 82]

    desk.document.choose_scenario("Default")
    desk.wait()
    assert desk.document.result.total_time == first != second
    desk.trigger("undo")
    assert (comparison.table.rows.table.rows, comparison.status.text()) == ((), "Out of date. Press Update.")
    comparison.again.click()
    desk.wait()
    assert [row[2] for row in comparison.table.rows.table.rows] == [first, first]


def test_live_mode_plans_again_after_each_edit(desk):
    desk.trigger("is_live")
    assert desk.document.result.outside == 82
    desk.click(OFFICE)
    desk.type_into(desk.properties.widgets["People"], "1")
    assert desk.document.result is None
    desk.wait()
    assert desk.document.result.outside == 73
