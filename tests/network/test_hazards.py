import math
from dataclasses import replace

import pytest
from shapely import box

from evacdesk.assessment.aset_areas import areas_with_aset
from evacdesk.editing import hazards, selection
from evacdesk.importers.tables.hazard_times import read_hazard_times
from evacdesk.model.hazard import Hazard
from evacdesk.model.plan import PlanOptions
from evacdesk.model.project import Project
from evacdesk.model.scenario import Scenario
from evacdesk.model.source import ImportOptions
from evacdesk.model.timing import Timing
from evacdesk.presentation.drawing.hazard_marks import hazard_marks
from evacdesk.storage.assumptions_file import default_assumptions
from evacdesk.storage.project_file import read_project, save_project
from evacdesk.support.errors import InputError
from evacdesk.workflows.planning import plan_case, prepare
from reference_cases.buildings import Floor, network

QUICK = PlanOptions(effort="quick")


def wing(*found, **scenario):
    """Two rooms on a corridor in two halves, with an exit at each end. D1 and D2 are the rooms' doors."""
    floor = Floor().room("A", box(0, 2, 8, 8), "office").room("B", box(22, 2, 30, 8), "office")
    floor.room("West", box(0, 0, 15, 2), walled=False).room("East", box(15, 0, 30, 2), walled=False)
    floor.wall((0, 0), (30, 0), (30, 2), (0, 2), (0, 0)).door((4, 2), "x").door((26, 2), "x")
    floor.door((0, 1), "y", exit="W").door((30, 1), "y", exit="E")
    return floor.case(head_counts={"A": 20, "B": 20}, hazards=found, **scenario)


def line(*found):
    bare = network([("R", "A", 10), ("A", "B", 20), ("B", "E", 30)], {"R": 5}, {"E": 1})
    project = Project("Line", (), default_assumptions(), network=bare, scenarios=(Scenario(hazards=found),))
    return prepare(project, project.scenario())


def exits(case):
    return {move.group: move.exit for move in plan_case(case, options=QUICK).plan.moves}


@pytest.mark.parametrize(
    "hazard",
    [
        Hazard("H", places={"W": 0}),
        Hazard("H", at=3, places={"D3": 0}),
        Hazard("H", outline=((0.5, 0), (2, 0), (2, 2), (0.5, 2)), storey="S"),
    ],
)
def test_a_hazard_on_an_exit_or_across_a_corridor_sends_people_the_other_way(hazard):
    assert exits(wing()) == {"A": "W", "B": "E"}
    assert exits(wing(hazard)) == {"A": "E", "B": "E"}


def test_a_closed_corridor_strands_the_room_on_it_and_no_other():
    result = plan_case(wing(Hazard("H", places={"West": 0})), options=QUICK)
    assert ([entry.group for entry in result.plan.stranded], result.outside) == (["A"], 20)


def test_a_hazard_spreads_along_the_network_as_far_as_its_reach():
    spreading = Hazard("H", at=10, places={"A": 0}, spread=2)
    assert line(spreading).network.closing_times == {
        "R": 15,
        "A": 10,
        "B": 20,
        "E": 35,
        "R>A": 10,
        "A>B": 10,
        "B>E": 20,
    }
    assert "E" not in line(replace(spreading, reach=25)).network.closing_times


def test_a_fire_in_an_empty_room_spreads_from_its_door_and_takes_a_whole_room_at_once():
    case = wing(Hazard("H", at=30, places={"A": 0}, spread=0.5))
    case = replace(case, scenario=replace(case.scenario, head_counts={"A": 0, "B": 20}))
    times = case.network.closing_times
    assert times["B"] == times["D2"] == pytest.approx(30 + 22 / 0.5, abs=3)


def test_a_fire_takes_a_long_route_that_passes_its_door():
    floor = Floor().room("Hall", box(0, 0, 60, 3), "office").room("Store", box(28, 3, 32, 6)).door((30, 3), "x")
    floor.door((60, 1.5), "y", exit="E")
    case = floor.case(head_counts={"Hall": 5}, hazards=(Hazard("H", at=10, places={"Store": 0}, spread=0.1),))
    assert case.network.closing_times["Hall>E"] < 10 + 3 / 0.1


