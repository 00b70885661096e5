"""Run one simulation, and sum up what happened in it."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

import numpy as np

from evacdesk.model.network import Network, Way
from evacdesk.model.network_arrays import Floats, Indices
from evacdesk.model.plan import Move, Plan, SimulatedMove, Stranded
from evacdesk.results.itineraries import Itinerary, as_move, gathered
from evacdesk.results.simulation import Clearance, Queue, Simulation
from evacdesk.results.timeline import Timeline, aided_moves, timeline_of
from evacdesk.simulation.hydraulics import floor_area
from evacdesk.simulation.releases import TRAPPED, ReleaseSchedule
from evacdesk.simulation.simulator import simulator_of
from evacdesk.support import limits
from evacdesk.support.compiling import Records
from evacdesk.support.gc_pause import collection_paused

Place = TypeVar("Place")

LEAST_AREA = 4.0  # m², over which a density is taken, or one person on a short arc would be a crush
SHOWN_RATE = 1.0  # persons/s: in the animation, a person is a bar as long as a second's walk


class SimulationRun:
    def __init__(self, network: Network, schedule: ReleaseSchedule) -> None:
        limits.SIMULATED_PEOPLE.check(network.people, "the simulation would have")
        self._network = network = network.without_allowance
        self.releases = schedule.releases
        self._aided = schedule.aided
        self._simulator = simulator_of(network)
        routes = [network.arrays.along(release.route) for release in schedule.releases]
        self.crowd = self._simulator.crowd(schedule.releases, routes)
        self.played = self._simulator.play(self.crowd)
        caught = self.played.people[self.played.people["trapped_at"] >= 0]
        self.trapped_at = Counter(network.arrays.node_ids[node] for node in caught["trapped_at"].tolist())
        trapped = Counter(schedule.releases[number].group.id for number in caught["release"].tolist())
        self.stranded = (*schedule.stranded, *(Stranded(name, people, TRAPPED) for name, people in trapped.items()))

    @property
    def meets_a_closure(self) -> bool:
        return self.played.diverted > 0

    def ending(self) -> tuple[float, int]:
        """Return the total time and the people left behind."""
        return self.total_time, sum(entry.people for entry in self.stranded)

    @property
    def total_time(self) -> float:
        return max(self.played.total_time, self._aided.total_time if self._aided else 0.0)

    @cached_property
    def legs(self) -> Records:
        """Every leg of everyone who gets to safety, person after person."""
        legs = self.all_legs
        return legs[self.played.people["trapped_at"][legs["person"]] < 0] if self.played.trapped else legs

    @cached_property
    def all_legs(self) -> Records:
        """Those of the trapped too. The run is repeated to record them, since most uses need none."""
        legs = self._simulator.play(self.crowd, legs=self.played.leg_count).legs
        legs = legs[np.argsort(legs["person"], kind="stable")]
        goes_on = legs["person"][:-1] == legs["person"][1:]
        legs["leaves"][:-1][goes_on] = legs["enters"][1:][goes_on]  # which differ for someone who was turned back
        return legs

    @collection_paused()
    def itineraries(self, people: Indices | None = None) -> list[Itinerary]:
        """List the itineraries of these people, whose numbers rise, or of everyone."""
        numbers = np.arange(len(self.played.people)) if people is None else people
        legs = self.all_legs if people is None else self.all_legs[np.isin(self.all_legs["person"], people)]
        firsts = np.searchsorted(legs["person"], numbers)
        heads = [self._network.arrays.ways[way][1] for way in legs["way"].tolist()]
        enters, arrives, leaves = (legs[name].tolist() for name in ("enters", "arrives", "leaves"))
        found = []
        spans = pairwise([*firsts.tolist(), len(legs)])
        rows = self.played.people[["set_off", "release", "trapped_at"]][numbers].tolist()
        for (set_off, number, trapped_at), (first, end) in zip(rows, spans, strict=True):
            release = self.releases[number]
            route = (release.route[0], *heads[first:end])
            times = (enters[first] if first < end else set_off, *leaves[first:end])
            found.append(
                Itinerary(release.group.id, release.start, route, times, tuple(arrives[first:end]), trapped_at < 0)
            )
        return found

    def moves(self) -> tuple[SimulatedMove, ...]:
        """Make one move of all in a release who take the same route."""
        if self.meets_a_closure or any(release.avoids_queues for release in self.releases):
            return gathered(self.itineraries())
        people = self.played.people
        order = np.lexsort((people["end"], people["release"]))
        _, firsts, counts = np.unique(people["release"][order], return_index=True, return_counts=True)
        leaders = order[firsts]
        lasts = people["end"][order[firsts + counts - 1]]
        by_number = np.argsort(leaders)
        rows = zip(
            self.itineraries(leaders[by_number]), counts[by_number].tolist(), lasts[by_number].tolist(), strict=True
        )
        return tuple(as_move(*row) for row in rows)

    @collection_paused()
    def timeline(self) -> Timeline:
        """Make a move of each person who gets to safety."""
        legs = self.legs
        moves = [Move(one.group, 1, one.route, one.times[0], SHOWN_RATE) for one in self.itineraries() if one.is_safe]
        own = Timeline(
            tuple(moves),
            self.stranded,
            self.played.total_time,
            ways=legs["way"].astype(np.intp),
            enters=legs["enters"].copy(),
            arrives=legs["arrives"].copy(),
            leaves=legs["leaves"].copy(),
            first_out=self.played.safe["end"] - 1 / SHOWN_RATE,
        )
        if self._aided is None:
            return own
        more = timeline_of(self._network, Plan((), (), self.total_time, aided=self._aided))
        names = ("ways", "enters", "arrives", "leaves", "first_out")
        joined = (np.concatenate([getattr(own, name), getattr(more, name)]) for name in names)
        return Timeline(own.moves + more.moves, own.stranded, self.total_time, *joined)

    @collection_paused()
    def outcome(self) -> Simulation:
        from evacdesk.simulation.engine import A_QUEUE

        network = self._network
        arrays = network.arrays
        safe = self.played.safe
        releases = [self.releases[number] for number in safe["release"].tolist()]
        ends = [arrays.node_ids[node] for node in arrays.heads[safe["last_way"]].tolist()]
        users = {(end, release.group.id) for end, release in zip(ends, releases, strict=True)}
        storeys = _clearances([network.node_by_id[release.route[0]].floor for release in releases], safe["off_storey"])
        used = np.flatnonzero(self.played.ways["passed"])
        ways: dict[Way, Clearance] = {}
        densities = {}
        rows = self.played.ways[["last_out", "most_present", "passed"]][used].tolist()
        for number, (last_out, most, passed) in zip(used.tolist(), rows, strict=True):
            way = arrays.ways[number]
            ways[way] = Clearance(passed, last_out)
            densities[way] = max(1, most) / max(LEAST_AREA, floor_area(network.passages[way], network.crowding))
        nodes = self.played.nodes[["person_seconds", "queue_seconds", "longest_queue"]].tolist()
        queues = [
            Queue(name, longest, duration, person_seconds)
            for name, (person_seconds, duration, longest) in zip(arrays.node_ids, nodes, strict=True)
            if longest >= A_QUEUE
        ]
        ready = np.array([release.group.ready for release in releases], float)
        times = safe["end"].tolist()
        for move in aided_moves(self._aided) if self._aided else ():
            ends += [move.exit] * move.people
            times += [move.timing(network).first_out + move.span] * move.people
            users.add((move.exit, move.group))
        for floor, people, time in self._aided_storeys():
            before = storeys.get(floor, Clearance(0, 0.0))
            storeys[floor] = Clearance(before.people + people, max(before.time, time))
        return Simulation(
            total_time=self.total_time,
            ends=_clearances(ends, np.array(times)),
            groups=Counter(end for end, _ in users),
            storeys={name: one for name, one in storeys.items() if name is not None},
            ways=ways,
            densities=densities,
            queues=tuple(sorted(queues, key=lambda queue: -queue.person_seconds)),
            lost=max(0.0, float((safe["end"] - safe["start"] - safe["free_walk"]).sum())),
            standing=float(safe["standing"].sum()),
            stranded=self.stranded,
            held=float((safe["start"] - ready).clip(0).sum()),
        )

    def _aided_storeys(self) -> Iterator[tuple[str | None, int, float]]:
        """Yield each party's storey, its size, and a time by which it has left that storey."""
        nodes = self._network.node_by_id
        if self._aided:
            yield from ((nodes[trip.walk.route[0]].floor, 1, trip.safe) for trip in self._aided.assisted)
            yield from ((nodes[stop.node].floor, one.people, stop.depart) for stop, one in self._aided.boardings())


def _clearances(places: list[Place], times: Floats) -> dict[Place, Clearance]:
    last = dict(sorted(zip(places, times.tolist(), strict=True), key=lambda pair: pair[1]))
    return {place: Clearance(people, last[place]) for place, people in Counter(places).items()}
