"""Zones that grow from their exits, one Dijkstra search each, over nodes that each search takes for itself."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count

from evacdesk.analysis.errands import Errands
from evacdesk.model.network import Arc, Group, Network
from evacdesk.model.plan import Move, Plan
from evacdesk.planners.exit_queue import EqualSpeedQueue, ExitQueue, MixedQueue, Reach

_Candidate = tuple[float, int, str, float, Reach | None]  # effort, tie-break, node, flow, next node


@dataclass
class Zone:
    exit: str
    queue: ExitQueue
    occupancy: float = 0.0
    """T_e, Han et al.'s Eq. 7. An empty node counts as a group of nobody."""
    last_out: float = 0.0
    trunk: list[_Candidate] = field(default_factory=list)
    branches: list[_Candidate] = field(default_factory=list)
    meets_others: bool = False


class Growth:
    def __init__(self, network: Network, branches: set[str]) -> None:
        """The groups at `branches` are counted as soon as their trunk is taken."""
        self._network, self._branches = network, branches
        self._owner: dict[str, Zone] = {}
        self._order = count()
        self._inbound: dict[str, list[tuple[str, Arc]]] = defaultdict(list)
        for (tail, head), arc in network.passages.items():
            self._inbound[head].append((tail, arc))
        groups = [group for group in network.groups if group.size]
        self._waiting: dict[str, list[Group]] = defaultdict(list)
        for group in groups:
            self._waiting[group.node].append(group)
        self._limits = {node.id: node.capacity for node in network.nodes if node.capacity}
        self._speed = max((group.speed for group in groups), default=1.0)
        alike = all(group.speed == self._speed and not group.ready for group in groups)
        self.zones = [Zone(node.id, EqualSpeedQueue() if alike else MixedQueue()) for node in network.open_exits]
        self._moves: list[Move] = []
        for zone in self.zones:
            self._take(zone, (0.0, 0, zone.exit, math.inf, None))

    def run(self, rank: Callable[[Zone], float]) -> None:
        """The zone of the least rank takes its nearest free node, until none is left. Ranks must never fall."""
        turns = [(0.0, index) for index in range(len(self.zones))]
        while turns:
            known, index = turns[0]
            zone = self.zones[index]
            if (frontier := self._frontier(zone)) is None:
                heapq.heappop(turns)
                continue
            if rank(zone) <= known:
                self._take(zone, heapq.heappop(frontier))
                # Those who would reach the exit while it is still busy (T_E ≥ D/V).
                while self._has_free(zone, zone.branches) and zone.branches[0][0] / self._speed <= zone.occupancy:
                    self._take(zone, heapq.heappop(zone.branches))
            heapq.heapreplace(turns, (rank(zone), index))

    def distance_to_next(self, zone: Zone) -> float:
        return frontier[0][0] if (frontier := self._frontier(zone)) else math.inf

    def plan(self) -> Plan:
        is_everyone = sum(move.people for move in self._moves) == self._network.people
        stranded = () if is_everyone else tuple(Errands(self._network).stranded)
        return Plan(tuple(self._moves), stranded, max((zone.last_out for zone in self.zones), default=0.0))

    def _frontier(self, zone: Zone) -> list[_Candidate] | None:
        """The one that holds the nearest free node."""
        has_trunk, has_branch = self._has_free(zone, zone.trunk), zone.branches and self._has_free(zone, zone.branches)
        if has_branch and not (has_trunk and zone.trunk[0] < zone.branches[0]):
            return zone.branches
        return zone.trunk if has_trunk else None

    def _has_free(self, zone: Zone, frontier: list[_Candidate]) -> bool:
        while frontier:
            if (owner := self._owner.get(frontier[0][2])) is None:
                return True
            heapq.heappop(frontier)
            zone.meets_others |= owner is not zone
        return False

    def _take(self, zone: Zone, candidate: _Candidate) -> None:
        effort, _, node, flow, onward = candidate
        reach, owner = Reach((node, *onward.route) if onward else (node,), effort, flow, onward), self._owner
        owner[node] = zone
        for group in self._waiting.get(node, ()):
            start = zone.queue.admit(group, reach)
            self._moves.append(Move(group.id, group.size, reach.route, start, flow))
            zone.last_out = max(zone.last_out, start + effort / group.speed + group.size / flow)
        zone.occupancy = max(zone.occupancy, zone.last_out, effort / self._speed)
        if node in self._limits:
            flow = min(flow, self._limits[node])
        for tail, arc in self._inbound.get(node, ()):
            if owner.get(tail) is not zone:
                narrowest = flow if flow < arc.capacity else arc.capacity
                entry = (effort + arc.length / arc.speed_factor, next(self._order), tail, narrowest, reach)
                heapq.heappush(zone.branches if tail in self._branches else zone.trunk, entry)
