"""A building as every importer delivers it: floors to stand on, and what blocks or joins them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Literal

import numpy as np
import shapely

from evacdesk.geometry.polygons import NOTHING, XY, XYZ, Area, Floats, Nearby, grow, left_of, only_area, union, unit
from evacdesk.model import checks
from evacdesk.support.errors import InputError
from evacdesk.support.lazy import Lazy

STEP = 0.21  # floors no further apart than one riser are walked as one
HEADROOM = 2.0
PARTITION = 0.1  # the thickness of a drawn wall


@dataclass(frozen=True)
class Storey:
    id: str
    name: str
    elevation: float

    def __post_init__(self) -> None:
        checks.finite(f"storey {self.name}", "elevation", self.elevation)


@dataclass(frozen=True)
class Footprint:
    """Something with an outline on the floor at `elevation`, which may lie between storeys."""

    id: str
    storey: str
    elevation: float
    outline: Area

    def __post_init__(self) -> None:
        owner = f"{type(self).__name__.lower()} {self.id}"
        checks.finite(owner, "elevation", self.elevation)
        checks.has_area(owner, self.outline)


@dataclass(frozen=True)
class Space(Footprint):
    """A room. Its `use` is the importer's guess; the user's word is in `Corrections`."""

    name: str = ""
    number: str = ""
    use: str = "unknown"
    occupants: int | None = None
    """The head count that the file gives, if it gives one."""
    walled: bool = False
    """Its outline is the middle of a partition, as in a drawn room. Otherwise its walls are parts of their own."""
    compartment: str = ""
    """The name of the fire compartment that it is part of."""
    rating: float = 0.0
    """The minutes for which the walls round that compartment resist fire. Zero where that is not known."""

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.not_negative(f"room {self.label}", "fire rating", self.rating)

    @property
    def label(self) -> str:
        return " ".join(dict.fromkeys(filter(None, (self.number, self.name)))) or self.id


@dataclass(frozen=True)
class Wall(Footprint):
    """Anything that stands in the way. It runs unbroken past its doors."""

    kind: Literal["wall", "column", "glazing", "railing", "obstacle", "furniture"] = "wall"
    rating: float = 0.0
    """Minutes of fire resistance. Zero where it has none, or that is not known."""

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.not_negative(f"wall {self.id}", "fire rating", self.rating)

    @property
    def stands_free(self) -> bool:
        return self.kind in ("obstacle", "furniture")


@dataclass(frozen=True)
class Void(Footprint):
    """Part of a space that has no floor."""


@dataclass(frozen=True)
class Patch(Footprint):
    """Floor that belongs to no space, such as a stair's landing or the strip between two rooms."""

    stair: str | None = None
    is_outside: bool = False
    """It is a landing or a deck beyond an exit, on the way to the ground."""


@dataclass(frozen=True)
class SeatBlock(Footprint):
    """Rows of fixed seats. The outline covers the seats and their seatways, but not the aisles."""

    rows: tuple[tuple[XY, ...], ...] = ()
    """The middle of each person's place, from one aisle to the next. People face to the left of that order."""
    pitch: float = 0.9
    """From one row to the next."""
    seatway: float = 0.45
    """The clear width in front of each seat."""
    seat_width: float = 0.5
    rake: float = 0.0
    """The rise from one row to the next."""

    def __post_init__(self) -> None:
        super().__post_init__()
        owner = f"seats {self.id}"
        for name in ("pitch", "seatway", "seat_width"):
            checks.positive(owner, name.replace("_", " "), getattr(self, name))
        checks.not_negative(owner, "the rise of each row", self.rake)
        checks.finite(owner, "position", *(number for row in self.rows for seat in row for number in seat))
        if self.seatway >= self.pitch:
            raise InputError(f"{owner}: the seatway must be narrower than the {self.pitch:g} m between rows")
        if not self.rows or any(len(set(row)) < max(2, len(row)) for row in self.rows):
            raise InputError(f"{owner}: each row needs at least two seats, each in a place of its own")

    @property
    def seats(self) -> int:
        return sum(map(len, self.rows))


