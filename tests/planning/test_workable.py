import random
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evacdesk.model.deadlines import Deadlines
from evacdesk.model.network import Arc, Group, Network, Node
from evacdesk.model.workable import WorkableSettings
from evacdesk.planning.problem import Problem
from evacdesk.planning.solve import solve
from evacdesk.planning.workable.planner import WorkableBrief, plan_workable
from evacdesk.simulation import releases
from evacdesk.simulation.run import SimulationRun
from evacdesk.support.errors import InputError
from reference_cases.buildings import network
from tests.planning.strategies import networks, with_special_groups
from tests.planning.test_quickest import QUICK, tower
from tests.simulation.test_engine import random_grid

HALL = network([("Hall", "A", 10, 9), ("Hall", "B", 40, 9)], {"Hall": 300}, {"A": 1, "B": 1})


def workable(case, longest_wait=None, first_zones=(), deadlines=None, **settings):
    brief = WorkableBrief(WorkableSettings(**settings), longest_wait, first_zones, Deadlines(deadlines or {}))
    return plan_workable(case, brief)


def signal_of(plan):
    return {zone: phase.release for phase in plan.phases for zone in phase.zones}


def test_storeys_go_in_bands_and_queue_far_less_than_all_at_once():
    case = tower()
    plan = workable(case)
    assert 2 <= len(plan.phases) <= 4
    in_order = [signal_of(plan)[floor] for floor in "01234567"]
    assert sum(a != b for a, b in pairwise(in_order)) <= 4
    assert all(b.release - a.release >= 30 for a, b in pairwise(plan.phases))
    assert plan.longest_wait < 0.8 * plan.longest_wait_at_once
    assert plan.total_time < 1.25 * Problem(case).bound.time
    for one in plan.instructions:
        assert case.node_by_id[one.route[0]].floor in plan.phases[one.phase].zones


def test_more_time_buys_less_queueing_and_choosing_a_point_gives_it():
    curve = workable(tower()).trade_offs
    assert curve[-1].mean_queueing < curve[0].mean_queueing
    assert workable(tower(), time_allowance=0.2).trade_offs == curve


def test_the_fire_s_storeys_go_first_and_then_the_user_s_order():
    signals = signal_of(workable(tower(), first_zones=("5", "6"), signal_order=("7", "2", "0"), time_allowance=0.5))
    assert signals["5"] == signals["6"] == 0 < max(signals.values())
    assert signals["7"] <= signals["2"] <= signals["0"] <= min(signals[floor] for floor in "134")
    with pytest.raises(InputError, match="names Roof, which is no storey"):
        workable(tower(2), signal_order=("Roof",))


def test_with_no_queues_it_is_everyone_at_once():
    case = network([("A", "E", 5), ("B", "E", 9)], {"A": 5, "B": 5}, {"E": 2})
    case = replace(case, groups=tuple(replace(group, alarm_zone=group.id) for group in case.groups))
    assert [(phase.release, sorted(phase.zones)) for phase in workable(case).phases] == [(0, ["A", "B"])]


def test_a_limit_on_queueing_is_kept_or_said_not_to_be():
    case = network([("A", "H", 5, 0.7), ("B", "H", 9, 0.7), ("H", "E", 5)], {"A": 70, "B": 70}, {"E": 1})
    case = replace(case, groups=tuple(replace(group, alarm_zone=group.id) for group in case.groups))
    assert workable(case, longest_wait=15).longest_wait <= 15 < workable(case, most_signals=1).longest_wait
    assert "cannot be kept" in workable(case, longest_wait=5, most_signals=1).notes[0]


def test_a_marshal_divides_a_hall_unless_posts_or_the_detour_are_ruled_out():
    plan = workable(HALL)
    assert [post.node for post in plan.posts] == ["Hall"]
    assert plan.total_time == pytest.approx(175, abs=12)
    assert "by at most 30 m. That saves" in plan.notes[0]
    for limited in (workable(HALL, most_posts=0), workable(HALL, longest_detour=20)):
        assert ([one.exit for one in limited.instructions], limited.posts) == (["A"], ())


def test_nobody_passes_an_open_exit_for_a_trivial_gain():
    def passing(side_exit):
        arcs = [("R", "J", 20, 9), ("S", "J", 20, 9), ("J", "Side", 2, 9), ("J", "K", 15, 9), ("K", "Main", 10, 9)]
        case = network(arcs, {"R": 20, "S": 20}, {"Side": side_exit, "Main": 3})
        return workable(case), solve(case, options=QUICK).plan

    plan, timetable = passing(1.8)
    assert {one.exit for one in (*plan.instructions, *timetable.moves)} == {"Side"}
    plan, timetable = passing(0.2)
    assert "Main" in {one.exit for one in plan.instructions}
    assert all("open exit" in one.notes[-1] for one in (plan, timetable))


def test_people_may_queue_in_a_safe_corridor_to_escape_a_room_that_closes():
    nodes = (Node("Room", closes_at=20), Node("Corridor"), Node("E", "exit", capacity=0.5))
    case = Network(nodes, (Arc("Room", "Corridor", 2, 3), Arc("Corridor", "E", 20, 3)), (Group("g", "Room", 50, 1.2),))
    assert workable(case).stranded_people == 0 < solve(case, options=QUICK).plan.stranded_people


@pytest.mark.parametrize("seed", range(1, 13, 2))
def test_it_never_leaves_more_behind_than_people_who_take_the_nearest_exit(seed):
    case = random_grid(seed)
    plan = workable(case)
    assert plan.stranded_people <= SimulationRun(case, releases.unmanaged(case)).ending()[1]
    assert sum(move.people for move in plan.moves) + plan.stranded_people == case.people


@settings(max_examples=40)
@given(networks(), st.integers(0, 10**6), st.integers(1, 5))
def test_on_any_network_everyone_is_accounted_for_and_every_fork_is_a_post(case, seed, most):
    case = with_special_groups(case, random.Random(seed))
    plan = workable(case, most_signals=most, most_posts=2)
    onward = defaultdict(set)
    for one in plan.instructions:
        assert one.route[0] == case.group_by_id[one.group].node
        for tail, head in pairwise(one.route):
            assert (tail, head) in case.passages_for(case.group_by_id[one.group].mobility)
            onward[tail].add(head)
    assert len(plan.phases) <= most
    assert sum(move.people for move in plan.moves) + plan.stranded_people == case.people
    assert {post.node for post in plan.posts} == {node for node, heads in onward.items() if len(heads) > 1}
    assert sum(post.needs_marshal for post in plan.posts) <= 2
