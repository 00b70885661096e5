"""Planning against a fire: smoke in time, doses, margins that are not checked, and the design fires."""

import numpy as np
import pytest

import evacdesk
from evacdesk.model.tenability import pace_in_smoke
from evacdesk.model.timing import Distribution
from evacdesk.simulation.random_runs import random_runs
from evacdesk.simulation.releases import as_workable
from evacdesk.simulation.run import SimulationRun
from evacdesk.support.bundled import SAMPLES
from evacdesk.workflows.planning import prepare
from evacdesk.workflows.workable import workable_plan
from reference_cases.fire_files import cfast_text


def project(arcs, groups, **more):
    names = dict.fromkeys(name for arc in arcs for name in arc[:2])
    nodes = [{"id": name, "kind": "exit" if name[0] == "E" else "room"} for name in names]
    arcs = [dict(zip(("from", "to", "length", "capacity"), arc, strict=True)) for arc in arcs]
    groups = [{"id": f"in {node}", "node": node, "speed": 1.0} | group for node, group in groups.items()]
    return evacdesk.load(
        {"format": "evacdesk-network", "version": 1, "nodes": nodes, "arcs": arcs, "groups": groups} | more
    )


@pytest.fixture
def cfast(tmp_path):
    def write(until=600, step=2, **rooms):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}_compartments.csv"
        path.write_text(cfast_text(rooms, range(0, until + 1, step), 7))
        return path

    return write


def clear(time):
    return {}


def smoky_from(start, **state):
    return lambda time: {"K": 0.5} | state if time >= start else {}


def test_the_dose_of_fdss_own_case_counts_the_time_held_in_the_room(cfast):
    fire = cfast(A=lambda _: {"CO": 3241.86, "CO2": 3.4306, "O2": 9.7727})
    room = project([("A", "E", 10, 1)], {"A": {"size": 1, "ready": 50}})
    plan = evacdesk.plan(room, fire=fire, detection=30, pre_movement=10)
    assert plan["dose"]["highest"] == plan["dose"]["groups"][0]["toxic"] == pytest.approx(0.5994, abs=2e-4)
    assert (plan["dose"]["exposed"], plan["safety"]["verdict"], plan["stranded"]) == (1, "fails", [])
    unmanaged = evacdesk.simulate(room, unmanaged=True, fire=fire, detection=40)
    assert unmanaged["dose"]["highest"] == pytest.approx(0.5994, abs=2e-4)


@pytest.mark.parametrize(
    ("co", "co2", "o2", "seconds"),
    [(1000, 2, 15, 981.7), (0, 0, 12, 1666.5), (1000, 0, 21, 1692.8), (1000, 3.43, 21, 846.5)],
)
def test_the_published_times_to_a_dose_of_one(cfast, co, co2, o2, seconds):
    fire = cfast(2000, 100, A=lambda _: {"CO": co, "CO2": co2, "O2": o2})
    found = evacdesk.fire(project([("A", "E", 1, 1)], {}), fire=fire, limit={"toxic_dose": 1})
    assert found["places"][0]["aset"] == pytest.approx(seconds, abs=0.3)


def test_heat_has_a_dose_of_its_own(cfast):
    found = evacdesk.fire(project([("A", "E", 1, 1)], {}), fire=cfast(A=lambda _: {"T": 100}), limit={"heat_dose": 1})
    assert found["places"][0]["times"]["heat_dose"] == pytest.approx(60 * 5e7 * 100**-3.4, abs=0.01)


def test_speed_in_smoke_is_fridolfs():
    assert 1.25 * pace_in_smoke(np.array([0.0, 1.0, 50.0]), 1.25) == pytest.approx([1.25, 0.91, 0.2436])


@pytest.mark.parametrize(("start", "walk"), [(0, 200), (50, 150), (500, 100)])
def test_smoke_slows_people_from_when_it_comes_in_the_planner_and_the_simulator(start, walk, tmp_path):
    smoky = evacdesk.edit(project([("A", "E", 100, 10)], {"A": {"size": 1}}), smoke={"A>E": f"0.5@{start}"})
    evacdesk.save(evacdesk.with_plan(smoky), tmp_path / "smoky.evac")
    plan = evacdesk.plan(evacdesk.load(tmp_path / "smoky.evac"))
    assert plan["total_time"] == pytest.approx(walk, abs=0.5)
    assert plan["phased"]["estimated_time"] == plan["simulated"]["plan"]["total_time"] == pytest.approx(walk)
    assert plan["lower_bound"] <= plan["total_time"]


@pytest.mark.parametrize("planner", ["quickest", None])
def test_an_incident_in_smoke_is_replanned_with_the_smoke(planner):
    hall = project([("A", "E1", 20, 1), ("A", "E2", 100, 1)], {"A": {"size": 20, "ready": 30}})
    options = {"at": 10, "close": "E1", "planner": planner, "phased": not planner}
    times = [evacdesk.replan(one, **options) for one in (hall, evacdesk.edit(hall, smoke={"A>E2": "0.5@20"}))]
    assert times[1]["total_time"] > times[0]["total_time"] + 90


def test_a_margin_that_rests_on_time_or_places_beyond_the_results_is_not_checked(cfast):
    site = project([("A", "B", 30, 1), ("B", "E", 30, 1)], {"A": {"size": 10}})

    def verdict(**options):
        return evacdesk.plan(site, **options)["safety"]["verdict"]

    assert verdict(fire=cfast(A=clear, B=clear)) == "passes"
    short = evacdesk.plan(site, fire=cfast(40, A=clear, B=clear))
    assert short["safety"]["verdict"] == "not checked"
    assert None in [margin["passed"] for margin in short["safety"]["margins"]]
    assert not short["dose"]["is_complete"]
    assert "error" in [finding["severity"] for finding in short["findings"]]
    assert verdict(fire=cfast(A=clear)) == "not checked"
    assert verdict(fire=cfast(A=clear), clear_elsewhere=True) == "passes"
    assert verdict(fire=cfast(600, 60, A=clear, B=smoky_from(120))) == "not checked"


