"""Set a network up for the compiled engine once, and play any number of crowds through it."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from weakref import WeakKeyDictionary

import numpy as np

from evacdesk.model.mobility import STEP_FREE
from evacdesk.model.network import Network
from evacdesk.model.network_arrays import Floats, Indices, NetworkArrays
from evacdesk.simulation import hydraulics
from evacdesk.simulation.releases import Release
from evacdesk.simulation.state import EVENT, LEG, LINE, NODE, PERSON, SMOKE, STATUS, STEP, WAY, blank
from evacdesk.support.compiling import Records

EXITS_KNOWN = 3  # from each node, by people who avoid queues
ROOM_FOR_DETOURS = 50_000  # steps; a run that needs more is repeated with more


@dataclass(frozen=True)
class Crowd:
    """People with their routes, before they are given their times."""

    people: Records
    steps: Records
    start_nodes: Indices
    """For each release."""

    @property
    def releases(self) -> Indices:
        """For each person, the number of their release."""
        return np.asarray(self.people["release"], np.intp)


@dataclass(frozen=True)
class Played:
    """The engine's records after a run. People are in the order of their release."""

    ways: Records
    nodes: Records
    people: Records
    legs: Records
    leg_count: int
    diverted: int
    """How often someone found their way shut."""

    @cached_property
    def safe(self) -> Records:
        trapped = self.people["trapped_at"] >= 0
        return self.people[~trapped] if trapped.any() else self.people

    @property
    def trapped(self) -> int:
        return len(self.people) - len(self.safe)

    @property
    def total_time(self) -> float:
        return float(self.people["end"].max(initial=0.0))


