"""The elements that matter for escape, meshed in metres. No later step needs IfcOpenShell."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import ifcopenshell.util.element
import ifcopenshell.util.placement
import ifcopenshell.util.unit
import numpy as np
import shapely

from evacdesk.geometry.meshes import Mesh, shadow
from evacdesk.geometry.polygons import XYZ, Area, Floats, rectangle_axes
from evacdesk.importers.ifc import properties
from evacdesk.importers.ifc.door_types import DoorType, door_type
from evacdesk.importers.ifc.equipment import equipment_in
from evacdesk.importers.ifc.meshing import has_body, mesh_all
from evacdesk.importers.ifc.opening import Entity, Model
from evacdesk.importers.ifc.properties import Zone
from evacdesk.model.source import Georeference
from evacdesk.support.errors import InputError
from evacdesk.support.progress import Progress, portion

SNUG = 0.1  # an opening this close to its door's size says all that the door's own shape would
WALL_LIKE = (1.8, 1.0, 0.45)  # the least height, the least length and the most thickness
WRONG_KIND = (AttributeError, TypeError, ValueError, LookupError, ArithmeticError, RuntimeError, AssertionError)
"""What an attribute of the wrong type leads to. IfcOpenShell checks none as it reads."""
MOST_WALL_FACES = 500
MOST_PROXIES = 300  # more than this are equipment, slow to mesh, so only those named like walls are read
_WALL_NAME = re.compile(r"wall|wand|partition|glaz|glas|screen|mur\b", re.IGNORECASE)
_LIFT = re.compile(r"elevator|\blift\b|aufzug|ascens", re.IGNORECASE)
_ESCALATOR = re.compile(r"escalator|rolltreppe|fahrtreppe", re.IGNORECASE)
ESCALATOR = "ESCALATOR"

# Which IFC classes play which part. Subclasses count too.
ROLES = {
    "IfcSpace": "space",
    "IfcWall": "wall",
    "IfcColumn": "column",
    "IfcCurtainWall": "glazing",
    "IfcPlate": "glazing",
    "IfcMember": "glazing",
    "IfcWindow": "glazing",
    "IfcRailing": "railing",
    "IfcBuildingElementProxy": "proxy",
    "IfcDoor": "door",
    "IfcOpeningElement": "opening",
    "IfcSlab": "slab",
    "IfcCovering": "slab",
    "IfcStair": "stair",
    "IfcStairFlight": "stair",
    "IfcRamp": "stair",
    "IfcRampFlight": "stair",
    "IfcTransportElement": "lift",
    "IfcFurnishingElement": "furniture",
    "IfcSite": "terrain",
    "IfcGeographicElement": "terrain",
}


@dataclass(eq=False)
class Element:
    id: str
    role: str
    name: str
    long_name: str = ""
    kind: str = ""
    """Its predefined type, or a door's operation type."""
    storey: str | None = None
    whole: str | None = None
    """The stair that it is part of."""
    mesh: Mesh = field(default_factory=lambda: np.empty((0, 3, 3)))
    host: "Element | None" = None
    """For an opening, what it is cut in. For a door or window, the opening that it fills."""
    openings: list["Element"] = field(default_factory=list)
    fillings: list["Element"] = field(default_factory=list)
    width: float | None = None
    height: float | None = None
    placement: Floats | None = None
    occupants: float | None = None
    area_per_occupant: float | None = None
    is_fire_exit: bool = False
    rating: float = 0.0
    """Minutes of fire resistance."""
    door_type: DoorType = field(default_factory=DoorType)
    zones: tuple[Zone, ...] = ()
    failed: bool = False
    """It has a shape in the file, but that could not be meshed."""

    def move(self, matrix: Floats) -> None:
        self.mesh = self.mesh @ matrix[:3, :3].T + matrix[:3, 3]
        self.placement = None if self.placement is None else matrix @ self.placement
        for derived in ("bottom", "top", "shadow", "box"):
            vars(self).pop(derived, None)

    @cached_property
    def bottom(self) -> float:
        return float(self.mesh[:, :, 2].min())

    @cached_property
    def top(self) -> float:
        return float(self.mesh[:, :, 2].max())

    @property
    def position(self) -> XYZ | None:
        if len(self.mesh) == 0 and self.placement is None:
            return None
        x, y, z = (
            self.mesh.min(axis=(0, 1)) if len(self.mesh) or self.placement is None else self.placement[:3, 3]
        ).tolist()
        return x, y, z

    @cached_property
    def shadow(self) -> Area:
        return shadow(self.mesh)

    @cached_property
    def box(self) -> shapely.Polygon:
        """Its bounds in plan."""
        (left, bottom, _) = self.mesh.min(axis=(0, 1))
        (right, top, _) = self.mesh.max(axis=(0, 1))
        return shapely.box(float(left), float(bottom), float(right), float(top))


@dataclass(frozen=True)
class StoreyRecord:
    id: str
    name: str
    elevation: float


