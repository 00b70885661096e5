"""Results and their settings belong to the project."""

import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

import evacdesk
from evacdesk.editing import rset_times, scenarios, settings
from evacdesk.gui.features.report.current_report import current_materials
from evacdesk.gui.plan_view import banner
from evacdesk.gui.state.document import PLAN
from evacdesk.gui.widgets.theme import shade
from evacdesk.model.rule_choices import RuleChoices
from tests.cli.test_nothing_silent import NETWORK, TRAP


def reopened(desk, new_desk):
    desk.trigger("save")
    other = new_desk()
    planning = []
    other.document.jobs.busy_changed.connect(lambda: planning.append(other.document.jobs.is_busy(PLAN)))
    other.trigger("open", desk.document.origin.file)
    assert not any(planning)
    assert not other.window.isWindowModified()
    return other


def test_a_reopened_project_has_its_plan_and_all_that_was_set_beside_it(desk, new_desk):
    desk.document.choose_planner("quickest", flow_margin=0.1, seed=3)
    result = desk.plan()
    incident = desk.window.companion("incident")
    incident.start_at(5.0, ["E1"])
    desk.wait()
    notices = desk.window.companion("notices")
    notices.phone.setText("112")
    desk.type_into(notices.spots.room, "101")
    rules = desk.window.check_rules()
    rules.sprinklers.setChecked(True)
    study = desk.window.companion("study")
    study.run.click()
    desk.wait()
    assert desk.document.result is result

    other = reopened(desk, new_desk)
    again = other.document.result
    assert (again.plan, again.trial, again.options) == (result.plan, result.trial, result.options)
    assert current_materials(other.document).result is again
    assert other.window.companion("study").answer == study.answer is not None
    assert other.document.scenario.rule_choices == RuleChoices(sprinklers=True)
    assert other.window.check_rules().sprinklers.isChecked()
    kept = other.window.companion("notices")
    assert (kept.phone.text(), kept.spots.spots) == ("112", notices.spots.spots)
    assert len(kept.spots.spots) == 1
    replayed = other.window.companion("incident")
    other.wait()
    assert replayed.replan.whole.plan == incident.replan.whole.plan
    assert evacdesk.plan(evacdesk.load(desk.document.origin.file))["planning_seconds"] == result.planning_seconds


def test_a_plan_whose_inputs_changed_is_out_of_date_after_reopening_too(desk, new_desk):
    desk.plan()
    desk.document.edit("speed", lambda project, scenario: settings.set_speed(project, scenario, 0.8))
    desk.wait()
    other = reopened(desk, new_desk)
    assert other.document.result is None
    assert "Changed since the last plan, which took" in other.banner


def test_a_new_plan_is_not_closed_without_a_question(desk, monkeypatch):
    desk.plan()
    monkeypatch.setattr(QMessageBox, "question", lambda *_: QMessageBox.StandardButton.Cancel)
    assert not desk.window.close()


def test_a_compared_scenario_shows_its_plan_at_once(desk):
    document = desk.document
    document.apply("add", lambda project, scenario: scenarios.add(project, "Late", scenario))
    document.apply("times", lambda project, _: rset_times.set_timing(project, project.scenario("Late"), detection=60))
    desk.wait()
    desk.trigger("compare")
    document.choose_scenario("Late")
    desk.wait()
    assert document.result.safety.detection == 60


OVERTAKEN = TRAP | {"arcs": [{**arc, "closes_at": None} for arc in TRAP["arcs"]]}
ROOMY = NETWORK | {"groups": [NETWORK["groups"][0] | {"size": 1}]}


@pytest.mark.parametrize(
    ("network", "table", "colour", "words"),
    [
        (ROOMY, "", banner._CALM, "1 person out"),
        (OVERTAKEN, "", banner._STALE, "The planned time does not hold"),
        (TRAP, "", banner._GRAVE, "The plan does not hold"),
        (ROOMY, "Room,People\nStudio,1\nAnnexe,70\n", banner._GRAVE, "Another 70 people are left out"),
    ],
    ids=["holds", "slower in simulation", "cut off", "left out"],
)
def test_the_banner_is_green_only_for_a_plan_that_holds(empty_desk, tmp_path, network, table, colour, words):
    desk = empty_desk
    (path := tmp_path / "n.network.json").write_text(json.dumps(network))
    desk.trigger("open", path)
    if table:
        (path := tmp_path / "people.csv").write_text(table)
        desk.trigger("occupants", path)
    desk.use_timetable()
    desk.plan()
    assert words in desk.banner
    assert desk.panel.banner.palette().window().color() == shade(colour)


def test_typing_in_a_name_cell_picks_no_tool(desk):
    desk.click_cell("Occupants", desk.rows("Occupants")[0][0], 0, Qt.KeyboardModifier.NoModifier)
    desk.press("R", "E", "D")
    assert desk.panel.tools.current.key == "select"


def test_the_chosen_use_holds_for_a_room_of_either_shape(blank):
    blank.press("R")
    blank.panel.tools.options.widgets["use"].setCurrentText("Classroom")
    blank.press("P")
    for corner in ((0, 0), (8, 0), (8, 6)):
        blank.click(corner)
    blank.press("Return")
    assert [space.use for space in blank.building.spaces] == ["classroom"]
