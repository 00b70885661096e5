"""Where each simulated person is, from before the alarm until they are out. Doses are summed over these stays."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from evacdesk.model.aided_plan import AidedPlan, Walk
from evacdesk.model.deadlines import DoseTable
from evacdesk.model.network import Network
from evacdesk.model.network_arrays import Floats, Indices
from evacdesk.simulation.simulator import Played
from evacdesk.support.compiling import Records

Visit = tuple[int, float, float]


@dataclass(frozen=True)
class Stays:
    """A place is a way's number, or a node's counted on from the last way. Infinite times are before and after all."""

    people: Indices
    places: Indices
    starts: Floats
    ends: Floats

    def doses(self, table: DoseTable, rows: Indices, count: int) -> dict[str, Floats]:
        """Sum each of `count` people's doses. Whoever stays inside takes theirs until the results end."""
        ends = np.where(np.isfinite(self.ends), self.ends, table.times[-1])
        return {
            kind: np.bincount(self.people, table.between(kind, rows[self.places], self.starts, ends), count).astype(
                float
            )
            for kind in table.doses
        }


def dose_rows(table: DoseTable, network: Network) -> Indices:
    """Return each place's row in the table."""
    names = [arc.id for arc in network.passages.values()] + network.arrays.node_ids
    return np.array([table.rows.get(name, 0) for name in names], np.intp)


def walkers_stays(played: Played, legs: Records, start_nodes: Indices) -> Stays:
    """`legs` are all of the run's, in any order."""
    people = played.people
    everyone = np.arange(len(people))
    first_node = len(played.ways)
    last_nodes = np.where(people["trapped_at"] >= 0, people["trapped_at"], played.ways["head"][people["last_way"]])
    inside = np.flatnonzero(~played.nodes["is_exit"][last_nodes])
    # Each stay lasts until the next begins, so that the time in being turned back is not lost.
    owners = np.concatenate([everyone, legs["person"], inside])
    places = np.concatenate([first_node + start_nodes[people["release"]], legs["way"], first_node + last_nodes[inside]])
    stopped = np.where(np.isfinite(people["set_off"]), people["set_off"], people["start"])
    np.maximum.at(stopped, legs["person"], legs["leaves"])
    starts = np.concatenate([np.full(len(people), -np.inf), legs["enters"], stopped[inside]])
    order = np.lexsort((starts, owners))
    owners, places, starts = owners[order], places[order], starts[order]
    stopped[inside] = np.inf
    goes_on = np.append(owners[1:] == owners[:-1], False)[: len(owners)]
    return Stays(owners, places, starts, np.where(goes_on, np.roll(starts, -1), stopped[owners]))


def stays_of(visits: Sequence[Iterable[Visit]]) -> Stays:
    rows = np.reshape([(person, *visit) for person, own in enumerate(visits) for visit in own], (-1, 4))
    return Stays(rows[:, 0].astype(np.intp), rows[:, 1].astype(np.intp), rows[:, 2], rows[:, 3])


def staying(network: Network, node: str, start: float = -math.inf, end: float = math.inf) -> Visit:
    return len(network.passages) + network.arrays.node_number[node], start, end


def aided_visits(network: Network, plan: AidedPlan, lift_delay: float) -> Iterator[tuple[str, int, list[Visit]]]:
    """Yield the group, the size and the visits of each party that staff or lifts see to. A lift's car is clear."""
    for name, people in plan.staying:
        yield name, people, [staying(network, network.group_by_id[name].node)]
    for trip in plan.assisted:
        visits = _in_turn(network, [trip.walk])
        is_inside = network.node_by_id[trip.walk.route[-1]].kind != "exit"
        yield trip.group, 1, visits + [staying(network, trip.walk.route[-1], trip.safe)] * is_inside
    for stop, one in plan.boardings():
        visits = [*_in_turn(network, [one.to_landing]), staying(network, stop.node, one.to_landing.end, stop.depart)]
        visits += _along(network, one.onward)
        yield one.group, one.people, [(place, start + lift_delay, end + lift_delay) for place, start, end in visits]


def staff_visits(network: Network, plan: AidedPlan) -> dict[str, list[Visit]]:
    walks: dict[str, list[Walk]] = defaultdict(list)
    for trip in (*plan.assisted, *plan.onward):
        for name, approach in zip(trip.staff, trip.approaches, strict=True):
            walks[name] += [approach, trip.walk]
    return {name: _in_turn(network, sorted(own, key=lambda walk: walk.times)) for name, own in walks.items()}


def _in_turn(network: Network, walks: list[Walk]) -> list[Visit]:
    visits = []
    since = -math.inf
    for walk in walks:
        visits += [staying(network, walk.route[0], since, walk.times[0] + walk.span), *_along(network, walk)]
        since = walk.end
    return visits


def _along(network: Network, walk: Walk) -> list[Visit]:
    """These are the times of the walk's last person."""
    numbers = network.arrays.way_number
    legs = zip(pairwise(walk.route), pairwise(walk.times), strict=True)
    return [(numbers.get(way, numbers.get(way[::-1], 0)), a + walk.span, b + walk.span) for way, (a, b) in legs]
