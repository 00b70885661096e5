"""Han et al. (2021): zones grow from their exits so that all exits finish at about the same time."""

import heapq
import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count

from evacdesk import wording
from evacdesk.analysis.errands import Errands
from evacdesk.model.network import Arc, Group, Network
from evacdesk.model.plan import Move, Plan, PlanOptions
from evacdesk.planners.branches import branch_nodes
from evacdesk.planners.exit_queue import EqualSpeedQueue, ExitQueue, MixedQueue, Reach

EARLY = 0.8  # a zone that ends before this share of the total time is worth a note

_Candidate = tuple[float, int, str, float, Reach | None]  # effort, tie-break, node, flow, next node


@dataclass
class _Zone:
    exit: str
    queue: ExitQueue
    occupancy: float = 0.0
    """T_e, Eq. 7. An empty node counts as a group of nobody."""
    last_out: float = 0.0
    trunk: list[_Candidate] = field(default_factory=list)
    branches: list[_Candidate] = field(default_factory=list)
    meets_others: bool = False


def plan(network: Network, options: PlanOptions) -> Plan:
    """Section 4.2: the exit with the least occupancy time takes its nearest free node, until none is left."""
    growth = _Growth(network, branch_nodes(network) if options.merge_groups else set())
    turns = [(0.0, index) for index in range(len(growth.zones))]
    while turns:
        _, index = heapq.heappop(turns)
        zone = growth.zones[index]
        if growth.extend(zone):
            growth.merge_branches(zone)
            heapq.heappush(turns, (zone.occupancy, index))
    total = max((zone.last_out for zone in growth.zones), default=0.0)
    is_everyone = sum(move.people for move in growth.moves) == network.people
    stranded = () if is_everyone else tuple(Errands(network).stranded)
    return Plan(tuple(growth.moves), stranded, total, _notes(growth.zones, total))


class _Growth:
    """One Dijkstra search per exit, over nodes that each search takes for itself."""

    def __init__(self, network: Network, branches: set[str]) -> None:
        self._network = network
        self._branches = branches
        self._owner: dict[str, _Zone] = {}
        self._order = count()
        self._inbound: dict[str, list[tuple[str, Arc]]] = defaultdict(list)
        for (tail, head), arc in network.passages.items():
            self._inbound[head].append((tail, arc))
        groups = [group for group in network.groups if group.size]
        self._waiting: dict[str, list[Group]] = defaultdict(list)
        for group in groups:
            self._waiting[group.node].append(group)
        self._speed = max((group.speed for group in groups), default=1.0)
        alike = all(group.speed == self._speed and not group.ready for group in groups)
        self.zones = [_Zone(node.id, EqualSpeedQueue() if alike else MixedQueue()) for node in network.open_exits]
        self.moves: list[Move] = []
        for zone in self.zones:
            self._take(zone, (0.0, 0, zone.exit, math.inf, None))

    def extend(self, zone: _Zone) -> bool:
        """Take the nearest free node, if there is one."""
        frontiers = [frontier for frontier in (zone.trunk, zone.branches) if self._has_free(zone, frontier)]
        if frontiers:
            self._take(zone, heapq.heappop(min(frontiers, key=lambda frontier: frontier[0])))
        return bool(frontiers)

    def merge_branches(self, zone: _Zone) -> None:
        """Count now the branch groups that would reach the exit while it is still busy (T_E ≥ D/V)."""
        while self._has_free(zone, zone.branches) and zone.branches[0][0] / self._speed <= zone.occupancy:
            self._take(zone, heapq.heappop(zone.branches))

    def _has_free(self, zone: _Zone, frontier: list[_Candidate]) -> bool:
        while frontier and (owner := self._owner.get(frontier[0][2])):
            heapq.heappop(frontier)
            zone.meets_others |= owner is not zone
        return bool(frontier)

    def _take(self, zone: _Zone, candidate: _Candidate) -> None:
        effort, _, node, flow, onward = candidate
        reach = Reach((node, *onward.route) if onward else (node,), effort, flow, onward)
        self._owner[node] = zone
        for group in self._waiting.get(node, ()):
            start = zone.queue.admit(group, reach)
            self.moves.append(Move(group.id, group.size, reach.route, start, flow))
            zone.last_out = max(zone.last_out, start + effort / group.speed + group.size / flow)
        zone.occupancy = max(zone.occupancy, zone.last_out, effort / self._speed)
        flow = min(flow, self._network.node_by_id[node].capacity or math.inf)
        for tail, arc in self._inbound.get(node, ()):
            if self._owner.get(tail) is not zone:
                frontier = zone.branches if tail in self._branches else zone.trunk
                entry = (effort + arc.effort, next(self._order), tail, min(flow, arc.capacity), reach)
                heapq.heappush(frontier, entry)


def _notes(zones: list[_Zone], total: float) -> tuple[str, ...]:
    # A zone whose search went on to the end was not walled in: the other rooms were just too far away.
    early = [zone.exit for zone in zones if zone.meets_others and zone.occupancy < EARLY * total]
    if not early:
        return ()
    subject = f"Zone {early[0]} was" if len(early) == 1 else f"Zones {wording.some(early)} were"
    return (
        f"{subject} walled in by neighbouring zones and stopped growing, so the exits do not finish together. "
        "This is a weakness of the method: a quicker plan may exist.",
    )
