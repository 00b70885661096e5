"""The stepped heuristics, their classes, and their validator."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from evacdesk.model.network import Arc, Group, Network, Node
from evacdesk.model.plan import Plan, PlanOptions, SteppedMove
from evacdesk.model.stepping import Stepping, class_weights
from evacdesk.planning.flow_graph import FlowGraph
from evacdesk.planning.solve import solve
from evacdesk.planning.stepped.mcte import class_by_class
from evacdesk.planning.stepped.step_graph import StepGraph
from evacdesk.planning.stepped.validator import find_stepped_faults
from evacdesk.support.errors import InputError
from reference_cases import oh_buildings
from tests.planning.published import ccrp_example
from tests.planning.strategies import networks, with_limits, with_special_groups

STEPPED = ["ccrp", "mcte", "single-class-exact", "mcte-exact"]


def corridor(people, length=5, capacity=6):
    return Network((Node("A"), Node("E", "exit")), (Arc("A", "E", length, capacity),), (Group("g", "A", people, 1),))


@pytest.mark.parametrize("planner", ["ccrp", "single-class-exact"])
def test_the_ccrp_example_takes_16_steps(planner):
    assert solve(ccrp_example(), planner).total_time == 16


def test_the_relations_give_their_weights():
    assert class_weights("paper") == class_weights("1, 2, 4") == (1, 2, 4)
    assert class_weights("paper", 2) == (1, 2)
    # At the peak flow, SFPE's speed is 0.70 m/s against a free 1.19, and Fruin's half of the free one.
    assert class_weights("sfpe") == pytest.approx((1, 1.078, 1.7), abs=1e-3)
    assert class_weights("Fruin") == pytest.approx((1.101, 1.268, 2), abs=1e-3)


@pytest.mark.parametrize(
    "settings",
    [{"weights": text} for text in ("", "2,1", "0.5", "1,nan", "1,inf", "slow")]
    + [{"weights": "1,2", "classes": 3}, {"classes": 0}, {"only_class": 4}, {"time_step": 0}, {"horizon": -1}],
)
def test_unusable_settings_are_refused(settings):
    with pytest.raises(InputError):
        PlanOptions(**settings)


@pytest.mark.parametrize(("people", "classes"), [(20, {1}), (22, {1, 2}), (120, {1, 2}), (122, {1, 2, 3})])
def test_the_effective_class_changes_at_the_papers_thresholds(people, classes):
    """With λ = 5 and μ = 2, they are 2λμ and 12λμ."""
    graph = StepGraph(FlowGraph(corridor(people)), 1.0, class_weights("paper", None), 3600)
    assert {one.legs[0].level + 1 for one in class_by_class(graph)} == classes


@pytest.mark.parametrize("people", [100, 400])
def test_mcte_is_no_slower_than_the_best_single_class(people):
    case = oh_buildings.occupied(oh_buildings.artificial(), people, 2)
    model = PlanOptions(weights="paper", classes=2)
    single = [solve(case, "single-class-exact", replace(model, only_class=k)).total_time for k in (1, 2)]
    assert solve(case, "mcte", model).total_time <= min(single)


@pytest.mark.parametrize("planner", ["ccrp", "single-class-exact"])
def test_a_capacity_below_one_person_a_step_passes_its_share(planner):
    assert solve(corridor(79, capacity=0.79), planner).total_time == 99 + 5


def test_a_slow_exit_behind_a_slow_arc_is_not_missed_for_ever():
    """The arc opens at odd steps and takes five, and the exit too opens at odd steps."""
    network = replace(corridor(3, capacity=0.5), nodes=(Node("A"), Node("E", "exit", capacity=0.5)))
    plan = solve(network, "ccrp").plan
    assert [(move.arrivals[-1], move.times[-1]) for move in plan.moves] == [(6, 7), (8, 9), (10, 11)]


@pytest.mark.parametrize(("holds", "out"), [(None, 7), (3, 7), (0, 4)])
@pytest.mark.parametrize("planner", ["ccrp", "single-class-exact"])
def test_people_flee_a_closing_room_and_queue_on_the_way_as_far_as_there_is_room(planner, holds, out):
    nodes = (Node("A", closes_at=4), Node("B", holds=holds), Node("E", "exit"))
    network = Network(nodes, (Arc("A", "B", 1, 5), Arc("B", "E", 1, 1)), (Group("g", "A", 7, 1),))
    result = solve(network, planner)
    assert (result.outside, result.plan.stranded_people) == (out, 7 - out)
    assert sum(one.move.people * one.queueing for one in result.metrics.journeys) == (6 if out == 7 else 0)


@pytest.mark.parametrize("planner", STEPPED)
def test_whoever_is_not_out_at_the_horizons_limit_is_listed(planner):
    result = solve(corridor(100, capacity=3), planner, PlanOptions(horizon=10, weights="1"))
    [left] = result.plan.stranded
    assert (result.outside, left.people) == (18, 82)
    assert "horizon of 10 s" in left.reason


def test_the_horizon_is_extended_as_far_as_is_needed():
    assert solve(corridor(3000, capacity=1), "mcte", PlanOptions(weights="1")).total_time == 3004


def test_isolated_places_are_listed_with_their_people():
    nodes = (*corridor(1).nodes, Node("cellar"), Node("stairs"), Node("door", closed=True))
    arcs = (*corridor(1).arcs, Arc("cellar", "stairs", 1, 1), Arc("stairs", "door", 1, 1), Arc("door", "A", 1, 1))
    document = solve(Network(nodes, arcs, (Group("g", "A", 2, 1), Group("h", "cellar", 9, 1))), "mcte").as_dict()
    assert document["stepped"]["isolated"] == [{"node": "cellar", "people": 9}, {"node": "stairs", "people": 0}]
    assert [entry["people"] for entry in document["stranded"]] == [9]


@given(networks(), st.randoms(use_true_random=False), st.sampled_from(["ccrp", "mcte"]), st.sampled_from([0.5, 1, 7]))
def test_any_network_gets_a_valid_plan_that_strands_nobody_without_cause(network, rng, planner, step):
    network = with_limits(with_special_groups(network, rng), rng)
    result = solve(network, planner, PlanOptions(time_step=step, weights=rng.choice(["sfpe", "paper"])))
    assert result.outside + result.in_refuges + result.plan.stranded_people == network.people
    if not network.closes_later and all(n.holds != 0 and n.kind != "refuge" for n in network.nodes):
        assert result.plan.stranded == solve(network, "nearest").plan.stranded


class TestValidator:
    """A and B are joined by an arc of 2 steps that carries 2 a step in class 1, and 4 in class 2, which takes 6."""

    network = Network(
        (Node("A"), Node("B", holds=2, capacity=3), Node("E", "exit"), Node("W", "exit")),
        (Arc("A", "B", 2, 4), Arc("B", "E", 1, 20), Arc("A", "W", 1, 20)),
        (Group("a", "A", 4, 1), Group("b", "B", 1, 1)),
    )

    def faults(self, *moves, b=("BE", (0, 1), (1,), (1,))):
        rows = [("a", *move) for move in moves] + [("b", 1, *b)]
        made = [SteppedMove(g, n, tuple(route), times[0], n, times, *rest) for g, n, route, times, *rest in rows]
        plan = Plan(tuple(made), (), max(move.times[-1] for move in made), stepping=Stepping(1, (1, 3), 99))
        return " ".join(find_stepped_faults(self.network, plan))

    @staticmethod
    def east(people, start, level=1, waits=0):
        arrives = start + (2, 6)[level - 1]
        return people, "ABE", (start, arrives + waits, arrives + waits + 1), (arrives, arrives + waits + 1), (level, 1)

    def test_a_sound_plan_passes(self):
        assert not self.faults(self.east(2, 0), self.east(2, 1, level=2, waits=2))

    @pytest.mark.parametrize(
        ("moves", "fault"),
        [
            ([(3, 0), (1, 5)], "3 people enter in class 1 at step 0, where 2 fit"),
            ([(4, 0, 2)], "node B: 4 people pass at step 6, where 3 fit"),
            ([(1, 0), (3, 0, 2)], "two classes"),
            ([(2, 0, 2), (2, 3)], "overtake"),
            ([(2, 0, 1, 5), (2, 1, 1, 5)], "4 people wait where 2 fit"),
            ([(2, 0), (1, 1)], "accounts for 3 of its 4"),
            ([(2, 0), (2, 1.5)], "between steps"),
        ],
    )
    def test_each_rule_is_enforced(self, moves, fault):
        assert fault in self.faults(*(self.east(*move) for move in moves))

    def test_a_walk_that_is_too_quick_and_a_head_on_meeting_are_found(self):
        assert "does not take 6 steps" in self.faults((4, "ABE", (0, 2, 3), (2, 3), (2, 1)))
        moves = (self.east(2, 0), self.east(2, 1))
        assert "head-on" in self.faults(*moves, b=("BAW", (2, 4, 5), (4, 5), (1, 1)))
        assert not self.faults(*moves, b=("BAW", (3, 5, 6), (5, 6), (1, 1)))
