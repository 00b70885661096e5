"""Changes that cannot make the best plan worse must not make ours much worse."""

import random
from dataclasses import replace

import pytest

from evacdesk.model.network import Arc, Group, Network, Node
from evacdesk.model.plan import PlanOptions
from evacdesk.planning.solve import solve
from evacdesk.planning.validator import find_faults
from tests.planning.test_quickest import tower


def small_network(rng):
    """A few rooms with mixed speeds. In every second one, some places close."""
    closes = rng.random() < 0.5

    def closing():
        return rng.randint(40, 150) if closes and rng.random() < 0.2 else None

    rooms = [f"N{number}" for number in range(rng.randint(3, 6))]
    nodes = [Node(name, "room", capacity=rng.choice((None, None, 1, 3)), closes_at=closing()) for name in rooms]
    nodes += [Node("E0", "exit", capacity=rng.choice((1, 2))), Node("E1", "exit", capacity=2, closes_at=closing())]
    ends = {(rng.choice(rooms[:number]), name) for number, name in enumerate(rooms) if number}
    ends |= {tuple(sorted(rng.sample(rooms, 2))), (rng.choice(rooms), "E0"), (rng.choice(rooms), "E1")}
    arcs = [Arc(a, b, rng.randint(1, 35), rng.choice((0.5, 0.8, 1.3, 3))) for a, b in sorted(ends)]
    groups = [
        Group(f"G{number}", rng.choice(rooms), rng.randint(1, 70), rng.choice((0.5, 0.8, 1.19)))
        for number in range(rng.randint(2, 6))
    ]
    return Network(tuple(nodes), tuple(arcs), tuple(groups))


def renamed_and_reordered(case, rng):
    names = {node.id: f"X{number}" for node, number in zip(case.nodes, rng.sample(range(99), 99), strict=False)}
    nodes = [replace(node, id=names[node.id]) for node in case.nodes]
    arcs = [Arc(names[arc.tail], names[arc.head], arc.length, arc.capacity) for arc in case.arcs]
    groups = [replace(group, id=group.id[::-1], node=names[group.node]) for group in case.groups]
    return Network(*(tuple(rng.sample(part, len(part))) for part in (nodes, arcs, groups)))


def with_another_exit(case, rng):
    way = Arc(rng.choice(case.groups).node, "New", rng.choice((10, 100, 900)), rng.choice((0.3, 1)))
    return replace(case, nodes=(*case.nodes, Node("New", "exit")), arcs=(*case.arcs, way))


def with_a_wider_door(case, rng):
    door = rng.choice(case.arcs)
    return replace(case, arcs=tuple(replace(a, capacity=1.5 * a.capacity) if a is door else a for a in case.arcs))


@pytest.mark.parametrize("seed", range(12))
def test_renaming_another_exit_or_a_wider_door_costs_at_most_5_percent(seed):
    rng = random.Random(seed)
    before = solve(case := small_network(rng))
    for change in (renamed_and_reordered, with_another_exit, with_a_wider_door):
        after = solve(change(case, rng))
        saves_more = after.plan.stranded_people < before.plan.stranded_people
        assert saves_more or after.total_time <= 1.05 * before.total_time, change.__name__


def test_a_far_exit_is_not_taken_by_those_who_can_leave_in_time_by_a_near_one():
    nodes = (Node("A", "room", closes_at=120), Node("B", "room"), Node("E", "exit"), Node("Far", "exit"))
    arcs = (Arc("B", "A", 25, 2), Arc("A", "E", 70, 1.3), Arc("A", "Far", 900, 0.3))
    groups = (Group("slow", "B", 6, 0.5), Group("near", "A", 30, 0.8), Group("many", "B", 70, 1.19))
    result = solve(Network(nodes, arcs, groups))
    assert ({move.exit for move in result.plan.moves}, result.outside) == ({"E"}, 106)


def test_a_search_from_an_earlier_plan_keeps_what_still_holds():
    case = tower()
    earlier = solve(case)
    assert (
        solve(case, options=PlanOptions(effort="quick"), earlier=earlier.plan).total_time <= earlier.total_time + 1e-3
    )
    without_west = replace(case, nodes=tuple(replace(node, closed=node.id == "W") for node in case.nodes))
    after = solve(without_west, earlier=earlier.plan)
    assert (find_faults(without_west, after.plan), after.outside) == ([], case.people)
    assert after.gap < 0.03
