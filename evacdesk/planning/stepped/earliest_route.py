"""Find the earliest way out that the reservations leave. Of equal ones, it takes that which starts latest."""

import heapq

import numpy as np

from evacdesk.planning.stepped.reservations import Reservations
from evacdesk.planning.stepped.step_graph import (
    PLENTY,
    Counts,
    Itinerary,
    Leg,
    SteppedGroup,
    SteppedMobility,
    first_ready,
)

AIM_AGAIN = 0.99  # of the parties; until then an older estimate still errs on the safe side

_Inbound = tuple[int, int, bytearray, int]  # the node that it comes from, its duration, its opening, the way
_State = tuple[int, int, int, int, "_State | None", _Inbound | None, int]
"""Two sort keys, a node, the step of leaving it, the next state, the way there, and the first step for that."""


class Lane:
    """The ways as people of one habit find them, all in one class or each in its own."""

    def __init__(self, reservations: Reservations, mobility: SteppedMobility, level: Counts | int) -> None:
        self.reservations = reservations
        self.mobility = mobility
        self.levels: list[int] = np.broadcast_to(level, len(reservations.graph.tails)).tolist()
        self.durations = reservations.graph.durations(mobility.speed, level)
        self._inbound: list[list[_Inbound]] = []
        self._edition = -1

    def inbound(self) -> list[list[_Inbound]]:
        """By node."""
        reservations = self.reservations
        graph = self.reservations.graph
        if self._edition != reservations.edition:
            self._edition, self._inbound = reservations.edition, [[] for _ in range(graph.size)]
            ways = graph.ways_of(self.mobility)
            columns = (ways, graph.tails[ways], graph.heads[ways], self.durations[ways])
            for way, tail, head, duration in zip(*(column.tolist() for column in columns), strict=True):
                opening = reservations.opening(way, self.levels[way], duration)
                self._inbound[head].append((tail, duration, opening, way))
        return self._inbound


class EarliestRouteSearch:
    """For whichever of some parties can be out first."""

    def __init__(self, lane: Lane, left: dict[SteppedGroup, int]) -> None:
        self._lane = lane
        self._reservations = lane.reservations
        self.left = left
        self.too_soon = -1
        """None of them can be out by this step. Reservations only grow, so that stays true."""
        self._waiting: dict[int, list[SteppedGroup]] = {}
        """By node, with the first to be ready last."""
        for party in sorted(left, key=lambda party: -party.ready):
            self._waiting.setdefault(party.node, []).append(party)
        self._aim()

    def earliest(self) -> Itinerary | None:
        """The horizon is extended as far as it takes, up to its limit."""
        last = self._reservations.graph.last_step
        stride = 1
        best = None
        while best is None and self.too_soon < last:
            best = self._out_by(min(self.too_soon + stride, last))
            stride = 2 * stride
        while best and best.out > self.too_soon + 1:
            best = self._out_by((self.too_soon + best.out) // 2) or best
        return best

    def send(self, itinerary: Itinerary) -> None:
        self._reservations.reserve(itinerary)
        party = itinerary.party
        self.left[party] -= itinerary.people
        if not self.left[party]:
            del self.left[party]
            self._waiting[party.node].pop()
            if not self._waiting[party.node]:
                del self._waiting[party.node]
            if 0 < len(self.left) < AIM_AGAIN * self._aimed_at:
                self._aim()

    def _aim(self) -> None:
        lane = self._lane
        parties = list(self.left)
        self._aimed_at = len(self.left)
        lead = lane.reservations.graph.distances(lane.mobility, lane.durations, first_ready(parties))
        self._lead: list[int] = np.minimum(lead, PLENTY).astype(int).tolist()
        """The first step at which any of them could be at each node."""
        self.too_soon = max(self.too_soon, min(self._lead[goal] for goal in lane.mobility.goals) - 1)

    def _out_by(self, deadline: int) -> Itinerary | None:
        self._reservations.extend(deadline)
        if (state := self._backwards(deadline)) is None:
            self.too_soon = deadline
            return None
        party = self._waiting[state[2]][-1]
        legs = list[Leg]()
        while state[4] and state[5]:
            legs.append(Leg(state[5][3], self._lane.levels[state[5][3]], state[3], state[3] + state[5][1]))
            state = state[4]
        people = self._reservations.room_along(tuple(legs), state[3], self.left[party])
        return Itinerary(party, people, tuple(legs), state[3])

    def _backwards(self, deadline: int) -> _State | None:
        """A* from the goals, the state with most steps to spare first."""
        inbound = self._lane.inbound()
        can_wait = self._reservations.can_wait
        lead = self._lead
        homes = self._waiting
        useful = lead.copy()
        """By node, the least step of leaving it that would be news."""
        runs: dict[tuple[int, int], int] = {}
        """Where waiting is limited, the latest step so far in each run of steps through which one can wait."""
        heap: list[_State] = []
        order = 0
        push = heapq.heappush
        pop = heapq.heappop
        for goal in self._lane.mobility.goals:
            if (step := self._reservations.gate(goal).rfind(1, self.too_soon + 1, deadline + 1)) >= lead[goal]:
                push(heap, (lead[goal] - step, order := order - 1, goal, step, None, None, 0))
        while heap:
            _, _, node, step, onward, link, least = state = pop(heap)
            if node in homes and step >= homes[node][-1].ready:
                return state
            since = 0
            if node in can_wait:
                since = can_wait[node].rfind(0, 0, step) + 1
                if link and (earlier := link[2].rfind(1, least, since)) >= lead[node]:
                    push(heap, (lead[node] - earlier, order := order - 1, node, earlier, onward, link, least))
                if runs.get((node, since), -1) >= step:
                    continue
                runs[node, since] = step
            elif step + 1 < useful[node]:
                continue
            for link in inbound[node]:
                tail, duration, opening, _ = link
                if step - duration >= useful[tail]:
                    least = since - duration if since > duration else 0
                    if (enters := opening.rfind(1, least, step - duration + 1)) >= useful[tail]:
                        push(heap, (lead[tail] - enters, order := order - 1, tail, enters, state, link, least))
                        if tail not in can_wait:
                            useful[tail] = enters + 1
        return None