@dataclass(frozen=True)
class Elements:
    storeys: list[StoreyRecord]
    all: list[Element]
    georeference: Georeference | None = None
    damage: tuple[str, ...] = ()
    """The lines of the file that could not be read."""
    demolished: tuple[str, ...] = ()
    """The names of the elements that are left out, since they are to be taken away."""

    def meshed(self, *roles: str) -> list[Element]:
        return [element for element in self.all if element.role in roles and len(element.mesh)]


def read_elements(model: Model, progress: Progress) -> Elements:
    scale = float(ifcopenshell.util.unit.calculate_unit_scale(model)) if model.by_type("IfcProject") else 1.0
    entities = {entity.id(): (entity, role) for entity, role in _relevant(model)}
    kinds = {entity.id(): kind for entity, kind in equipment_in(model)}
    entities |= {key: (model.by_id(key), "equipment") for key in kinds}
    gone = {key: entities[key][0] for key in properties.demolished(model) if key in entities}
    # Without its door, an opening would be a way through. It is taken to be walled up.
    openings = {r.RelatingOpeningElement.id() for e in gone.values() for r in getattr(e, "FillsVoids", None) or ()}
    refilled = {
        r.RelatingOpeningElement.id()
        for r in (model.by_type("IfcRelFillsElement") if gone else ())
        if r.RelatedBuildingElement.id() not in gone
    }
    entities = {key: entry for key, entry in entities.items() if key not in gone and key not in openings - refilled}
    elements = {key: _describe(entity, role, scale) for key, (entity, role) in entities.items()}
    for key in kinds.keys() & elements.keys():
        elements[key].kind = kinds[key]
        elements[key].placement = _placement(entities[key][0], scale)
    _link_openings(model, elements)
    _read_properties(model, entities, elements, scale)
    shaped = {key: entity for key, (entity, _) in entities.items() if has_body(entity)}
    # Doors go last, since most are then known well enough from their openings, and they are slow to mesh.
    for doors, part in ((False, portion(progress, 0.0, 0.8)), (True, portion(progress, 0.8, 1.0))):
        wanted = {k: e for k, e in shaped.items() if (elements[k].role == "door") is doors and _needs_mesh(elements[k])}
        for key, mesh in mesh_all(model, list(wanted.values()), part):
            elements[key].mesh = mesh
        for key, entity in wanted.items():
            if len(elements[key].mesh) == 0:
                elements[key].failed, elements[key].placement = True, _placement(entity, scale)
    for element in elements.values():
        if element.role == "proxy" and _is_wall_like(element):
            element.role = "wall"
    for key, (entity, role) in entities.items():
        if role == "door" and (elements[key].door_type.states_swing or not _fills_its_opening(elements[key])):
            elements[key].placement = _placement(entity, scale)
    storeys = [
        StoreyRecord(_text(storey.GlobalId), _text(storey.Name) or _text(storey.LongName), _elevation(storey, scale))
        for storey in model.by_type("IfcBuildingStorey")
    ]
    seen: set[str] = set()
    for key, element in elements.items():
        element.id += f"-{key}" if element.id in seen else ""  # copied elements can keep their GlobalId
        seen.add(element.id)
    names = tuple(_text(entity.Name) or entity.is_a() for entity in gone.values())
    return Elements(storeys, list(elements.values()), properties.georeference(model, scale), demolished=names)


def _relevant(model: Model) -> Iterator[tuple[Entity, str]]:
    for ifc_class, role in ROLES.items():
        if ifc_class == "IfcGeographicElement" and model.schema == "IFC2X3":
            continue
        found = model.by_type(ifc_class)
        if role == "proxy" and len(found) > MOST_PROXIES:
            found = [entity for entity in found if _WALL_NAME.search(_text(entity.Name))]
        for entity in found:
            if ifc_class == "IfcGeographicElement" and entity.PredefinedType != "TERRAIN":
                continue
            if ifc_class == "IfcCovering" and entity.PredefinedType != "FLOORING":
                continue
            if role == "lift" and not _LIFT.search(what := _transport_kind(entity)):
                yield from [(entity, "stair")] * bool(_ESCALATOR.search(what))
                continue
            parent = ifcopenshell.util.element.get_aggregate(entity)
            in_stair = parent is not None and (parent.is_a("IfcStair") or parent.is_a("IfcRamp"))
            if ifc_class == "IfcMember" and not (parent is not None and parent.is_a("IfcCurtainWall")):
                continue  # rafters and stringers, not mullions
            is_landing = role == "slab" and (in_stair or entity.PredefinedType == "LANDING")
            yield entity, "stair" if is_landing else role
            if role in ("wall", "slab") and not has_body(entity):
                parts = ifcopenshell.util.element.get_parts(entity)
                yield from ((part, role) for part in parts if part.is_a("IfcBuildingElementPart"))


def _transport_kind(entity: Entity) -> str:
    sources = (entity, ifcopenshell.util.element.get_type(entity))
    return " ".join(
        _text(getattr(source, key, None)) for source in sources for key in ("PredefinedType", "OperationType", "Name")
    )