def test_the_room_that_fails_first_leaves_first(cfast):
    site = project([("A", "H", 2, 2), ("B", "H", 9, 2), ("H", "E", 5, 1)], {"A": {"size": 30}, "B": {"size": 30}})
    for options in ({"fire": cfast(A=clear, B=smoky_from(50), H=clear)}, {"aset": {"in B": 50}}):
        starts = {move["group"]: move["start"] for move in evacdesk.plan(site, **options)["moves"]}
        assert starts["in B"] < starts["in A"]


def test_both_plans_go_round_a_place_that_fails_with_the_safety_factor_and_only_then(cfast):
    site = project([("A", "N", 5, 2), ("N", "M", 5, 2), ("M", "E1", 5, 2), ("A", "E2", 90, 2)], {"A": {"size": 20}})
    fire = cfast(A=clear, N=clear, M=smoky_from(90))
    for factor, exit_ in ((1, "E1"), (5, "E2")):
        plan = evacdesk.plan(site, fire=fire, safety_factor=factor, phased=True)
        assert [move["route"][-1] for move in plan["moves"]] == [exit_]
    assert [one["route"][-1] for one in plan["phased"]["routes"]] == ["E2"]


def test_those_who_cannot_be_kept_clear_take_the_least_dose_and_the_others_stay_clear(cfast):
    arcs = [("A", "B", 3, 2), ("B", "P", 3, 2), ("P", "E1", 9, 2), ("B", "M", 9, 2), ("M", "E2", 20, 2)]
    site = project(
        [*arcs, ("C", "D", 2, 2), ("D", "M", 2, 2), ("C", "E3", 70, 2)], {"A": {"size": 9}, "C": {"size": 9}}
    )
    fire = cfast(A=clear, B=clear, C=clear, D=clear, P=smoky_from(0, CO=9000), M=smoky_from(4, CO=100))
    plan = evacdesk.plan(site, fire=fire, phased=True)
    for routes in (plan["moves"], plan["phased"]["routes"]):
        assert {one["group"]: one["route"][-1] for one in routes} in (
            {"in A": exit_, "in C": "E3"} for exit_ in ("E2", "E3")
        )
    assert {one["group"]: one["exposed"] for one in plan["dose"]["groups"]} == {"in A": 9, "in C": 0}
    assert any("Exposed to untenable conditions: 9 people, of in A" in f["message"] for f in plan["findings"])


def test_the_workable_plans_saved_are_saved_in_nineteen_runs_of_twenty():
    groups = {name: {"size": 25} for name in "ABC"}
    site = evacdesk.edit(
        project([*((name, "H", 8, 1) for name in groups), ("H", "E", 10, 1.2)], groups), hazard={"E": 95}
    )
    case = prepare(site, site.scenario())
    plan = workable_plan(case)
    assert plan.stranded == ()
    assert 20 < plan.saved < 75
    schedule = as_workable(case.network, plan)
    runs = random_runs(case.network, schedule, SimulationRun(case.network, schedule), Distribution(), 99, 300)
    assert np.mean([len(run.safe) >= plan.saved for run in runs]) >= 0.95
    assert any("not counted as saved" in f["message"] for f in evacdesk.plan(site, phased=True)["findings"])


def test_staff_and_those_whom_they_fetch_take_doses(cfast):
    bed = {"size": 1, "step_free": True, "assistance": {"staff": 1, "preparation": 80}}
    home = project(
        [("D", "A", 10, 1), ("A", "E", 10, 1)], {"A": bed}, staff=[{"id": "Nurse", "node": "D", "size": 1, "speed": 1}]
    )
    dose = evacdesk.plan(home, fire=cfast(A=lambda _: {"CO": 1000}, D=clear), phased=True)["dose"]
    assert [dose[kind][0]["toxic"] for kind in ("groups", "staff")] == pytest.approx([100 / 1692.8] * 2, rel=0.02)


def test_one_approved_plan_is_checked_against_every_fire_and_the_worst_is_named(cfast, run, tmp_path):
    site = evacdesk.approve(project([("A", "N", 5, 2), ("N", "E1", 30, 2), ("A", "E2", 90, 2)], {"A": {"size": 9}}))
    for name, start in (("Slow", 400), ("Fast", 20)):
        site = evacdesk.edit(site, copy_as=name, fire=cfast(A=clear, N=smoky_from(start)))
    found = evacdesk.design_fires(site)
    assert [(one["scenario"], one["verdict"]) for one in found["fires"]] == [("Fast", "fails"), ("Slow", "passes")]
    evacdesk.save(site, tmp_path / "site.evac")
    ran = run("fire", "site.evac", "--design-fires")
    assert (ran.status, "The worst is Fast" in ran.out) == (3, True)


def test_the_report_on_the_sample_fire_has_its_source_criteria_maps_and_doses(run, tmp_path):
    ran = run("report", SAMPLES["cinema"].path, "--scenario", "Kiosk fire", "--effort", "quick", "-o", "fire.html")
    page = (tmp_path / "fire.html").read_text("utf-8")
    assert ran.status == 0
    for part in (
        "cinema_fire_compartments.csv",
        "Criteria: Standard",
        "ASET less RSET: Ground",
        "Purser",
        "Route ASET",
    ):
        assert part in page