ExitKind = Literal["ordinary", "fire exit", "terrace", "plant room", "garage", "revolving"]
Escalator = Literal["stopped", "running up", "running down", "discounted"]
DoorKind = Literal["hinged", "sliding", "revolving", "opening", "roller", "turnstile"]
Swing = Literal["forwards", "backwards", "both"]
"""Forwards is towards the side to which a door's `through` points."""
Protection = Literal["protected", "open", "outside"]


@dataclass(frozen=True)
class Door:
    """A way through a wall, from jamb to jamb along the wall's middle. An `opening` has no leaf."""

    id: str
    storey: str
    elevation: float
    start: XY
    end: XY
    depth: float
    kind: DoorKind = "hinged"
    leaves: int = 1
    name: str = ""
    elements: tuple[str, ...] = ()
    """The ids in the source file: two where each leaf was modelled as a door."""
    swing: Swing | None = None
    """None where it is not known."""
    hinge: Literal["start", "end"] = "start"
    """The jamb that a single leaf hangs on, and the wider one of a pair."""
    fixed: float = 0.0
    """The width of a panel that does not open, at the other jamb."""
    leaf_share: float | None = None
    """The widest leaf's share of what opens, where the leaves are unequal."""
    rating: float = 0.0
    """Minutes of fire resistance. Zero where it has none, or that is not known."""
    locked: bool = False
    threshold: float | None = None
    """The height of the step in it. With None, that follows from the floors on its two sides."""
    has_assumed_width: bool = False
    is_fare_gate: bool = False
    """A turnstile whose gates open in a fire, and so pass more."""

    def __post_init__(self) -> None:
        owner = f"door {self.id}"
        checks.finite(owner, "position", self.elevation, *self.start, *self.end)
        checks.positive(owner, "width", self.width)
        checks.positive(owner, "depth", self.depth)
        checks.positive(owner, "leaves", self.leaves)
        checks.positive(owner, "the widest leaf", self.leaf_share)
        for name, value in (("fixed panel", self.fixed), ("fire rating", self.rating), ("threshold", self.threshold)):
            checks.not_negative(owner, name, value)
        if self.fixed >= self.width:
            raise InputError(f"{owner}: the fixed panel must be narrower than the {self.width:.2f} m opening")
        if (self.leaf_share or 0.0) > 1:
            raise InputError(f"{owner}: the widest leaf cannot be wider than the door")

    def without_panel(self) -> "Door":
        """Return only the part that opens."""
        if not self.fixed:
            return self
        if self.hinge == "start":
            x, y = (self.end - self.fixed * self.along).tolist()
            return replace(self, end=(x, y), fixed=0.0)
        x, y = (self.start + self.fixed * self.along).tolist()
        return replace(self, start=(x, y), fixed=0.0)

    @property
    def widest_leaf_share(self) -> float:
        return 1.0 if self.leaves == 1 else self.leaf_share or 1 / self.leaves

    @property
    def width(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def centre(self) -> Floats:
        return np.add(self.start, self.end) / 2.0

    @property
    def along(self) -> Floats:
        return unit(np.array(self.end) - self.start)

    @property
    def through(self) -> Floats:
        return left_of(self.along)

    def passage(self, beyond: float = 0.0) -> Area:
        """The floor in the doorway, and `beyond` it on both sides."""
        return passages([self], beyond)[0]


def passages(doors: Sequence[Door], beyond: float = 0.0) -> list[Area]:
    """`Door.passage` for many doors at once."""
    jambs = np.array([(door.start, door.end) for door in doors], float).reshape(-1, 2, 2)
    reach = np.array([door.depth / 2 + beyond for door in doors])[:, None]
    across = (left_of(unit(jambs[:, 1] - jambs[:, 0])) * reach)[:, None]
    return list(shapely.polygons(np.hstack([jambs + across, jambs[:, ::-1] - across])))  # type: ignore[arg-type]


@dataclass(frozen=True)
class Exit:
    """A door that leads out of the building. People are safe once they are beyond it and on the ground."""

    id: str
    door: str
    kind: ExitKind = "ordinary"
    drop: float | None = None
    """From its sill down to the ground outside. With None, that follows from the storeys and the other exits."""

    def __post_init__(self) -> None:
        checks.finite(f"exit {self.id}", "the height above the ground", self.drop)


@dataclass(frozen=True)
class Flight:
    """Steps or a ramp from one floor or landing up to the next. A ramp's riser is zero."""

    id: str
    stair: str
    outline: Area
    path: tuple[XYZ, ...]
    """The walking line, from the foot to the head."""
    width: float
    riser: float
    going: float
    name: str = ""
    assumed: bool = False
    """Its steps are not modelled, so it takes up no floor."""
    protection: Protection | None = None
    """With None, the rooms and doors round it decide whether it is protected or open."""
    stair_name: str = ""
    """The user's name for the whole stair that it is part of."""
    escalator: Escalator | None = None
    """What it does in a fire. A stopped one is walked as a stair, and a discounted one is closed."""

    def __post_init__(self) -> None:
        owner = f"flight {self.id}"
        checks.has_area(owner, self.outline)
        checks.positive(owner, "width", self.width)
        checks.positive(owner, "going", self.going)
        checks.not_negative(owner, "riser", self.riser)
        checks.finite(owner, "path", *(value for point in self.path for value in point))
        checks.positive(owner, "rise", self.rise if self.path else 0)

    @property
    def rise(self) -> float:
        return self.path[-1][2] - self.path[0][2]

    @property
    def is_outside(self) -> bool:
        return self.protection == "outside"


@dataclass(frozen=True)
class Refuge:
    """A protected spot where people who cannot use stairs wait for help."""

    id: str
    storey: str
    elevation: float
    point: XY
    holds: int = 1
    name: str = ""

    def __post_init__(self) -> None:
        checks.finite(f"refuge {self.id}", "position", self.elevation, *self.point)
        checks.positive(f"refuge {self.id}", "the number of places", self.holds)


@dataclass(frozen=True)
class AssemblyPoint:
    """Where people gather outside. The walk there is timed only if the scenario says so."""

    id: str
    storey: str
    point: XY
    name: str = ""

    def __post_init__(self) -> None:
        checks.finite(f"assembly point {self.id}", "position", *self.point)


EQUIPMENT = {
    "extinguisher": "Fire extinguisher",
    "call point": "Fire alarm call point",
    "first aid": "First aid",
    "fire panel": "Fire alarm panel",
    "hose reel": "Fire hose reel",
}


@dataclass(frozen=True)
class Equipment:
    """It is shown on wall plans, and has no bearing on routes or times."""

    id: str
    storey: str
    point: XY
    kind: str

    def __post_init__(self) -> None:
        checks.finite(f"equipment {self.id}", "position", *self.point)
        checks.known(f"equipment {self.id}", "kind", self.kind, EQUIPMENT)


STOREY_KINDS = (
    "spaces", "walls", "doors", "patches", "voids", "refuges", "assembly_points", "seat_blocks", "equipment",
)  # fmt: skip
"""The kinds of part that each lie on one storey."""


@dataclass(frozen=True)
class Building(Lazy):
    storeys: tuple[Storey, ...]
    spaces: tuple[Space, ...]
    walls: tuple[Wall, ...] = ()
    doors: tuple[Door, ...] = ()
    exits: tuple[Exit, ...] = ()
    flights: tuple[Flight, ...] = ()
    patches: tuple[Patch, ...] = ()
    voids: tuple[Void, ...] = ()
    refuges: tuple[Refuge, ...] = ()
    assembly_points: tuple[AssemblyPoint, ...] = ()
    seat_blocks: tuple[SeatBlock, ...] = ()
    equipment: tuple[Equipment, ...] = ()

    def __post_init__(self) -> None:
        checks.unique("storey", (storey.id for storey in self.storeys))
        checks.unique("storey name", (storey.name for storey in self.storeys))
        named = (
            self.spaces,
            self.doors,
            self.exits,
            self.flights,
            self.refuges,
            self.assembly_points,
            self.seat_blocks,
        )
        checks.unique("id", [part.id for kind in named for part in kind])
        for kind in STOREY_KINDS:
            for part in getattr(self, kind):
                checks.known(part.id, "storey", part.storey, self.storey_names)
        checks.unique("exit door", (exit_.door for exit_ in self.exits))
        for exit_ in self.exits:
            checks.known(f"exit {exit_.id}", "door", exit_.door, self.door_by_id)

    @cached_property
    def storey_names(self) -> dict[str, str]:
        return {storey.id: storey.name for storey in self.storeys}

    @cached_property
    def storey_ids(self) -> dict[str, str]:
        """By name, which is what a node's floor gives."""
        return {storey.name: storey.id for storey in self.storeys}

    @cached_property
    def storey_by_id(self) -> dict[str, Storey]:
        return {storey.id: storey for storey in self.storeys}

    @cached_property
    def flight_by_id(self) -> dict[str, Flight]:
        return {flight.id: flight for flight in self.flights}

    @cached_property
    def exit_by_id(self) -> dict[str, Exit]:
        return {exit_.id: exit_ for exit_ in self.exits}

    @cached_property
    def space_by_id(self) -> dict[str, Space]:
        return {space.id: space for space in self.spaces}

    @cached_property
    def door_by_id(self) -> dict[str, Door]:
        return {door.id: door for door in self.doors}

    @cached_property
    def floors(self) -> dict[str, Area]:
        """Each space's outline less its voids."""
        voids = Nearby(void.outline for void in self.voids)
        found = {space.id: space.outline for space in self.spaces}
        for room, index in voids.pairs(found.values()):
            space = self.spaces[room]
            if abs(self.voids[index].elevation - space.elevation) <= STEP:
                found[space.id] = only_area(found[space.id].difference(voids.shapes[index]))
        return found

    @cached_property
    def seats_by_room(self) -> dict[str, list[SeatBlock]]:
        found: dict[str, list[SeatBlock]] = {}
        for block in self.seat_blocks:
            if room := self.space_at(block.storey, block.rows[0][len(block.rows[0]) // 2]):
                found.setdefault(room.id, []).append(block)
        return found

    def unfurnished(self) -> "Building":
        return replace(self, walls=tuple(wall for wall in self.walls if wall.kind != "furniture"), seat_blocks=())

    def space_at(self, storey: str, point: XY) -> Space | None:
        """Of nested rooms, the innermost."""
        here = [space for space in self.spaces if space.storey == storey]
        holds = shapely.intersects_xy([space.outline for space in here], *point) if here else ()
        return min(compress(here, holds), key=lambda space: space.outline.area, default=None)

    @property
    def stair_count(self) -> int:
        return len({flight.stair for flight in self.flights})


def partitions(spaces: Iterable[Space], doors: Sequence[Door]) -> Area:
    """The walls that walled rooms bring with them. They leave room for doors that were set in other walls."""
    bands = [grow(s.outline, PARTITION / 2).difference(grow(s.outline, -PARTITION / 2)) for s in spaces if s.walled]
    if not bands:
        return NOTHING
    return only_area(union(bands).difference(union(passages(doors, PARTITION / 2))))


def storey_at(storeys: tuple[Storey, ...], elevation: float) -> Storey:
    """The highest storey that is not above this height."""
    below = [storey for storey in storeys if storey.elevation <= elevation + 2 * STEP]
    return max(below, key=_height) if below else min(storeys, key=_height)


def _height(storey: Storey) -> float:
    return storey.elevation


def floor_levels(floors: list[tuple[float, float]]) -> list[float]:
    """The heights at which people walk, from (height, area) pairs.

    The height with most floor takes all within a step of it, so small steps never add up to a cliff.
    """
    area_at: dict[float, float] = {}
    for height, area in floors:
        area_at[round(height, 3)] = area_at.get(round(height, 3), 0.0) + area
    levels: list[float] = []
    for height in sorted(area_at, key=lambda z: (-area_at[z], z)):
        if all(abs(height - level) > STEP for level in levels):
            levels.append(height)
    return sorted(levels)


def nearest_level(levels: list[float], height: float) -> float:
    return min(levels, key=lambda level: abs(level - height))
