"""The route network that planners work on. Its fields are those of the network file."""

import math
from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import Any, Literal, Self, TypeVar

from evacdesk.geometry.polygons import XY, XYZ
from evacdesk.model import checks
from evacdesk.model.assumptions import Crowding
from evacdesk.model.building import STEP
from evacdesk.model.lift import Lift
from evacdesk.model.mobility import STEP_FREE, WALKING, MobilityClass
from evacdesk.model.network_arrays import NetworkArrays
from evacdesk.model.smoke import Slowing
from evacdesk.model.staff import Assistance, Equipment, Staging, Team
from evacdesk.support import limits
from evacdesk.support.errors import InputError
from evacdesk.support.lazy import Lazy

NodeKind = Literal["room", "junction", "door", "stair", "exit", "refuge"]
ArcKind = Literal["floor", "landing", "stair", "ramp"]
Way = tuple[str, str]
"""From one node to the next."""
Paces = Mapping[str, tuple[float, float]]
"""By the id of an arc or a node, the shares of its speed and of its flow that are left."""


@dataclass(frozen=True)
class Node:
    id: str
    kind: NodeKind = "junction"
    floor: str | None = None
    x: float | None = None
    y: float | None = None
    z: float | None = None
    name: str | None = None
    capacity: float | None = None
    holds: int | None = None
    closed: bool = False
    closes_at: float | None = None
    barrier: str | None = None
    """What keeps step-free groups from passing it, in words, such as "a turnstile"."""
    width: float | None = None
    """The clear width of a door, which a bed must pass."""

    def __post_init__(self) -> None:
        owner = f"node {self.id}"
        checks.finite(owner, "position", self.x, self.y, self.z)
        checks.positive(owner, "capacity", self.capacity)
        checks.not_negative(owner, "holds", self.holds)
        checks.positive(owner, "width", self.width)
        checks.not_negative(owner, "closes_at", self.closes_at)


@dataclass(frozen=True)
class Arc:
    tail: str
    head: str
    length: float
    capacity: float
    speed_factor: float = 1.0
    one_way: bool = False
    width: float | None = None
    path: tuple[XYZ, ...] | None = None
    closed: bool = False
    closes_at: float | None = None
    steps: bool | None = None
    """Whether it bars step-free groups. Where it is not said, `Network.has_steps` guesses."""
    kind: ArcKind | None = None
    """None where a network's file does not say."""
    element: str | None = None
    """The id of the flight that it climbs, or of the room that it crosses if that is only one."""
    barrier: str | None = None
    """What keeps step-free groups from taking it although it is no stair, in words."""
    key: str | None = field(default=None, compare=False)
    """Its id, where that is no longer `tail>head` because a scenario has turned it round."""

    def __post_init__(self) -> None:
        owner = f"arc {self.tail} to {self.head}"
        checks.not_negative(owner, "length", self.length)
        checks.positive(owner, "capacity", self.capacity)
        checks.positive(owner, "speed_factor", self.speed_factor)
        checks.positive(owner, "width", self.width)
        checks.not_negative(owner, "closes_at", self.closes_at)
        checks.finite(owner, "path", *chain.from_iterable(self.path or ()))
        if self.tail == self.head:
            raise InputError(f"{owner}: it must join two different nodes")

    @property
    def id(self) -> str:
        return self.key or f"{self.tail}>{self.head}"

    def reversed(self) -> "Arc":
        return replace(self, tail=self.head, head=self.tail, path=self.path and self.path[::-1])

    @property
    def equivalent_length(self) -> float:
        """The level distance that takes as long to walk."""
        return self.length / self.speed_factor

    def travel_time(self, speed: float) -> float:
        """Return the seconds that it takes someone who walks at `speed` on the level, with nobody in the way."""
        return self.equivalent_length / speed

    @property
    def directions(self) -> tuple[tuple[str, str], ...]:
        forward = (self.tail, self.head)
        return (forward,) if self.one_way else (forward, (self.head, self.tail))


Part = TypeVar("Part", Node, Arc)


def open_until(part: Node | Arc) -> float:
    """Its `closes_at`, or infinity if it has none. It may be `closed` all the same."""
    return math.inf if part.closes_at is None else part.closes_at


@dataclass(frozen=True)
class Group:
    id: str
    node: str
    size: int
    speed: float
    ready: float = 0.0
    name: str | None = None
    space: str | None = None
    """The room that it is in, where the network comes from a building."""
    step_free: bool = False
    """It cannot use steps, and may end in a refuge."""
    exit: str | None = None
    """The exit that it is pinned to."""
    alarm_zone: str | None = None
    """With whom it shares a signal in a phased plan. Without one, that is its floor."""
    spots: tuple[XY, ...] = ()
    """Points spread over its room. With no plan, an equal share of the group takes the nearest way out from each."""
    assistance: Assistance | None = None
    """Each of its people must be fetched by staff."""

    def __post_init__(self) -> None:
        owner = f"group {self.id}"
        checks.head_count(owner, "size", self.size)
        checks.positive(owner, "speed", self.speed)
        checks.not_negative(owner, "ready", self.ready)
        checks.finite(owner, "spots", *chain.from_iterable(self.spots))

    @property
    def mobility(self) -> MobilityClass:
        return STEP_FREE if self.step_free else WALKING

    @property
    def label(self) -> str:
        return self.name or self.id