def _describe(entity: Entity, role: str, scale: float) -> Element:
    element = Element(_text(entity.GlobalId) or f"#{entity.id()}", role, _text(entity.Name))
    element.kind = _text(getattr(entity, "PredefinedType", None))
    if role == "space":
        element.long_name = _text(entity.LongName)
        element.kind = element.kind or _text(getattr(entity, "InteriorOrExteriorSpace", None))
        storey = ifcopenshell.util.element.get_aggregate(entity) or ifcopenshell.util.element.get_container(entity)
        element.storey = _text(storey.GlobalId) if storey is not None else None
    elif role == "stair":
        parent = ifcopenshell.util.element.get_aggregate(entity)
        element.whole = _text((entity if parent is None else parent).GlobalId)
        element.kind = ESCALATOR if _ESCALATOR.search(_transport_kind(entity)) else element.kind
    elif role == "furniture":
        style = ifcopenshell.util.element.get_type(entity)
        element.long_name = " ".join(_text(getattr(style, key, None)) for key in ("Name", "PredefinedType"))
    elif role == "door":
        style = ifcopenshell.util.element.get_type(entity)
        operations = (getattr(source, "OperationType", None) for source in (entity, style))
        element.kind = next((_text(kind) for kind in operations if kind not in (None, "NOTDEFINED")), "")
        element.width = entity.OverallWidth * scale if entity.OverallWidth else None
        element.height = entity.OverallHeight * scale if entity.OverallHeight else None
    return element


def _read_properties(
    model: Model, entities: dict[int, tuple[Entity, str]], elements: dict[int, Element], scale: float
) -> None:
    stated = {prop.Name for prop in model.by_type("IfcPropertySingleValue")}
    ratings = properties.fire_ratings(model)
    for key, (entity, role) in entities.items():
        element = elements[key]
        element.rating = ratings.get(key, 0.0)
        if role == "space":
            element.zones = properties.zones_of(entity)
            if stated & properties.OCCUPANCY:
                element.occupants, element.area_per_occupant = properties.occupancy(entity)
        elif role == "door":
            values = properties.values_of(entity) if stated & properties.OF_DOORS else {}
            element.is_fire_exit = values.get("FireExit") is True
            element.door_type = door_type(entity, element.kind, values, scale)


def _link_openings(model: Model, elements: dict[int, Element]) -> None:
    def both(a: Entity, b: Entity) -> bool:
        return a is not None and b is not None and a.id() in elements and b.id() in elements

    for relation in model.by_type("IfcRelVoidsElement"):
        if both(host := relation.RelatingBuildingElement, opening := relation.RelatedOpeningElement):
            elements[opening.id()].host = elements[host.id()]
            elements[host.id()].openings.append(elements[opening.id()])
    for relation in model.by_type("IfcRelFillsElement"):
        if both(opening := relation.RelatingOpeningElement, filling := relation.RelatedBuildingElement):
            elements[filling.id()].host = elements[opening.id()]
            elements[opening.id()].fillings.append(elements[filling.id()])


def _needs_mesh(element: Element) -> bool:
    """Walls are meshed uncut, so a window in one adds nothing."""
    if element.role == "opening":
        is_window = any(filling.role == "glazing" for filling in element.fillings) and len(element.fillings) == 1
        return element.host is not None and not (is_window and element.host.role == "wall")
    if element.role == "door":
        return not _fills_its_opening(element)
    return not (element.role == "glazing" and element.host and element.host.host)


def _is_wall_like(proxy: Element) -> bool:
    """Tall, long and thin, and solid in plan: a partition that its exporter had no class for."""
    if len(proxy.mesh) == 0 or proxy.top - proxy.bottom < WALL_LIKE[0] or len(proxy.mesh) > MOST_WALL_FACES:
        return False
    area = proxy.shadow
    return bool(area) and area.length / 2 > WALL_LIKE[1] and 2 * area.area / area.length < WALL_LIKE[2]


def _fills_its_opening(door: Element) -> bool:
    opening = door.host
    if not (opening and door.width and door.height and len(opening.fillings) == 1 and len(opening.mesh)):
        return False
    sides = [float(np.hypot(*side)) for side in rectangle_axes(opening.shadow)] if opening.shadow else []
    fits = any(abs(side - door.width) < SNUG for side in sides)
    return fits and abs(opening.top - opening.bottom - door.height) < SNUG


def _placement(entity: Entity, scale: float) -> Floats | None:
    if entity.ObjectPlacement is None or not entity.ObjectPlacement.is_a("IfcLocalPlacement"):
        return None
    try:
        with np.errstate(all="raise", under="ignore"):
            matrix = np.array(ifcopenshell.util.placement.get_local_placement(entity.ObjectPlacement), float)
    except WRONG_KIND:
        raise InputError(f"the placement of {entity.is_a()} #{entity.id()} is damaged. Export it again") from None
    matrix[:3, 3] *= scale
    return matrix


def _elevation(storey: Entity, scale: float) -> float:
    placement = _placement(storey, scale)
    return (storey.Elevation or 0.0) * scale if placement is None else float(placement[2, 3])


def _text(value: Any) -> str:
    return " ".join(str(value or "").split())