def test_people_walk_round_an_area_that_is_closed_from_the_start():
    area = Hazard("H", outline=((0.2, 3.5), (6.5, 3.5), (6.5, 4), (0.2, 4)), storey="S")
    clear, blocked = (plan_case(wing(*found), options=QUICK) for found in ((), (area,)))
    assert blocked.outside == 40
    assert blocked.total_time > clear.total_time + 2


def test_times_count_from_ignition_and_set_the_aset():
    case = wing(Hazard("H", at=100, places={"A": 0}), timing=Timing(detection=30, alarm=10))
    assert case.network.closing_times["A"] == 60
    [margin] = plan_case(case, options=QUICK).safety.margins
    assert (margin.place, margin.aset, margin.fails) == ("A", 100, False)
    assert 55 < margin.rset < 75
    assert [(mark.time, mark.area.area) for mark in hazard_marks(case)["Ground"]] == [(60, 48)]


def test_rooms_of_one_name_each_keep_their_aset():
    case = wing(Hazard("H", at=100, places={"A": 0, "B": 5}))
    building = replace(case.building, spaces=tuple(replace(space, name="Office") for space in case.building.spaces))
    areas = areas_with_aset(prepare(replace(case.project, imported=building), case.scenario))
    assert {area.subject: area.aset for area in areas} == {"A": 100, "B": 105}


def test_smoke_slows_the_walk_and_the_flow_from_the_start():
    clear, smoky = line(), line(Hazard("H", at=0, places={"B>E": 0}, pace=0.5))
    arc = smoky.network.arc_by_id["B>E"]
    assert (arc.equivalent_length, arc.capacity, smoky.network.closes_later) == (60, 5, False)
    assert plan_case(smoky).total_time == pytest.approx(plan_case(clear).total_time + 30)


def test_a_hazard_that_no_route_passes_is_said_to_have_no_effect():
    case = wing(Hazard("H", "Yard", 9, outline=((10, 4), (12, 4), (12, 6)), storey="S"))
    assert "Yard has no effect: no route passes it." in [finding.message for finding in case.findings]


def test_a_table_names_rooms_doors_and_exits_and_an_unknown_place_is_refused(tmp_path):
    project, path = wing().project, tmp_path / "fire.csv"
    path.write_text("Place;Time (min)\na;1,5\nD2;2\nExit W;3\nEast;never\nA;4\n")
    assert read_hazard_times(path, project, ImportOptions())[0] == {"A": 90, "D2": 120, "W": 180}
    for text, fault in (("Attic,5", 'there is no place "Attic"'), ("A,-5", "must not be negative")):
        path.write_text(f"room,time\n{text}\n")
        with pytest.raises(InputError, match=f"fire.csv: line 2: .*{fault}"):
            read_hazard_times(path, project, ImportOptions())


def test_hazards_are_saved_and_go_with_their_place(tmp_path):
    project = wing().project
    project = hazards.add_at_places(project, project.scenario(), ["D2"], at=5.0, spread=0.2)
    project = hazards.add_over_area(project, project.scenario(), "Ground", [(0, 0), (1, 0), (1, 1)], pace=0.5)
    save_project(project, tmp_path / "p.evac")
    assert read_project((tmp_path / "p.evac").read_bytes()) == project
    left = selection.delete(project, project.scenario(), frozenset(["D2"])).scenario().hazards
    assert [hazard.name for hazard in left] == ["Smoke in an area on Ground"]


@pytest.mark.parametrize("fields", [{"at": math.nan}, {"spread": 0}, {"pace": 1}, {"places": {}}, {"places": {"Z": 0}}])
def test_a_senseless_hazard_is_refused(fields):
    with pytest.raises(InputError, match="hazard H"):
        wing(Hazard("H", **{"places": {"A": 0}} | fields))
