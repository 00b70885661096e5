"""What the user drew, as the difference from what was imported, so that a revision does not erase it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from evacdesk.model.building import (
    AssemblyPoint,
    Building,
    Door,
    Equipment,
    Exit,
    Flight,
    Patch,
    Refuge,
    SeatBlock,
    Space,
    Storey,
    Void,
    Wall,
)
from evacdesk.model.network import Arc, Group, Network, Node
from evacdesk.model.storey_heights import Restacking

Whole = TypeVar("Whole", Building, Network)

BUILDING_KINDS = (
    "storeys", "spaces", "walls", "doors", "exits", "flights", "patches", "voids", "refuges", "assembly_points",
    "seat_blocks", "equipment",
)  # fmt: skip
NETWORK_KINDS = ("nodes", "arcs", "groups")


@dataclass(frozen=True)
class UserDrawing:
    """A part here is new, or stands in for the imported parts of its kind that have its id."""

    removed: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The ids of imported parts, by kind."""
    storeys: tuple[Storey, ...] = ()
    """An imported storey that is given another elevation takes its imported parts along."""
    spaces: tuple[Space, ...] = ()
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
    nodes: tuple[Node, ...] = ()
    arcs: tuple[Arc, ...] = ()
    groups: tuple[Group, ...] = ()

    def __bool__(self) -> bool:
        return any(vars(self).values())

    def applied_to(self, imported: Whole) -> Whole:
        if not self:
            return imported
        parts: dict[str, Any] = {
            kind: self._patched(kind, found) for kind, found in _base(imported, self.storeys, self.removed).items()
        }
        if "storeys" in parts:
            parts["storeys"] = tuple(sorted(parts["storeys"], key=lambda storey: storey.elevation))
        return replace(imported, **parts)

    def _patched(self, kind: str, imported: tuple[Any, ...]) -> tuple[Any, ...]:
        drawn = _by_id(getattr(self, kind))
        gone = {*self.removed.get(kind, ()), *drawn}
        kept = [new for part in imported for new in (drawn.pop(part.id, ()) if part.id in gone else (part,))]
        return (*kept, *(part for parts in drawn.values() for part in parts))

    def restacked(self, restacking: Restacking) -> "UserDrawing":
        parts: dict[str, Any] = {kind: restacking.of(getattr(self, kind)) for kind in BUILDING_KINDS}
        return replace(self, **parts)


def difference(imported: Whole, edited: Whole) -> UserDrawing:
    """The drawing that turns `imported` into `edited`."""
    storeys = getattr(edited, "storeys", ())
    removed: dict[str, tuple[str, ...]] = {}
    drawn: dict[str, Any] = {}
    gone = {s.id for s in getattr(imported, "storeys", ())} - {s.id for s in storeys}
    for kind, found in _base(imported, storeys, {"storeys": tuple(gone)}).items():
        before = _by_id(found)
        after = _by_id(getattr(edited, kind))
        drawn[kind] = tuple(part for name, parts in after.items() if before.get(name) != parts for part in parts)
        if missing := tuple(name for name in before if name not in after):
            removed[kind] = missing
    return UserDrawing(removed, **drawn)


def _base(
    imported: Building | Network, storeys: tuple[Storey, ...], removed: dict[str, tuple[str, ...]]
) -> dict[str, tuple[Any, ...]]:
    """The imported parts by kind, at the heights that these storeys give them."""
    if isinstance(imported, Network):
        return {kind: getattr(imported, kind) for kind in NETWORK_KINDS}
    kept = [storey for storey in imported.storeys if storey.id not in removed.get("storeys", ())]
    restacking = Restacking(kept, [*kept, *storeys])
    parts = {kind: restacking.of(getattr(imported, kind)) for kind in BUILDING_KINDS}
    return parts | {"storeys": imported.storeys}


def _by_id(parts: Iterable[Any]) -> dict[str, list[Any]]:
    """A wall that blocks two levels is two parts with one id."""
    found = defaultdict(list)
    for part in parts:
        found[part.id].append(part)
    return dict(found)