class Simulator:
    """Get one from `simulator_of`."""

    def __init__(self, network: Network) -> None:
        from evacdesk.simulation import engine

        arrays = network.arrays
        own = np.arange(len(arrays.ways))
        first_in, next_in = _linked(arrays.heads, len(network.nodes))
        first_out, next_out = _linked(arrays.tails, len(network.nodes))
        is_doorway = np.array([node.kind in ("door", "exit") for node in network.nodes], bool)
        self._slowing = hydraulics.slowing(network.crowding)
        self._smoke, first_smoke = _smoke_changes(network)
        self._ways = blank(
            WAY,
            len(own),
            equivalent_length=arrays.equivalent_lengths,
            gap=1 / arrays.capacities,
            room=[hydraulics.storage(arc, network.crowding) for arc in network.passages.values()],
            closes=arrays.closing_times,
            spacing=engine.SPARSE,
            next_smoke=[first_smoke.get(arc.id, -1) for arc in network.passages.values()],
            tail=arrays.tails,
            head=arrays.heads,
            pair=np.where(arrays.opposites < 0, own, np.minimum(own, arrays.opposites)),
            next_in=next_in,
            next_out=next_out,
            is_private=(first_in[arrays.tails] < 0) & is_doorway[arrays.heads],
            has_steps=~arrays.allowed(STEP_FREE),
            leaves_storey=[hydraulics.leaves_storey(network, way) for way in arrays.ways],
        )
        self._nodes = blank(
            NODE,
            len(network.nodes),
            gap=1 / arrays.node_capacities,
            closes=arrays.node_closing_times,
            next_smoke=[first_smoke.get(name, -1) for name in arrays.node_ids],
            first_in=first_in,
            first_out=first_out,
            is_exit=[node.kind == "exit" for node in network.nodes],
        )
        closings = np.unique(np.append(arrays.closing_times, arrays.node_closing_times))
        self._closings = closings[np.isfinite(closings)]

    def in_clumps(self, size: float) -> "Simulator":
        """Make a quicker and rougher simulator, in which each person stands for `size` people."""
        other = copy.copy(self)
        other._ways = self._ways.copy()
        other._ways["gap"] *= size
        other._ways["room"] = hydraulics.LEAST_ROOM + (self._ways["room"] - hydraulics.LEAST_ROOM) / size
        other._nodes = self._nodes.copy()
        other._nodes["gap"] *= size
        return other

    def crowd(
        self, releases: Sequence[Release], routes: Sequence[Sequence[int]], sizes: Indices | None = None
    ) -> Crowd:
        """Make the people of some releases, whose `routes` are given as ways. `sizes` replaces their head counts."""
        from evacdesk.simulation import engine

        sizes = np.array([release.people for release in releases], np.intp) if sizes is None else sizes
        lengths = np.array([len(route) for route in routes], np.intp)
        ends = np.cumsum(lengths)
        walked = np.fromiter(chain.from_iterable(routes), np.intp)
        following = np.arange(1, len(walked) + 1)
        following[ends - 1] = -1
        so_far = np.append(0.0, np.cumsum(self._ways["equivalent_length"][walked]))
        steps = blank(
            STEP, len(walked), way=walked, next=following, remaining=so_far[ends].repeat(lengths) - so_far[:-1]
        )
        first_ways = walked[ends - lengths]
        numbers = np.arange(len(releases))
        kinds = blank(
            PERSON,
            len(releases),
            start=[release.start for release in releases],
            speed=[release.group.speed for release in releases],
            release=numbers,
            line=2 * len(self._ways) + numbers,
            onward=first_ways,
            step=following[ends - lengths],
            avoids_steps=[not release.group.mobility.takes_steps for release in releases],
            turns_left=[engine.MOST_TURNS * release.avoids_queues for release in releases],
            choices=EXITS_KNOWN,
        )
        for avoids_steps in np.unique(kinds["avoids_steps"][kinds["turns_left"] > 0]).tolist():
            known = blank(STEP, EXITS_KNOWN * len(self._nodes))
            engine.find_exits(self._ways, self._nodes, known, avoids_steps, -1.0, len(steps))
            kinds["first_choice"][kinds["avoids_steps"] == avoids_steps] = len(steps)
            steps = np.concatenate([steps, known], dtype=STEP)
        people = kinds.repeat(sizes)
        turns = np.arange(len(people)) - (np.cumsum(sizes) - sizes).repeat(sizes)
        people["start"] += turns * np.array([release.gap for release in releases], float).repeat(sizes)
        return Crowd(people, steps, self._ways["tail"][first_ways].astype(np.intp))

    def play(self, crowd: Crowd, starts: Floats | None = None, paces: Floats | None = None, legs: int = 0) -> Played:
        """Run the engine. `starts` and `paces`, which scale speeds, are by person. So many `legs` are recorded."""
        from evacdesk.simulation import engine

        starts = crowd.people["start"] if starts is None else starts
        order = np.argsort(starts, kind="stable")
        # A line for those who come by each way, for those who choose it at the start, for each release, and where
        # places close, for each person who may be turned back.
        line_nodes = [self._ways["head"], self._ways["tail"], crowd.start_nodes]
        line_nodes.append(np.zeros(len(order) if len(self._closings) else 0, np.intp))
        spare = ROOM_FOR_DETOURS if len(self._closings) else 0
        while True:
            people = crowd.people.take(order)
            people["start"] = starts[order]
            if paces is not None:
                people["speed"] *= paces[order]
            lines = blank(LINE, sum(map(len, line_nodes)), node=np.concatenate(line_nodes))
            lines["way"][: len(self._ways)] = np.arange(len(self._ways))
            steps = np.concatenate([crowd.steps, blank(STEP, spare)], dtype=STEP) if spare else crowd.steps
            state = blank(STATUS, 1, step_count=len(crowd.steps))
            ways = self._ways.copy()
            nodes = self._nodes.copy()
            log = np.empty(legs, LEG)
            events = np.empty(len(people) + 1, EVENT)
            known = np.empty((2, len(nodes) if spare else 0), STEP)
            engine.run(
                state, ways, nodes, lines, people, steps, events, log, known, self._smoke, self._slowing, self._closings
            )
            if not state["has_overflowed"][0]:
                return Played(ways, nodes, people, log, int(state["leg_count"][0]), int(state["diverted"][0]))
            spare *= 8


_SIMULATORS: WeakKeyDictionary[NetworkArrays, Simulator] = WeakKeyDictionary()


def simulator_of(network: Network) -> Simulator:
    network = network.without_allowance
    if network.arrays not in _SIMULATORS:
        _SIMULATORS[network.arrays] = Simulator(network)
    return _SIMULATORS[network.arrays]


def _smoke_changes(network: Network) -> tuple[Records, dict[str, int]]:
    """Return every change of pace, and the first of each arc and node that has any."""
    slowings = network.smoke.values()
    counts = np.array([len(one.times) for one in slowings], np.intp)
    ends = np.cumsum(counts)
    following = np.arange(1, counts.sum() + 1)
    following[ends - 1] = -1
    times = [time for one in slowings for time in one.times]
    changes = blank(SMOKE, len(times), time=times, pace=[p for one in slowings for p in one.paces], next=following)
    return changes, dict(zip(network.smoke, (ends - counts).tolist(), strict=True))


def _linked(ends: Indices, node_count: int) -> tuple[Indices, Indices]:
    """Chain the ways that share an end. Return each node's first way, and each way's next."""
    first = [-1] * node_count
    following = [-1] * len(ends)
    for way, node in reversed(list(enumerate(ends.tolist()))):
        following[way] = first[node]
        first[node] = way
    return np.array(first, np.intp), np.array(following, np.intp)