@dataclass(frozen=True)
class SmokeAllowance:
    """By how much a timetable's network is slowed for smoke, and its nodes and arcs in clear air."""

    paces: dict[str, tuple[float, float]]
    nodes: tuple[Node, ...]
    arcs: tuple[Arc, ...]


@dataclass(frozen=True)
class Network(Lazy):
    nodes: tuple[Node, ...]
    arcs: tuple[Arc, ...]
    groups: tuple[Group, ...]
    crowding: Crowding = field(default_factory=Crowding, kw_only=True)
    """From the project's assumptions. A network file does not hold it."""
    staff: tuple[Team, ...] = field(default=(), kw_only=True)
    equipment: tuple[Equipment, ...] = field(default=(), kw_only=True)
    lifts: tuple[Lift, ...] = field(default=(), kw_only=True)
    staging: Staging = field(default_factory=Staging, kw_only=True)
    smoke: dict[str, Slowing] = field(default_factory=dict, kw_only=True)
    """By the id of each arc and node that smoke comes to after the alarm. A network file does not hold it."""
    smoke_allowance: "SmokeAllowance | None" = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        self._check_size()
        checks.unique("node", (node.id for node in self.nodes))
        checks.unique("group", (group.id for group in self.groups))
        ways = [way for arc in self.arcs for way in arc.directions]
        if len(set(ways)) < len(ways):
            checks.unique("arc", (f"{tail} to {head}" for tail, head in ways))
        nodes = self.node_by_id
        exits = {node.id for node in self.exits}
        for arc in self.arcs:
            if arc.tail not in nodes or arc.head not in nodes:
                for end in (arc.tail, arc.head):
                    checks.known(f"arc {arc.tail} to {arc.head}", "node", end, nodes)
        for group in self.groups:
            checks.known(f"group {group.id}", "node", group.node, self.node_by_id)
            if self.node_by_id[group.node].kind == "exit":
                raise InputError(f"group {group.id}: it starts at exit {group.node}, so it is already out")
            if group.exit is not None:
                checks.known(f"group {group.id}", "exit", group.exit, exits)
        if self.needs_aid or self.staff or self.equipment:
            self._check_aid()

    def _check_aid(self) -> None:
        limits.ASSISTED.check(sum(group.size for group in self.groups if group.assistance), "the network has")
        limits.STAFF.check(sum(team.size for team in self.staff), "the network has")
        limits.DEVICES.check(sum(stock.size for stock in self.equipment), "the network has")
        limits.LIFT_CARS.check(sum(lift.cars for lift in self.lifts), "the network has")
        for kind, parts in (("staff", self.staff), ("equipment", self.equipment)):
            checks.unique(kind, (part.id for part in parts))
            for part in parts:
                checks.known(f"{kind} {part.id}", "node", part.node, self.node_by_id)
        checks.unique("lift", (lift.id for lift in self.lifts))
        for lift in self.lifts:
            for name in (lift.discharge, *lift.landings):
                checks.known(f"lift {lift.id}", "node", name, self.node_by_id)
                if self.node_by_id[name].z is None:
                    raise InputError(f"lift {lift.id}: node {name} has no z, so the height of the ride is not known")
            for name in lift.landings:
                if name != lift.discharge and self.node_by_id[name].z == self.node_by_id[lift.discharge].z:
                    raise InputError(f"lift {lift.id}: landing {name} has the same z as its discharge")

    @cached_property
    def needs_aid(self) -> bool:
        """Whether staff or lifts have a part in its plan."""
        is_fetching = self.staging.onward is not None
        return bool(self.lifts) or is_fetching or any(group.assistance and group.size for group in self.groups)

    def rise_to(self, lift: Lift, landing: str) -> float:
        """The landing's height above the lift's discharge."""
        return (self.node_by_id[landing].z or 0.0) - (self.node_by_id[lift.discharge].z or 0.0)

    def without_aid(self, aided: Container[str]) -> Self:
        """The network of those who walk out by themselves, which are all groups but these."""
        groups = tuple(group for group in self.groups if group.id not in aided)
        return replace(self, groups=groups, staff=(), equipment=(), lifts=(), staging=Staging())

    def _check_size(self) -> None:
        for limit, amount in (
            (limits.NODES, len(self.nodes)),
            (limits.ARCS, len(self.arcs)),
            (limits.GROUPS, len(self.groups)),
            (limits.PEOPLE, self.people),
        ):
            limit.check(amount, "the network has")
        if self.arcs and self.groups:
            arc = max(self.arcs, key=attrgetter("equivalent_length"))
            group = min(self.groups, key=attrgetter("speed"))
            limits.WALK.check(arc.travel_time(group.speed), f"arc {arc.tail} to {arc.head} would take group {group.id}")

    def has_steps(self, arc: Arc) -> bool:
        """In doubt it has: at a stair node, or where the floor or the height changes."""
        if arc.steps is not None:
            return arc.steps
        if arc.kind == "stair":
            return True
        a, b = self.node_by_id[arc.tail], self.node_by_id[arc.head]
        changes_floor = None not in (a.floor, b.floor) and a.floor != b.floor
        return (
            "stair" in (a.kind, b.kind)
            or changes_floor
            or (a.z is not None and b.z is not None and abs(a.z - b.z) > STEP)
        )

    @cached_property
    def arc_by_id(self) -> dict[str, Arc]:
        return {arc.id: arc for arc in self.arcs}

    @cached_property
    def refuges(self) -> tuple[Node, ...]:
        return tuple(node for node in self.nodes if node.kind == "refuge")

    def allows(self, arc: Arc, mobility: MobilityClass) -> bool:
        return mobility.takes_steps or not (self.has_steps(arc) or self.barriers(arc))

    def barriers(self, arc: Arc) -> list[str]:
        """List what bars step-free groups from an arc, other than a stair."""
        return list(filter(None, (self.node_by_id[arc.tail].barrier, arc.barrier, self.node_by_id[arc.head].barrier)))

    def passages_for(self, mobility: MobilityClass) -> dict[Way, Arc]:
        return {way: arc for way, arc in self.passages.items() if self.allows(arc, mobility)}

    @cached_property
    def arrays(self) -> NetworkArrays:
        return NetworkArrays(self)

    def __getstate__(self) -> dict[str, Any]:
        """The arrays are quicker to make again than to send to another process."""
        return {
            name: value for name, value in super().__getstate__().items() if name not in ("arrays", "without_allowance")
        }

    @cached_property
    def node_by_id(self) -> dict[str, Node]:
        return {node.id: node for node in self.nodes}

    @cached_property
    def group_by_id(self) -> dict[str, Group]:
        return {group.id: group for group in self.groups}

    @cached_property
    def exits(self) -> tuple[Node, ...]:
        return tuple(node for node in self.nodes if node.kind == "exit")

    @cached_property
    def open_exits(self) -> tuple[Node, ...]:
        return tuple(node for node in self.exits if not node.closed)

    @cached_property
    def passages(self) -> dict[tuple[str, str], Arc]:
        """Each step (from, to) that can be walked. Nobody walks on from an exit."""
        closed = {node.id for node in self.nodes if node.closed}
        exits = {node.id for node in self.exits}
        found = {}
        for arc in self.arcs:
            if not (arc.closed or (tail := arc.tail) in closed or (head := arc.head) in closed):
                if tail not in exits:
                    found[tail, head] = arc
                if not (arc.one_way or head in exits):
                    found[head, tail] = arc
        return found

    @cached_property
    def closing_times(self) -> dict[str, float]:
        """By the id of each node and arc that closes later."""
        parts: tuple[Node | Arc, ...] = (*self.nodes, *self.arcs)
        return {part.id: part.closes_at for part in parts if part.closes_at is not None}

    @cached_property
    def closes_later(self) -> bool:
        return bool(self.closing_times)

    def slowed(self, paces: Paces) -> Self:
        """Return the network with these arcs and nodes slowed for all time."""
        nodes = tuple(
            replace(node, capacity=node.capacity * paces[node.id][1]) if node.capacity and node.id in paces else node
            for node in self.nodes
        )
        arcs = tuple(
            replace(arc, speed_factor=arc.speed_factor * pace[0], capacity=arc.capacity * pace[1])
            if (pace := paces.get(arc.id))
            else arc
            for arc in self.arcs
        )
        return replace(self, nodes=nodes, arcs=arcs)

    def allowing_for_smoke(self, paces: Paces) -> Self:
        """Return the network for a timetable, whose speeds and flows cannot change with time."""
        if not paces:
            return self
        return replace(self.slowed(paces), smoke_allowance=SmokeAllowance(dict(paces), self.nodes, self.arcs))

    @cached_property
    def without_allowance(self) -> "Network":
        """The network for the simulator, which follows the smoke itself."""
        if (allowance := self.smoke_allowance) is None:
            return self
        return replace(self, nodes=allowance.nodes, arcs=allowance.arcs, smoke_allowance=None)

    def in_worst_smoke(self) -> Self:
        if not self.smoke:
            return self
        worst = {name: (min(slowing.paces),) * 2 for name, slowing in self.smoke.items()}
        return replace(self.slowed(worst), smoke={})

    def unpinned(self) -> Self:
        return replace(self, groups=tuple(replace(group, exit=None) for group in self.groups))

    def at(self, time: float) -> Self:
        """With all that has closed by then closed from the start."""

        def shut(part: Part) -> Part:
            return (
                part if part.closes_at is None or part.closes_at > time else replace(part, closed=True, closes_at=None)
            )

        return replace(self, nodes=tuple(map(shut, self.nodes)), arcs=tuple(map(shut, self.arcs)))

    @property
    def people(self) -> int:
        return sum(group.size for group in self.groups)
