"""Read fire equipment, refuges and assembly points, by their IFC types or their names."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING

import ifcopenshell.util.element

from evacdesk.importers.ifc.opening import Entity, Model
from evacdesk.model.building import EQUIPMENT, AssemblyPoint, Building, Equipment, Refuge, storey_at
from evacdesk.model.finding import Finding
from evacdesk.support import wording

if TYPE_CHECKING:
    from evacdesk.importers.ifc.elements import Elements

_CLASSES = ("IfcFlowTerminal", "IfcDistributionControlElement", "IfcFurnishingElement", "IfcBuildingElementProxy")
_NAMES = {
    "extinguisher": r"extinguisher|feuerl(ö|oe)scher|extincteur|extintor|estintore|brandblusser|灭火器",
    "call point": r"call ?point|break ?glass|pull ?(station|box)|hand(feuer)?melder|d[ée]clencheur manuel|手动报警",
    "first aid": r"first ?aid|erste ?hilfe|premiers secours|primeros auxilios|botiqu[ií]n|急救",
    "fire panel": r"fire (alarm )?(control )?panel|alarm ?panel|\bfacp\b|brandmeldezentrale|central de incendios",
    "hose reel": r"hose ?(reel|cabinet)|wandhydrant",
    "assembly point": r"(assembly|muster) (point|station)|sammel(platz|stelle)|point de rassemblement|de encuentro",
    "refuge": r"\brefuge\b(?! (call|phone|intercom|sign|outstation))|area of rescue",
}
_PATTERNS = {kind: re.compile(pattern, re.IGNORECASE) for kind, pattern in _NAMES.items()}
_ANY = re.compile("|".join(_NAMES.values()), re.IGNORECASE)
_NOT_ITSELF = re.compile(r"\b(sign|signage|schild|label)\b", re.IGNORECASE)


def _kind_named(text: str) -> str | None:
    text = re.sub(r"[_\-:]+", " ", text)
    return (
        next((kind for kind, pattern in _PATTERNS.items() if pattern.search(text)), None) if _ANY.search(text) else None
    )


def equipment_in(model: Model) -> Iterator[tuple[Entity, str]]:
    """Yield each entity with its kind. A sign for an extinguisher is not one."""
    for entity in (entity for name in _CLASSES for entity in model.by_type(name)):
        sources = (entity, ifcopenshell.util.element.get_type(entity))
        text = " ".join(str(getattr(s, key, "") or "") for s in sources for key in ("PredefinedType", "Name"))
        kind = _kind_named(text)
        if kind and (kind == "assembly point" or not _NOT_ITSELF.search(text.replace("_", " "))):
            yield entity, kind


def with_equipment(building: Building, elements: "Elements", findings: list[Finding]) -> Building:
    """A refuge is given one place, since a model does not say how many it has."""
    equipment, refuges, points = list[Equipment](), list[Refuge](), list[AssemblyPoint]()
    refuge_ids, point_ids = (map(form.format, count(1)) for form in ("RF{}", "AP{}"))
    for space in building.spaces:
        if _kind_named(space.name) == "refuge" and not building.floors[space.id].is_empty:
            x, y = building.floors[space.id].representative_point().coords[0]
            refuges.append(Refuge(next(refuge_ids), space.storey, space.elevation, (x, y), name=space.label))
    for element in (one for one in elements.all if one.role == "equipment" and one.position):
        assert element.position
        x, y = element.box.centroid.coords[0] if len(element.mesh) else element.position[:2]
        storey = storey_at(building.storeys, element.position[2]).id
        if element.kind == "assembly point":
            points.append(AssemblyPoint(next(point_ids), storey, (x, y)))
        elif element.kind in EQUIPMENT:
            equipment.append(Equipment(element.id, storey, (x, y), element.kind))
        elif (room := building.space_at(storey, (x, y))) and _kind_named(room.name) != "refuge":
            refuges.append(Refuge(next(refuge_ids), storey, room.elevation, (x, y)))
    if refuges:
        text = f"The model names {wording.count(len(refuges), 'refuge')}. Each is given one place: check that."
        findings.append(Finding("warning", text, tuple(refuge.id for refuge in refuges)))
    if equipment:
        findings.append(Finding("info", f"The model has {wording.count(len(equipment), 'item')} of fire equipment."))
    return replace(building, equipment=tuple(equipment), refuges=tuple(refuges), assembly_points=tuple(points))
